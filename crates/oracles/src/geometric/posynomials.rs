//! A geometric program as a smooth convex program: one cut for each violated posynomial.

use cutplane_core::{ModelError, Outcome, Problem};
use ndarray::Array1;

use super::GeometricOracleBuilder;
use super::known::Known;
use super::log_sum::LogSum;
use crate::{SmoothOracle, SmoothProgram, Tangent};

#[derive(Debug)]
pub(super) struct PosynomialCuts<'a> {
    pub oracle: SmoothOracle<'a>,
    objective: LogSum<'a>,
    /// Those of more than one term, in the smooth program's order.
    constraints: Vec<LogSum<'a>>,
}

impl<'a> PosynomialCuts<'a> {
    pub fn new(
        choices: &GeometricOracleBuilder<'a>,
        known: &Known,
        tangent: Tangent,
    ) -> Result<(Problem, Self), ModelError> {
        let model = choices.model;
        let objective = LogSum { model, terms: model.objective_terms() };
        let constraints = (0..model.constraints()).map(|k| LogSum { model, terms: model.constraint_terms(k) });
        let constraints: Vec<LogSum<'a>> = constraints.filter(|sum| sum.terms.len() > 1).collect();

        let linear_part = known.problem(model, model.variables())?;
        let mut program = SmoothProgram::over(linear_part).with_tangent(tangent).with_tolerance(choices.tolerance);
        if choices.is_epigraph {
            program = program.with_epigraph();
        }
        if objective.terms.len() > 1 {
            let (sum, same) = (objective.clone(), objective.clone());
            program = program.with_objective(move |y| sum.evaluate(y).0, move |y| same.gradient(y));
        }
        for (sum, same) in constraints.iter().map(|sum| (sum.clone(), sum.clone())) {
            program = program.subject_to(move |y| sum.evaluate(y).0, move |y| same.gradient(y));
        }
        let (problem, oracle) = program.build()?;
        Ok((problem, Self { oracle, objective, constraints }))
    }

    /// A cut's weight is split among its terms as the posynomial is where the cut touches.
    pub fn add_weights(&self, outcome: &Outcome, weights: &mut Array1<f64>) {
        for (constraint, point, weight) in self.oracle.weighted_contacts(outcome) {
            let sum = constraint.map_or(&self.objective, |k| &self.constraints[k]);
            sum.terms
                .clone()
                .zip(sum.evaluate(point.view()).1)
                .for_each(|(term, share)| weights[term] += weight * share);
        }
    }
}
