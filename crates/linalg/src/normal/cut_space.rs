//! Newton systems in the space of the cuts, for a diagonal Hessian in the space of the variables.

use super::{FactorError, Layout, NormalEquations};
use crate::vector::{add_scaled, dot};
use crate::{Backend, Columns};

/// A factor of this order costs next to nothing.
const FIRST_ORDER: usize = 200;
/// A row that adds less than this, relative to the diagonal, is never worth factoring.
const STIFF: f64 = 0.3;
/// Conjugate gradients stop after this many steps, and ask for no larger factor within that many.
const MAX_STEPS: usize = 250;
const FEW_STEPS: usize = 20;
/// A step of conjugate gradients takes, for each entry of the matrix, as long as this many operations in a factor.
const STEP_COST: f64 = 100.0;
/// The largest factor grows by this ratio.
const GROWTH: f64 = 1.5;

/// The matrix `E + Bᵀ·C·B`, with diagonal `E > 0` and `C ≥ 0`.
#[derive(Debug, Clone, Copy)]
pub struct CutSystem<'a> {
    /// `B`, with a column for each cut.
    pub matrix: &'a Columns,
    /// `E`.
    pub diagonal: &'a [f64],
    /// `C`.
    pub compliance: &'a [f64],
    /// Only this many of the first rows are worth factoring; the others are known to be mild.
    pub variables: usize,
}

impl CutSystem<'_> {
    fn multiply(&self, vector: &[f64], rows: &mut [f64], product: &mut [f64]) {
        rows.fill(0.0);
        vector.iter().enumerate().for_each(|(j, &value)| self.matrix.add_to(j, value, rows));
        rows.iter_mut().zip(self.compliance).for_each(|(row, compliance)| *row *= compliance);
        for (j, product) in product.iter_mut().enumerate() {
            *product = self.diagonal[j] * vector[j] + self.matrix.dot(j, rows);
        }
    }

    fn entries(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let (rows, values) = self.matrix.column(column);
        rows.iter().zip(values).map(|(&row, &value)| (row as usize, value))
    }

    /// `bⱼᵀ·C·bⱼ`.
    pub fn curvature(&self, column: usize) -> f64 {
        self.entries(column).map(|(row, value)| self.compliance[row] * value * value).sum()
    }

    /// The rows that matter beside `E`, those with the largest share in the whole diagonal first.
    fn stiff_rows(&self) -> Vec<usize> {
        let mut sums = vec![[0.0; 2]; self.matrix.rows()];
        for (j, diagonal) in self.diagonal.iter().enumerate() {
            let scales = [diagonal.recip(), (diagonal + self.curvature(j)).recip()];
            for (row, value) in self.entries(j) {
                let term = self.compliance[row] * value * value;
                sums[row] = [sums[row][0] + term * scales[0], sums[row][1] + term * scales[1]];
            }
        }
        let mut rows: Vec<usize> = (0..self.variables).filter(|&row| sums[row][0] > STIFF).collect();
        rows.sort_by(|&a, &b| sums[b][1].total_cmp(&sums[a][1]));
        rows
    }
}

/// Solves a sequence of [`CutSystem`]s by conjugate gradients.
///
/// Where the cuts are few, the preconditioner is the system's own factor. Otherwise the stiffest rows enter it by
/// Woodbury's identity and the others by their diagonal. The factor grows only while it costs less than the steps.
#[derive(Debug)]
pub struct CutSpace {
    largest_order: usize,
    equations: NormalEquations,
    /// The stiff rows, and the inverse of the diagonal that stands for all else. `None` under the system's own factor.
    woodbury: Option<(Columns, Vec<f64>)>,
    is_truncated: bool,
}

impl Default for CutSpace {
    fn default() -> Self {
        Self { largest_order: FIRST_ORDER, equations: NormalEquations::new(), woodbury: None, is_truncated: false }
    }
}

impl CutSpace {
    /// Builds the preconditioner for `system`.
    pub fn factor(&mut self, system: CutSystem<'_>) -> Result<(), FactorError> {
        let (mut stiff, cuts) = (system.stiff_rows(), system.matrix.len());
        self.equations = NormalEquations::with_layout(Layout::Dense, Backend::default());
        if cuts > 0 && cuts <= 2 * self.largest_order && 2 * cuts < stiff.len() {
            (self.woodbury, self.is_truncated) = (None, false);
            return self.factor_whole(system);
        }
        self.is_truncated = stiff.len() > self.largest_order;
        stiff.truncate(self.largest_order);
        stiff.sort_unstable();
        let mut places = vec![None; system.matrix.rows()];
        stiff.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
        let (mut rows, mut weights) = (Columns::new(stiff.len()), Vec::with_capacity(cuts + stiff.len()));
        for (j, diagonal) in system.diagonal.iter().enumerate() {
            rows.push(system.entries(j).filter_map(|(row, value)| Some((places[row]?, value))));
            let mild = system.entries(j).filter(|(row, _)| places[*row].is_none());
            weights.push((diagonal + mild.map(|(row, b)| system.compliance[row] * b * b).sum::<f64>()).recip());
        }
        for (place, &row) in stiff.iter().enumerate() {
            rows.push([(place, 1.0)]);
            weights.push(system.compliance[row].recip());
        }
        if !stiff.is_empty() {
            self.equations.factor(&rows, &weights)?;
        }
        self.woodbury = Some((rows, weights));
        Ok(())
    }

    fn factor_whole(&mut self, system: CutSystem<'_>) -> Result<(), FactorError> {
        let (mut rows, cuts) = (vec![Vec::new(); system.matrix.rows()], system.matrix.len());
        (0..cuts).for_each(|j| system.entries(j).for_each(|(row, value)| rows[row].push((j, value))));
        let mut transpose = Columns::new(cuts);
        rows.into_iter().for_each(|row| transpose.push(row));
        (0..cuts).for_each(|j| transpose.push([(j, 1.0)]));
        self.equations.factor(&transpose, &[system.compliance, system.diagonal].concat())
    }

    /// (W⁻¹ + Sᵀ·C·S)⁻¹ = W − W·Sᵀ·(C⁻¹ + S·W·Sᵀ)⁻¹·S·W
    fn precondition(&mut self, residual: &[f64]) -> Vec<f64> {
        let Some((rows, weights)) = &self.woodbury else {
            let mut solution = residual.to_vec();
            self.equations.solve(&mut solution);
            return solution;
        };
        let mut pull = vec![0.0; rows.rows()];
        if !pull.is_empty() {
            residual.iter().enumerate().for_each(|(j, value)| rows.add_to(j, weights[j] * value, &mut pull));
            self.equations.solve(&mut pull);
        }
        residual.iter().enumerate().map(|(j, value)| weights[j] * (value - rows.dot(j, &pull))).collect()
    }

    /// Solves the `system` last factored for `rhs`, until the residual `is_small` or the steps run out.
    pub fn solve(&mut self, system: CutSystem<'_>, rhs: &[f64], is_small: impl Fn(&[f64]) -> bool) -> Vec<f64> {
        let (mut solution, mut residual, mut product) = (vec![0.0; rhs.len()], rhs.to_vec(), vec![0.0; rhs.len()]);
        let (mut rows, mut direction) = (vec![0.0; system.matrix.rows()], self.precondition(rhs));
        let (mut energy, mut steps) = (dot(&direction, rhs), 0);
        while steps < MAX_STEPS {
            system.multiply(&direction, &mut rows, &mut product);
            let length = energy / dot(&direction, &product);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            add_scaled(&mut solution, length, &direction);
            add_scaled(&mut residual, -length, &product);
            steps += 1;
            if is_small(&residual) {
                break;
            }
            let mut next = self.precondition(&residual);
            let before = std::mem::replace(&mut energy, dot(&next, &residual));
            add_scaled(&mut next, energy / before, &direction);
            direction = next;
        }
        let larger = GROWTH * self.largest_order as f64;
        let is_dearer = STEP_COST * (steps * system.matrix.values.len()) as f64 > larger.powi(3) / 3.0;
        if self.is_truncated && (steps == MAX_STEPS || (steps > FEW_STEPS && is_dearer)) {
            self.largest_order = larger as usize;
        }
        solution
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::max_abs;

    #[test]
    fn every_preconditioner_reaches_the_solution() {
        for (rows, cuts) in [(40, 5), (30, 80), (500, 900)] {
            let mut matrix = Columns::new(rows);
            for j in 0..cuts {
                matrix.push((0..9).map(|k| ((j * 7 + k * k * 3) % rows, ((j + 5 * k) as f64).sin())));
            }
            let compliance: Vec<f64> = (0..rows).map(|i| 10f64.powi(i as i32 % 3)).collect();
            let system =
                CutSystem { matrix: &matrix, diagonal: &vec![2.0; cuts], compliance: &compliance, variables: rows };
            let (wanted, mut rhs) = ((0..cuts).map(|j| (j as f64).cos()).collect::<Vec<_>>(), vec![0.0; cuts]);
            system.multiply(&wanted, &mut vec![0.0; rows], &mut rhs);
            let mut space = CutSpace::default();
            space.factor(system).unwrap();
            let mut error = space.solve(system, &rhs, |residual| max_abs(residual) < 1e-9);
            add_scaled(&mut error, -1.0, &wanted);
            assert!(max_abs(&error) < 1e-7, "{rows} by {cuts}");
        }
    }
}
