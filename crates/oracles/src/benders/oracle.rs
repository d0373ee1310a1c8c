//! From the chunks' answers to one reply.

use std::time::Instant;

use cutplane_core::{
    Constraints, CutKind, LinearProgram, ModelError, Oracle, OracleError, Problem, Query, Reply, SparseMatrix, Status,
    WeightRange, check_length,
};

use super::chunk::{Request, ScenarioBlocks};
use crate::Farm;

/// The expected cost of the second stage, with one component for each group of scenarios.
pub struct BendersOracle<'a> {
    farm: Farm<ScenarioBlocks<'a>>,
    deadline: Option<Instant>,
}

/// The error by which a [`BendersOracle`] says that a query has no reply, though nothing failed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BendersHalt {
    /// Every scenario is feasible at this point, and this one is unbounded.
    #[error("the second stage of scenario {1} is unbounded")]
    Unbounded(Vec<f64>, usize),
    /// The deadline or an interruption came first.
    #[error("the pass over the scenarios ended as {0}")]
    Limit(Status),
}

impl<'a> BendersOracle<'a> {
    /// The oracle on the scenarios that `farm` holds.
    pub fn new(farm: Farm<ScenarioBlocks<'a>>) -> Self {
        Self { farm, deadline: None }
    }

    /// Abandons any pass that is still under way at `deadline`.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline;
    }

    /// The first stage by itself.
    pub fn first_stage(&self) -> &LinearProgram {
        &self.farm.blocks().first_stage
    }

    /// The number of groups of scenarios.
    pub fn groups(&self) -> usize {
        self.farm.blocks().layout.groups
    }

    /// The master problem, whose known constraints are the first-stage rows.
    pub fn problem(&self) -> Result<Problem, ModelError> {
        let first = self.first_stage();
        let rows = first.matrix().transpose()?;
        let mut sides = Vec::new();
        for (row, (&lower, &upper)) in first.row_lower().iter().zip(first.row_upper()).enumerate() {
            if lower == upper {
                sides.push((row, 1.0, upper, WeightRange::Free));
            } else {
                let finite = [(1.0, upper), (-1.0, -lower)].into_iter().filter(|side| side.1.is_finite());
                sides.extend(finite.map(|(sign, rhs)| (row, sign, rhs, WeightRange::Nonnegative)));
            }
        }
        let normals = sides.iter().map(|&(row, sign, ..)| rows.column(row).map(move |(at, entry)| (at, sign * entry)));
        let normals = SparseMatrix::from_columns(first.columns(), normals)?;
        let (rhs, ranges): (Vec<_>, _) = sides.iter().map(|&(.., rhs, range)| (rhs, range)).unzip();
        Problem::new(first.columns())
            .with_sense(first.sense())
            .with_components(self.groups())
            .with_linear(first.costs().to_owned(), first.constant())?
            .with_bounds(first.column_lower().to_owned(), first.column_upper().to_owned())?
            .with_constraints(Constraints::new(normals, rhs, ranges)?)
    }
}

impl Oracle for BendersOracle<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        check_length("the first-stage values", self.first_stage().columns(), query.point.len())?;
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).as_secs_f64());
        let request = Request { point: query.point.to_vec(), seconds_left: left.unwrap_or(f64::INFINITY) };
        let mut answers = self.farm.evaluate(&request)?;
        tracing::debug!(solves = answers.iter().map(|answer| answer.solves).sum::<usize>(), "evaluated the scenarios");
        if let Some(status) = answers.iter().find_map(|answer| answer.limit) {
            return Err(BendersHalt::Limit(status).into());
        }
        let mut violated: Vec<_> = answers.iter_mut().flat_map(|answer| answer.feasibility_cuts.drain(..)).collect();
        if !violated.is_empty() {
            // Of parallel cuts, only the deepest says anything.
            violated.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut reply = Reply::cuts([]);
            for (_, cut) in violated {
                if reply.cuts.len() < query.max_cuts.max(1) && reply.cuts.iter().all(|kept| kept.normal != cut.normal) {
                    reply.cuts.push(cut);
                }
            }
            return Ok(reply);
        }
        if let Some(scenario) = answers.iter().find_map(|answer| answer.unbounded) {
            return Err(BendersHalt::Unbounded(request.point, scenario).into());
        }
        let reply = Reply::cuts(answers.into_iter().flat_map(|answer| answer.optimality_cuts));
        let heights =
            reply.cuts.iter().map(|cut| if let CutKind::Optimality { value, .. } = cut.kind { value } else { 0.0 });
        let value = heights.sum();
        Ok(reply.with_value(value))
    }
}
