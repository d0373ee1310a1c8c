//! Kiwiel's (1990) control of the proximal weight, for every method that has one.

use cutplane_core::Snapshot;

/// A step that gains this share of the predicted decrease was too short.
const GOOD: f64 = 0.5;
/// Weaker evidence must hold for more than this many steps in a row.
const PATIENCE: i32 = 3;
/// The weight changes by at most this factor at once.
const MOST_CHANGE: f64 = 10.0;

/// How the objective at a query compared with the cuts' prediction, as if minimising.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trial {
    /// The decrease from the best value that the cuts predicted, and the actual one, which is negative after a rise.
    pub predicted: f64,
    pub actual: f64,
    /// The linearisation error: how far below the best point the new cuts pass.
    pub error: f64,
}

/// Kiwiel's two thresholds, as multiples of the predicted decrease.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Thresholds {
    /// A step that gains more is serious; any other is a null step.
    serious: f64,
    /// A null step with a larger linearisation error went too far.
    far: f64,
}

impl Thresholds {
    /// Kiwiel's own, for the exact minimiser of the cuts and the proximal term.
    pub const MINIMISER: Self = Self { serious: 0.1, far: 10.0 };
    /// For a query that a barrier keeps among the cuts, where errors are smaller: any gain is serious, and a cut is
    /// far if it passes below what the step aimed at.
    pub const CENTRE: Self = Self { serious: 0.0, far: 1.0 };
}

/// What the control remembers between steps.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct WeightControl {
    /// Serious steps in a row if positive, null steps if negative, since the weight changed.
    streak: i32,
}

impl WeightControl {
    /// The next weight, after a `trial` at this `weight`.
    pub fn adapt(&mut self, weight: f64, trial: Trial, thresholds: Thresholds) -> f64 {
        let ratio = trial.actual / trial.predicted;
        if trial.predicted <= 0.0 || ratio.is_nan() {
            return weight;
        }
        // Under this weight, the step would have ended at the minimum of the parabola that fits it.
        let fitted = (2.0 * weight * (1.0 - ratio)).max(weight / MOST_CHANGE).min(weight * MOST_CHANGE);
        let is_serious = ratio > thresholds.serious;
        self.streak = if is_serious { self.streak.max(0) + 1 } else { self.streak.min(0) - 1 };
        let adapted = if ratio >= GOOD && self.streak > 1 {
            fitted
        } else if self.streak > PATIENCE {
            0.5 * weight
        } else if self.streak < -PATIENCE && trial.error > thresholds.far * trial.predicted {
            fitted
        } else {
            return weight;
        };
        self.streak = self.streak.signum();
        if adapted.is_normal() { adapted } else { weight }
    }

    pub fn save(self, snapshot: &mut Snapshot) {
        snapshot.set_scalar("streak", self.streak.into());
    }

    pub fn load(snapshot: &Snapshot) -> Self {
        Self { streak: snapshot.scalar("streak").map_or(0, |streak| i32::from(streak as i16)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The weights after each of five equal trials, from a weight of one and a predicted decrease of one.
    fn weights(actual: f64, error: f64, thresholds: Thresholds) -> [f64; 5] {
        let (mut control, mut weight) = (WeightControl::default(), 1.0);
        [(); 5].map(|()| {
            weight = control.adapt(weight, Trial { predicted: 1.0, actual, error }, thresholds);
            weight
        })
    }

    #[test]
    fn good_steps_in_a_row_lead_to_the_minimum_of_their_parabola() {
        // −t + t²/4 gains 0.75 at t = 1, and is least at t = 2.
        assert_eq!(weights(0.75, 0.0, Thresholds::MINIMISER)[..2], [1.0, 0.5]);
        assert_eq!(weights(1.0, 0.0, Thresholds::MINIMISER)[..2], [1.0, 0.1]);
    }

    #[test]
    fn only_a_run_of_null_steps_with_far_cuts_raises_the_weight() {
        assert_eq!(weights(-1.0, 2.0, Thresholds::MINIMISER), [1.0; 5]);
        assert_eq!(weights(-1.0, 2.0, Thresholds::CENTRE), [1.0, 1.0, 1.0, 4.0, 4.0]);
        assert_eq!(weights(-1e9, 1e9, Thresholds::MINIMISER), [1.0, 1.0, 1.0, 10.0, 10.0]);
    }
}
