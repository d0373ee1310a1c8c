//! Newton systems in the space of the cuts, for a diagonal Hessian in the space of the variables.

use rayon::prelude::*;

use super::{FactorError, Layout, NormalEquations};
use crate::vector::{add_scaled, dot};
use crate::{Backend, Columns, deadline};

/// A factor of this order costs next to nothing.
const FIRST_ORDER: usize = 200;
/// A row that adds less than this, relative to the diagonal, is never worth factoring.
const DOMINANT: f64 = 0.3;
/// Conjugate gradients stop after this many steps, and ask for no larger factor within that many.
const MAX_STEPS: usize = 250;
const FEW_STEPS: usize = 20;
/// A step of conjugate gradients takes, for each entry of the matrix, as long as this many operations in a factor.
const STEP_COST: f64 = 100.0;
/// The largest factor grows by this ratio.
const GROWTH: f64 = 1.5;

/// The share of the unfactored rows' diagonal that is added to the system.
const DAMPING: f64 = 3e-3;
/// A matrix with this many entries is multiplied in so many parts at once, whatever the number of threads.
const LARGE: usize = 100_000;
const PARTS: usize = 4;

fn part_length(matrix: &Columns, columns: usize) -> usize {
    if matrix.values.len() < LARGE { columns } else { columns.div_ceil(PARTS) }.max(1)
}

/// The sum of the first columns of `matrix`, each times its factor.
fn combine(matrix: &Columns, factors: &[f64]) -> Vec<f64> {
    let length = part_length(matrix, factors.len());
    let part = |(part, factors): (usize, &[f64])| {
        let mut sum = vec![0.0; matrix.rows()];
        (part * length..).zip(factors).for_each(|(j, &factor)| matrix.add_to(j, factor, &mut sum));
        sum
    };
    let mut parts: Vec<Vec<f64>> = factors.par_chunks(length).enumerate().map(part).collect();
    let mut sum = parts.pop().unwrap_or_else(|| vec![0.0; matrix.rows()]);
    parts.iter().for_each(|part| add_scaled(&mut sum, 1.0, part));
    sum
}

/// The `value` of each of the first `count` columns of `matrix`.
fn for_columns(matrix: &Columns, count: usize, value: impl Fn(usize) -> f64 + Sync + Send) -> Vec<f64> {
    (0..count).into_par_iter().with_min_len(part_length(matrix, count) / 2 + 1).map(value).collect()
}

/// The matrix `E + Bᵀ·C·B`, with diagonal `E > 0` and `C ≥ 0`.
#[derive(Debug, Clone, Copy)]
pub struct CutSystem<'a> {
    /// `B`, with a column for each cut.
    pub matrix: &'a Columns,
    /// `E`.
    pub diagonal: &'a [f64],
    /// `C`.
    pub inverse_hessian: &'a [f64],
    /// Only this many of the first rows are worth factoring; the others are known to be mild.
    pub variables: usize,
}

impl CutSystem<'_> {
    /// The product with `vector`, if `E` were `diagonal`.
    fn multiply(&self, diagonal: &[f64], vector: &[f64]) -> Vec<f64> {
        let mut rows = combine(self.matrix, vector);
        rows.iter_mut().zip(self.inverse_hessian).for_each(|(row, inverse_hessian)| *row *= inverse_hessian);
        for_columns(self.matrix, vector.len(), |j| diagonal[j] * vector[j] + self.matrix.dot(j, &rows))
    }

    /// `bⱼᵀ·C·bⱼ`.
    pub fn curvature(&self, column: usize) -> f64 {
        self.matrix.entries(column).map(|(row, value)| self.inverse_hessian[row] * value * value).sum()
    }

    /// The rows that matter beside `E`, those with the largest share in the whole diagonal first.
    fn dominant_rows(&self) -> Vec<usize> {
        let mut sums = vec![[0.0; 2]; self.matrix.rows()];
        for (j, diagonal) in self.diagonal.iter().enumerate() {
            let scales = [diagonal.recip(), (diagonal + self.curvature(j)).recip()];
            for (row, value) in self.matrix.entries(j) {
                let term = self.inverse_hessian[row] * value * value;
                sums[row] = [sums[row][0] + term * scales[0], sums[row][1] + term * scales[1]];
            }
        }
        let mut rows: Vec<usize> = (0..self.variables).filter(|&row| sums[row][0] > DOMINANT).collect();
        rows.sort_by(|&a, &b| sums[b][1].total_cmp(&sums[a][1]));
        rows
    }
}

/// Solves a sequence of [`CutSystem`]s by conjugate gradients.
///
/// Where the cuts are few, the preconditioner is the system's own factor. Otherwise the most dominant rows enter it by
/// Woodbury's identity and the others by their diagonal. The factor grows only while it costs less than the steps.
/// While dominant rows are left out, `E` is raised by a small share of their diagonal, which damps the directions that
/// hardly move any row.
#[derive(Debug)]
pub struct CutSpace {
    largest_order: usize,
    equations: NormalEquations,
    /// The dominant rows, and the inverse diagonal that stands for all else; `None` under the system's own factor.
    woodbury: Option<(Columns, Vec<f64>)>,
    /// `E` with its damping.
    diagonal: Vec<f64>,
    is_truncated: bool,
}

impl Default for CutSpace {
    fn default() -> Self {
        Self {
            largest_order: FIRST_ORDER,
            equations: NormalEquations::new(),
            woodbury: None,
            diagonal: Vec::new(),
            is_truncated: false,
        }
    }
}

impl CutSpace {
    /// Builds the preconditioner for `system`.
    pub fn factor(&mut self, system: CutSystem<'_>) -> Result<(), FactorError> {
        deadline::check((MAX_STEPS * system.matrix.values.len()) as f64)?;
        let (mut dominant, cuts) = (system.dominant_rows(), system.matrix.len());
        self.equations = NormalEquations::with_layout(Layout::Dense, Backend::default());
        system.diagonal.clone_into(&mut self.diagonal);
        if cuts > 0 && cuts <= 2 * self.largest_order && 2 * cuts < dominant.len() {
            (self.woodbury, self.is_truncated) = (None, false);
            return self.factor_whole(system);
        }
        self.is_truncated = dominant.len() > self.largest_order;
        dominant.truncate(self.largest_order);
        dominant.sort_unstable();
        let mut places = vec![None; system.matrix.rows()];
        dominant.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
        let (mut rows, mut weights) = (Columns::new(dominant.len()), Vec::with_capacity(cuts + dominant.len()));
        for (j, diagonal) in system.diagonal.iter().enumerate() {
            rows.push(system.matrix.entries(j).filter_map(|(row, value)| Some((places[row]?, value))));
            let mild = system.matrix.entries(j).filter(|(row, _)| places[*row].is_none());
            let mild: f64 = mild.map(|(row, b)| system.inverse_hessian[row] * b * b).sum();
            weights.push((diagonal + mild).recip());
            self.diagonal[j] += if self.is_truncated { DAMPING * mild } else { 0.0 };
        }
        for (place, &row) in dominant.iter().enumerate() {
            rows.push([(place, 1.0)]);
            weights.push(system.inverse_hessian[row].recip());
        }
        if !dominant.is_empty() {
            self.equations.factor(&rows, &weights)?;
        }
        self.woodbury = Some((rows, weights));
        Ok(())
    }

    fn factor_whole(&mut self, system: CutSystem<'_>) -> Result<(), FactorError> {
        let (mut rows, cuts) = (vec![Vec::new(); system.matrix.rows()], system.matrix.len());
        (0..cuts).for_each(|j| system.matrix.entries(j).for_each(|(row, value)| rows[row].push((j, value))));
        let mut transpose = Columns::new(cuts);
        rows.into_iter().for_each(|row| transpose.push(row));
        (0..cuts).for_each(|j| transpose.push([(j, 1.0)]));
        self.equations.factor(&transpose, &[system.inverse_hessian, system.diagonal].concat())
    }

    /// (W⁻¹ + Sᵀ·C·S)⁻¹ = W − W·Sᵀ·(C⁻¹ + S·W·Sᵀ)⁻¹·S·W
    fn precondition(&mut self, residual: &[f64]) -> Vec<f64> {
        let Some((rows, weights)) = &self.woodbury else {
            let mut solution = residual.to_vec();
            self.equations.solve(&mut solution);
            return solution;
        };
        let mut correction = combine(rows, &residual.iter().zip(weights).map(|(r, w)| r * w).collect::<Vec<_>>());
        if !correction.is_empty() {
            self.equations.solve(&mut correction);
        }
        for_columns(rows, residual.len(), |j| weights[j] * (residual[j] - rows.dot(j, &correction)))
    }

    /// Solves the `system` last factored for `rhs`, until the residual `is_small` or the steps run out.
    pub fn solve(&mut self, system: CutSystem<'_>, rhs: &[f64], is_small: impl Fn(&[f64]) -> bool) -> Vec<f64> {
        let (mut solution, mut residual, mut direction) = (vec![0.0; rhs.len()], rhs.to_vec(), self.precondition(rhs));
        let (mut energy, mut steps) = (dot(&direction, rhs), 0);
        while steps < MAX_STEPS {
            let product = system.multiply(&self.diagonal, &direction);
            let length = energy / dot(&direction, &product);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            add_scaled(&mut solution, length, &direction);
            add_scaled(&mut residual, -length, &product);
            steps += 1;
            if is_small(&residual) || deadline::stops((MAX_STEPS * system.matrix.values.len()) as f64) {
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
            let inverse_hessian: Vec<f64> = (0..rows).map(|i| 10f64.powi(i as i32 % 3)).collect();
            let system = CutSystem {
                matrix: &matrix,
                diagonal: &vec![2.0; cuts],
                inverse_hessian: &inverse_hessian,
                variables: rows,
            };
            let wanted: Vec<f64> = (0..cuts).map(|j| (j as f64).cos()).collect();
            let mut space = CutSpace::default();
            space.factor(system).unwrap();
            let rhs = system.multiply(&space.diagonal, &wanted);
            let mut error = space.solve(system, &rhs, |residual| max_abs(residual) < 1e-9);
            add_scaled(&mut error, -1.0, &wanted);
            assert!(max_abs(&error) < 1e-7, "{rows} by {cuts}");
        }
    }
}
