//! One clock, one count of work and one checkpoint for all the runs that a solve makes.

use std::time::Instant;

use cutplane_core::{Deadline, LinearProgram, LpSolution, Oracle, Outcome, Problem, Progress, Status, Tolerance, Work};
use cutplane_drivers::{Control, Driver};

use crate::checkpoint::{Checkpoints, Digest, Identity, Journal, Session};
use crate::scaled::Gap;
use crate::{Options, SolveError, solve_lp};

/// What to tell a user whose answer `was_solved_whole`.
#[doc(hidden)]
pub const SOLVED_WHOLE: &str = "the decomposition gave no checked verdict, so the linear program was solved whole";

pub(crate) struct Budget<'a> {
    pub options: &'a Options,
    started: Instant,
    /// The work of the drivers that have finished.
    pub spent: Work,
    session: Option<Session>,
}

impl<'a> Budget<'a> {
    /// Starts the clock, and opens the checkpoint of the model with this `identity` if `options` ask for one.
    pub fn new(options: &'a Options, identity: impl FnOnce() -> Identity) -> Result<Self, SolveError> {
        let started = Instant::now();
        Ok(Self { options, started, spent: Work::default(), session: Session::open(options, identity)? })
    }

    /// The journal for a new driver on `problem`. The `form` adds whatever else decides the meaning of its cuts.
    pub fn journal(&self, problem: &Problem, form: impl FnOnce(&mut Digest) -> &mut Digest) -> Journal {
        Journal::begin(self.session.as_ref(), problem, form)
    }

    /// The journal for the work of this `name` outside any run.
    pub fn aside(&self, name: &str) -> Journal {
        Journal::aside(self.session.as_ref(), |digest| digest.text(name))
    }

    fn iterations_left(&self) -> Option<usize> {
        self.options.max_iterations.map(|limit| limit.saturating_sub(self.spent.iterations))
    }

    /// Whether the time is up or the user has asked to stop, for lengthy work outside the loop.
    pub fn is_out_of_time(&self) -> bool {
        Deadline::reached().is_some()
    }

    /// Default options with what is left of the limits, for a solve on the side that no observer sees.
    pub fn side_options(&self) -> Options {
        Options {
            time_limit: self.options.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed())),
            max_iterations: self.iterations_left(),
            interrupt: self.options.interrupt.clone(),
            checkpoints: Checkpoints::within(self.session.as_ref()),
            ..Options::default()
        }
    }

    /// Solves a decomposed `model` whole, with what is left of the limits once this `work` is done. An optimum must close
    /// the decomposition's `gap`, which asks more digits of a small objective than a linear program's own rule may.
    pub fn solve_whole(&self, model: &LinearProgram, gap: Gap, work: Work) -> Result<LpSolution, SolveError> {
        tracing::debug!("solving the model whole");
        let solve = |tolerance: Tolerance, work: Work| {
            let max_iterations = self.options.max_iterations.map(|limit| limit.saturating_sub(work.iterations));
            let options = Options { max_iterations, ..self.side_options().with_gap_tolerance(tolerance) };
            solve_lp(model, &options).map(|mut whole| {
                whole.work = work + whole.work;
                whole
            })
        };
        let is_coarse = |it: &LpSolution| it.status == Status::Optimal && !gap.is_closed(it.objective, it.bound);
        let mut whole = solve(gap.tolerance, work)?;
        if let Some(objective) = whole.objective.filter(|_| is_coarse(&whole)) {
            whole = solve(gap.aim_near(objective), whole.work)?;
        }
        if is_coarse(&whole) {
            whole.status = Status::Stalled;
        }
        Ok(whole)
    }

    /// Runs `driver` within what is left. `restate` turns its progress into that of the user's model.
    pub fn run(
        &self,
        journal: &mut Journal,
        driver: &mut dyn Driver,
        oracle: &mut dyn Oracle,
        restate: impl Fn(&mut Progress) + Sync,
    ) -> Result<Outcome, SolveError> {
        self.run_until(None, journal, driver, oracle, restate)
    }

    /// Whether `work` more than what is spent reaches the user's limit on iterations.
    pub fn is_exhausted_by(&self, work: Work) -> bool {
        self.options.max_iterations.is_some_and(|limit| self.spent.iterations + work.iterations >= limit)
    }

    /// Like [`run`](Self::run), but ends as `IterationLimit` once the driver's own iterations reach `pause`.
    pub fn run_until(
        &self,
        pause: Option<usize>,
        journal: &mut Journal,
        driver: &mut dyn Driver,
        oracle: &mut dyn Oracle,
        restate: impl Fn(&mut Progress) + Sync,
    ) -> Result<Outcome, SolveError> {
        let observe = |progress: &Progress| {
            if let Some(observer) = &self.options.observer {
                let mut progress = *progress;
                progress.work = progress.work + self.spent;
                // An estimate is restated as the bound that it stands for.
                let mut likely = progress;
                restate(&mut progress);
                progress.estimate = progress.estimate.filter(|_| progress.bound.is_none()).and_then(|estimate| {
                    likely.bound = Some(estimate);
                    restate(&mut likely);
                    likely.bound
                });
                observer(&progress);
            }
        };
        let mut control = Control::new();
        control.started = self.started;
        control.time_limit = self.options.time_limit;
        control.max_iterations = self.iterations_left().into_iter().chain(pause).min();
        control.interrupt = self.options.interrupt.as_deref();
        control.observer = Some(&observe);
        journal.run(driver, oracle, &control).map_err(|mut error| {
            if let SolveError::Run(failed) = &mut error {
                failed.call += self.spent.oracle_calls;
            }
            error
        })
    }
}

/// Whether a run with this status was stopped from outside, rather than ended by its method.
pub(crate) fn is_limit(status: Status) -> bool {
    matches!(status, Status::TimeLimit | Status::IterationLimit | Status::Interrupted)
}
