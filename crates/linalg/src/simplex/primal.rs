//! The primal method, with Harris's Devex pricing and two-pass ratio test.

use super::state::denoised;
use super::{End, LEAST_PIVOT, PATIENCE, Simplex, Stand};

/// Devex weights are estimates, and start afresh once one has grown to this.
const STALE_WEIGHT: f64 = 1e6;

impl Simplex {
    /// Optimises from a feasible basis. If it takes a step, the bounds may be left widened.
    pub(super) fn primal(&mut self, is_over: &dyn Fn(usize) -> bool) -> End {
        let (mut weights, mut idle) = (Vec::new(), 0);
        while let Some((entering, direction)) = self.entering(&weights).or_else(|| self.loose_variable()) {
            if is_over(self.steps) {
                return End::Stalled;
            }
            self.compute_pivot_column(entering);
            let is_push = self.reduced[entering].abs() <= self.dual_tolerance;
            let is_free = self.bounds[entering] == (f64::NEG_INFINITY, f64::INFINITY);
            let room = if is_push && is_free { self.values[entering].abs() } else { self.room(entering, direction) };
            let Some((row, side)) = self.primal_ratio_test(direction, room) else {
                if room.is_infinite() {
                    return End::Unbounded(self.ray(entering, direction));
                }
                self.advance(entering, direction * room);
                if !is_free {
                    self.put_on_bound(entering, direction);
                }
                continue;
            };
            self.compute_pivot_row(row);
            let is_doubtful = self.is_doubtful(row, entering);
            if is_doubtful {
                self.steps += 1;
            } else {
                let leaving = self.basic[row];
                self.widen(leaving, 0.0);
                let gap = self.room(leaving, side);
                idle = if gap > self.primal_tolerance || is_push { 0 } else { idle + 1 };
                self.update_devex(&mut weights, row, entering);
                self.advance(entering, direction * gap / self.pivot_column[row].abs());
                self.exchange(row, entering, side);
            }
            if is_doubtful || self.factor.is_worn(self.columns.len()) {
                self.refresh();
            }
            if idle >= PATIENCE {
                idle = 0;
                for row in 0..self.rows.len() {
                    let j = self.basic[row];
                    self.widen(j, self.perturbation(j, 1.0 + self.values[j].abs()));
                }
            }
        }
        End::Optimal
    }

    /// The variable that improves the objective fastest for its weight, and its direction.
    fn entering(&self, weights: &[f64]) -> Option<(usize, f64)> {
        let (mut best, mut best_score) = (None, 0.0);
        for (j, &reduced) in self.reduced.iter().enumerate() {
            let weight = weights.get(j).copied().unwrap_or(1.0);
            let is_better = reduced.abs() > self.dual_tolerance && reduced * reduced >= best_score * weight;
            if is_better && self.room(j, -reduced) > 0.0 {
                (best, best_score) = (Some((j, -reduced.signum())), reduced * reduced / weight);
            }
        }
        best
    }

    /// A variable that keeps the point from being a vertex, and the way to its nearest bound, or else to zero.
    fn loose_variable(&self) -> Option<(usize, f64)> {
        (0..self.stands.len()).filter(|&j| self.stands[j] == Stand::Loose).find_map(|j| {
            let (down, up) = (self.room(j, -1.0), self.room(j, 1.0));
            if down.min(up).is_finite() {
                Some((j, if down <= up { -1.0 } else { 1.0 }))
            } else {
                (self.values[j] != 0.0).then(|| (j, -self.values[j].signum()))
            }
        })
    }

    /// The row that stops the entering variable within its own `room`, and the side on which it does.
    pub(super) fn primal_ratio_test(&self, direction: f64, room: f64) -> Option<(usize, f64)> {
        let blockers = || {
            let rows = self.pivot_column.iter().enumerate().filter(|(_, entry)| entry.abs() > LEAST_PIVOT);
            rows.map(|(row, entry)| (row, entry.abs(), self.room(self.basic[row], -direction * entry).max(0.0)))
        };
        let reach = blockers().map(|(_, pivot, gap)| (gap + 0.5 * self.primal_tolerance) / pivot);
        let longest = reach.fold(f64::INFINITY, f64::min);
        if room <= longest {
            return None;
        }
        let (row, ..) =
            blockers().filter(|(_, pivot, gap)| gap / pivot <= longest).max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((row, -direction * self.pivot_column[row].signum()))
    }

    /// Moves the bounds of variable `j` out until each is at least `margin` from its value.
    fn widen(&mut self, j: usize, margin: f64) {
        let (lower, upper) = self.bounds[j];
        self.bounds[j] = (lower.min(self.values[j] - margin), upper.max(self.values[j] + margin));
    }

    /// `wⱼ ← max(wⱼ, (αⱼ/α)²·w)`, with the pivot `α` and the weight `w` of the entering variable.
    fn update_devex(&self, weights: &mut Vec<f64>, row: usize, entering: usize) {
        if weights.get(entering).is_none_or(|&weight| weight > STALE_WEIGHT) {
            *weights = vec![1.0; self.columns.len()];
        }
        let unit = weights[entering] / self.pivot_column[row].powi(2);
        self.pivot_row.iter().for_each(|&(j, entry)| weights[j] = weights[j].max(entry * entry * unit));
        weights[self.basic[row]] = unit.max(1.0);
    }

    fn ray(&self, entering: usize, direction: f64) -> Vec<f64> {
        let mut ray = vec![0.0; self.columns.len()];
        ray[entering] = direction;
        for (&j, step) in self.basic.iter().zip(denoised(&self.pivot_column, -direction)) {
            ray[j] = if self.room(j, step).is_infinite() { step } else { 0.0 };
        }
        ray.iter().zip(&self.scales).take(self.width()).map(|(step, scale)| step * scale).collect()
    }
}
