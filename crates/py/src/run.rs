//! What every solve shares: its options, its history, and the capture of exceptions with the work so far.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use cutplane::{Options, Progress, SolveError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::Answer;
use crate::caller::{Caller, LISTENING_INTERVAL, is_forked};
use crate::failure::Failure;
use crate::history::{self, History};
use crate::settings::Settings;

/// The fields of a result.
pub(crate) type Fields<'py> = Bound<'py, PyDict>;

/// A solve's options and its ties to Python.
pub(crate) struct Run {
    pub options: Options,
    pub caller: Arc<Caller>,
    history: Arc<History>,
    /// Whether the library will move the work to threads of its own.
    has_own_pool: bool,
    pub wants_vertex: bool,
    deadline: Option<Instant>,
}

impl Run {
    /// A run that shows each iteration to the settings' observer, and that Ctrl-C stops.
    pub fn new(mut settings: Settings) -> PyResult<Self> {
        let (callback, run) = (settings.observer.take(), Self::unattended(settings)?);
        let observer = observer(Arc::clone(&run.caller), Arc::clone(&run.history), callback);
        Ok(Self { options: run.options.with_observer(observer), ..run })
    }

    /// The same, for a model that may have subproblems.
    pub fn of_model(py: Python<'_>, settings: Settings) -> PyResult<Self> {
        let run = Self::new(settings)?;
        Ok(Self { options: crate::highs::in_reserve(py, run.options)?, ..run })
    }

    /// A run whose loop is in Python, so that it need only keep its history.
    pub fn unattended(mut settings: Settings) -> PyResult<Self> {
        let (caller, history) = (Arc::<Caller>::default(), Arc::<History>::default());
        let (options, rows) = (settings.options()?.with_interrupt(Arc::clone(&caller.interrupt)), Arc::clone(&history));
        let options = options.with_observer(move |progress| rows.push(history::row(progress)));
        let options = options.with_checkpoint_warnings(warner(Arc::clone(&caller)));
        let has_own_pool = is_forked() || settings.threads.is_some();
        let deadline = settings.time_limit().and_then(|limit| Instant::now().checked_add(limit));
        Ok(Self { options, caller, history, has_own_pool, wants_vertex: settings.vertex, deadline })
    }

    /// Lets `purify` have `solution` for the time that is left, if a vertex is wanted.
    pub fn vertex<S>(
        &self,
        solution: S,
        purify: impl FnOnce(S, &Options) -> Result<S, SolveError>,
    ) -> Result<S, Failure> {
        if !self.wants_vertex {
            return Ok(solution);
        }
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Ok(purify(solution, &left.into_iter().fold(self.options.clone(), Options::with_time_limit))?)
    }

    /// Runs `work` that calls Python at every iteration, on this thread if it can be: a call then wakes no other.
    pub fn in_dialogue<'py, T: Answer + Send>(
        &self,
        py: Python<'py>,
        work: impl FnOnce() -> Result<T, Failure> + Send,
    ) -> PyResult<Fields<'py>> {
        if self.has_own_pool { self.apart(py, work) } else { self.report(py, py.detach(work)) }
    }

    /// Runs `work` on another thread, so that this one is free to hear Ctrl-C.
    pub fn apart<'py, T: Answer + Send>(
        &self,
        py: Python<'py>,
        work: impl FnOnce() -> Result<T, Failure> + Send,
    ) -> PyResult<Fields<'py>> {
        self.report(py, py.detach(|| self.caller.serve(work)))
    }

    /// The fields of the answer, its `history`, and as `error` an exception that came once the work had begun.
    pub fn report<'py>(&self, py: Python<'py>, ended: Result<impl Answer, Failure>) -> PyResult<Fields<'py>> {
        let (fields, mut exception) = (PyDict::new(py), self.caller.take_exception());
        match ended {
            Ok(answer) => answer.fill(&fields)?,
            Err(Failure::Other(refusal)) if exception.is_none() => return Err(refusal),
            Err(Failure::Other(_)) => {}
            Err(Failure::Run(mut error)) => {
                error.outcome.take().map(|outcome| outcome.fill(&fields)).transpose()?;
                exception.get_or_insert_with(|| Failure::Run(error).into());
            }
        }
        fields.set_item("history", self.history.to_array(py))?;
        fields.set_item("error", exception.map(|exception| exception.into_value(py)))?;
        Ok(fields)
    }
}

/// Issues a warning in Python. If a filter makes that an exception, it stops the run.
pub(crate) fn warner(caller: Arc<Caller>) -> impl Fn(&str) {
    move |warning| {
        let warning = warning.to_owned();
        let _ = caller.call(move |py| py.import("cutplane._errors")?.call_method1("warn", (warning,)).map(drop));
    }
}

/// Records each iteration, shows it to `callback`, and now and then lets Python's signal handlers run.
fn observer(caller: Arc<Caller>, history: Arc<History>, callback: Option<Py<PyAny>>) -> impl Fn(&Progress) {
    let (callback, listened) = (callback.map(Arc::new), Mutex::new(Instant::now()));
    move |progress| {
        let row = history::row(progress);
        history.push(row);
        let mut listened = listened.lock().unwrap_or_else(PoisonError::into_inner);
        if callback.is_none() && listened.elapsed() < LISTENING_INTERVAL {
            return;
        }
        let callback = callback.clone();
        let wants_to_stop = caller.call(move |py| match callback {
            Some(callback) => callback.call1(py, (row,))?.is_truthy(py),
            None => py.check_signals().map(|()| false),
        });
        if wants_to_stop.unwrap_or(true) {
            caller.interrupt.store(true, Ordering::Relaxed);
        }
        *listened = Instant::now();
    }
}
