//! The bytes of the header, and of the frame around each record.

use std::io;

use serde::Serialize;
use twox_hash::XxHash64;

use super::{CheckpointFlaw, Entry};

/// The first byte is no text, and the last shows a change of line endings.
const MAGIC: [u8; 8] = *b"\x89CUTCKP\n";
pub(super) const VERSION: u32 = 1;
pub(super) const HEADER_BYTES: usize = 40;
/// A record's length, the checksum of that, and the checksum of its content.
const FRAME_BYTES: usize = 24;

/// The little-endian number in the eight bytes from `offset`.
fn word(bytes: &[u8], offset: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    /// Whether nothing will be appended.
    pub is_closed: bool,
    pub fingerprint: u64,
    /// The length of the part that was written at once, and so must be whole.
    pub whole: u64,
}

impl Header {
    pub fn bytes(self) -> Vec<u8> {
        let kind = u64::from(VERSION) | u64::from(self.is_closed) << 32;
        let mut bytes = [MAGIC, kind.to_le_bytes(), self.fingerprint.to_le_bytes(), self.whole.to_le_bytes()].concat();
        bytes.extend(XxHash64::oneshot(0, &bytes).to_le_bytes());
        bytes
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, CheckpointFlaw> {
        if bytes.iter().zip(MAGIC).any(|(found, expected)| *found != expected) {
            return Err(CheckpointFlaw::NotACheckpoint);
        }
        let [Some(kind), Some(fingerprint), Some(whole), Some(checksum)] = [8, 16, 24, 32].map(|at| word(bytes, at))
        else {
            return Err(CheckpointFlaw::Damaged(format!("it is truncated to {} bytes", bytes.len())));
        };
        if kind as u32 != VERSION {
            return Err(CheckpointFlaw::Version(kind as u32));
        } else if checksum != XxHash64::oneshot(0, &bytes[..32]) {
            return Err(CheckpointFlaw::Damaged("its header fails its checksum".into()));
        }
        Ok(Self { is_closed: kind >> 32 != 0, fingerprint, whole })
    }
}

/// A record as it lies in a file.
#[derive(Debug, Clone)]
pub struct Frame(pub(super) Vec<u8>);

/// What stands where a record should begin.
pub(super) enum Framed<'a> {
    /// Its content, and the bytes that follow.
    Whole(&'a [u8], &'a [u8]),
    /// The last record of the file is incomplete, as it is if a write was cut short.
    Torn,
    Damaged,
}

impl Frame {
    /// The record that says `entry` of `run`, for a file with this `fingerprint`.
    pub fn new(fingerprint: u64, run: u64, entry: &Entry) -> io::Result<Self> {
        Self::around(fingerprint, &(run, entry))
    }

    pub(super) fn around(fingerprint: u64, content: &impl Serialize) -> io::Result<Self> {
        let mut bytes = vec![0; FRAME_BYTES];
        rmp_serde::encode::write_named(&mut bytes, content).map_err(io::Error::other)?;
        let length = ((bytes.len() - FRAME_BYTES) as u64).to_le_bytes();
        let checksums = [&length, &bytes[FRAME_BYTES..]].map(|part| XxHash64::oneshot(fingerprint, part).to_le_bytes());
        bytes[..FRAME_BYTES].copy_from_slice([length, checksums[0], checksums[1]].as_flattened());
        Ok(Self(bytes))
    }

    /// The record at the start of `bytes`. After a power cut, what was never written may read as zeros.
    pub(super) fn split(fingerprint: u64, bytes: &[u8]) -> Framed<'_> {
        let [Some(length), Some(of_length), Some(of_content)] = [0, 8, 16].map(|at| word(bytes, at)) else {
            return Framed::Torn;
        };
        let torn_if_last =
            |rest: &[u8]| if rest.iter().all(|&byte| byte == 0) { Framed::Torn } else { Framed::Damaged };
        if of_length != XxHash64::oneshot(fingerprint, &bytes[..8]) {
            return torn_if_last(&bytes[FRAME_BYTES..]);
        }
        match usize::try_from(length).ok().and_then(|length| bytes[FRAME_BYTES..].split_at_checked(length)) {
            None => Framed::Torn,
            Some((content, rest)) if of_content == XxHash64::oneshot(fingerprint, content) => {
                Framed::Whole(content, rest)
            }
            Some((_, rest)) => torn_if_last(rest),
        }
    }
}
