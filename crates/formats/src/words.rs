//! Text as words parted by any white space, for formats in which line breaks mean nothing.

use memchr::memchr_iter;

use crate::error::Fault;
use crate::limits::{Limit, Limits};
use crate::number::parse_packed_digits;
use crate::window::Window;

pub(crate) struct Words<'a> {
    window: Window<'a>,
    /// The index in the window of the next word.
    next: usize,
    /// The line ends before the window.
    passed: LineEnds,
    /// The line of the last word before the window.
    passed_word_line: Option<u64>,
}

/// Both are counted, so that LF, CRLF and CR each end one line.
#[derive(Clone, Copy, Default)]
struct LineEnds {
    line_feeds: usize,
    carriage_returns: usize,
}

impl LineEnds {
    fn after(self, text: &[u8]) -> Self {
        Self {
            line_feeds: self.line_feeds + memchr_iter(b'\n', text).count(),
            carriage_returns: self.carriage_returns + memchr_iter(b'\r', text).count(),
        }
    }

    fn line(self) -> u64 {
        1 + self.line_feeds.max(self.carriage_returns) as u64
    }
}

impl<'a> Words<'a> {
    pub fn new(window: Window<'a>) -> Self {
        Self { window, next: 0, passed: LineEnds::default(), passed_word_line: None }
    }

    pub fn limits(&self) -> &Limits {
        self.window.limits()
    }

    /// The line of the word last read, if there was one.
    pub fn line(&self) -> Option<u64> {
        match self.next.checked_sub(1).and_then(|last| self.window.word(last)) {
            Some(word) => Some(self.passed.after(&self.window.text()[..word.start]).line()),
            None => self.passed_word_line,
        }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<&[u8]>, Fault> {
        loop {
            if let Some(word) = self.window.word(self.next) {
                self.next += 1;
                self.check_length(word.len())?;
                return Ok(Some(&self.window.text()[word]));
            }
            if self.window.is_last() {
                return Ok(None);
            }
            self.slide()?;
        }
    }

    /// Reads up to `count` numbers from 1 to `most` at speed, and appends each, less one, to `indices`.
    ///
    /// It stops at anything else, at a number that is not plain digits, and near the end of the window.
    #[inline]
    pub fn take_plain_indices(&mut self, count: usize, most: usize, indices: &mut Vec<u32>) {
        let (text, before) = (self.window.text(), indices.len());
        indices.extend(self.window.words_from(self.next).iter().take(count).map_while(|&[start, end]| {
            let (bytes, length) = (text.get(start as usize..)?.first_chunk()?, (end - start) as usize);
            let number = (length <= bytes.len()).then(|| parse_packed_digits(u64::from_le_bytes(*bytes), length))??;
            (1..=most as u64).contains(&number).then(|| number as u32 - 1)
        }));
        self.next += indices.len() - before;
    }

    #[inline(always)]
    fn check_length(&self, length: usize) -> Result<(), Fault> {
        Ok(self.limits().check(Limit::Line, length as u64, || "a word is longer than allowed".into())?)
    }

    #[cold]
    fn slide(&mut self) -> Result<(), Fault> {
        let text = self.window.text();
        let (finished, kept) = text.split_at(self.window.partial_word().unwrap_or(text.len()));
        (self.passed_word_line, self.passed, self.next) = (self.line(), self.passed.after(finished), 0);
        if let Err(fault) = self.check_length(kept.len()) {
            self.passed_word_line = Some(self.passed.line());
            return Err(fault);
        }
        Ok(self.window.slide(finished.len())?)
    }
}
