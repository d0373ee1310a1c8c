//! Holds what a user says beside the cuts against them: bounds on the components, and feasible points.

use cutplane_core::{Cut, CutKind, Reply};

use super::consistency::{ConsistencyCheck, Height, Reading, Sample};
use crate::Fault;
use crate::gap::GapRule;

/// What a method holds of its problem, in whatever form.
pub(crate) trait Held {
    /// The objective at `point` without the components, if the bounds and the known constraints allow the point.
    fn known_part(&self, point: &[f64]) -> Option<f64>;

    /// The heights of the oracle's cuts at `point`.
    fn heights(&self, point: &[f64]) -> Vec<Height>;
}

impl ConsistencyCheck {
    /// The value of `sample` must leave room for the `flat` cuts, beside those of its own `reply`. Returns whether it
    /// falls short by noise.
    pub fn check_component_bounds(
        &self,
        flat: &[Cut],
        reply: &Reply,
        sample: &Sample,
        gap: &GapRule,
    ) -> Result<bool, Fault> {
        let height = |cut: &Cut| match cut.kind {
            CutKind::Optimality { component, value, .. } => Some((component, self.sign * value)),
            _ => None,
        };
        let mut tops = vec![f64::NEG_INFINITY; self.components];
        reply.cuts.iter().filter_map(height).for_each(|(k, height)| tops[k] = tops[k].max(height));
        let floors = || flat.iter().filter_map(height);
        let lift = |&(k, floor): &(usize, f64)| floor - tops[k];
        let deepest = floors().filter(|floor| lift(floor) > 0.0).max_by(|a, b| lift(a).total_cmp(&lift(b)));
        let Some((component, bound)) = deepest else { return Ok(false) };

        floors().for_each(|(k, floor)| tops[k] = tops[k].max(floor));
        let (least, terms) = (tops.iter().sum(), self.estimate(&self.heights(reply, &sample.point, &sample.point)).1);
        self.compare(least, terms, sample.call, sample, gap).map_err(|_| {
            Fault::BadReply(format!(
                "the oracle's value lies {:.1e} {} what the components' bounds allow: is the bound of {} on component \
                 {component} right?",
                least - sample.value,
                if self.sign > 0.0 { "below" } else { "above" },
                self.sign * bound
            ))
        })
    }

    /// The point that a well-formed `reply` at `point` offers, and its objective, if the problem allows it and it beats
    /// the `best`. It must agree with the reply's cuts and with those that are `held`; noise goes into the `reading`.
    pub fn better_offer(
        &self,
        (reply, point): (&Reply, &[f64]),
        call: usize,
        best: Option<f64>,
        held: &impl Held,
        gap: &GapRule,
        reading: &mut Reading,
    ) -> Result<Option<(Sample, f64)>, Fault> {
        let refusal = |flaw: &str| Fault::BadReply(format!("the oracle's feasible point {flaw}"));
        let Some(feasible) = &reply.feasible_point else { return Ok(None) };
        let value = match (self.components, feasible.value) {
            (1.., None) => return Err(refusal("needs the value of the components there")),
            (0, Some(value)) if value != 0.0 => return Err(refusal("has a value, but the problem has no components")),
            (_, value) => self.sign * value.unwrap_or(0.0),
        };
        let is_better = |objective: &f64| objective.is_finite() && best.is_none_or(|best| *objective < best);
        let Some(objective) = held.known_part(&feasible.point).map(|known| known + value).filter(is_better) else {
            return Ok(None);
        };
        let offered = Sample { call, point: feasible.point.clone(), value };
        for heights in [self.heights(reply, point, &offered.point), held.heights(&offered.point)] {
            reading.is_noisy |= self
                .check_feasibility_cuts(&heights, call, &offered)
                .map_err(|_| refusal("violates one of its feasibility cuts: is the repair complete?"))?;
            let (height, terms) = self.estimate(&heights);
            reading.is_noisy |= self.compare(height, terms, call, &offered, gap).map_err(|_| {
                let excess = height - value;
                refusal(&format!(
                    "has a value {excess:.1e} better than the cuts allow: is it the components' sum there?"
                ))
            })?;
        }
        Ok(Some((offered, objective)))
    }
}
