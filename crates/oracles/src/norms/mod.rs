//! Sums of Lp norms: fitting, and Fermat–Weber location.

mod location;
mod norm;
mod oracle;

use std::ops::Range;

use cutplane_core::{Constraints, ModelError, Problem, SparseMatrix, check_length, check_values};
use ndarray::{Array1, ArrayView1, ArrayView2};

pub use oracle::NormOracle;

/// One entry `normal·x − target` of a vector whose norm is taken.
#[derive(Debug, Clone, PartialEq)]
struct Row {
    normal: Vec<(usize, f64)>,
    target: f64,
}

impl Row {
    fn residual(&self, point: &[f64]) -> f64 {
        self.normal.iter().map(|&(variable, entry)| entry * point[variable]).sum::<f64>() - self.target
    }
}

/// `weight·‖residuals of these rows‖ₚ`.
#[derive(Debug, Clone, PartialEq)]
struct Term {
    weight: f64,
    rows: Range<usize>,
    p: f64,
}

/// Minimise `Σ wᵢ·‖Aᵢx − bᵢ‖`, each norm with its own `p` from 1 to infinity.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct NormSum {
    known: Problem,
    rows: Vec<Row>,
    terms: Vec<Term>,
}

impl NormSum {
    /// All the numbers of its terms, for a checkpoint's fingerprint.
    pub fn definition(&self) -> Vec<f64> {
        let mut numbers =
            Vec::from_iter(self.terms.iter().flat_map(|term| [term.weight, term.p, term.rows.len() as f64]));
        for row in &self.rows {
            numbers.extend([row.target, row.normal.len() as f64]);
            numbers.extend(row.normal.iter().flat_map(|&(variable, entry)| [variable as f64, entry]));
        }
        numbers
    }

    /// A sum of no terms yet, added to the linear objective of `known`, within its bounds and constraints.
    ///
    /// If `known` maximises, the terms are subtracted.
    pub fn over(known: Problem) -> Self {
        Self { known, rows: Vec::new(), terms: Vec::new() }
    }

    /// The fit `min ‖matrix·x − targets‖ₚ`.
    pub fn fit(matrix: ArrayView2<'_, f64>, targets: ArrayView1<'_, f64>, p: f64) -> Result<Self, ModelError> {
        Self::over(Problem::new(matrix.ncols())).with_term(1.0, matrix, targets, p)
    }

    /// Adds `weight·‖matrix·x − targets‖ₚ`.
    pub fn with_term(
        mut self,
        weight: f64,
        matrix: ArrayView2<'_, f64>,
        targets: ArrayView1<'_, f64>,
        p: f64,
    ) -> Result<Self, ModelError> {
        check_length("a row of the matrix", self.known.dimension(), matrix.ncols())?;
        check_length("the targets", matrix.nrows(), targets.len())?;
        check_values("the matrix", matrix, f64::is_finite)?;
        check_values("the targets", targets, f64::is_finite)?;
        check_values("the term's weight", [&weight], is_weight)?;
        check_values("the norm's p", [&p], is_exponent)?;
        let row = |(entries, &target): (ArrayView1<'_, f64>, _)| Row {
            normal: entries.iter().copied().enumerate().filter(|(_, entry)| *entry != 0.0).collect(),
            target,
        };
        self.push(weight, matrix.outer_iter().zip(targets).map(row), p);
        Ok(self)
    }

    /// Replaces the linear objective, bounds, constraints and start by those of `known`.
    pub fn within(self, known: Problem) -> Result<Self, ModelError> {
        check_length("the problem's point", self.known.dimension(), known.dimension())?;
        Ok(Self { known, ..self })
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.known.dimension()
    }

    /// The objective at `point`. Like indexing, it panics if `point` is too short.
    pub fn objective(&self, point: ArrayView1<'_, f64>) -> f64 {
        let values = point.to_vec();
        let norms: f64 = self.terms.iter().map(|term| term.weight * self.norm(term, &values)).sum();
        let linear: f64 = self.known.linear().indexed_iter().map(|(j, cost)| cost * values[j]).sum();
        linear + self.known.constant() + self.known.sense().sign() * norms
    }

    /// The problem and the oracle to hand to a solver. The variables are followed by one for each long norm.
    pub fn build(&self) -> Result<(Problem, NormOracle<'_>), ModelError> {
        self.build_from(self.known.start())
    }

    /// Like [`build`](Self::build), with another `start`.
    pub fn build_from(&self, start: ArrayView1<'_, f64>) -> Result<(Problem, NormOracle<'_>), ModelError> {
        check_length("the start", self.dimension(), start.len())?;
        let (oracle, known) = (NormOracle::new(self), &self.known);
        let inside = ndarray::Zip::from(start).and(known.lower()).and(known.upper());
        let inside = inside.map_collect(|x, lower, upper| x.max(*lower).min(*upper)).to_vec();
        let extended = |values: ArrayView1<'_, f64>, of: &dyn Fn(&Term) -> f64| -> Array1<f64> {
            values.iter().copied().chain(oracle.long_terms().map(of)).collect()
        };
        let (dimension, constraints) = (known.dimension() + oracle.long_terms().count(), known.constraints());
        let normals = constraints.normals();
        let normals = SparseMatrix::from_columns(dimension, (0..normals.columns()).map(|k| normals.column(k)))?;
        let price = |term: &Term| known.sense().sign() * term.weight * (1.0 - 1.0 / term.p);
        let problem = Problem::new(dimension)
            .with_sense(known.sense())
            .with_components(oracle.components())
            .with_linear(extended(known.linear(), &price), known.constant())?
            .with_bounds(extended(known.lower(), &|_| 0.0), extended(known.upper(), &|_| f64::INFINITY))?
            .with_constraints(Constraints::new(normals, constraints.rhs().to_vec(), constraints.ranges().to_vec())?)?
            .with_start(extended(start, &|term| self.norm(term, &inside)))?;
        Ok((problem, oracle))
    }

    fn push(&mut self, weight: f64, rows: impl Iterator<Item = Row>, p: f64) {
        if weight > 0.0 {
            let first = self.rows.len();
            self.rows.extend(rows);
            self.terms.push(Term { weight, rows: first..self.rows.len(), p });
        }
    }

    fn norm(&self, term: &Term, point: &[f64]) -> f64 {
        norm::norm(&self.rows[term.rows.clone()].iter().map(|row| row.residual(point)).collect::<Vec<_>>(), term.p)
    }
}

fn is_weight(weight: f64) -> bool {
    weight >= 0.0 && weight.is_finite()
}

fn is_exponent(p: f64) -> bool {
    p >= 1.0
}
