//! Text encodings: UTF-8, Latin-1, and UTF-16 with a byte-order mark.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::WINDOWS_1252;
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::input::{Stream, peek};

/// Ctrl-Z, with which DOS ended a file.
const END_OF_FILE: u8 = 0x1a;

/// A text with a space for each Ctrl-Z.
pub(crate) struct WithoutEndMarks<'a>(pub Stream<'a>);

impl Read for WithoutEndMarks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        let first = memchr::memchr(END_OF_FILE, &buffer[..count]).unwrap_or(count);
        buffer[first..count].iter_mut().filter(|byte| **byte == END_OF_FILE).for_each(|byte| *byte = b' ');
        Ok(count)
    }
}

/// `stream` without a byte-order mark, and as UTF-8 if it was UTF-16.
pub(crate) fn ascii_compatible(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(stream);
    let (head, text) = peek(Box::new(text), 2)?;
    if let [0, 1..=0x7f] | [1..=0x7f, 0] = head[..] {
        let cause = "it looks like UTF-16 without a byte-order mark: save it with one, or as UTF-8";
        return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
    }
    Ok(text)
}

/// `bytes` as UTF-8 if they are valid, and otherwise as Latin-1 in the form that Windows writes.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}
