//! A window that slides over a file's text, so that the whole is never held.

use std::io::{self, Read};
use std::ops::Range;

use crate::blanks::Outline;
use crate::input::{Stream, text_of};
use crate::limits::{Limit, Limits};
use crate::meter::Appetite;

/// Text is fetched in pieces that stay in the processor's cache until they are parsed.
const PIECE_BYTES: usize = 1 << 16;

/// A stretch of a text, and its words. The text ends in a line feed, even if the file does not.
pub(crate) struct Window<'a> {
    stream: Stream<'a>,
    text: Vec<u8>,
    outline: Outline,
    is_last: bool,
    limits: Limits,
}

impl<'a> Window<'a> {
    /// A window on the first piece of the text that `stream` holds.
    pub fn new(stream: Stream<'a>, limits: Limits, appetite: Appetite) -> io::Result<Self> {
        let mut window = Self {
            stream: text_of(stream, limits, appetite)?,
            text: Vec::new(),
            outline: Outline::default(),
            is_last: false,
            limits,
        };
        window.slide(0)?;
        Ok(window)
    }

    #[inline]
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Where the word of this `index` lies, if the window holds all of it.
    #[inline]
    pub fn word(&self, index: usize) -> Option<Range<usize>> {
        self.outline.word_edges.as_chunks().0.get(index).map(|&[start, end]| start as usize..end as usize)
    }

    /// The start and end of each whole word from this `index` on.
    #[inline]
    pub fn words_from(&self, index: usize) -> &[[u32; 2]] {
        &self.outline.word_edges.as_chunks().0[index..]
    }

    /// Where the word starts that the end of the window cuts short, if there is one.
    pub fn partial_word(&self) -> Option<usize> {
        self.outline.word_edges.as_chunks::<2>().1.first().map(|&start| start as usize)
    }

    /// Where the line feed or carriage return of this `index` lies, if the window holds it.
    #[inline]
    pub fn line_break(&self, index: usize) -> Option<usize> {
        self.outline.line_breaks.get(index).map(|&offset| offset as usize)
    }

    /// Whether the window reaches the end of the text.
    pub fn is_last(&self) -> bool {
        self.is_last
    }

    /// Drops the first `count` bytes and fetches another piece.
    pub fn slide(&mut self, count: usize) -> io::Result<()> {
        self.text.drain(..count);
        // A long line doubles the window, up to the limit, so that it is outlined only a few times.
        let (kept, longest) = (self.text.len(), self.limits.get(Limit::Line) as usize);
        let piece = kept.min(longest.saturating_sub(kept)).max(PIECE_BYTES);
        self.text.reserve(piece);
        self.is_last = self.stream.by_ref().take(piece as u64).read_to_end(&mut self.text)? < piece;
        if self.is_last && self.text.last().is_some_and(|&byte| byte != b'\n') {
            self.text.push(b'\n');
        }
        self.outline.redraw(&self.text);
        Ok(())
    }
}
