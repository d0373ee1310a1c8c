//! The subgradient method: Polyak's steps to an adaptive target, deflected as by Camerini, Fratta and Maffioli.
//!
//! The steps start from the best point and use stored cuts for as long as those show that the target is still far.
//! Only then is the oracle asked.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;
use cutplane_linalg::vector::{add_scaled, dot};

use super::kelley::Kelley;
use super::separation::{Halfspace, broken_constraint, tangent};
use crate::cutting::model::Model;
use crate::cutting::rule::{News, Proposal, Rule};

/// A target that this many steps do not come near is too deep.
const MAX_STEPS: usize = 400;
/// How many targets are tried between two calls.
const MAX_TARGETS: usize = 4;
/// A point, or a call's gain, is near enough once it has this share of the target's depth.
const NEAR: f64 = 0.5;
/// The depth grows by this factor after a call that came near the target, and shrinks by it if the target is too deep.
const ADAPTATION: f64 = 2.0;
/// The target lies at most this share of the way down to the bound.
const GAP_SHARE: f64 = 0.5;
/// A step goes this many times the distance to a broken constraint, so that it ends inside.
const OVERSHOOT: f64 = 1.2;
/// A normal whose squared length deflection cuts to this share opposes the last step: the target is out of reach.
const OPPOSED: f64 = 1e-20;

#[derive(Debug, Default)]
pub(super) struct Subgradient {
    /// How far below the best value the last target lay.
    depth: Option<f64>,
    /// Chooses when the steps reach no target, as happens while the bound closes.
    fallback: Kelley,
}

impl Rule for Subgradient {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        let adapted = self.depth.map(|depth| if news.gain >= NEAR * depth { ADAPTATION * depth } else { depth });
        let mut depth = adapted.unwrap_or_else(|| first_depth(model)).min(-GAP_SHARE * news.lower);
        for _ in 0..MAX_TARGETS {
            depth = depth.max(news.tolerance);
            self.depth = Some(depth);
            match descend(model, depth) {
                Some(z) => return Ok(Proposal { z: Some(z), aggregate: None, minimum: None }),
                None if depth == news.tolerance => break,
                None => {}
            }
            depth /= ADAPTATION;
        }
        self.fallback.propose(model, news)
    }

    fn save(&self, _: &Model, snapshot: &mut Snapshot) {
        self.depth.into_iter().for_each(|value| snapshot.set_scalar("depth", value));
    }

    fn load(&mut self, _: &Model, snapshot: &Snapshot) {
        self.depth = snapshot.scalar("depth").filter(|value| *value > 0.0);
    }

    fn factorizations(&self) -> usize {
        self.fallback.factorizations()
    }
}

/// The depth that makes the first step one unit long.
fn first_depth(model: &Model) -> f64 {
    let (_, slope) = tangent(model, &vec![0.0; model.linear.len()]);
    slope.iter().zip(&model.region.units).map(|(slope, unit)| (slope * unit).powi(2)).sum::<f64>().sqrt()
}

/// A point of the box that breaks no constraint, and at which the cuts are nearly `depth` below the best value.
fn descend(model: &Model, depth: f64) -> Option<Vec<f64>> {
    let units = &model.region.units;
    let (mut z, mut last_step) = (vec![0.0; model.linear.len()], vec![0.0; model.dimension]);
    for _ in 0..MAX_STEPS {
        let Halfspace { mut normal, excess } = match broken_constraint(model, &z) {
            Some(broken) => Halfspace { excess: OVERSHOOT * broken.excess, ..broken },
            None => match tangent(model, &z) {
                (estimate, _) if estimate <= -NEAR * depth => return Some(z),
                (estimate, normal) => Halfspace { normal, excess: estimate + depth },
            },
        };
        normal.iter_mut().zip(units).for_each(|(entry, unit)| *entry *= unit);
        let step = deflected_step(normal, excess, &last_step)?;
        for i in 0..model.dimension {
            let [below, above] = [0, 1].map(|side| model.rhs[model.side_column(side, i)]);
            let next = (z[i] + units[i] * step[i]).max(-below).min(above);
            (last_step[i], z[i]) = ((next - z[i]) / units[i], next);
        }
    }
    None
}

/// The shortest step s with `normal·s ≤ −excess` that undoes nothing of the last: −excess·d/‖d‖², where d is the
/// normal without any part along the last step.
fn deflected_step(mut normal: Vec<f64>, excess: f64, last_step: &[f64]) -> Option<Vec<f64>> {
    let (undeflected, conflict) = (dot(&normal, &normal), dot(&normal, last_step));
    if conflict > 0.0 {
        add_scaled(&mut normal, -conflict / dot(last_step, last_step), last_step);
    }
    let length_squared = dot(&normal, &normal);
    (length_squared > OPPOSED * undeflected).then(|| normal.iter().map(|d| -excess * d / length_squared).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_reaches_the_target_without_undoing_the_last() {
        assert_eq!(deflected_step(vec![1.0, 1.0], 2.0, &[-3.0, 0.0]), Some(vec![-1.0, -1.0]));
        assert_eq!(deflected_step(vec![1.0, 1.0], 2.0, &[3.0, 0.0]), Some(vec![0.0, -2.0]));
        assert_eq!(deflected_step(vec![1.0, 0.0], 2.0, &[3.0, 0.0]), None);
    }
}
