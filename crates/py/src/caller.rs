//! Runs native work without the GIL, and the user's code on the thread that called.
//!
//! Only that thread has the user's thread-local state, and only the main thread hears Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;
use std::{panic, process, thread};

use cutplane::{OracleError, SolveError};
use pyo3::prelude::*;

use crate::failure::Failure;

/// How long Ctrl-C may go unheard during native work.
pub(crate) const LISTENING_INTERVAL: Duration = Duration::from_millis(50);

/// Python code for the calling thread to run, or `None` once the work has ended.
type Job = Option<Box<dyn FnOnce() + Send>>;

/// The way from native work back to Python. The first exception is kept, and stops the work.
#[derive(Default)]
pub(crate) struct Caller {
    /// Set if the work is on another thread.
    jobs: OnceLock<Sender<Job>>,
    exception: Mutex<Option<PyErr>>,
    pub interrupt: Arc<AtomicBool>,
}

impl Caller {
    /// Runs `code` on the calling thread, unless an exception has already been raised.
    pub fn call<T: Send + 'static>(
        &self,
        code: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T, OracleError> {
        const RAISED: &str = "Python raised an exception";
        if self.exception.lock().unwrap_or_else(PoisonError::into_inner).is_some() {
            return Err(RAISED.into());
        }
        let returned = match self.jobs.get() {
            None => Python::attach(code),
            Some(jobs) => {
                let (answer, answered) = channel();
                jobs.send(Some(Box::new(move || drop(answer.send(Python::attach(code)))))).map_err(|_| RAISED)?;
                answered.recv()?
            }
        };
        returned.map_err(|exception| {
            self.keep(exception);
            RAISED.into()
        })
    }

    fn keep(&self, exception: PyErr) {
        self.exception.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(exception);
        self.interrupt.store(true, Ordering::Relaxed);
    }

    /// The exception that stopped the work, if one did.
    pub fn take_exception(&self) -> Option<PyErr> {
        self.exception.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// Runs `work` on another thread, while this one serves its calls and listens for Ctrl-C. Call it without the GIL.
    pub fn serve<T: Send>(&self, work: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Failure> {
        /// Says that the work has ended, even by a panic.
        struct Farewell(Sender<Job>);
        impl Drop for Farewell {
            fn drop(&mut self) {
                let _ = self.0.send(None);
            }
        }
        let (sender, jobs) = channel();
        let farewell = Farewell(self.jobs.get_or_init(|| sender).clone());
        thread::scope(|scope| {
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                let _farewell = farewell;
                on_live_pool(work)
            });
            let worker = worker.map_err(no_threads)?;
            self.run_jobs(jobs);
            worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
        })
    }

    fn run_jobs(&self, jobs: Receiver<Job>) {
        loop {
            match jobs.recv_timeout(LISTENING_INTERVAL) {
                Ok(Some(job)) => job(),
                Ok(None) | Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => listen().unwrap_or_else(|exception| self.keep(exception)),
            }
        }
    }
}

/// Runs Python's signal handlers.
fn listen() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// Waits for `work` that cannot be told to stop, such as reading a pipe. Ctrl-C abandons it.
pub(crate) fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    py.detach(|| {
        let (sender, result) = channel();
        let worker = thread::Builder::new().spawn(move || drop(sender.send(on_live_pool(work)))).map_err(no_threads)?;
        loop {
            match result.recv_timeout(LISTENING_INTERVAL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => listen()?,
                Err(RecvTimeoutError::Disconnected) => {
                    panic::resume_unwind(worker.join().expect_err("only a panic ends the work without a result"))
                }
            }
        }
    })
}

/// Whether this process is a fork of one that has solved. Rayon's global threads were then left behind.
pub(crate) fn is_forked() -> bool {
    static FIRST: OnceLock<u32> = OnceLock::new();
    *FIRST.get_or_init(process::id) != process::id()
}

fn on_live_pool<T: Send>(work: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Failure> {
    if is_forked() { rayon::ThreadPoolBuilder::new().build().map_err(no_threads)?.install(work) } else { work() }
}

fn no_threads(error: impl ToString) -> Failure {
    SolveError::Threads(error.to_string()).into()
}
