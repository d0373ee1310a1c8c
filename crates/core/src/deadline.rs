//! How a time limit and an interrupt reach the loops inside a step.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{OracleError, Status};

thread_local! {
    static CURRENT: RefCell<Deadline> = const { RefCell::new(Deadline::NEVER) };
}

/// When a solve must stop: at a time, or once a flag is set.
///
/// A solve puts its deadline in force on the thread that runs it, and on those that evaluate its blocks. Lengthy work,
/// an oracle's too, asks [`Deadline::reached`] now and then. An oracle that is told to stop may return any error: the
/// run then ends with the limit's status and its best so far.
#[derive(Debug, Clone, Default)]
pub struct Deadline(Option<Arc<Limits>>);

#[derive(Debug)]
struct Limits {
    time: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
    has_cut_short: AtomicBool,
}

impl Deadline {
    /// No limit, for work that must be finished.
    pub const NEVER: Self = Self(None);

    /// Reached after `time_limit` from now, or once `interrupt` is set.
    pub fn new(time_limit: Option<Duration>, interrupt: Option<Arc<AtomicBool>>) -> Self {
        let time = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self(Some(Arc::new(Limits { time, interrupt, has_cut_short: AtomicBool::new(false) })))
    }

    /// The deadline in force on this thread. Work that is handed to another thread takes it along, and runs
    /// [`within`](Self::within) it.
    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// Does `work` with this deadline in force on this thread, in place of any other.
    pub fn within<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Outer(Deadline);
        impl Drop for Outer {
            fn drop(&mut self) {
                CURRENT.with_borrow_mut(|current| std::mem::swap(current, &mut self.0));
            }
        }
        let _outer = Outer(CURRENT.replace(self.clone()));
        work()
    }

    /// The time until it is reached, if it has a limit on time.
    pub fn time_left(&self) -> Option<Duration> {
        Some(self.0.as_ref()?.time?.saturating_duration_since(Instant::now()))
    }

    /// The same interrupt, with another limit on time from now.
    pub fn with_time_left(&self, time_left: Option<Duration>) -> Self {
        Self::new(time_left, self.0.as_ref().and_then(|limits| limits.interrupt.clone()))
    }

    /// `TimeLimit` or `Interrupted`, if the work on this thread must stop. It costs one reading of the clock.
    pub fn reached() -> Option<Status> {
        CURRENT.with_borrow(|current| {
            let limits = current.0.as_ref()?;
            let status = if limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                Status::Interrupted
            } else {
                limits.time.filter(|&time| Instant::now() >= time).map(|_| Status::TimeLimit)?
            };
            limits.has_cut_short.store(true, Ordering::Relaxed);
            Some(status)
        })
    }

    /// The limit's status if some work has been told to stop, so that its failure is no fault.
    pub fn cut_short() -> Option<Status> {
        let was_told = |limits: &Arc<Limits>| limits.has_cut_short.load(Ordering::Relaxed);
        // A flag that stopped the work may have been cleared since.
        CURRENT
            .with_borrow(|current| current.0.as_ref().is_some_and(was_told))
            .then(|| Self::reached().unwrap_or(Status::Interrupted))
    }
}

/// The error by which an oracle or a subproblem says that it has no answer, though nothing is at fault: the deadline
/// came first, or rounding left it without a verdict. The run ends with this status and its best so far.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("a subproblem ended as {0}")]
pub struct Unfinished(pub Status);

impl Unfinished {
    /// With the status of the deadline if that is reached, and otherwise `Stalled`.
    pub fn now() -> Self {
        Self(Deadline::reached().unwrap_or(Status::Stalled))
    }

    /// `error`, preceded by the `place` where it arose, unless it is no fault.
    pub fn or_blame(place: impl std::fmt::Display, error: OracleError) -> OracleError {
        if error.is::<Self>() { error } else { format!("{place}: {error}").into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deadline_holds_only_within_its_scope_and_where_it_is_taken() {
        Deadline::new(Some(Duration::ZERO), None).within(|| {
            assert_eq!(Deadline::cut_short(), None);
            assert_eq!(Deadline::NEVER.within(Deadline::reached), None);
            let taken = Deadline::current();
            let elsewhere = std::thread::spawn(move || [Deadline::reached(), taken.within(Deadline::reached)]);
            assert_eq!(elsewhere.join().unwrap(), [None, Some(Status::TimeLimit)]);
            assert_eq!(Deadline::cut_short(), Some(Status::TimeLimit));
        });
        assert_eq!(Deadline::reached(), None);
    }
}
