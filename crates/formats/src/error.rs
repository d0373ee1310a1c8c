//! Why a file could not be read.

use std::io;

use cutplane_core::ModelError;

use crate::Format;
use crate::encoding::decode;
use crate::limits::{Excess, Limit};

/// Why a file could not be read. The message gives the file, the line if there is one, and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file could not be opened, read or decompressed.
    #[error("{file}: {error}")]
    #[non_exhaustive]
    Io {
        /// The file's name.
        file: String,
        /// What the system or the decompressor reported.
        error: io::Error,
    },
    /// No format was given, and neither the name nor the content shows one.
    #[error("{file}: neither the name nor the content shows a supported format ({})", Format::names())]
    #[non_exhaustive]
    UnknownFormat {
        /// The file's name.
        file: String,
    },
    /// The content breaks the format's rules.
    #[error("{}: {cause}", place(file, *line))]
    #[non_exhaustive]
    Invalid {
        /// The file's name.
        file: String,
        /// The line, from one, unless the fault lies in no single line.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// The content may be valid, but holds something that a linear program cannot.
    #[error("{}: {feature} are not supported, and leaving them out would change the model", place(file, *line))]
    #[non_exhaustive]
    Unsupported {
        /// The file's name.
        file: String,
        /// The line, from one, unless the feature lies in no single line.
        line: Option<u64>,
        /// What the file holds.
        feature: String,
    },
    /// The file asks for more than the [`Limits`](crate::Limits) allow.
    #[error("{}: {cause} (the {limit} limit is {most})", place(file, *line))]
    #[non_exhaustive]
    OverLimit {
        /// The file's name.
        file: String,
        /// The line, from one, at which that showed, if it is known.
        line: Option<u64>,
        /// What the file asks for.
        cause: String,
        /// The limit to raise.
        limit: Limit,
        /// Its value.
        most: u64,
    },
}

/// A [`ReadError`] that does not yet know its file and line.
#[derive(Debug)]
pub(crate) enum Fault {
    Io(io::Error),
    Invalid(String),
    Unsupported(String),
}

impl Fault {
    pub fn at(self, file: &str, line: Option<u64>) -> ReadError {
        let file = file.to_owned();
        match self {
            Self::Io(error) => match error.downcast() {
                Ok(Excess { limit, most, what }) => ReadError::OverLimit { file, line, cause: what, limit, most },
                Err(error) => ReadError::Io { file, error },
            },
            Self::Invalid(cause) => ReadError::Invalid { file, line, cause: with_advice_on_typesetting(cause) },
            Self::Unsupported(feature) => ReadError::Unsupported { file, line, feature },
        }
    }
}

/// Text pasted from a document has characters that look like ASCII. If `cause` quotes one, this names it.
fn with_advice_on_typesetting(cause: String) -> String {
    // As `quoted` shows them.
    let look_alikes = [
        (r"\u{a0}", "a no-break space"),
        (r"\u{202f}", "a no-break space"),
        ("−", "a typeset minus"),
        ("–", "a typeset dash"),
        ("≤", "a typeset sign"),
        ("≥", "a typeset sign"),
        ("×", "a typeset sign"),
    ];
    let quotes = || cause.split('"').skip(1).step_by(2);
    match look_alikes.iter().find(|(shown, _)| quotes().any(|quote| quote.contains(shown))) {
        Some((_, name)) if !cause.contains("ASCII") => format!("{cause} (that holds {name}: write it in plain ASCII)"),
        _ => cause,
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<ModelError> for Fault {
    fn from(error: ModelError) -> Self {
        Self::Invalid(error.to_string())
    }
}

/// A [`Fault::Invalid`] from the arguments of `format!`.
macro_rules! invalid {
    ($($message:tt)*) => { $crate::error::Fault::Invalid(format!($($message)*)) };
}
pub(crate) use invalid;

/// How a message starts: `crew.mps, line 212`.
pub(crate) fn place(file: &str, line: Option<u64>) -> String {
    line.map_or_else(|| file.to_owned(), |line| format!("{file}, line {line}"))
}

/// Text from a file, made fit for a message: quoted, escaped and short.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    const MOST_CHARACTERS: usize = 80;
    let text = decode(text.as_ref());
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}
