//! Changes of units. Every unit is a power of two, so none rounds anything.

use std::sync::Arc;

use ndarray::{Array1, ArrayView1, Axis};

use crate::{
    Balance, Constraints, Cut, CutKind, LinearProgram, ModelError, Normal, Problem, Reply, SmoothTerm, SparseMatrix,
};

/// The power of two that is nearest to a positive `size`; one for any other.
pub fn power_of_two(size: f64) -> f64 {
    if size > 0.0 && size.is_finite() { size.log2().round().clamp(-300.0, 300.0).exp2() } else { 1.0 }
}

/// Zero if `sum` is only the rounding error of terms whose magnitudes add up to `terms`. Balancing would make it look real.
pub fn without_rounding(sum: f64, terms: f64) -> f64 {
    if sum.is_finite() && sum.abs() <= 1e-14 * terms { 0.0 } else { sum }
}

/// Units for a problem, in which its figures are the user's divided by these.
#[derive(Debug, Clone, PartialEq)]
pub struct Units {
    /// Of each variable or column.
    pub variables: Array1<f64>,
    /// Of each row or known constraint.
    pub rows: Array1<f64>,
    /// Of the objective.
    pub objective: f64,
}

impl Units {
    /// Those in which a model's entries, bounds and costs are near one. The `whole` columns keep their unit.
    pub fn balancing(balance: &Balance<'_>, whole: &[usize]) -> Self {
        let model = balance.model();
        let mut variables = Array1::from_shape_fn(model.columns(), |j| power_of_two(balance.value(j).typical));
        whole.iter().for_each(|&column| variables[column] = 1.0);
        let rows =
            Array1::from_shape_fn(model.rows(), |row| power_of_two(balance.value(model.columns() + row).typical));
        Self { variables, rows, objective: power_of_two(balance.objective()) }
    }

    /// Those of some `variables` and `rows`.
    pub fn select(&self, variables: &[usize], rows: &[usize]) -> Self {
        let variables = self.variables.select(Axis(0), variables);
        Self { variables, rows: self.rows.select(Axis(0), rows), objective: self.objective }
    }

    /// Those that lead back.
    pub fn inverse(&self) -> Self {
        Self { variables: 1.0 / &self.variables, rows: 1.0 / &self.rows, objective: self.objective.recip() }
    }

    /// `model` in these units.
    pub fn program(&self, model: &LinearProgram) -> Result<LinearProgram, ModelError> {
        let column = |(column, &unit): (usize, &f64)| {
            model.matrix().column(column).map(move |(row, entry)| (row, entry * unit / self.rows[row]))
        };
        let matrix = SparseMatrix::from_columns(model.rows(), self.variables.iter().enumerate().map(column))?;
        let costs = &model.costs() * &self.variables / self.objective;
        let (lower, upper) = (&model.row_lower() / &self.rows, &model.row_upper() / &self.rows);
        let scaled = LinearProgram::new(matrix, costs, lower, upper)?
            .with_column_bounds(self.point(model.column_lower()), self.point(model.column_upper()))?
            .with_integer_columns(model.integer_columns().to_vec())?
            .with_constant(model.constant() / self.objective)?;
        Ok(scaled.with_sense(model.sense()).named_like(model))
    }

    /// `problem` in these units.
    pub fn problem(&self, problem: &Problem) -> Result<Problem, ModelError> {
        let known = problem.constraints();
        let normal = |(row, &unit): (usize, &f64)| {
            known
                .normals()
                .column(row)
                .map(move |(variable, entry)| (variable, entry * self.variables[variable] / unit))
        };
        let normals = SparseMatrix::from_columns(problem.dimension(), self.rows.iter().enumerate().map(normal))?;
        let mut component_bounds = vec![f64::INFINITY; problem.components()];
        problem.component_bounds().for_each(|(component, bound)| component_bounds[component] = bound / self.objective);
        let scaled = Problem::new(problem.dimension())
            .with_sense(problem.sense())
            .with_components(problem.components())
            .with_component_bounds(component_bounds)?
            .with_linear(&problem.linear() * &self.variables / self.objective, problem.constant() / self.objective)?
            .with_bounds(self.point(problem.lower()), self.point(problem.upper()))?
            .with_constraints(Constraints::new(normals, &known.rhs() / &self.rows, known.ranges().to_vec())?)?
            .with_start(self.point(problem.start()))?;
        Ok(match problem.smooth_term() {
            Some(term) => scaled.with_smooth_term(TermInUnits(Arc::clone(term), self.clone())),
            None => scaled,
        })
    }

    /// A point or a direction in these units.
    pub fn point(&self, point: ArrayView1<'_, f64>) -> Array1<f64> {
        &point / &self.variables
    }

    /// The rows' duals or weights in these units.
    pub fn duals(&self, duals: ArrayView1<'_, f64>) -> Array1<f64> {
        &duals * &self.rows / self.objective
    }

    /// A linear cut in these units. It is measured like the objective, so its weight stays the same.
    pub fn cut(&self, mut cut: Cut) -> Cut {
        let factor = |variable: usize| self.variables.get(variable).unwrap_or(&1.0) / self.objective;
        match &mut cut.normal {
            Normal::Dense(values) => values.iter_mut().enumerate().for_each(|(i, value)| *value *= factor(i)),
            Normal::Sparse(entries) => entries.iter_mut().for_each(|(i, value)| *value *= factor(*i)),
            Normal::Matrices { .. } | Normal::SparseMatrices { .. } => {}
        }
        if let CutKind::Optimality { value, .. } | CutKind::Feasibility { rhs: value, .. } = &mut cut.kind {
            *value /= self.objective;
        }
        cut
    }

    /// A reply of linear cuts in these units.
    pub fn reply(&self, mut reply: Reply) -> Reply {
        if let Some(feasible) = &mut reply.feasible_point {
            feasible.point.iter_mut().zip(&self.variables).for_each(|(value, unit)| *value /= unit);
            feasible.value = feasible.value.map(|value| value / self.objective);
        }
        let cuts = reply.cuts.into_iter().map(|cut| self.cut(cut)).collect();
        let [value, attainable] = [reply.value, reply.attainable].map(|value| Some(value? / self.objective));
        Reply { value, cuts, attainable, ..reply }
    }
}

struct TermInUnits(Arc<dyn SmoothTerm>, Units);

impl SmoothTerm for TermInUnits {
    fn at(&self, variable: usize, y: f64) -> [f64; 3] {
        let unit = self.1.variables[variable];
        let [value, slope, curvature] = self.0.at(variable, y * unit);
        [value, slope * unit, curvature * unit * unit].map(|figure| figure / self.1.objective)
    }

    fn domain(&self, variable: usize) -> [f64; 2] {
        self.0.domain(variable).map(|end| end / self.1.variables[variable])
    }
}
