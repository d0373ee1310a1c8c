//! Text as numbered lines, ended by LF, CRLF or CR.

use crate::error::{Fault, invalid};
use crate::input::{WINDOW_BYTES, Window};

pub(crate) struct Lines<'a> {
    window: Window<'a>,
    number: u64,
}

impl<'a> Lines<'a> {
    pub fn new(window: Window<'a>) -> Self {
        Self { window, number: 0 }
    }

    /// The number of the line last read, if there was one.
    pub fn number(&self) -> Option<u64> {
        (self.number > 0).then_some(self.number)
    }

    /// The next line, without its ending, and its number.
    #[inline]
    pub fn next(&mut self) -> Result<Option<(&[u8], u64)>, Fault> {
        let (length, ending) = loop {
            let pending = self.window.pending();
            let end = memchr::memchr2(b'\n', b'\r', pending);
            match end.map(|end| (end, &pending[end..])) {
                Some((end, [b'\r', b'\n', ..])) => break (end, 2),
                Some((end, [b'\n', ..] | [b'\r', _, ..])) => break (end, 1),
                _ if self.window.is_full() => {
                    self.number += 1;
                    return Err(invalid!("the line is longer than {WINDOW_BYTES} bytes: is this a text file?"));
                }
                _ => {}
            }
            if !self.window.fetch()? {
                match (end, self.window.pending().len()) {
                    (Some(end), _) => break (end, 1),
                    (None, 0) => return Ok(None),
                    (None, length) => break (length, 0),
                }
            }
        };
        self.number += 1;
        Ok(Some((&self.window.take(length + ending)[..length], self.number)))
    }
}
