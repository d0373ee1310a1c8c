//! A child process that does not outlive its owner, and neither do its descendants.

use std::ffi::OsString;
use std::process::{self, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};
use std::{io, thread};

#[cfg(unix)]
use rustix::process::{Pid, Signal, kill_process_group};

/// How often a wait looks at the process.
const POLL: Duration = Duration::from_millis(2);

/// The id of the command's one child while it runs, and otherwise zero.
static RUNNING: AtomicU32 = AtomicU32::new(0);

/// Kills that child and its descendants, for a process that is about to end without dropping anything.
#[cfg(unix)]
pub(crate) fn kill_running() {
    if let Some(group) = RUNNING.load(Ordering::Relaxed).try_into().ok().and_then(Pid::from_raw) {
        // It fails only if there is nothing left to end.
        let _ = kill_process_group(group, Signal::KILL);
    }
}

pub(crate) struct Child(process::Child);

impl Child {
    /// Starts `program`, with pipes to and from it. Its standard error is ours.
    pub fn start(program: &OsString, arguments: &[OsString]) -> io::Result<(Self, ChildStdin, ChildStdout)> {
        let mut command = Command::new(program);
        // A group of its own can be ended as a whole, and does not hear the terminal's Ctrl-C.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = Self(command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?);
        RUNNING.store(child.0.id(), Ordering::Relaxed);
        let (input, output) = child.0.stdin.take().zip(child.0.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        Ok((child, input, output))
    }

    /// How it ended, if it does within `patience`.
    pub fn exit_within(&mut self, patience: Duration) -> Option<ExitStatus> {
        let started = Instant::now();
        loop {
            match self.0.try_wait() {
                Ok(None) if started.elapsed() < patience => thread::sleep(POLL),
                ended => return ended.ok().flatten(),
            }
        }
    }
}

impl Drop for Child {
    /// Each step fails only if there is nothing left to end.
    fn drop(&mut self) {
        #[cfg(unix)]
        {
            /// The time that it gets to clean up after SIGTERM.
            const GRACE: Duration = Duration::from_millis(300);

            let group = Pid::from_child(&self.0);
            if kill_process_group(group, Signal::TERM).is_ok() {
                self.exit_within(GRACE);
                let _ = kill_process_group(group, Signal::KILL);
            }
        }
        RUNNING.store(0, Ordering::Relaxed);
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
