//! Starts from a guess at the basis, or from a point.

use super::{Simplex, Stand};

/// A scaled value this near to a bound, relative to its size, is taken to be on it.
const SNAP: f64 = 1e-7;

impl Simplex {
    /// Starts the next solve from a guess at where each column and then each row stands.
    ///
    /// The guess may hold too many basic variables, too few, or dependent ones.
    pub fn start_from(&mut self, stands: impl IntoIterator<Item = Stand>) {
        for ((own, stand), &scale) in self.stands.iter_mut().zip(stands).zip(&self.scales) {
            *own = stand.seen_through(scale);
        }
        self.values.fill(0.0);
        self.adopt_stands();
    }

    /// Starts the next solve at these values of the columns, within the bounds that are now set.
    ///
    /// From a feasible point, the solve reaches a vertex without giving up any of the objective.
    pub fn start_at(&mut self, point: &[f64]) {
        let width = self.width();
        self.values.fill(0.0);
        for (j, value) in point.iter().enumerate().take(width) {
            let value = value / self.scales[j];
            self.values[j] = value;
            self.columns[j].iter().for_each(|&(i, entry)| self.values[width + i] -= entry * value);
        }
        for ((stand, &value), &(lower, upper)) in self.stands.iter_mut().zip(&self.values).zip(&self.true_bounds) {
            *stand = match SNAP * value.abs().max(1.0) {
                near if value - lower <= near => Stand::Lower,
                near if upper - value <= near => Stand::Upper,
                _ => Stand::Basic,
            };
        }
        self.adopt_stands();
    }

    fn adopt_stands(&mut self) {
        self.basic = (0..self.stands.len()).filter(|&j| self.stands[j] == Stand::Basic).collect();
        self.edge_weights.fill(1.0);
        self.refactor();
    }
}
