//! From the chunks' answers to one reply, in the user's units.

use cutplane_core::{
    Constraints, LinearProgram, ModelError, Oracle, OracleError, Problem, Query, Reply, SparseMatrix, Units,
    WeightRange, check_length,
};
use ndarray::{Array1, ArrayView1, Axis};

use super::chunk::{Answer, Request, ScenarioBlocks, Wanted};
use crate::Farm;

/// The expected cost of the second stage, with one component for each group of scenarios.
pub struct BendersOracle {
    farm: Farm<ScenarioBlocks>,
    /// Whether each cut's tag holds a scenario and the balanced multipliers on the second-stage rows from there on.
    pub keeps_duals: bool,
}

/// The error by which a [`BendersOracle`] says that every scenario is feasible at a point, and that one is unbounded.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("the second stage of scenario {scenario} is unbounded")]
pub struct UnboundedScenario {
    /// The point.
    pub point: Array1<f64>,
    scenario: usize,
}

/// A known constraint of the master: `sign·(the row's activity) ≤ rhs`, or `=`.
struct Side {
    row: usize,
    sign: f64,
    rhs: f64,
    range: WeightRange,
}

fn sides(first: &LinearProgram) -> Vec<Side> {
    let mut sides = Vec::new();
    for (row, (&lower, &upper)) in first.row_lower().iter().zip(first.row_upper()).enumerate() {
        if lower == upper {
            sides.push(Side { row, sign: 1.0, rhs: upper, range: WeightRange::Free });
        } else {
            let finite = [(1.0, upper), (-1.0, -lower)].into_iter().filter(|side| side.1.is_finite());
            sides.extend(finite.map(|(sign, rhs)| Side { row, sign, rhs, range: WeightRange::Nonnegative }));
        }
    }
    sides
}

impl BendersOracle {
    /// The oracle on the scenarios that `farm` holds.
    pub fn new(farm: Farm<ScenarioBlocks>) -> Self {
        Self { farm, keeps_duals: false }
    }

    /// The scenarios.
    pub fn blocks(&self) -> &ScenarioBlocks {
        self.farm.blocks()
    }

    /// The number of groups of scenarios.
    pub fn groups(&self) -> usize {
        self.blocks().layout.groups
    }

    /// The master problem, whose known constraints are the first-stage rows, and the units that balance it.
    pub fn problem(&self) -> Result<(Problem, Units), ModelError> {
        let ScenarioBlocks { first_stage: first, units: [units, _], .. } = self.blocks();
        let (rows, sides) = (first.matrix().transpose()?, sides(first));
        let normals = sides.iter().map(|side| rows.column(side.row).map(|(at, entry)| (at, side.sign * entry)));
        let normals = SparseMatrix::from_columns(first.columns(), normals)?;
        let (rhs, ranges): (Vec<_>, _) = sides.iter().map(|side| (side.rhs, side.range)).unzip();
        let balanced = Problem::new(first.columns())
            .with_sense(first.sense())
            .with_components(self.groups())
            .with_linear(first.costs().to_owned(), first.constant())?
            .with_bounds(first.column_lower().to_owned(), first.column_upper().to_owned())?
            .with_constraints(Constraints::new(normals, rhs, ranges)?)?;
        let balanced = balanced.with_component_bounds(self.blocks().component_bounds())?;
        let rows = units.rows.select(Axis(0), &Vec::from_iter(sides.iter().map(|side| side.row)));
        let units = Units { rows, ..units.clone() };
        Ok((units.inverse().problem(&balanced)?, units))
    }

    /// The duals of the first-stage rows that these `weights` of the known constraints make.
    pub fn row_duals(&self, weights: ArrayView1<'_, f64>) -> Array1<f64> {
        let first = &self.blocks().first_stage;
        let mut duals = Array1::zeros(first.rows());
        for (side, weight) in sides(first).iter().zip(weights) {
            duals[side.row] -= first.sense().sign() * side.sign * weight;
        }
        duals
    }

    /// The best second stage of each scenario at `point`, one after another. It is short if one has none.
    pub fn recourse(&mut self, point: ArrayView1<'_, f64>) -> Result<Vec<f64>, OracleError> {
        let values = self.ask(point, Wanted::Values)?.into_iter().flat_map(|answer| answer.values);
        Ok(values.zip(self.blocks().units[1].variables.iter().cycle()).map(|(value, unit)| value * unit).collect())
    }

    fn ask(&mut self, point: ArrayView1<'_, f64>, wanted: Wanted) -> Result<Vec<Answer>, OracleError> {
        check_length("the first-stage values", self.blocks().first_stage.columns(), point.len())?;
        let answers = self.farm.evaluate(&Request { point: self.blocks().units[0].point(point).to_vec(), wanted })?;
        tracing::debug!(solves = answers.iter().map(|answer| answer.solves).sum::<usize>(), "evaluated the scenarios");
        Ok(answers)
    }
}

impl Oracle for BendersOracle {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let mut answers =
            self.ask(query.point.view(), if self.keeps_duals { Wanted::Duals } else { Wanted::Nothing })?;
        let mut violated: Vec<_> = answers.iter_mut().flat_map(|answer| answer.feasibility_cuts.drain(..)).collect();
        // Of parallel cuts, only the deepest says anything.
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut reply = Reply::cuts([]);
        for (_, cut) in violated {
            if reply.cuts.len() < query.max_cuts.max(1) && reply.cuts.iter().all(|kept| kept.normal != cut.normal) {
                reply.cuts.push(cut);
            }
        }
        if reply.cuts.is_empty() {
            if let Some(scenario) = answers.iter().find_map(|answer| answer.unbounded) {
                return Err(UnboundedScenario { point: query.point.clone(), scenario }.into());
            }
            let cost = answers.iter().map(|answer| answer.cost).sum();
            reply = Reply::cuts(answers.into_iter().flat_map(|answer| answer.optimality_cuts)).with_value(cost);
        }
        Ok(self.blocks().units[0].inverse().reply(reply))
    }
}
