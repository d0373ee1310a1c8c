//! A two-stage program as a [`Decomposition`], whose blocks are scenarios of one template.

use std::sync::Arc;

use cutplane_core::{Change, LinearProgram, LpSolution, ModelError, TwoStageProgram, WarmStart};
use cutplane_oracles::BendersOracle;

use super::formulation;
use crate::decomposition::Parts;
use crate::{Decomposition, Options, Resolved, SolveError};

impl Decomposition {
    /// Benders decomposition of a two-stage `program`, with its integer marks relaxed. Changes and solutions are those
    /// of its [first stage](TwoStageProgram::first_stage), so there are no duals. Of the `options`, the cluster and the
    /// subproblem solver count.
    pub fn scenarios(program: TwoStageProgram, options: &Options) -> Result<Self, SolveError> {
        let oracle = formulation::open(&program, options)?;
        Ok(Self::of(Arc::new(program.first_stage()?), Kept { program, oracle }))
    }
}

struct Kept {
    program: TwoStageProgram,
    oracle: BendersOracle,
}

impl Parts for Kept {
    fn change(&mut self, changes: &[Change]) -> Result<(), ModelError> {
        self.program.change_first_stage(changes)
    }

    fn add_row(&mut self, entries: &[(usize, f64)], lower: f64, upper: f64) -> Result<(), ModelError> {
        self.program.add_first_stage_row(entries, lower, upper)
    }

    fn follow(&mut self, first_stage: &Arc<LinearProgram>) -> Result<(), SolveError> {
        Ok(self.oracle.change(first_stage)?)
    }

    fn solve(&mut self, _: &LinearProgram, pool: &mut WarmStart, options: &Options) -> Result<Resolved, SolveError> {
        let (found, _) = formulation::solve(&self.program, &mut self.oracle, options, Some(pool))?;
        let mut solution = LpSolution::new(found.status);
        (solution.objective, solution.values) = (found.objective, found.values);
        (solution.bound, solution.improving_ray) = (found.bound, found.improving_ray);
        (solution.method, solution.work) = (found.method, found.work);
        Ok(Resolved { solution, prices: None, was_solved_whole: found.was_solved_whole })
    }
}
