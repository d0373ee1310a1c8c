//! From a path to a stream of text.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use crate::error::{Fault, ReadError};
use crate::limits::{Limit, Limits};
use crate::meter::Appetite;
use crate::{compression, encoding};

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

/// Like [`open`], but a file that is too large as it lies is refused unread.
pub(crate) fn open_within(path: &Path, limits: &Limits) -> Result<(Stream<'static>, String), ReadError> {
    let (stream, name) = open(path)?;
    let length = path.metadata().ok().filter(|_| path != Path::new("-")).map_or(0, |metadata| metadata.len());
    let fits = limits.check(Limit::Size, length, || format!("the file has {length} bytes"));
    fits.map_err(|excess| Fault::from(excess).at(&name, None))?;
    Ok((stream, name))
}

/// The first `count` bytes of `stream`, or all it has, and a stream that still starts with them.
pub(crate) fn peek(mut stream: Stream<'_>, count: u64) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    stream.by_ref().take(count).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// The text that `stream` holds, whatever its compression and encoding.
pub(crate) fn text_of(stream: Stream<'_>, limits: Limits, appetite: Appetite) -> io::Result<Stream<'_>> {
    let text = encoding::ascii_compatible(compression::decompressed(stream, limits, appetite)?)?;
    Ok(Box::new(encoding::WithoutEndMarks(text)))
}
