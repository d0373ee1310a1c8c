//! Text as words parted by any white space, for formats in which line breaks mean nothing.

use crate::error::{Fault, invalid};
use crate::input::{WINDOW_BYTES, Window};

pub(crate) struct Words<'a> {
    window: Window<'a>,
    line_feeds: u64,
    carriage_returns: u64,
    line: Option<u64>,
}

impl<'a> Words<'a> {
    pub fn new(window: Window<'a>) -> Self {
        Self { window, line_feeds: 0, carriage_returns: 0, line: None }
    }

    /// The line of the word last read, if there was one.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    #[inline]
    pub fn next(&mut self) -> Result<Option<&[u8]>, Fault> {
        if !self.skip_blanks()? {
            return Ok(None);
        }
        self.line = Some(1 + self.line_feeds.max(self.carriage_returns));
        let length = loop {
            if let Some(length) = self.window.pending().iter().position(|&byte| is_blank(byte)) {
                break length;
            }
            if self.window.is_full() {
                return Err(invalid!("a word is longer than {WINDOW_BYTES} bytes: is this a text file?"));
            }
            if !self.window.fetch()? {
                break self.window.pending().len();
            }
        };
        Ok(Some(self.window.take(length)))
    }

    /// Moves to the next word, or returns false if there is none.
    #[inline]
    fn skip_blanks(&mut self) -> Result<bool, Fault> {
        loop {
            match self.window.pending().first().copied() {
                Some(byte) if is_blank(byte) => {
                    self.line_feeds += u64::from(byte == b'\n');
                    self.carriage_returns += u64::from(byte == b'\r');
                    self.window.take(1);
                }
                Some(_) => return Ok(true),
                None if self.window.fetch()? => {}
                None => return Ok(false),
            }
        }
    }
}

/// White space, and the Ctrl-Z with which DOS ended a file.
#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    byte <= b' ' && matches!(byte, b' ' | b'\t'..=b'\r' | 0x1a)
}
