//! Ask and tell, for callers who own the loop.

use std::fmt;
use std::time::Instant;

use cutplane_core::{Outcome, Problem, Progress, Query, Reply, Status};
use cutplane_drivers::{Control, Driver, Fault, Step, consult};
use rayon::ThreadPool;

use crate::options::on_pool;
use crate::run::checkpoint::{Identity, Journal, Recording, Session};
use crate::{Options, SolveError, feasibility, oracle};

/// A solve that asks for each reply and waits to be told it. It makes the same queries as [`solve`](crate::solve).
///
/// It owns all that it needs, and may move between threads. Its clock starts when it is made, and its checkpoint
/// is closed when it is dropped, or when a later solve in the same process names that file. One that resumes begins by
/// asking a saved query again.
///
/// ```
/// use cutplane_core::{Problem, Reply, Status};
/// use cutplane_solve::{Options, Solver, Step};
///
/// let mut solver = Solver::new(&Problem::new(1), &Options::default())?;
/// while let Step::Ask(query) = solver.ask() {
///     let excess = query.point[0] - 3.0;
///     solver.tell(Reply::subgradient(excess.abs(), [excess.signum()]))?;
/// }
/// let outcome = solver.outcome();
/// assert_eq!(outcome.status, Status::Optimal);
/// assert!((outcome.point[0] - 3.0).abs() < 1e-5);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub struct Solver {
    driver: Box<dyn Driver>,
    journal: Journal,
    options: Options,
    pool: Option<ThreadPool>,
    started: Instant,
    /// Whether a query has been given out and not yet answered.
    is_waiting: bool,
    /// The limit, or the end, that the last `ask` reported.
    ended: Option<Status>,
    /// Whether the method failed halfway through a step, and so cannot go on.
    is_broken: bool,
    /// Whether the last reply contradicted the checkpoint, whose work then counts for nothing.
    is_contradicted: bool,
}

impl Solver {
    /// Prepares to solve `problem`.
    pub fn new(problem: &Problem, options: &Options) -> Result<Self, SolveError> {
        Self::of(problem, options, || oracle::identity(problem), || oracle::curved_driver(problem, options))
    }

    /// Prepares to search for any allowed point, as [`find_point`](crate::find_point) does.
    pub fn find_point(problem: &Problem, radius: f64, options: &Options) -> Result<Self, SolveError> {
        let identity = || feasibility::identity(problem, radius);
        Self::of(problem, options, identity, || Ok(Box::new(feasibility::searcher(problem, radius, options)?)))
    }

    fn of(
        problem: &Problem,
        options: &Options,
        identity: impl FnOnce() -> Identity,
        driver: impl FnOnce() -> Result<Box<dyn Driver>, SolveError> + Send,
    ) -> Result<Self, SolveError> {
        let (started, pool) = (Instant::now(), options.checked_pool()?);
        let mut driver = on_pool(pool.as_ref(), driver)?;
        let session = Session::open(options, identity)?.map(Session::yielding);
        let mut journal = Journal::begin(session.as_ref(), problem, |form| form);
        on_pool(pool.as_ref(), || journal.catch_up(driver.as_mut()))?;
        Ok(Self {
            driver,
            journal,
            options: options.clone(),
            pool,
            started,
            is_waiting: false,
            ended: None,
            is_broken: false,
            is_contradicted: false,
        })
    }

    /// The next query, or why there is none. Asking again without a reply gives the same query.
    ///
    /// Limits and the interrupt flag are looked at here. Once the flag is cleared, the solve goes on.
    pub fn ask(&mut self) -> Step {
        let step = if self.is_broken {
            Step::Done(Status::Stalled)
        } else if let Some(query) = self.journal.query_to_recheck() {
            Step::Ask(query)
        } else {
            control(&self.options, self.started).ask(self.driver.as_ref())
        };
        match step {
            Step::Ask(_) => (self.is_waiting, self.ended) = (true, None),
            Step::Done(status) => self.ended = Some(status),
        }
        step
    }

    /// Takes the reply to the last query, even if a limit has passed since, and works out the next.
    ///
    /// A reply that is refused, with [`Fault::BadReply`] or because it contradicts the checkpoint, changes nothing:
    /// another may be given in its place.
    pub fn tell(&mut self, reply: Reply) -> Result<(), SolveError> {
        if let Some(query) = self.journal.query_to_recheck().filter(|_| self.is_waiting) {
            let call = self.driver.progress().work.oracle_calls + 1;
            let reply = consult(&mut |_: &Query| Ok(reply.clone()), &query, call)?;
            let told = self.journal.tell_recheck(&reply);
            (self.is_waiting, self.is_contradicted) = (told.is_err(), told.is_err());
            return told;
        }
        let unasked = || Fault::BadReply("no query is waiting for a reply: ask before each tell".into());
        let reply = self.is_waiting.then_some(reply).ok_or_else(unasked);
        let control = control(&self.options, self.started);
        let driver = &mut Recording::new(&mut self.journal, self.driver.as_mut());
        let told = on_pool(self.pool.as_ref(), || control.tell(driver, reply));
        match &told {
            Ok(()) => self.is_waiting = false,
            Err(error) if matches!(error.fault, Fault::BadReply(_)) => {}
            Err(_) => (self.is_waiting, self.is_broken) = (false, true),
        }
        Ok(told?)
    }

    /// Where the solve stands.
    pub fn progress(&self) -> Progress {
        control(&self.options, self.started).progress(self.driver.as_ref())
    }

    /// The best so far. Until the method has finished or met a limit, its status is `Interrupted`.
    pub fn outcome(&self) -> Outcome {
        let mut outcome = self.driver.outcome(match self.driver.ask() {
            _ if self.is_broken => Status::Stalled,
            _ if self.journal.query_to_recheck().is_some() => Status::Interrupted,
            Step::Done(status) => status,
            Step::Ask(_) => self.ended.unwrap_or(Status::Interrupted),
        });
        if self.is_contradicted {
            return Outcome::new(outcome.status, outcome.method, outcome.point);
        }
        outcome.cuts = self.driver.cuts();
        outcome
    }
}

fn control(options: &Options, started: Instant) -> Control<'_> {
    let mut control = Control::new();
    (control.started, control.time_limit) = (started, options.time_limit);
    (control.max_iterations, control.interrupt) = (options.max_iterations, options.interrupt.as_deref());
    control.observer = options.observer.as_deref().map(|observer| observer as _);
    control
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Solver");
        fields.field("options", &self.options).field("progress", &self.progress()).finish_non_exhaustive()
    }
}
