//! The lines of JSON that pass between `cutplane run` and an oracle in another process.

mod reply;
mod screen;

use std::io::{self, Write};

use cutplane_core::{Query, Reply};
use serde::Serialize;

use crate::error::quoted;

/// The longest line that [`read_reply`] takes.
pub const MAX_REPLY_BYTES: usize = 1 << 28;

/// Why a line is no reply.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplyError {
    /// The line is not a JSON object.
    #[error(
        "it printed {}, which is not a reply; standard output is for one JSON object a line, so send all other \
         text to standard error",
        quoted(.0)
    )]
    OtherText(String),
    /// The line is longer than [`MAX_REPLY_BYTES`].
    #[error("it printed a line of more than {} MiB", MAX_REPLY_BYTES >> 20)]
    TooLong,
    /// The line is a malformed reply.
    #[error("its reply {} is wrong: {cause}", quoted(start))]
    #[non_exhaustive]
    Malformed {
        /// The beginning of the line.
        start: String,
        /// What is wrong, and where.
        cause: String,
    },
    /// The oracle gave up, with this message.
    #[error("it reported: {0}")]
    Reported(String),
}

#[derive(Serialize)]
struct QueryLine {
    point: Vec<f64>,
    accuracy: f64,
    max_cuts: Option<usize>,
    cost_weight: f64,
    threshold: f64,
    exhaustive: bool,
}

/// Writes `query` as one line, with numbers that read back to the same bits.
///
/// If one is not finite, nothing is written and the error is of kind `InvalidInput`.
pub fn write_query(mut writer: impl Write, query: &Query) -> io::Result<()> {
    let Query { accuracy, cost_weight, threshold, wants_exhaustive: exhaustive, .. } = *query;
    if !query.point.iter().chain([&cost_weight, &threshold]).all(|value| value.is_finite()) || accuracy.is_nan() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "a query's numbers must be finite"));
    }
    let (point, max_cuts) = (query.point.to_vec(), Some(query.max_cuts).filter(|&most| most < usize::MAX));
    let line = QueryLine { point, accuracy: accuracy.min(f64::MAX), max_cuts, cost_weight, threshold, exhaustive };
    serde_json::to_writer(&mut writer, &line)?;
    writer.write_all(b"\n")
}

/// Reads one line from an oracle. Unknown and repeated fields are refused; lengths are for the method to check.
///
/// ```
/// let reply = cutplane_formats::read_reply(br#"{"value": 3.5, "subgradient": [1, -1]}"#)?;
/// assert_eq!(reply, cutplane_core::Reply::subgradient(3.5, [1.0, -1.0]));
/// # Ok::<(), cutplane_formats::ReplyError>(())
/// ```
pub fn read_reply(line: &[u8]) -> Result<Reply, ReplyError> {
    /// More of a line than a message quotes.
    const KEPT_BYTES: usize = 400;

    if line.len() > MAX_REPLY_BYTES {
        return Err(ReplyError::TooLong);
    }
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii_end();
    let start = || String::from_utf8_lossy(&line[..line.len().min(KEPT_BYTES)]).into_owned();
    if !line.trim_ascii_start().starts_with(b"{") {
        return Err(ReplyError::OtherText(start()));
    }
    let malformed = |cause| ReplyError::Malformed { start: start(), cause };
    screen::screen(line).map_err(malformed)?;
    let mut fields: reply::ReplyLine = serde_json::from_slice(line).map_err(|error| malformed(explain(&error)))?;
    match fields.error.take() {
        Some(message) => Err(ReplyError::Reported(message)),
        None => fields.into_reply().map_err(malformed),
    }
}

/// The parser's complaint, kept short, and without its line number, which is always one.
fn explain(error: &serde_json::Error) -> String {
    const MOST_CHARACTERS: usize = 300;
    if error.is_eof() {
        return "the line ends before the object does; a reply must be on one line".into();
    }
    let text = error.to_string();
    let complaint = text.rsplit_once(" at line ").map_or(&text[..], |(complaint, _)| complaint);
    format!("{}, at column {}", complaint.chars().take(MOST_CHARACTERS).collect::<String>(), error.column())
}
