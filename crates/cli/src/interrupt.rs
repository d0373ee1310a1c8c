//! Ctrl-C, SIGTERM and SIGHUP: the first asks the run to stop, and a second ends the process.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{io, panic, thread};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::Failure;

/// How often a wait looks at the flag.
const POLL: Duration = Duration::from_millis(20);

/// Whether the user has asked the run to stop.
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Takes over the signals for the rest of the process.
    pub fn watch() -> Result<Self, Failure> {
        let flag = Arc::new(AtomicBool::new(false));
        raise_on_signal(Arc::clone(&flag)).map_err(Failure::Signals)?;
        Ok(Self(flag))
    }

    pub fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.0)
    }

    /// The result of `work` that cannot be asked to stop, such as a read from a silent pipe, or `None` if a signal
    /// comes first. The work is then left to end with the process.
    pub fn wait_for<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<Option<T>, Failure> {
        let (sender, receiver) = mpsc::channel();
        let worker = thread::Builder::new().spawn(move || drop(sender.send(work()))).map_err(Failure::Signals)?;
        while !self.0.load(Ordering::Relaxed) {
            match receiver.recv_timeout(POLL) {
                Ok(result) => return Ok(Some(result)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return worker.join().map(|()| Ok(None)).unwrap_or_else(|cause| panic::resume_unwind(cause));
                }
            }
        }
        Ok(None)
    }
}

#[cfg(unix)]
fn raise_on_signal(flag: Arc<AtomicBool>) -> io::Result<()> {
    /// `timeout` and job schedulers signal both a process and its group. So soon after the first, it is the same one.
    const ECHO: Duration = Duration::from_millis(50);

    // A write beyond the limit on a file's size then fails as on a full disk, instead of ending the process.
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    // `nohup` has asked for the run to outlive its terminal.
    let hangup = Some(signal_hook::consts::SIGHUP).filter(|&signal| !is_ignored(signal));
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hangup))?;
    thread::Builder::new().spawn(move || {
        let mut first = None;
        for signal in signals.forever() {
            flag.store(true, Ordering::Relaxed);
            if first.get_or_insert_with(std::time::Instant::now).elapsed() > ECHO {
                crate::child::kill_running();
                // It returns only for a signal that it does not know.
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    })?;
    Ok(())
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only writes the present one there.
    unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn raise_on_signal(flag: Arc<AtomicBool>) -> io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&flag))?;
        signal_hook::flag::register(signal, Arc::clone(&flag))?;
    }
    Ok(())
}
