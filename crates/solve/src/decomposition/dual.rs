//! The Lagrangian dual of some linking rows, whether its blocks come from a model or from the user's solvers.
//!
//! Its value bounds the model, and its bound is the cost of a mixture of the blocks' points. If it has no maximum, the
//! rows may have no point; the same dual without costs then looks for one.

use cutplane_core::{Oracle, OracleError, Outcome, Progress, Status};
use cutplane_drivers::Driver;

use crate::SolveError;
use crate::run::{Decision, Formulation, Run, Stop, Supervisor, is_limit};

/// What a run on the dual is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Bound,
    /// The least violation of the rows, from the start that has this number.
    Point(usize),
}

/// What differs between such duals: their frames, and how weights become a solution of the model.
pub(crate) trait Dual {
    type Solution;
    /// How many starts a search for a point has.
    const STARTS: usize;

    fn status(solution: &Self::Solution) -> Status;

    fn begin(&mut self, aim: Aim, supervisor: &Supervisor<'_>) -> Result<Run, SolveError>;

    /// The oracle of the run for this `aim`.
    fn oracle(&mut self, aim: Aim) -> &mut dyn Oracle;

    /// The model's sense, and what the dual's figures are multiplied by to be the model's.
    fn signs(&self) -> [f64; 2];

    /// Whether the rows may have no point; and if so, whether the prices have grown as they then would.
    fn may_be_infeasible(&self) -> bool;
    fn is_running_away(&self, driver: &dyn Driver) -> bool;

    /// Whether the oracle's `error` says that a block has no point; and the verdict that follows.
    fn is_empty_block(&self, error: &OracleError) -> bool;
    fn of_empty_block(&self, error: &OracleError) -> Self::Solution;

    /// What holds of the `outcome` of a run for the bound. A claim that does not is `Stalled`.
    fn optimum(
        &mut self,
        outcome: &Outcome,
        driver: &dyn Driver,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Self::Solution, SolveError>;

    /// Likewise for a point: `Feasible` with one, `Infeasible`, or no verdict.
    fn point(&mut self, outcome: &Outcome, supervisor: &mut Supervisor<'_>) -> Result<Self::Solution, SolveError>;

    /// No prices suit the blocks' rays, so the weights of `outcome` make one that improves on the point `found`.
    fn unbounded(&self, found: Self::Solution, outcome: &Outcome) -> Result<Self::Solution, SolveError>;
}

/// Finds the best bound, or else why there is none. Also returns the name of the method.
pub(crate) fn maximize<D: Dual>(
    dual: &mut D,
    supervisor: &mut Supervisor<'_>,
) -> Result<(D::Solution, &'static str), SolveError> {
    let (run, options) = (dual.begin(Aim::Bound, supervisor)?, supervisor.options);
    let mut bounding = Bounding { dual, cutoff: options.cutoff, found: None, method: options.method.name() };
    Ok((supervisor.solve(&mut bounding, run)?, bounding.method))
}

struct Bounding<'a, D: Dual> {
    dual: &'a mut D,
    cutoff: Option<f64>,
    /// What the search for a point gave, once it has run.
    found: Option<D::Solution>,
    method: &'static str,
}

impl<D: Dual> Bounding<'_, D> {
    fn passes_cutoff(&self, value: Option<f64>) -> bool {
        let [sense, factor] = self.dual.signs();
        value.zip(self.cutoff).is_some_and(|(value, cutoff)| sense * (factor * value - cutoff) >= 0.0)
    }

    fn may_seek_point(&self) -> bool {
        self.found.is_none() && self.dual.may_be_infeasible()
    }
}

impl<D: Dual> Formulation for Bounding<'_, D> {
    type Solution = D::Solution;

    fn oracle(&mut self) -> &mut dyn Oracle {
        self.dual.oracle(Aim::Bound)
    }

    fn restate(&self, progress: &mut Progress) {
        let [_, factor] = self.dual.signs();
        std::mem::swap(&mut progress.objective, &mut progress.bound);
        [&mut progress.objective, &mut progress.bound].into_iter().flatten().for_each(|figure| *figure *= factor);
    }

    fn wants_check(&self, driver: &dyn Driver) -> bool {
        self.passes_cutoff(driver.progress().objective) || (self.may_seek_point() && self.dual.is_running_away(driver))
    }

    fn is_finding(&self, error: &OracleError) -> bool {
        self.dual.is_empty_block(error)
    }

    fn check(
        &mut self,
        stop: Stop,
        mut outcome: Outcome,
        run: &mut Run,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Decision<D::Solution>, SolveError> {
        self.method = outcome.method;
        let is_early = match stop {
            Stop::Finding(error) => return Ok(Decision::Accept(self.dual.of_empty_block(&error))),
            _ if !outcome.status.is_verdict() && self.passes_cutoff(outcome.objective) => {
                outcome.status = Status::Cutoff;
                false
            }
            stop => matches!(stop, Stop::Early),
        };
        let is_lost = matches!(outcome.status, Status::Infeasible | Status::Diverging | Status::Stalled);
        if self.may_seek_point() && (is_early || is_lost) {
            let search = self.dual.begin(Aim::Point(0), supervisor)?;
            let found = supervisor.solve(&mut Seeking { dual: self.dual, start: 0 }, search)?;
            if D::status(&found) == Status::Infeasible {
                return Ok(Decision::Accept(found));
            }
            self.found = Some(found);
        }
        if is_early {
            return Ok(Decision::GoOn);
        }
        let solution = match self.found.take_if(|_| outcome.objective.is_none() && !is_limit(outcome.status)) {
            Some(found) if D::status(&found) == Status::Feasible => self.dual.unbounded(found, &outcome)?,
            Some(found) => found,
            None => self.dual.optimum(&outcome, run.driver.as_ref(), supervisor)?,
        };
        Ok(if D::status(&solution) == Status::Stalled { Decision::Sharpen } else { Decision::Accept }(solution))
    }
}

struct Seeking<'a, D> {
    dual: &'a mut D,
    start: usize,
}

impl<D: Dual> Formulation for Seeking<'_, D> {
    type Solution = D::Solution;

    fn oracle(&mut self) -> &mut dyn Oracle {
        self.dual.oracle(Aim::Point(self.start))
    }

    fn restate(&self, progress: &mut Progress) {
        (progress.objective, progress.bound) = (None, None);
    }

    fn is_finding(&self, error: &OracleError) -> bool {
        self.dual.is_empty_block(error)
    }

    fn check(
        &mut self,
        stop: Stop,
        outcome: Outcome,
        _: &mut Run,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Decision<D::Solution>, SolveError> {
        let found = match stop {
            Stop::Finding(error) => self.dual.of_empty_block(&error),
            _ => self.dual.point(&outcome, supervisor)?,
        };
        self.start += 1;
        if D::status(&found) == Status::Stalled && self.start < D::STARTS {
            return self.dual.begin(Aim::Point(self.start), supervisor).map(Decision::Restart);
        }
        Ok(Decision::Accept(found))
    }
}
