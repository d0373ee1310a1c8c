//! Text as numbered lines, ended by LF, CRLF or CR, and split into words.

use std::ops::Range;

use crate::error::Fault;
use crate::limits::{Limit, Limits};
use crate::window::Window;

/// A line without its ending.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a, 'w> {
    pub text: &'a [u8],
    /// As many of its words as there was room for.
    pub words: &'w [&'a [u8]],
    /// From one.
    pub number: u64,
}

pub(crate) struct Lines<'a> {
    window: Window<'a>,
    /// Where in the window the next line starts.
    start: usize,
    /// The index in the window of the next word.
    next_word: usize,
    /// The index in the window of the next line break.
    next_break: usize,
    number: u64,
}

impl<'a> Lines<'a> {
    pub fn new(window: Window<'a>) -> Self {
        Self { window, start: 0, next_word: 0, next_break: 0, number: 0 }
    }

    pub fn limits(&self) -> &Limits {
        self.window.limits()
    }

    /// The number of the line last read, if there was one.
    pub fn number(&self) -> Option<u64> {
        (self.number > 0).then_some(self.number)
    }

    /// The next line, with its first words put in `room`.
    #[inline(always)]
    pub fn next<'t, 'w>(&'t mut self, room: &'w mut [&'t [u8]]) -> Result<Option<Line<'t, 'w>>, Fault> {
        let line = loop {
            match self.take_line() {
                Some(line) => break line,
                None if self.window.is_last() => return Ok(None),
                None => self.slide()?,
            }
        };
        self.check_length(line.len())?;
        let (text, mut count) = (self.window.text(), 0);
        while let Some(word) = self.window.word(self.next_word + count).filter(|word| word.start < line.end) {
            if let Some(slot) = room.get_mut(count) {
                *slot = &text[word];
            }
            count += 1;
        }
        self.next_word += count;
        self.number += 1;
        Ok(Some(Line { text: &text[line], words: &room[..count.min(room.len())], number: self.number }))
    }

    /// Where the next line lies, if the window holds all of it and its ending.
    #[inline(always)]
    fn take_line(&mut self) -> Option<Range<usize>> {
        let (start, end) = (self.start, self.window.line_break(self.next_break)?);
        let ending = match self.window.text()[end..] {
            [b'\r'] => return None,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        self.start = end + ending;
        self.next_break += ending;
        Some(start..end)
    }

    #[inline(always)]
    fn check_length(&mut self, length: usize) -> Result<(), Fault> {
        if length as u64 > self.limits().get(Limit::Line) {
            self.number += 1;
            return Err(self.limits().excess(Limit::Line, "the line is longer than allowed").into());
        }
        Ok(())
    }

    #[cold]
    fn slide(&mut self) -> Result<(), Fault> {
        // The last byte may be a carriage return.
        self.check_length((self.window.text().len() - self.start).saturating_sub(1))?;
        (self.next_word, self.next_break) = (0, 0);
        Ok(self.window.slide(std::mem::take(&mut self.start))?)
    }
}
