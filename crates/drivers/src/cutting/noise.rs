//! Makes the cuts give way where a noisy oracle's replies disagree. A weaker cut is always valid.

use super::CuttingPlane;
use super::consistency::Sample;
use super::model::{Kind, Model};

impl CuttingPlane {
    /// Weakens the cuts until they agree with the points that have exact values, and the bounds with them.
    ///
    /// The columns had the right-hand sides `earlier` before the last reply.
    pub(super) fn absorb_noise(&mut self, earlier: &[f64]) {
        let model = &mut self.model;
        for sample in self.consistency.samples(self.incumbent.as_ref().map(|(best, _)| best)) {
            give_way(model, sample);
        }
        let drops =
            model.records.iter().zip(&model.rhs).zip(earlier).map(|((record, now), old)| (record.id, now - old));
        self.bounds.allow_for_noise(&drops.filter(|(_, drop)| *drop > 0.0).collect::<Vec<_>>());
        model.move_origin(&model.origin.clone());
    }
}

/// Lets the feasibility cuts admit `sample`, and lowers the components in equal parts to its value.
fn give_way(model: &mut Model, sample: &Sample) {
    let mut z = model.lifted(&model.relative(&sample.point));
    let estimate: f64 = z[model.dimension..].iter().zip(&model.heights).map(|(t, height)| t + height).sum();
    let part = (estimate - sample.value).max(0.0) / model.components.max(1) as f64;
    z[model.dimension..].iter_mut().for_each(|t| *t -= part);
    for j in model.cuts() {
        if part > 0.0 || model.records[j].kind == Kind::Feasibility {
            model.rhs[j] = model.rhs[j].max(model.matrix.dot(j, &z));
        }
    }
}
