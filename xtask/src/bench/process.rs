//! Running a solver under a clock, and learning its peak memory.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde_json::Value;
use wait4::Wait4;

use super::run::{MEGABYTES, PROCESS_SECONDS, Run};
use crate::shell;

/// How long a solver may take to start and read its input.
const READING_ALLOWANCE: Duration = Duration::from_secs(300);

/// How a solver is told to start solving.
pub struct Cue<'a> {
    /// The start of the line that it prints once it has read its input.
    pub ready: &'a str,
    /// What is then written to its standard input.
    pub go: &'a str,
    /// Its standard input is closed after a line that contains one of these.
    pub done: &'a [&'a str],
}

/// A line of output, and when it arrived.
pub struct Line {
    pub at: Instant,
    pub text: String,
}

/// What a process did.
pub struct Transcript {
    /// Standard output and standard error, in order.
    pub lines: Vec<Line>,
    /// When it was given its cue.
    pub solving_since: Option<Instant>,
    /// Whether it had to be stopped.
    pub cut_off: bool,
    /// Its exit status, unless a signal ended it.
    pub code: Option<i32>,
    /// Wall time from its start to its end.
    pub seconds: f64,
    /// The peak resident memory of the whole run, in units of 10⁶ bytes.
    pub megabytes: f64,
}

impl Transcript {
    /// The likeliest explanation of a failure.
    pub fn last_words(&self) -> String {
        let last = self.lines.iter().rev().map(|line| line.text.trim()).find(|text| !text.is_empty());
        last.unwrap_or("no output").to_owned()
    }

    /// The JSON object that it printed, on one line or many, among any warnings.
    pub fn report(&self) -> Run {
        let lines = self.lines.iter().map(|line| line.text.as_str());
        let text: String = lines.skip_while(|text| !text.starts_with('{')).collect();
        let report = serde_json::Deserializer::from_str(&text).into_iter().next().and_then(Result::ok);
        if report.is_none() && !self.cut_off {
            eprintln!("no report: {}", self.last_words());
        }
        self.measured(report.unwrap_or_default())
    }

    /// `report`, with the time and the memory that the process took.
    pub fn measured(&self, report: Value) -> Run {
        Run(report).with(PROCESS_SECONDS, self.seconds).with(MEGABYTES, self.megabytes)
    }
}

/// Runs `command`, and stops it `limit` seconds after its cue. Without a cue, the limit is added to the allowance for
/// reading.
pub fn watch(mut command: Command, cue: Option<&Cue>, limit: f64) -> Result<Transcript> {
    let limit = Duration::try_from_secs_f64(limit)?;
    let (output, writer) = io::pipe()?;
    command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
    let launched = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start `{}`", shell::describe(&command)))?;
    // The command holds writing ends of the pipe, which would keep the output from ever ending.
    drop(command);

    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        BufReader::new(output).split(b'\n').map_while(Result::ok).try_for_each(|bytes| {
            sender.send(Line { at: Instant::now(), text: String::from_utf8_lossy(&bytes).into_owned() })
        })
    });

    let (mut lines, mut solving_since) = (Vec::new(), None::<Instant>);
    let cut_off = loop {
        let remaining = match solving_since {
            Some(start) => limit.saturating_sub(start.elapsed()),
            None => READING_ALLOWANCE.saturating_add(limit).saturating_sub(launched.elapsed()),
        };
        match receiver.recv_timeout(remaining) {
            Ok(line) => {
                if let (Some(cue), Some(input)) = (cue, &mut child.stdin) {
                    if line.text.starts_with(cue.ready) {
                        solving_since = Some(Instant::now());
                        // This fails only if the solver has died, which the rest of the transcript will show.
                        let _ = input.write_all(cue.go.as_bytes());
                    } else if cue.done.iter().any(|text| line.text.contains(text)) {
                        child.stdin = None;
                    }
                }
                lines.push(line);
            }
            Err(RecvTimeoutError::Timeout) => break true,
            Err(RecvTimeoutError::Disconnected) => break false,
        }
    };
    if cut_off {
        child.kill()?;
    }
    let end = child.wait4()?;
    let (seconds, megabytes) = (launched.elapsed().as_secs_f64(), end.rusage.maxrss as f64 / 1e6);
    Ok(Transcript { lines, solving_since, cut_off, code: end.status.code(), seconds, megabytes })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn watch_script(script: &str, limit: f64) -> Transcript {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        watch(command, Some(&Cue { ready: "read", go: "go\n", done: &["solved"] }), limit).unwrap()
    }

    #[test]
    fn a_process_that_outlasts_its_limit_is_stopped() {
        let transcript = watch_script("echo read; exec sleep 600", 0.0);
        assert!(transcript.cut_off && transcript.solving_since.is_some());
    }

    #[test]
    fn a_process_gets_its_cue_and_then_the_end_of_input() {
        let transcript = watch_script("echo read; read cue; echo solved on $cue; cat", 600.0);
        assert!(!transcript.cut_off);
        assert_eq!(transcript.last_words(), "solved on go");
    }

    #[test]
    fn the_limit_does_not_apply_to_reading() {
        let transcript = watch_script("echo first; echo trouble >&2", 0.0);
        assert!(!transcript.cut_off && transcript.solving_since.is_none());
        assert_eq!(transcript.last_words(), "trouble");
    }
}
