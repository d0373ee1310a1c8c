//! What a caller can choose about a solve.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use cutplane_core::{Deadline, Progress, Tolerance};
use cutplane_drivers::Feature;
use cutplane_linalg::Backend;
use cutplane_restart::Restart;

use crate::{Method, SolveError, Warning};

/// More threads than any machine has are a slip, and would take minutes to start.
const MAX_THREADS: usize = 4096;

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The method, tolerance, limits and observers of a solve. None has to be chosen.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) restart: Restart,
    pub(crate) tolerance: Option<f64>,
    pub(crate) absolute_tolerance: Option<f64>,
    /// Whether the oracle is cutplane's own, so that replies that contradict each other are rounding and no fault.
    pub(crate) trusts_oracle: bool,
    pub(crate) distrusts_start: bool,
    pub(crate) cutoff: Option<f64>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) max_iterations: Option<usize>,
    pub(crate) wants_recourse: bool,
    pub(crate) threads: Option<usize>,
    pub(crate) backend: Backend,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
    /// The deadline of the solve that this one is part of, in place of its own.
    pub(crate) deadline: Option<Deadline>,
    pub(crate) observer: Option<Observer>,
    pub(crate) subproblem_solver: Option<Arc<dyn cutplane_core::SubproblemSolver>>,
    pub(crate) reserve: Option<&'static dyn cutplane_core::SubproblemSolver>,
    pub(crate) warm_start: Option<Arc<cutplane_core::WarmStart>>,
    pub(crate) checkpoints: crate::run::checkpoint::Checkpoints,
    pub(crate) spread: crate::spread::Spread,
}

impl Options {
    /// Chooses the method.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Chooses how the analytic centre methods, and a search for a point, get back inside after cuts.
    pub fn with_restart(self, restart: Restart) -> Self {
        Self { restart, ..self }
    }

    /// Sets the relative error that a verdict may have, between 0 and 1. The default is 1e-8 for linear
    /// programs and 1e-6 for oracles.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Takes a gap of at most `gap` as closed. The tolerance is then purely relative to the objective.
    pub fn with_absolute_tolerance(self, gap: f64) -> Self {
        Self { absolute_tolerance: Some(gap), ..self }
    }

    /// Stops an oracle's run, with the status `Cutoff`, once its proven bound is no better than `value`.
    pub fn with_cutoff(self, value: f64) -> Self {
        Self { cutoff: Some(value), ..self }
    }

    /// Stops, with the best so far, after this much wall time.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops after this many iterations.
    pub fn with_max_iterations(self, limit: usize) -> Self {
        Self { max_iterations: Some(limit), ..self }
    }

    /// Works on this many threads. The default is the current rayon pool, which has one for each core.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Chooses who factors dense matrices. Unless that is `Auto`, the solve runs on a rayon pool of its own.
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Stops, with the best so far, once `flag` is set.
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls `observer` after every iteration.
    pub fn with_observer(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// A warning, if a restart was chosen that the method has no use for. A search for a point always uses it.
    pub fn ignored(&self) -> Option<Warning> {
        let (method, feature) = (self.method, Feature::Restart);
        (self.restart != Restart::default() && !method.takes(feature)).then_some(Warning::Ignored { method, feature })
    }

    /// The defaults, under the deadline that is in force.
    pub(crate) fn nested() -> Self {
        Self { deadline: Some(Deadline::current()), ..Self::default() }
    }

    /// The same with the tolerance and the subproblem solvers of these options.
    pub(crate) fn aside(&self) -> Self {
        let Self { tolerance, reserve, .. } = *self;
        Self { tolerance, reserve, subproblem_solver: self.subproblem_solver.clone(), ..Self::nested() }
    }

    /// These options for a second attempt, whose work is not that of the checkpoint.
    pub(crate) fn without_checkpoints(&self) -> Self {
        Self { checkpoints: Default::default(), ..self.clone() }
    }

    /// When a gap is closed, in a family whose relative tolerance is `default` unless one was chosen.
    pub(crate) fn gap_tolerance(&self, default: f64) -> Tolerance {
        Tolerance { relative: self.tolerance.unwrap_or(default), absolute: self.absolute_tolerance }
    }

    /// The same options with both parts of `tolerance`.
    pub(crate) fn with_gap_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance: Some(tolerance.relative), absolute_tolerance: tolerance.absolute, ..self }
    }

    /// Checks the options, then runs `solve` on the threads that they ask for, with their deadline in force.
    pub(crate) fn apply<T: Send>(&self, solve: impl FnOnce() -> Result<T, SolveError> + Send) -> Result<T, SolveError> {
        cutplane_linalg::deadline::set_gauge(|| Deadline::reached().is_some());
        let deadline = self.deadline.clone().unwrap_or_else(|| Deadline::new(self.time_limit, self.interrupt.clone()));
        on_pool(self.checked_pool()?.as_ref(), || tracing::info_span!("solve").in_scope(|| deadline.within(solve)))
    }

    /// Checks the options, and starts the threads that they ask for, if any.
    pub(crate) fn checked_pool(&self) -> Result<Option<rayon::ThreadPool>, SolveError> {
        crate::memory::watch();
        if let Some(tolerance) = self.tolerance.filter(|tolerance| !(*tolerance > 0.0 && *tolerance < 1.0)) {
            return Err(SolveError::BadOption(format!("the tolerance must lie between 0 and 1, not {tolerance}")));
        }
        if let Some(gap) = self.absolute_tolerance.filter(|gap| !(0.0..f64::INFINITY).contains(gap)) {
            return Err(SolveError::BadOption(format!(
                "the absolute tolerance must be 0 or more, and finite, not {gap}"
            )));
        }
        if self.cutoff.is_some_and(f64::is_nan) {
            return Err(SolveError::BadOption("the cutoff is not a number".into()));
        }
        let backend = self.backend.or_chosen();
        match self.threads.or_else(|| (backend != Backend::Auto.or_chosen()).then(rayon::current_num_threads)) {
            None => Ok(None),
            Some(threads @ 1..=MAX_THREADS) => {
                let pool =
                    rayon::ThreadPoolBuilder::new().num_threads(threads).start_handler(move |_| backend.choose());
                pool.build().map(Some).map_err(|error| SolveError::Threads(error.to_string()))
            }
            Some(threads) => {
                Err(SolveError::BadOption(format!("the number of threads must be 1 to {MAX_THREADS}, not {threads}")))
            }
        }
    }
}

/// Does `work` on the threads of `pool`, or else on the current ones.
pub(crate) fn on_pool<T: Send>(pool: Option<&rayon::ThreadPool>, work: impl FnOnce() -> T + Send) -> T {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("method", &self.method)
            .field("restart", &self.restart)
            .field("tolerance", &self.tolerance)
            .field("absolute_tolerance", &self.absolute_tolerance)
            .field("cutoff", &self.cutoff)
            .field("time_limit", &self.time_limit)
            .field("max_iterations", &self.max_iterations)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}
