//! A sharper guess at a curved function than its cuts: each cut bent upwards as far as the known values allow.
//!
//! The cut from the point `yⱼ` becomes `cutⱼ(y) + ½κ‖y − yⱼ‖²`, and then its tangent at the origin. For a maximum of
//! round quadratics, that is what a call at the origin would say of the same piece. The guess only steers the
//! queries; bounds come from the true cuts.

use cutplane_core::Snapshot;
use cutplane_linalg::Columns;
use cutplane_linalg::vector::dot;

use crate::cutting::model::{Kind, Model};
use crate::cutting::rule::News;

/// Fewer samples than this would take a kink for a curve.
const FEWEST_SAMPLES: usize = 5;
/// κ is this share of the greatest at which every cut stays below every sample.
const CAUTION: f64 = 0.6;

#[derive(Debug)]
struct Sample {
    /// The id of its cut.
    id: u64,
    point: Vec<f64>,
    value: f64,
    /// The greatest κ at which its cut stays below every other sample.
    curvature: f64,
}

/// The queries whose cuts are still in the model.
#[derive(Debug, Default)]
pub(super) struct Curvature {
    samples: Vec<Sample>,
    /// Whether two queries have met one flat piece, which settles that κ is zero.
    is_flat: bool,
}

impl Curvature {
    pub fn is_flat(&self) -> bool {
        self.is_flat
    }

    /// Each sample becomes the place of its cut among the cuts, its value, its κ and its point.
    pub fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        let mut numbers = Vec::new();
        for sample in self.samples.iter().filter(|_| !self.is_flat) {
            if let Some(j) = model.column_of(sample.id) {
                numbers.extend([(j - model.cuts().start) as f64, sample.value, sample.curvature.clamp(0.0, f64::MAX)]);
                numbers.extend(&sample.point);
            }
        }
        snapshot.set_vector("samples", numbers);
        snapshot.set_scalar("is_flat", self.is_flat.into());
    }

    pub fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.is_flat = snapshot.scalar("is_flat") == Some(1.0);
        let sample = |numbers: &[f64]| {
            let id = model.records[model.cuts()].get(numbers[0] as usize)?.id;
            Some(Sample { id, value: numbers[1], curvature: numbers[2], point: numbers[3..].to_vec() })
        };
        let saved = snapshot.vectors.get("samples").filter(|numbers| numbers.iter().all(|value| value.is_finite()));
        self.samples = saved.iter().flat_map(|all| all.chunks_exact(3 + model.dimension)).filter_map(sample).collect();
    }

    /// Takes in the last query, if the function has one component and the reply one cut.
    pub fn learn(&mut self, model: &Model, news: &News) {
        let (&[column], Some(value), 1) = (news.columns.as_slice(), news.value, model.components) else { return };
        if self.is_flat || model.records[column].kind != Kind::Optimality(0) {
            return;
        }
        let point = model.absolute(&news.query);
        self.samples.retain(|sample| model.column_of(sample.id).is_some() && sample.point != point);
        let mut new =
            Sample { id: model.records[column].id, point, value: model.base + value, curvature: f64::INFINITY };
        let cut_at = |j: usize, z: &[f64]| model.base + dot(&model.linear, z) + model.matrix.dot(j, z) - model.rhs[j];
        for sample in &mut self.samples {
            let Some(j) = model.column_of(sample.id) else { continue };
            let z = model.relative(&sample.point);
            let step: Vec<f64> = z.iter().zip(&news.query).map(|(from, to)| to - from).collect();
            let length = model.squared_length(&step);
            sample.curvature = sample.curvature.min(2.0 * (new.value - cut_at(j, &news.query)) / length);
            new.curvature = new.curvature.min(2.0 * (sample.value - cut_at(column, &z)) / length);
            self.is_flat |= j == column;
        }
        self.samples.push(new);
    }

    /// The model with its cuts bent by at most `most`, and that κ; `None` if they would stay straight.
    pub fn bent(&self, model: &Model, most: f64) -> Option<(Model, f64)> {
        let bend = CAUTION * self.samples.iter().fold(most, |least, sample| least.min(sample.curvature));
        if self.is_flat || self.samples.len() < FEWEST_SAMPLES || bend <= 0.0 {
            return None;
        }
        let mut sources = vec![None; model.len()];
        for sample in &self.samples {
            if let Some(j) = model.column_of(sample.id) {
                sources[j] = Some(&sample.point);
            }
        }
        let mut bent = model.clone();
        bent.matrix = Columns::new(model.matrix.rows());
        for (j, source) in sources.into_iter().enumerate() {
            let Some(mut normal) = source.map(|point| model.relative(point)) else {
                let (rows, values) = model.matrix.column(j);
                bent.matrix.push(rows.iter().map(|&row| row as usize).zip(values.iter().copied()));
                continue;
            };
            bent.rhs[j] -= 0.5 * bend * model.squared_length(&normal);
            normal.iter_mut().zip(&model.region.units).for_each(|(value, unit)| *value *= -bend / (unit * unit));
            model.matrix.add_to(j, 1.0, &mut normal);
            bent.matrix.push(normal.into_iter().enumerate());
        }
        Some((bent, bend))
    }
}
