//! The linear part of a geometric program in logarithms.

use cutplane_core::{Constraints, GeometricProgram, ModelError, Outcome, Problem, SparseMatrix, Status, WeightRange};
use ndarray::Array1;

/// `entries·y ≤ rhs`, or `=`.
#[derive(Debug)]
pub(super) struct Row {
    pub entries: Vec<(usize, f64)>,
    pub rhs: f64,
    pub range: WeightRange,
    /// The term whose exponents it holds, and the factor on them.
    pub term: Option<(usize, f64)>,
}

#[derive(Debug)]
pub(super) struct Known {
    pub rows: Vec<Row>,
}

impl Known {
    /// `a·y ≤ −b` for each constraint of one term.
    pub fn monomials(model: &GeometricProgram) -> Self {
        let row = |k: usize| {
            let term = model.constraint_terms(k).start;
            let range = if model.is_equality(k) { WeightRange::Free } else { WeightRange::Nonnegative };
            let entries = model.exponents().column(term).collect();
            Row { entries, rhs: -model.log_coefficients()[term], range, term: Some((term, 1.0)) }
        };
        Self { rows: (0..model.constraints()).filter(|&k| model.constraint_terms(k).len() == 1).map(row).collect() }
    }

    /// The rows over `dimension` variables, with the objective if that is a monomial.
    pub fn problem(&self, model: &GeometricProgram, dimension: usize) -> Result<Problem, ModelError> {
        let normals = SparseMatrix::from_columns(dimension, self.rows.iter().map(|row| row.entries.iter().copied()))?;
        let (rhs, ranges): (Vec<_>, Vec<_>) = self.rows.iter().map(|row| (row.rhs, row.range)).unzip();
        let problem =
            Problem::new(dimension).with_components(0).with_constraints(Constraints::new(normals, rhs, ranges)?)?;
        if model.objective_terms().len() > 1 {
            return Ok(problem);
        }
        let mut linear = vec![0.0; dimension];
        model.exponents().column(0).for_each(|(variable, exponent)| linear[variable] = exponent);
        problem.with_linear(linear, model.log_coefficients()[0])
    }

    pub fn add_weights(&self, model: &GeometricProgram, outcome: &Outcome, weights: &mut Array1<f64>) {
        if model.objective_terms().len() == 1 && outcome.status != Status::Infeasible {
            weights[0] = 1.0;
        }
        for (row, weight) in self.rows.iter().zip(&outcome.constraint_weights) {
            row.term.into_iter().for_each(|(term, factor)| weights[term] += factor * weight);
        }
    }
}
