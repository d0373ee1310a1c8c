//! How far an iterate is from the centre.

use super::Region;

/// A residual of at most this share of its terms counts as none.
const NEGLIGIBLE: f64 = 1e-8;
/// The share of its terms that rounding leaves in a slack.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// δ = ½‖u − u⁻¹‖ with u = √t, over pairs (w, t) that count w times.
fn proximity(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    0.5 * pairs.map(|(w, t)| if t > 0.0 { w * (t - 1.0).powi(2) / t } else { f64::INFINITY }).sum::<f64>().sqrt()
}

/// Ψ = Σ w·(t − 1 − ln t).
fn potential(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    pairs.map(|(w, t)| if t > 0.0 { w * (t - 1.0 - t.ln()) } else { f64::INFINITY }).sum()
}

impl Region {
    /// δ = ½‖u − u⁻¹‖ with `uᵢ = √(xᵢsᵢ/wᵢ)`, each counted `wᵢ` times. Below 1/√2, a full Newton step squares it.
    pub fn proximity(&self) -> f64 {
        proximity(self.pairs())
    }

    /// The primal-dual barrier Ψ = Σ wᵢ(uᵢ² − 1 − ln uᵢ²), which is zero at the centre and positive elsewhere.
    pub fn potential(&self) -> f64 {
        potential(self.pairs())
    }

    /// δ in the homogenized model, which has the further pair τ = 1 and `κ = 1 + Σ wᵢ − xᵀs`; infinite if κ ≤ 0.
    pub fn homogenized_proximity(&self) -> f64 {
        proximity(self.pairs().chain([(1.0, self.kappa())]))
    }

    /// Ψ in the homogenized model.
    pub fn homogenized_potential(&self) -> f64 {
        potential(self.pairs().chain([(1.0, self.kappa())]))
    }

    /// Whether the point satisfies the equations and the slacks are its own, so that it lies inside.
    pub fn is_interior(&self) -> bool {
        let holds = |i: usize| {
            let excess = self.residual(i).abs() - NEGLIGIBLE * self.slacks[i];
            excess <= 0.0 || excess <= (ROUNDING * self.size(self.column_of(i), self.rhs[i])).min(0.5 * self.slacks[i])
        };
        let mut equations = self.equation_rhs.iter().enumerate();
        (0..self.len()).rev().all(holds)
            && equations
                .all(|(k, &rhs)| (rhs - self.columns.dot(k, &self.point)).abs() <= NEGLIGIBLE * self.size(k, rhs))
    }

    /// Whether the point's own slacks all stand clear of rounding error.
    pub(super) fn has_clearance(&self) -> bool {
        let rounding = |i: usize| f64::EPSILON * self.size(self.column_of(i), self.rhs[i]);
        (0..self.len()).all(|i| self.slacks[i] + self.residual(i) > rounding(i))
    }

    /// |c| + Σ|aⱼyⱼ|.
    fn size(&self, column: usize, rhs: f64) -> f64 {
        self.columns.entries(column).map(|(j, a)| (a * self.point[j]).abs()).sum::<f64>() + rhs.abs()
    }

    /// Whether A·x + Q(y − ȳ) = 0. That leaves out any equations, so with them a full step must show balance.
    pub(super) fn is_balanced(&self) -> bool {
        let (mut sums, mut sizes) = (vec![0.0; self.dimension()], vec![0.0; self.dimension()]);
        let mut add = |row: usize, term: f64| {
            sums[row] += term;
            sizes[row] += term.abs();
        };
        self.proximal.iter().for_each(|q| add(q.variable, q.weight * (self.point[q.variable] - q.anchor)));
        for (i, x) in self.multipliers.iter().enumerate() {
            self.columns.entries(self.column_of(i)).for_each(|(row, value)| add(row, x * value));
        }
        sums.iter().zip(sizes).all(|(sum, size)| sum.abs() <= NEGLIGIBLE * size)
    }

    /// The model's equations give xᵀs + τκ = τ·(1 + Σ w), so Newton steps leave τ at one and κ follows from the rest.
    pub(super) fn kappa(&self) -> f64 {
        1.0 + self.pairs().map(|(w, t)| w * (1.0 - t)).sum::<f64>()
    }

    /// (w, x·s/w) for each inequality.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.weights.iter().zip(&self.multipliers).zip(&self.slacks).map(|((&w, x), s)| (w, x * s / w))
    }
}
