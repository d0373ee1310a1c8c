//! The two halves of a pass through the loop, for [`run`](crate::run) and for callers who own the loop.

use cutplane_core::{Progress, Reply, Status};

use crate::{Control, Driver, Fault, RunError, Step};

impl Control<'_> {
    /// The next query of `driver`, unless it has finished or a limit stops it.
    pub fn ask(&self, driver: &dyn Driver) -> Step {
        match driver.ask() {
            Step::Ask(query) => self.stop(driver.progress().work.iterations).map_or(Step::Ask(query), Step::Done),
            done => done,
        }
    }

    /// Gives `driver` the reply to its query, and tells the observer. An error holds the work so far.
    pub fn tell(&self, driver: &mut dyn Driver, reply: Result<Reply, Fault>) -> Result<(), RunError> {
        let call = driver.progress().work.oracle_calls + 1;
        let _span = tracing::debug_span!("iteration", call).entered();
        if let Err(fault) = reply.and_then(|reply| driver.tell(reply)) {
            return Err(RunError { call, fault, outcome: Some(Box::new(driver.outcome(Status::Interrupted))) });
        }
        let progress = self.progress(driver);
        tracing::debug!(
            iteration = progress.work.iterations,
            progress.objective,
            progress.bound,
            cuts = progress.work.cuts
        );
        if let Some(observer) = self.observer {
            observer(&progress);
        }
        Ok(())
    }

    /// Where `driver` stands, with the time on this clock.
    pub fn progress(&self, driver: &dyn Driver) -> Progress {
        let mut progress = driver.progress();
        progress.seconds = self.started.elapsed().as_secs_f64();
        progress
    }
}
