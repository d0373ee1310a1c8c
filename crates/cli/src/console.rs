//! Standard output and standard error, either of which may be closed or a terminal.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::fmt::time::uptime;

use crate::failure::Failure;

static IS_MUTED: AtomicBool = AtomicBool::new(false);

/// Silences [`tell`] in a process for which another one speaks.
pub(crate) fn mute() {
    IS_MUTED.store(true, Ordering::Relaxed);
}

/// Writes a line to standard error. There is nowhere to report that this failed.
pub(crate) fn tell(line: &str) {
    if !IS_MUTED.load(Ordering::Relaxed) {
        let _ = io::stderr().write_all((printable(line) + "\n").as_bytes());
    }
}

pub(crate) fn warn(warning: impl Display) {
    tell(&format!("warning: {warning}"));
}

pub(crate) fn fail(failure: &Failure) {
    tell(&format!("error: {failure}"));
}

/// Logs the events of the library to standard error: each iteration at a `verbosity` of one, and from two on the time of
/// every span too.
pub(crate) fn log(verbosity: u8) {
    let level =
        [LevelFilter::OFF, LevelFilter::DEBUG].get(usize::from(verbosity)).copied().unwrap_or(LevelFilter::TRACE);
    if verbosity > 0 {
        let logger = tracing_subscriber::fmt().with_max_level(level).with_writer(io::stderr).with_timer(uptime());
        // A program that embeds the command may have a subscriber of its own.
        let _ = logger
            .log_internal_errors(false)
            .with_span_events(if verbosity > 1 { FmtSpan::CLOSE } else { FmtSpan::NONE })
            .try_init();
    }
}

/// Writes to standard output. A reader that has left, as `head` does, is no failure.
pub(crate) fn print(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match fill(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::StandardOutput(error)),
        _ => Ok(()),
    }
}

/// `text` with an escape in place of each character that would steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        let turns_text_round = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || turns_text_round {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}
