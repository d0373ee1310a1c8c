//! The opening ascent on a tour's multipliers: subgradient steps on a candidate graph, which gains the edges that each
//! check on the complete graph finds missing.

use cutplane_core::{Cities, Tag};
use serde::{Deserialize, Serialize};

use super::held_karp::{OneTrees, deflect};
use super::one_tree::{Candidates, OneTree};

/// It checks its progress this many times, after the check at its start.
const CHECKS: usize = 30;
/// It looks for new candidate edges at one in this many checks.
const CHECKS_PER_RENEWAL: usize = 4;
/// Between checks it takes a step for each four cities, within these limits.
const STEPS: (usize, usize) = (10, 80);
/// Its steps start at this length in the clusters' metric, and shrink by this factor in all.
const FIRST_STEP: f64 = 0.3;
const STEP_DECAY: f64 = 3e-4;

/// Where the ascent stands. Checkpoints hold it, so the names of its fields are stored format.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Ascent {
    checks: usize,
    /// The steps that have yet to be taken before the next check.
    steps_left: usize,
    step: f64,
    multipliers: Vec<f64>,
    direction: Vec<f64>,
    candidates: Vec<[u32; 2]>,
    /// The highest bound that a check has found, and its multipliers.
    bound: Option<f64>,
    best: Vec<f64>,
}

impl Ascent {
    /// From the saved `state`, or else from the start.
    pub fn resume(cities: &Cities, state: Option<Tag>) -> Self {
        let zeros = || vec![0.0; cities.count()];
        let fits = |saved: &Self| {
            let vectors = if saved.is_finished() {
                [&saved.best; 3]
            } else {
                [&saved.best, &saved.multipliers, &saved.direction]
            };
            vectors.iter().all(|vector| vector.len() == cities.count())
                && saved.candidates.as_flattened().iter().all(|&city| (city as usize) < cities.count())
        };
        let start =
            || Self { step: FIRST_STEP, multipliers: zeros(), direction: zeros(), best: zeros(), ..Self::default() };
        state.and_then(|state| state.decode().ok()).filter(fits).unwrap_or_else(start)
    }

    pub fn is_finished(&self) -> bool {
        self.checks > CHECKS
    }

    /// Makes the check, if one is due, and takes the steps up to the next.
    pub fn advance(&mut self, trees: &OneTrees<'_>, should_stop: &dyn Fn() -> bool) {
        let cities = trees.cities;
        let steps = (cities.count() / 4).clamp(STEPS.0, STEPS.1);
        let mut candidates = Candidates::of(cities, &self.candidates);
        if self.steps_left == 0 {
            let tree = OneTree::least(cities, &self.multipliers);
            let value = tree.value(&self.multipliers);
            if self.bound.is_none_or(|bound| value > bound) {
                self.bound = Some(value);
                self.best.clone_from(&self.multipliers);
            }
            if self.checks == CHECKS {
                *self = Self { checks: CHECKS + 1, bound: self.bound, best: self.best.clone(), ..Self::default() };
                return;
            } else if self.checks.is_multiple_of(CHECKS_PER_RENEWAL) {
                candidates.add_near(cities, &self.multipliers, &tree);
            } else {
                candidates.add(tree.0);
            }
            self.candidates = candidates.keys();
            self.checks += 1;
            self.steps_left = steps;
        }
        let decay = STEP_DECAY.powf(1.0 / (CHECKS * steps) as f64);
        while self.steps_left > 0 && !should_stop() {
            deflect(&mut self.direction, &candidates.least(&self.multipliers));
            trees.advance(&mut self.multipliers, self.step, &self.direction);
            self.step *= decay;
            self.steps_left -= 1;
        }
    }

    /// The best multipliers, and the bound at them if a check has been made.
    pub fn into_best(self) -> (Vec<f64>, Option<f64>) {
        (self.best, self.bound)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use cutplane_core::Metric;
    use ndarray::Array2;

    use super::*;
    use crate::lagrangian::Relaxed;

    #[test]
    fn short_runs_add_up_to_the_whole_ascent() {
        let places =
            Array2::from_shape_fn((30, 2), |(city, axis)| ((city * city + 7).pow(axis as u32 + 1) % 101) as f64);
        let cities = Cities::from_coordinates(places.view(), Metric::Euclidean).unwrap();
        let trees = OneTrees::new(&cities);
        let whole = trees.resumable_guess(None, None, &|| false);
        let (saved, mut last) = (Cell::new(None), None);
        // Each run takes at least one step, and has time for a few.
        for _ in 0..CHECKS * STEPS.0 {
            let (looks, state) = (Cell::new(0), saved.take());
            saved.set(state.clone());
            let should_stop = || looks.replace(looks.get() + 1) >= 7;
            let part = trees.resumable_guess(state, Some(&|state| saved.set(Some(state))), &should_stop);
            assert!(part.1.is_some() && part.1 <= whole.1);
            last = Some(part);
        }
        assert_eq!(last, Some(whole));
    }
}
