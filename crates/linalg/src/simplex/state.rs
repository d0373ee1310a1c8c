//! What both methods do to a basis.

use super::factor::DROPPED;
use super::{NOISE, Simplex, Stand, TOLERANCE};

/// A variable is not put on a bound beyond this unless a step takes it there: such values drown all others.
pub(super) const FAR: f64 = 1e9;
/// A pivot that its row and its column give differently, by this share, calls for fresh factors.
const DISAGREEMENT: f64 = 1e-8;
/// The relative size of a perturbation.
const PERTURBATION: f64 = 5e-7;
/// The share of a ray's largest entry below which the others are rounding.
const RAY_NOISE: f64 = 1e-12;

pub(super) fn largest(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |largest, entry| if entry.abs() > largest { entry.abs() } else { largest })
}

/// `sign·ray`, without the entries that are mere rounding.
pub(super) fn denoised(ray: &[f64], sign: f64) -> impl Iterator<Item = f64> {
    let floor = RAY_NOISE * largest(ray);
    ray.iter().map(move |entry| if entry.abs() > floor { sign * entry } else { 0.0 })
}

impl Simplex {
    /// Factors the basis. A column that depends on the others gives way to a row.
    pub(super) fn refactor(&mut self) {
        let candidates = std::mem::take(&mut self.basic);
        self.basic = self.factor.rebuild(self.rows.len(), &self.columns, &candidates);
        candidates.iter().for_each(|&j| self.stands[j] = Stand::Loose);
        self.basic.iter().for_each(|&j| self.stands[j] = Stand::Basic);
        (self.factor_is_stale, self.duals_are_stale) = (false, true);
    }

    /// Factors again, and recomputes all that the updates have carried along.
    pub(super) fn refresh(&mut self) {
        self.refactor();
        self.compute_values();
        self.compute_duals();
    }

    pub(super) fn restore_bounds(&mut self) {
        self.bounds.copy_from_slice(&self.true_bounds);
        self.compute_values();
    }

    pub(super) fn restore_costs(&mut self) {
        if std::mem::take(&mut self.duals_are_stale) {
            self.costs.copy_from_slice(&self.true_costs);
            self.compute_duals();
        }
    }

    /// Puts the other variables where they stand, and solves `B·x = −N·x` for the basic ones.
    pub(super) fn compute_values(&mut self) {
        self.scratch.fill(0.0);
        for (j, &(lower, upper)) in self.bounds.iter().enumerate() {
            let (stand, value) = match (self.stands[j], self.values[j]) {
                (Stand::Basic, _) => continue,
                (Stand::Lower, old) if lower.abs() < FAR || lower == old => (Stand::Lower, lower),
                (Stand::Upper, old) if upper.abs() < FAR || upper == old => (Stand::Upper, upper),
                (_, old) if old <= lower => (Stand::Lower, lower),
                (_, old) if old >= upper => (Stand::Upper, upper),
                (Stand::Loose, old) if old != 0.0 => (Stand::Loose, old),
                _ if lower.abs() < FAR => (Stand::Lower, lower),
                _ if upper.abs() < FAR => (Stand::Upper, upper),
                _ => (Stand::Loose, 0f64.max(lower).min(upper)),
            };
            (self.stands[j], self.values[j]) = (stand, value);
            if value != 0.0 {
                self.columns[j].iter().for_each(|&(i, entry)| self.scratch[i] -= entry * value);
            }
        }
        self.factor.solve(&mut self.scratch);
        self.basic.iter().zip(&self.scratch).for_each(|(&j, &value)| self.values[j] = value);
        self.primal_tolerance = TOLERANCE.max(0.1 * NOISE * largest(&self.scratch));
    }

    /// `y = B⁻ᵀ·c` and `d = c − Aᵀy`.
    fn compute_duals(&mut self) {
        self.duals.iter_mut().zip(&self.basic).for_each(|(dual, &j)| *dual = self.costs[j]);
        self.factor.solve_transposed(&mut self.duals);
        let width = self.width();
        self.reduced.copy_from_slice(&self.costs);
        for (i, dual) in self.duals.iter_mut().enumerate() {
            if self.stands[width + i] == Stand::Basic {
                *dual = self.costs[width + i];
            }
            if *dual != 0.0 {
                self.rows[i].iter().for_each(|&(j, entry)| self.reduced[j] -= entry * *dual);
                self.reduced[width + i] -= *dual;
            }
        }
        self.basic.iter().for_each(|&j| self.reduced[j] = 0.0);
        self.dual_tolerance = (TOLERANCE * self.cost_unit()).max(NOISE * largest(&self.duals));
    }

    /// One, or the largest cost if that is less.
    pub(super) fn cost_unit(&self) -> f64 {
        Some(largest(&self.true_costs)).filter(|&cost| cost > 0.0 && cost < 1.0).unwrap_or(1.0)
    }

    /// How far variable `j` can go in `direction`, which is 1 or −1.
    #[inline]
    pub(super) fn room(&self, j: usize, direction: f64) -> f64 {
        if direction > 0.0 { self.bounds[j].1 - self.values[j] } else { self.values[j] - self.bounds[j].0 }
    }

    /// Puts variable `j` on the bound that lies in `direction`.
    pub(super) fn put_on_bound(&mut self, j: usize, direction: f64) {
        (self.stands[j], self.values[j]) =
            if direction > 0.0 { (Stand::Upper, self.bounds[j].1) } else { (Stand::Lower, self.bounds[j].0) };
    }

    /// A small amount, in proportion to `size`, that varies with the variable and the step but not from run to run.
    pub(super) fn perturbation(&self, j: usize, size: f64) -> f64 {
        let hash = ((j + self.steps) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40;
        PERTURBATION * size * (1.0 + hash as f64 / (1 << 24) as f64)
    }

    /// Leaves out the fixed variables, which cannot enter. Their reduced costs are computed afresh after each method.
    pub(super) fn compute_pivot_row(&mut self, row: usize) {
        self.inverse_row.fill(0.0);
        self.inverse_row[row] = 1.0;
        self.factor.solve_transposed(&mut self.inverse_row);
        let (width, Self { inverse_row, rows, pivot_row, zeros, stands, bounds, .. }) = (self.width(), self);
        let weights = || inverse_row.iter().zip(&*rows).enumerate().filter(|(_, (weight, _))| weight.abs() > DROPPED);
        let mut terms = 0;
        for (i, (&weight, entries)) in weights() {
            (zeros[width + i], terms) = (weight, terms + entries.len() + 1);
            for &(j, entry) in entries {
                zeros[j] += weight * entry;
            }
        }
        // Each variable is written, and then overwritten unless it counts, since a branch on that is hard to predict.
        pivot_row.resize(terms.min(zeros.len()) + 1, (0, 0.0));
        let (total, mut end) = (zeros.len(), 0);
        let mut gather = |j: usize| {
            let entry = std::mem::take(&mut zeros[j]);
            pivot_row[end] = (j, entry);
            end += usize::from((entry.abs() > DROPPED) & (stands[j] != Stand::Basic) & (bounds[j].0 != bounds[j].1));
        };
        if terms >= total {
            (0..total).for_each(gather);
        } else {
            for (i, (_, entries)) in weights() {
                gather(width + i);
                entries.iter().for_each(|entry| gather(entry.0));
            }
        }
        pivot_row.truncate(end);
    }

    pub(super) fn compute_pivot_column(&mut self, entering: usize) {
        self.pivot_column.fill(0.0);
        self.columns[entering].iter().for_each(|&(i, entry)| self.pivot_column[i] = entry);
        self.factor.solve(&mut self.pivot_column);
    }

    /// Whether the updated factors can no longer be trusted with this pivot.
    pub(super) fn is_doubtful(&self, row: usize, entering: usize) -> bool {
        let from_row = self.pivot_row.iter().find(|entry| entry.0 == entering).map_or(0.0, |entry| entry.1);
        !self.factor.is_fresh() && (from_row - self.pivot_column[row]).abs() >= DISAGREEMENT * from_row.abs()
    }

    /// Moves the `entering` variable by `step`, and the basic ones with it.
    pub(super) fn advance(&mut self, entering: usize, step: f64) {
        self.basic.iter().zip(&self.pivot_column).for_each(|(&j, entry)| self.values[j] -= step * entry);
        self.values[entering] += step;
        self.steps += 1;
    }

    /// Gives `row` to the `entering` variable. Its own leaves at the bound that lies in `direction`.
    pub(super) fn exchange(&mut self, row: usize, entering: usize, direction: f64) {
        let leaving = std::mem::replace(&mut self.basic[row], entering);
        let step = self.reduced[entering] / self.pivot_column[row];
        self.pivot_row.iter().for_each(|&(j, entry)| self.reduced[j] -= step * entry);
        (self.reduced[entering], self.reduced[leaving]) = (0.0, -step);
        self.stands[entering] = Stand::Basic;
        self.put_on_bound(leaving, direction);
        self.factor.update(row, &self.pivot_column);
        self.duals_are_stale = true;
    }
}
