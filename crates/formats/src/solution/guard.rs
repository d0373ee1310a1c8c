//! Holds JSON to the limits on a word's length and on nesting, before a parser stores any of it.

use std::io::{self, Read};

use crate::input::Stream;
use crate::limits::{Limit, Limits};

pub(super) struct Guarded<'a> {
    text: Stream<'a>,
    limits: Limits,
    /// The bytes since the last comma outside a string.
    length: u64,
    depth: u64,
    is_in_string: bool,
    is_escaped: bool,
}

impl<'a> Guarded<'a> {
    pub fn new(text: Stream<'a>, limits: Limits) -> Self {
        Self { text, limits, length: 0, depth: 0, is_in_string: false, is_escaped: false }
    }
}

impl Read for Guarded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(buffer)?;
        for &byte in &buffer[..count] {
            self.length += 1;
            match byte {
                _ if self.is_escaped => self.is_escaped = false,
                b'"' => self.is_in_string = !self.is_in_string,
                _ if self.is_in_string => self.is_escaped = byte == b'\\',
                b',' => self.length = 0,
                b'[' | b'{' => {
                    self.depth += 1;
                    self.limits.check(Limit::Nesting, self.depth, || "brackets nest too deep".into())?;
                }
                b']' | b'}' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            self.limits.check(Limit::Line, self.length, || "an entry is longer than allowed".into())?;
        }
        Ok(count)
    }
}
