//! Reading fractional tours, cutting patterns and job patterns back. The file counts cities, agents and jobs from one.

use std::num::NonZeroUsize;

use cutplane_core::{CuttingPattern, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, TourEdge};
use serde::Deserialize;

use super::SavedSolution;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Relaxation {
    pub violation: Option<f64>,
    pub farkas_multipliers: Option<Vec<f64>>,
    pub edges: Option<Vec<Edge>>,
    pub patterns: Option<Vec<Pattern>>,
    pub sizes: Option<Vec<u64>>,
    pub rolls: Option<u64>,
    pub plan: Option<Vec<Rolls>>,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(expecting = "an edge")]
pub(super) struct Edge {
    ends: [NonZeroUsize; 2],
    value: f64,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(untagged, expecting = "a pattern needs an agent, jobs and a share, or pieces and rolls")]
pub(super) enum Pattern {
    Jobs { agent: NonZeroUsize, jobs: Vec<NonZeroUsize>, share: f64 },
    Cutting { pieces: Vec<(u64, u64)>, rolls: f64 },
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(expecting = "pieces and rolls")]
pub(super) struct Rolls {
    pieces: Vec<(u64, u64)>,
    rolls: u64,
}

fn index(number: NonZeroUsize) -> usize {
    number.get() - 1
}

impl SavedSolution {
    /// What [`write_tour_solution`](crate::write_tour_solution) was given.
    pub fn tour_solution(&self) -> LagrangianSolution<Vec<TourEdge>> {
        let edge = |edge: &Edge| TourEdge::new(edge.ends.map(index), edge.value);
        self.lagrangian(self.relaxation.edges.as_ref().map(|edges| edges.iter().map(edge).collect()))
    }

    /// What [`write_assignment_solution`](crate::write_assignment_solution) was given.
    pub fn assignment_solution(&self) -> LagrangianSolution<Vec<JobPattern>> {
        self.lagrangian(self.patterns(|pattern| match pattern {
            Pattern::Jobs { agent, jobs, share } => {
                Some(JobPattern::new(index(*agent), jobs.iter().copied().map(index).collect(), *share))
            }
            Pattern::Cutting { .. } => None,
        }))
    }

    /// What [`write_cutting_solution`](crate::write_cutting_solution) was given. `None` if the file's sizes are not
    /// those of `model`, or its number of rolls is not that of its plan.
    pub fn cutting_solution(&self, model: &CuttingStock) -> Option<CuttingSolution> {
        let Relaxation { sizes, rolls, plan, .. } = &self.relaxation;
        let planned = plan.as_ref().map(|plan| plan.iter().map(|part| u128::from(part.rolls)).sum());
        if sizes.as_deref() != Some(model.sizes()) || rolls.map(u128::from) != planned {
            return None;
        }
        let patterns = self.patterns(|pattern| match pattern {
            Pattern::Cutting { pieces, rolls } => Some(CuttingPattern::new(pieces.clone(), *rolls)),
            Pattern::Jobs { .. } => None,
        });
        let whole = |part: &Rolls| CuttingPattern::new(part.pieces.clone(), part.rolls);
        Some(CuttingSolution::new(
            self.lagrangian(patterns),
            plan.as_ref().map(|plan| plan.iter().map(whole).collect()),
        ))
    }

    /// The patterns, if all are of the kind that `convert` takes.
    fn patterns<P>(&self, convert: impl Fn(&Pattern) -> Option<P>) -> Option<Vec<P>> {
        self.relaxation.patterns.as_ref()?.iter().map(convert).collect()
    }

    fn lagrangian<P>(&self, primal: Option<P>) -> LagrangianSolution<P> {
        let mut solution = LagrangianSolution::new(self.status, "");
        (solution.objective, solution.bound) = (self.objective, self.bound);
        (solution.primal, solution.violation) = (primal, self.relaxation.violation);
        solution.multipliers = self.multipliers.clone();
        solution.farkas_ray = self.relaxation.farkas_multipliers.clone().map(Into::into);
        solution
    }
}
