//! The limits and observers of a run.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cutplane_core::{Deadline, Progress, Status};

/// What the loop watches between oracle calls. Its clock starts when it is made.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Control<'a> {
    /// When the solve began.
    pub started: Instant,
    /// The most time since then.
    pub time_limit: Option<Duration>,
    /// The most iterations that the method may have made.
    pub max_iterations: Option<usize>,
    /// Stops the run once it is set.
    pub interrupt: Option<&'a AtomicBool>,
    /// Is told of every iteration.
    pub observer: Option<&'a (dyn Fn(&Progress) + Sync)>,
}

impl Control<'_> {
    /// No limits and no observer.
    pub fn new() -> Self {
        Self { started: Instant::now(), time_limit: None, max_iterations: None, interrupt: None, observer: None }
    }

    /// Why a run that has made `iterations` must stop now, if it must.
    pub fn stop(&self, iterations: usize) -> Option<Status> {
        if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Some(Status::Interrupted)
        } else if self.time_limit.is_some_and(|limit| self.started.elapsed() >= limit) {
            Some(Status::TimeLimit)
        } else {
            let is_spent = self.max_iterations.is_some_and(|limit| iterations >= limit);
            Deadline::reached().or(is_spent.then_some(Status::IterationLimit))
        }
    }
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self::new()
    }
}
