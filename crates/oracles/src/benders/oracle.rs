//! From the chunks' answers to one reply, in the user's units.

use cutplane_core::{
    LinearProgram, ModelError, Oracle, OracleError, Problem, Query, Reply, Units, check_length, power_of_two,
};
use ndarray::{Array1, ArrayView1};

use super::FirstStage;
use super::chunk::{Answer, Request, ScenarioBlocks, Wanted};
use crate::Farm;

/// The expected cost of the second stage, with one component for each group of scenarios.
pub struct BendersOracle {
    farm: Farm<ScenarioBlocks>,
    /// The first stage as it is now.
    pub first_stage: FirstStage,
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

impl BendersOracle {
    /// The oracle on the scenarios that `farm` holds.
    pub fn new(farm: Farm<ScenarioBlocks>) -> Self {
        Self { first_stage: farm.blocks().first_stage.clone(), farm, keeps_duals: false }
    }

    /// Goes over to a `changed` first stage, which has the same columns. Every cut still holds.
    pub fn change(&mut self, changed: &LinearProgram) -> Result<(), ModelError> {
        let (mut units, rows) = (self.first_stage.units.clone(), changed.matrix().transpose()?);
        let largest = |row| rows.column(row).map(|(j, entry)| (entry * units.variables[j]).abs()).fold(0.0, f64::max);
        let added = (units.rows.len()..changed.rows()).map(|row| power_of_two(largest(row)));
        units.rows = units.rows.iter().copied().chain(added).collect();
        self.first_stage = FirstStage { program: units.program(changed)?, units };
        Ok(())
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
        self.first_stage.problem(self.blocks().component_bounds())
    }

    /// The best second stage of each scenario at `point`, one after another. It is short if one has none.
    pub fn recourse(&mut self, point: ArrayView1<'_, f64>) -> Result<Vec<f64>, OracleError> {
        let values = self.ask(point, Wanted::Values)?.into_iter().flat_map(|answer| answer.values);
        Ok(values.zip(self.blocks().second_units.variables.iter().cycle()).map(|(value, unit)| value * unit).collect())
    }

    fn ask(&mut self, point: ArrayView1<'_, f64>, wanted: Wanted) -> Result<Vec<Answer>, OracleError> {
        check_length("the first-stage values", self.first_stage.program.columns(), point.len())?;
        let answers = self.farm.evaluate(&Request { point: self.first_stage.units.point(point).to_vec(), wanted })?;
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
        Ok(self.first_stage.units.inverse().reply(reply))
    }
}
