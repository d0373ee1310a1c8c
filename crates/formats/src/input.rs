//! A window that slides over a file's text, so that the whole is never held.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use crate::error::{Fault, ReadError};
use crate::{compression, encoding};

/// The most text held at once, and so the longest line or word.
pub(crate) const WINDOW_BYTES: usize = 1 << 20;

/// Text is fetched in pieces that stay in the processor's cache until they are parsed.
const PIECE_BYTES: usize = 1 << 17;

pub(crate) type Stream<'a> = Box<dyn Read + 'a>;

/// The file at `path`, or standard input for `-`, and what messages call it.
pub(crate) fn open(path: &Path) -> Result<(Stream<'static>, String), ReadError> {
    if path == Path::new("-") {
        return Ok((Box::new(io::stdin().lock()), "standard input".to_owned()));
    }
    let name = path.display().to_string();
    match File::open(path) {
        Ok(file) => Ok((Box::new(file), name)),
        Err(error) => Err(Fault::Io(error).at(&name, None)),
    }
}

/// The first `count` bytes of `stream`, or all it has, and a stream that still starts with them.
pub(crate) fn peek(mut stream: Stream<'_>, count: u64) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    stream.by_ref().take(count).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// The text that `stream` holds, whatever its compression and encoding.
pub(crate) fn text_of(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    encoding::ascii_compatible(compression::decompressed(stream)?)
}

/// Text that has been fetched but not yet parsed.
pub(crate) struct Window<'a> {
    stream: Stream<'a>,
    bytes: Vec<u8>,
    start: usize,
}

impl<'a> Window<'a> {
    /// A window on the first piece of the text that `stream` holds.
    pub fn new(stream: Stream<'a>) -> io::Result<Self> {
        let mut window = Self { stream: text_of(stream)?, bytes: Vec::new(), start: 0 };
        window.fetch()?;
        Ok(window)
    }

    #[inline]
    pub fn pending(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    /// Hands out the next `count` pending bytes.
    #[inline]
    pub fn take(&mut self, count: usize) -> &[u8] {
        self.start += count;
        &self.bytes[self.start - count..self.start]
    }

    pub fn is_full(&self) -> bool {
        self.pending().len() >= WINDOW_BYTES
    }

    /// Adds to the pending bytes, or returns false at the end of the text.
    #[cold]
    pub fn fetch(&mut self) -> io::Result<bool> {
        self.bytes.drain(..std::mem::take(&mut self.start));
        self.bytes.reserve(PIECE_BYTES);
        Ok(self.stream.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut self.bytes)? > 0)
    }
}
