//! Checkpoint files: a header, and then records that each carry a length and a checksum.
//!
//! A solve writes and resumes them by itself. This module is for a program that inspects one, or keeps its own.
//!
//! ```
//! use cutplane_formats::checkpoint::{CheckpointFile, Entry, Frame, read_checkpoint};
//!
//! # let directory = tempfile::tempdir()?;
//! # let path = directory.path().join("run.checkpoint");
//! let mut file = CheckpointFile::create(&path, 42, "an example", [])?;
//! file.append(&Frame::new(42, 7, &Entry::Note("seen".into()))?)?;
//! let saved = read_checkpoint(&path)?;
//! assert_eq!((saved.fingerprint, saved.records), (42, vec![(7, Entry::Note("seen".into()))]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The format
//!
//! Integers are little-endian, and checksums are XXH64.
//!
//! | offset | bytes | header |
//! |---|---|---|
//! | 0 | 8 | `\x89CUTCKP\n` |
//! | 8 | 4 | the version, 1 |
//! | 12 | 4 | 1 if the file was closed, else 0 |
//! | 16 | 8 | the problem's fingerprint |
//! | 24 | 8 | the length of the part that was written at once, which in a closed file is all |
//! | 32 | 8 | the checksum of bytes 0 to 31, with seed 0 |
//!
//! That part is written to `.NAME.cutplane-draft`, synced and renamed. Records follow the header, and further ones are
//! appended. Each has its content's length, the checksum of those 8 bytes, the checksum of the content, and the content.
//! Their seed is the fingerprint.
//!
//! The content is MessagePack, with named fields. The first record is a string that describes the problem. Each other is
//! `[run, {kind: body}]`. A solve may make several runs, such as a fallback or a side solve; `run` is a hash of the problem
//! that one was given.
//!
//! | kind | body |
//! |---|---|
//! | `Call` | the query's `point`, `cost_weight`, `threshold` and `wants_exhaustive`; the `reply`; the oracle's `note`; the `work` before it. Those before their run's snapshot are kept only to be asked again |
//! | `Snapshot` | the method's name, cuts, weights, best point, pending query and work, and its own named numbers |
//! | `Note` | the note of a call that a snapshot has replaced, or the first multipliers of a Lagrangian dual, or the state of the ascent to them |
//! | `Ending` | the run's outcome at its snapshot; it is used only under the same release, method, tolerances and cutoff |

mod entry;
mod file;
mod layout;
mod lock;
mod read;

use std::io;

pub use entry::{Call, Ending, Entry};
pub use file::CheckpointFile;
pub use layout::Frame;
pub use lock::CheckpointLock;
pub use read::{Checkpoint, read_checkpoint, read_checkpoint_from};

/// Why a checkpoint cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("checkpoint {file}: {flaw}")]
#[non_exhaustive]
pub struct CheckpointError {
    /// The file's name.
    pub file: String,
    /// What is wrong with it.
    pub flaw: CheckpointFlaw,
}

impl CheckpointError {
    /// The `flaw` of the named `file`.
    pub fn new(file: impl ToString, flaw: CheckpointFlaw) -> Self {
        Self { file: file.to_string(), flaw }
    }
}

/// What is wrong with a checkpoint.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointFlaw {
    /// It could not be opened or read.
    #[error("it cannot be read: {0}")]
    Unreadable(io::Error),
    /// It could not be created.
    #[error("it cannot be written: {0}")]
    Unwritable(io::Error),
    /// Another run is writing it.
    #[error("another run is writing it: wait until that one has ended, or name another file")]
    InUse,
    /// It is some other kind of file.
    #[error("it is not a cutplane checkpoint, or its first bytes are damaged")]
    NotACheckpoint,
    /// It has this version of the format, which this release does not know.
    #[error(
        "it has format version {0}, and this release reads version {known}: it is from a later release, or damaged",
        known = layout::VERSION
    )]
    Version(u32),
    /// Its bytes are not those that were written.
    #[error("it is damaged: {0}")]
    Damaged(String),
    /// It belongs to another problem.
    #[error("it belongs to another problem: its fingerprint is that of {saved}; this is {present}")]
    Foreign {
        /// The problem that it was written for.
        saved: String,
        /// The problem that is being solved.
        present: String,
    },
    /// The method or the oracle refused what it holds.
    #[error("it does not fit this solve: {0}")]
    Misfit(String),
}
