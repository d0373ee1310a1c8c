//! The supervisor: one loop, one clock, one count of work and one checkpoint for all the runs that a solve makes.

pub(crate) mod checkpoint;
mod formulation;
pub(crate) mod scaled;

use std::time::Instant;

use cutplane_core::{Outcome, Problem, Progress, Status, Work};
use cutplane_drivers::{Control, Driver, Fault, RunError, Step};

use crate::{Options, SolveError};
use checkpoint::{Checkpoints, Digest, Identity, Journal, Session, Turn};
pub(crate) use formulation::{Decision, Formulation, Plain, Stop};

/// A method on one problem, and its part of the checkpoint.
pub(crate) struct Run {
    pub driver: Box<dyn Driver>,
    pub journal: Journal,
}

pub(crate) struct Supervisor<'a> {
    pub options: &'a Options,
    started: Instant,
    /// The work of the runs that have ended, and all that was done outside any.
    pub spent: Work,
    /// That of the runs that are being checked, and may go on.
    paused: Work,
    session: Option<Session>,
}

impl<'a> Supervisor<'a> {
    /// Starts the clock, and opens the checkpoint of the model with this `identity` if `options` ask for one.
    pub fn new(options: &'a Options, identity: impl FnOnce() -> Identity) -> Result<Self, SolveError> {
        let (started, session) = (Instant::now(), Session::open(options, identity)?);
        Ok(Self { options, started, spent: Work::default(), paused: Work::default(), session })
    }

    /// A run of `driver` on `problem`. The `form` adds whatever else decides the meaning of its cuts.
    pub fn begin(
        &self,
        driver: Box<dyn Driver>,
        problem: &Problem,
        form: impl FnOnce(&mut Digest) -> &mut Digest,
    ) -> Run {
        Run { driver, journal: Journal::begin(self.session.as_ref(), problem, form) }
    }

    /// The journal for the work of this `name` outside any run.
    pub fn aside(&self, name: &str) -> Journal {
        Journal::aside(self.session.as_ref(), |digest| digest.text(name))
    }

    /// Whether the checkpoint holds the work of a run that has yet to begin.
    pub fn has_saved_runs(&self) -> bool {
        self.session.as_ref().is_some_and(Session::has_saved_runs)
    }

    /// All the work so far. During a check it includes that of the run.
    pub fn work(&self) -> Work {
        self.spent + self.paused
    }

    /// Default options with what is left of the limits, for a solve on the side that no observer sees.
    pub fn side_options(&self) -> Options {
        let Control { time_limit, max_iterations, .. } = self.control();
        Options {
            time_limit: time_limit.map(|limit| limit.saturating_sub(self.started.elapsed())),
            max_iterations,
            interrupt: self.options.interrupt.clone(),
            checkpoints: Checkpoints::within(self.session.as_ref()),
            ..Options::default()
        }
    }

    /// The limit that has been reached, if any.
    pub fn limit(&self) -> Option<Status> {
        self.control().stop(0)
    }

    fn control(&self) -> Control<'a> {
        let mut control = Control::new();
        control.started = self.started;
        control.time_limit = self.options.time_limit;
        control.max_iterations = self.options.max_iterations.map(|limit| limit.saturating_sub(self.work().iterations));
        control.interrupt = self.options.interrupt.as_deref();
        control
    }

    /// Runs the method until `formulation` accepts what it has found. A check may call this again, for a side solve.
    pub fn solve<F: Formulation>(&mut self, formulation: &mut F, mut run: Run) -> Result<F::Solution, SolveError> {
        loop {
            let Some((stop, outcome)) = self.turn(formulation, &mut run)? else { continue };
            let (status, own, outer) = (outcome.status, outcome.work, self.paused);
            self.paused = outer + own;
            let decision = formulation.check(stop, outcome, &mut run, self);
            self.paused = outer;
            match decision? {
                Decision::GoOn => {}
                Decision::Sharpen(_) if can_go_on(run.driver.as_mut(), status) => {}
                Decision::Accept(solution) | Decision::Sharpen(solution) => {
                    self.spent = self.spent + own;
                    return Ok(solution);
                }
                Decision::Restart(next) => {
                    self.spent = self.spent + own;
                    run = next;
                }
            }
        }
    }

    /// Makes one call of the oracle, or replays one. Returns why the run stops there, if it does, and what it has.
    fn turn(&self, formulation: &mut impl Formulation, run: &mut Run) -> Result<Option<(Stop, Outcome)>, SolveError> {
        let (control, driver) = (self.control(), run.driver.as_mut());
        match run.journal.turn(driver, formulation.oracle(), &control) {
            Ok(Turn::Ended(outcome)) => return Ok(Some((Stop::End, *outcome))),
            Ok(Turn::Told) => self.observe(formulation, control.progress(driver)),
            Ok(Turn::Restored) => {}
            Err(SolveError::Run(RunError { fault: Fault::Failed(cause), .. })) if formulation.is_finding(&cause) => {
                let mut outcome = driver.outcome(Status::Stalled);
                outcome.work.iterations += 1;
                outcome.work.oracle_calls += 1;
                return Ok(Some((Stop::Finding(cause), outcome)));
            }
            Err(SolveError::Run(mut failed)) => {
                failed.call += self.work().oracle_calls;
                failed.outcome.iter_mut().for_each(|outcome| outcome.cuts = driver.cuts());
                return Err(failed.into());
            }
            Err(error) => return Err(error),
        }
        let is_early = formulation.wants_check(driver) && matches!(control.ask(driver), Step::Ask(_));
        Ok(is_early.then(|| (Stop::Early, driver.outcome(Status::Interrupted))))
    }

    fn observe(&self, formulation: &impl Formulation, mut progress: Progress) {
        let Some(observer) = &self.options.observer else { return };
        progress.work = progress.work + self.work();
        // An estimate is restated as the bound that it stands for.
        let mut likely = progress;
        likely.bound = progress.estimate;
        [&mut progress, &mut likely].into_iter().for_each(|figures| formulation.restate(figures));
        progress.estimate = progress.estimate.and(likely.bound).filter(|_| progress.bound.is_none());
        observer(&progress);
    }
}

/// Whether a method that ended with `status` can work towards a better answer. One that was restored at its end may
/// have to find its proof again.
fn can_go_on(driver: &mut dyn Driver, status: Status) -> bool {
    let is_claim = status.is_verdict() || status == Status::Cutoff;
    !is_limit(status) && (driver.sharpen() || (is_claim && matches!(driver.ask(), Step::Ask(_))))
}

/// Whether a run with this status was stopped from outside, rather than ended by its method.
pub(crate) fn is_limit(status: Status) -> bool {
    matches!(status, Status::TimeLimit | Status::IterationLimit | Status::Interrupted)
}
