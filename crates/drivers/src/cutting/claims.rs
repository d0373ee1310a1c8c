//! Holds what a user says beside the cuts against them: bounds on the components, and feasible points.

use cutplane_core::{Cut, CutKind, Reply, Snapshot};

use super::consistency::{ConsistencyCheck, Sample};
use crate::Fault;
use crate::gap::GapRule;

impl ConsistencyCheck {
    /// The value of `sample` must leave room for the `flat` cuts, beside those of its own `reply`. Returns whether it
    /// falls short by noise.
    pub fn check_component_bounds(
        &self,
        components: usize,
        flat: &[Cut],
        reply: &Reply,
        sample: &Sample,
        gap: &GapRule,
    ) -> Result<bool, Fault> {
        let height = |cut: &Cut| match cut.kind {
            CutKind::Optimality { component, value, .. } => Some((component, self.sign * value)),
            _ => None,
        };
        let mut tops = vec![f64::NEG_INFINITY; components];
        reply.cuts.iter().filter_map(height).for_each(|(k, height)| tops[k] = tops[k].max(height));
        let floors = || flat.iter().filter_map(height);
        let lift = |&(k, floor): &(usize, f64)| floor - tops[k];
        let deepest = floors().filter(|floor| lift(floor) > 0.0).max_by(|a, b| lift(a).total_cmp(&lift(b)));
        let Some((component, bound)) = deepest else { return Ok(false) };

        floors().for_each(|(k, floor)| tops[k] = tops[k].max(floor));
        let (least, terms) = (tops.iter().sum(), self.height(components, reply, &sample.point, sample).1);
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

    /// The feasible point that a well-formed `reply` at call number `call` offers, if any.
    pub fn offered_point(&self, components: usize, reply: &Reply, call: usize) -> Result<Option<Sample>, Fault> {
        let Some(feasible) = &reply.feasible_point else { return Ok(None) };
        let refuse = |flaw: &str| Err(Fault::BadReply(format!("the oracle's feasible point {flaw}")));
        match (components, feasible.value) {
            (1.., None) => refuse("needs the value of the components there"),
            (0, Some(value)) if value != 0.0 => refuse("has a value, but the problem has no components"),
            (_, value) => {
                Ok(Some(Sample { call, point: feasible.point.clone(), value: self.sign * value.unwrap_or(0.0) }))
            }
        }
    }

    /// An `offered` point must agree with the cuts of the `reply` at `point`, and with those that the method has
    /// `held`. Returns whether it disagrees by noise.
    pub fn check_offer(
        &self,
        components: usize,
        offered: &Sample,
        (reply, point): (&Reply, &[f64]),
        held: Snapshot,
        gap: &GapRule,
    ) -> Result<bool, Fault> {
        let refusal = |flaw: &str| Fault::BadReply(format!("the oracle's feasible point {flaw}"));
        let (earlier, mut is_noisy) = (Reply::cuts(held.cuts.into_iter().map(|held| held.cut)), false);
        for (cuts, stated_at) in [(reply, point), (&earlier, &held.centre[..])] {
            is_noisy |= self
                .check_feasibility_cuts(cuts, offered.call, offered)
                .map_err(|_| refusal("violates one of its feasibility cuts: is the repair complete?"))?;
            let (height, terms) = self.height(components, cuts, stated_at, offered);
            is_noisy |= self.compare(height, terms, offered.call, offered, gap).map_err(|_| {
                let excess = height - offered.value;
                refusal(&format!(
                    "has a value {excess:.1e} better than the cuts allow: is it the components' sum there?"
                ))
            })?;
        }
        Ok(is_noisy)
    }
}
