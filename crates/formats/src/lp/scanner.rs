//! A position in the text of an LP file, moved past blanks and comments.
//!
//! Some writers put a whole objective on one line, so no line is ever held whole.

use crate::blanks::is_blank;
use crate::encoding::decode;
use crate::error::{Fault, invalid};
use crate::limits::Limit;
use crate::warnings::Warnings;
use crate::window::Window;

/// How many bytes of whole words are in view from each token on, unless the text ends sooner.
const LOOKAHEAD: usize = 1 << 12;

pub(super) struct Scanner<'a> {
    window: Window<'a>,
    at: usize,
    /// From here on, too little of the window is left.
    refill_at: usize,
    /// The line of the position, from one.
    pub line: u64,
    /// The blanks between the start of the line and the position, if nothing else stands there.
    pub indent: Option<usize>,
    /// What a comment `\Problem name:` gave.
    pub title: String,
    /// Whether a comment showed that Gurobi wrote the file. Its names end only at blanks.
    pub is_gurobi: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(window: Window<'a>) -> Self {
        let refill_at = refill_point(&window);
        Self { window, at: 0, refill_at, line: 1, indent: Some(0), title: String::new(), is_gurobi: false }
    }

    /// The text in view, from the position on.
    #[inline(always)]
    pub fn rest(&self) -> &[u8] {
        &self.window.text()[self.at..]
    }

    /// Moves past `count` bytes of one line.
    #[inline(always)]
    pub fn pass(&mut self, count: usize) {
        self.at += count;
        self.indent = None;
    }

    /// Moves to the next token, or to the end of the text.
    #[inline(always)]
    pub fn seek_token(&mut self, warnings: &mut Warnings) -> Result<(), Fault> {
        loop {
            self.refill()?;
            match *self.rest() {
                [byte, ..] if is_blank(byte) => self.step(),
                [b'\\', ..] => self.skip_comment(warnings)?,
                [b'/', b'*', ..] => self.skip_block(b"*/")?,
                _ => return Ok(()),
            }
        }
    }

    #[inline(always)]
    fn step(&mut self) {
        if matches!(self.rest(), [b'\n' | b'\r', ..]) && !self.rest().starts_with(b"\r\n") {
            (self.line, self.indent) = (self.line + 1, Some(0));
        } else if let Some(indent) = &mut self.indent {
            *indent += 1;
        }
        self.at += 1;
    }

    /// A backslash hides the rest of its line. `\*` hides more lines only if the next backslash is that of a `*\`.
    #[cold]
    fn skip_comment(&mut self, warnings: &mut Warnings) -> Result<(), Fault> {
        let ahead = &self.rest()[1..self.rest().len().min(LOOKAHEAD)];
        let comment = first_line(ahead);
        let next_backslash = memchr::memchr(b'\\', ahead);
        match next_backslash.filter(|&end| end > 1 && ahead[0] == b'*' && ahead[end - 1] == b'*') {
            Some(end) if end > comment.len() => return self.skip_block(b"*\\"),
            Some(end) if !matches!(comment[end + 1..].trim_ascii(), [] | [b'\\', ..]) => {
                let message = "the text after *\\ is left out: a comment runs to the end of its line";
                warnings.add("comments with text after their end", Some(self.line), || message.to_owned());
            }
            _ => {}
        }
        let is_gurobi = comment.trim_ascii().starts_with(b"LP format - for model browsing");
        if let Some(title) = comment.trim_ascii().strip_prefix(b"Problem name:") {
            self.title = decode(title.trim_ascii()).into_owned();
        }
        self.is_gurobi |= is_gurobi;
        while !matches!(self.rest(), [] | [b'\n' | b'\r', ..]) {
            self.at += 1;
            self.refill()?;
        }
        Ok(())
    }

    #[cold]
    fn skip_block(&mut self, end: &[u8; 2]) -> Result<(), Fault> {
        let first_line = self.line;
        self.at += 2;
        while !self.rest().starts_with(end) {
            if self.rest().is_empty() {
                return Err(invalid!("the comment that opens in line {first_line} never closes: is the file cut off?"));
            }
            self.step();
            self.refill()?;
        }
        self.at += 2;
        Ok(())
    }

    #[inline(always)]
    fn refill(&mut self) -> Result<(), Fault> {
        if self.at < self.refill_at { Ok(()) } else { self.slide() }
    }

    #[cold]
    fn slide(&mut self) -> Result<(), Fault> {
        while self.at >= self.refill_at {
            let length = self.rest().len().saturating_sub(LOOKAHEAD) as u64;
            self.window.limits().check(Limit::Line, length, || "a word is longer than allowed".into())?;
            self.window.slide(std::mem::take(&mut self.at))?;
            self.refill_at = refill_point(&self.window);
        }
        Ok(())
    }
}

fn refill_point(window: &Window) -> usize {
    match window.is_last() {
        true => usize::MAX,
        false => window.partial_word().unwrap_or(window.text().len()).saturating_sub(LOOKAHEAD),
    }
}

pub(super) fn first_line(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())]
}
