//! The dual method, with the steepest edges of Forrest and Goldfarb and a ratio test that flips bounds.

use super::state::{FAR, denoised};
use super::{End, LEAST_PIVOT, PATIENCE, Simplex, Stand};

/// A longer step is not worth a pivot that is less than this share of one that it passes.
const PIVOT_LOSS: f64 = 1e-3;
/// Rounding must not take an edge's weight to zero.
const LEAST_WEIGHT: f64 = 1e-4;

/// A variable that can move the leaving one towards its bound.
#[derive(Clone, Copy)]
struct Candidate {
    variable: usize,
    direction: f64,
    pivot: f64,
    /// The dual step at which its reduced cost is zero.
    ratio: f64,
    /// How much of the violation it removes by going to its other bound.
    relief: f64,
}

impl Simplex {
    /// Makes the basis feasible, or says why not. The costs may be left shifted.
    pub(super) fn dual(&mut self, is_over: &dyn Fn(usize) -> bool) -> Result<(), End> {
        self.suit_costs();
        let (mut candidates, mut idle, mut computed_at) = (Vec::new(), 0, self.steps);
        while !is_over(self.steps) {
            let Some(row) = self.leaving_row() else {
                if std::mem::replace(&mut computed_at, self.steps) == self.steps {
                    return Ok(());
                }
                self.compute_values();
                continue;
            };
            let leaving = self.basic[row];
            let side = if self.values[leaving] < self.bounds[leaving].0 { -1.0 } else { 1.0 };
            self.compute_pivot_row(row);
            let Some((flips, chosen)) = self.dual_ratio_test(side, -self.room(leaving, side), &mut candidates) else {
                if std::mem::replace(&mut computed_at, self.steps) == self.steps {
                    return Err(End::Infeasible(self.multipliers(denoised(&self.inverse_row, side))));
                }
                self.compute_values();
                continue;
            };
            let entering = chosen.variable;
            self.compute_pivot_column(entering);
            let is_doubtful = self.is_doubtful(row, entering);
            if !is_doubtful {
                self.flip(&candidates[..flips]);
                if chosen.ratio < 0.0 {
                    self.shift_reduced_cost(entering, 0.0);
                }
                idle = if self.reduced[entering].abs() > self.dual_tolerance { 0 } else { idle + 1 };
                self.update_edge_weights(row, entering);
                self.advance(entering, -side * self.room(leaving, side) / self.pivot_column[row]);
                self.exchange(row, entering, side);
            }
            if is_doubtful || self.factor.is_worn(self.columns.len()) {
                self.refresh();
                self.suit_costs();
            }
            if idle >= PATIENCE {
                idle = 0;
                self.perturb_costs();
            }
        }
        Err(End::Stalled)
    }

    /// The row whose variable is furthest out of bounds, for the length of its edge.
    pub(super) fn leaving_row(&self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        for (row, &j) in self.basic.iter().enumerate() {
            let (below, above) = (self.bounds[j].0 - self.values[j], self.values[j] - self.bounds[j].1);
            let violation = if below > above { below } else { above };
            if violation > self.primal_tolerance && violation * violation >= best_score * self.edge_weights[j] {
                (best, best_score) = (Some(row), violation * violation / self.edge_weights[j]);
            }
        }
        best
    }

    /// Makes the basis dual feasible: a variable goes to the bound that its reduced cost favours, or its cost shifts.
    fn suit_costs(&mut self) {
        let (mut moved, unit) = (false, self.cost_unit());
        for j in 0..self.columns.len() {
            let direction = -self.reduced[j].signum();
            if self.reduced[j].abs() <= self.dual_tolerance || self.room(j, direction) <= 0.0 {
                continue;
            }
            if self.room(j, direction) < FAR {
                self.put_on_bound(j, direction);
                moved = true;
            } else {
                let margin = if self.stands[j] == Stand::Loose { 0.0 } else { unit + self.costs[j].abs() };
                self.shift_reduced_cost(j, direction * self.perturbation(j, margin));
            }
        }
        if moved {
            self.compute_values();
        }
    }

    fn shift_reduced_cost(&mut self, j: usize, target: f64) {
        self.costs[j] += target - std::mem::replace(&mut self.reduced[j], target);
        self.duals_are_stale = true;
    }

    fn perturb_costs(&mut self) {
        let unit = self.cost_unit();
        for j in 0..self.columns.len() {
            let sign = match self.stands[j] {
                Stand::Lower => 1.0,
                Stand::Upper => -1.0,
                Stand::Basic | Stand::Loose => continue,
            };
            self.shift_reduced_cost(j, self.reduced[j] + sign * self.perturbation(j, unit + self.costs[j].abs()));
        }
    }

    /// How many of the first `candidates` flip, and the one that enters. None if together they leave some `violation`.
    ///
    /// They are passed in groups that tie to within the tolerance, as Harris has it, and a group offers its largest pivot.
    fn dual_ratio_test(
        &self,
        side: f64,
        violation: f64,
        candidates: &mut Vec<Candidate>,
    ) -> Option<(usize, Candidate)> {
        let reach = |candidate: &Candidate| candidate.ratio.max(0.0) + self.dual_tolerance / candidate.pivot;
        let mut longest = f64::INFINITY;
        candidates.clear();
        for &(variable, entry) in &self.pivot_row {
            let (direction, pivot) = (side * entry.signum(), entry.abs());
            let (room, slack) = (self.room(variable, direction), direction * self.reduced[variable]);
            if room > 0.0 && pivot > LEAST_PIVOT && slack <= longest * pivot {
                let relief = if room < FAR { pivot * room } else { f64::INFINITY };
                let candidate = Candidate { variable, direction, pivot, ratio: slack / pivot, relief };
                if relief >= violation {
                    longest = longest.min(reach(&candidate));
                }
                candidates.push(candidate);
            }
        }
        candidates.retain(|candidate| candidate.ratio <= longest);
        candidates.sort_unstable_by(|a, b| a.ratio.total_cmp(&b.ratio));
        let (mut left, mut start, mut choice) = (violation, 0, None::<(usize, Candidate)>);
        while left > self.primal_tolerance {
            let (mut best, mut limit, mut end) = (*candidates.get(start)?, f64::INFINITY, start);
            while let Some(candidate) = candidates.get(end).filter(|candidate| candidate.ratio <= limit) {
                (limit, left, end) = (limit.min(reach(candidate)), left - candidate.relief, end + 1);
                best = if candidate.pivot > best.pivot { *candidate } else { best };
            }
            if choice.is_none_or(|(_, passed)| best.pivot >= PIVOT_LOSS * passed.pivot) {
                choice = Some((start, best));
            }
            start = end;
        }
        choice
    }

    fn flip(&mut self, flips: &[Candidate]) {
        if flips.is_empty() {
            return;
        }
        self.scratch.fill(0.0);
        for &Candidate { variable, direction, .. } in flips {
            let step = direction * self.room(variable, direction);
            self.columns[variable].iter().for_each(|&(i, entry)| self.scratch[i] += step * entry);
            self.put_on_bound(variable, direction);
        }
        self.factor.solve(&mut self.scratch);
        self.basic.iter().zip(&self.scratch).for_each(|(&j, change)| self.values[j] -= change);
    }

    /// `wᵢ ← wᵢ − 2·κ·τᵢ + κ²·wᵣ`, with `κ = αᵢ/αᵣ` and `τ = B⁻¹·B⁻ᵀeᵣ`.
    fn update_edge_weights(&mut self, row: usize, entering: usize) {
        let (weight, inverse) = (self.inverse_row.iter().map(|x| x * x).sum::<f64>(), 1.0 / self.pivot_column[row]);
        self.scratch.copy_from_slice(&self.inverse_row);
        self.factor.solve(&mut self.scratch);
        for ((&j, &entry), tau) in self.basic.iter().zip(&self.pivot_column).zip(&self.scratch) {
            if entry != 0.0 {
                let kappa = entry * inverse;
                self.edge_weights[j] = (self.edge_weights[j] + kappa * (kappa * weight - 2.0 * tau)).max(LEAST_WEIGHT);
            }
        }
        self.edge_weights[entering] = (weight * inverse * inverse).max(LEAST_WEIGHT);
    }
}
