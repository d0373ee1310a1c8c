//! From bytes to a checkpoint. No length is believed unless the bytes are there.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::layout::{Framed, HEADER_BYTES, Header};
use super::{CheckpointError, CheckpointFlaw, Entry, Frame};

/// A tag may be nested about as deeply as a JSON reader allows.
const MOST_DEPTH: usize = 160;

/// What a checkpoint file holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Checkpoint {
    /// The hash of the problem's data.
    pub fingerprint: u64,
    /// The problem, in words.
    pub description: String,
    /// Each entry, oldest first, after the key of its run.
    pub records: Vec<(u64, Entry)>,
}

/// Reads the checkpoint at `path`, without a last record that was cut short as it was appended.
pub fn read_checkpoint(path: &Path) -> Result<Checkpoint, CheckpointError> {
    let read = || {
        let (mut file, mut bytes) = (File::open(path).map_err(CheckpointFlaw::Unreadable)?, Vec::new());
        (&mut file).take(HEADER_BYTES as u64).read_to_end(&mut bytes).map_err(CheckpointFlaw::Unreadable)?;
        // Another kind of file may be huge, or endless.
        Header::parse(&bytes)?;
        file.read_to_end(&mut bytes).map_err(CheckpointFlaw::Unreadable)?;
        parse(&bytes)
    };
    read().map_err(|flaw| CheckpointError::new(path.display(), flaw))
}

/// Reads a checkpoint from any `bytes`. Errors call it `name`.
pub fn read_checkpoint_from(bytes: &[u8], name: &str) -> Result<Checkpoint, CheckpointError> {
    parse(bytes).map_err(|flaw| CheckpointError::new(name, flaw))
}

fn parse(bytes: &[u8]) -> Result<Checkpoint, CheckpointFlaw> {
    let (Header { is_closed, fingerprint, whole }, length) = (Header::parse(bytes)?, bytes.len() as u64);
    if length < whole {
        return Err(CheckpointFlaw::Damaged(format!("it is truncated to {length} of its {whole} bytes")));
    } else if is_closed && length > whole {
        return Err(CheckpointFlaw::Damaged(format!("it has {length} bytes, but was closed with {whole}")));
    }
    let (mut description, mut records, mut rest) = (None, Vec::new(), &bytes[HEADER_BYTES..]);
    while !rest.is_empty() {
        let offset = length - rest.len() as u64;
        let damaged = |cause: &str| CheckpointFlaw::Damaged(format!("the record at byte {offset} {cause}"));
        let content;
        (content, rest) = match Frame::split(fingerprint, rest) {
            Framed::Whole(content, rest) => (content, rest),
            Framed::Torn if offset >= whole => break,
            _ => return Err(damaged("fails its checksum")),
        };
        let decoded = match description {
            None => decode(content).map(|text| description = Some(text)),
            Some(_) => decode(content).map(|record| records.push(record)),
        };
        decoded.map_err(|error| damaged(&format!("is malformed: {}", crate::error::quoted(error.to_string()))))?;
    }
    let description = description.ok_or_else(|| CheckpointFlaw::Damaged("it does not name its problem".into()))?;
    Ok(Checkpoint { fingerprint, description, records })
}

fn decode<T: DeserializeOwned>(content: &[u8]) -> Result<T, rmp_serde::decode::Error> {
    let mut decoder = rmp_serde::Deserializer::from_read_ref(content);
    decoder.set_max_depth(MOST_DEPTH);
    T::deserialize(&mut decoder)
}
