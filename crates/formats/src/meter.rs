//! Holds a stream to the limits on size and expansion.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

use crate::input::Stream;
use crate::limits::{Excess, Limit, Limits};

/// gzip cannot pass 1032 to one, so its bombs expand no more than a repetitive model does under the other methods.
const GZIP_DIVISOR: u64 = 10;

/// How much memory a format's reader takes for each byte of text.
#[derive(Clone, Copy)]
pub(crate) enum Appetite {
    /// At most about five bytes.
    Lean,
    /// Up to twenty.
    Middling,
    /// Up to fifty.
    Hungry,
}

impl Appetite {
    /// So much text may come from any compressed file, since reading it takes under 200 MB.
    fn free_bytes(self) -> u64 {
        match self {
            Self::Lean => 32 << 20,
            Self::Middling => 6 << 20,
            Self::Hungry => 2 << 20,
        }
    }
}

/// Knows how much of a compressed stream has been used, and so how much text it may have given.
#[derive(Clone)]
pub(crate) struct Meter {
    limits: Limits,
    appetite: Appetite,
    is_gzip: bool,
    compressed: Rc<Cell<u64>>,
}

impl Meter {
    pub fn new(limits: Limits, appetite: Appetite, is_gzip: bool) -> Self {
        Self { limits, appetite, is_gzip, compressed: Rc::default() }
    }

    /// The compressed `stream`, of which it counts what a decoder uses.
    pub fn counting<'a>(&self, stream: Stream<'a>) -> Counted<'a> {
        Counted { source: BufReader::with_capacity(1 << 16, stream), count: Rc::clone(&self.compressed) }
    }

    /// Refuses so many bytes of `text`, unless text ≤ free + ratio·compressed.
    pub fn check(&self, text: u64) -> Result<(), Excess> {
        let (compressed, ratio) = (self.compressed.get(), self.limits.get(Limit::Expansion));
        let (divisor, note) = if self.is_gzip { (GZIP_DIVISOR, " of gzip, which gets a tenth") } else { (1, "") };
        if text.saturating_sub(self.appetite.free_bytes()) > compressed.saturating_mul(ratio) / divisor {
            let times = text / compressed.max(1);
            let what = format!("{text} bytes of text, {times} times as many, come from {compressed} bytes{note}");
            return Err(self.limits.excess(Limit::Expansion, what));
        }
        Ok(())
    }
}

pub(crate) struct Counted<'a> {
    source: BufReader<Stream<'a>>,
    count: Rc<Cell<u64>>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read(buffer).inspect(|&length| self.count.set(self.count.get() + length as u64))
    }
}

impl BufRead for Counted<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.source.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        self.count.set(self.count.get() + length as u64);
        self.source.consume(length);
    }
}

/// A file's content, which ends in an error once it passes a limit.
pub(crate) struct Bounded<'a> {
    content: Stream<'a>,
    limits: Limits,
    meter: Option<Meter>,
    length: u64,
}

impl<'a> Bounded<'a> {
    /// `content` has a `meter` if it was compressed.
    pub fn new(content: Stream<'a>, limits: Limits, meter: Option<Meter>) -> Self {
        Self { content, limits, meter, length: 0 }
    }
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.content.read(buffer)?;
        self.length += count as u64;
        self.limits.check(Limit::Size, self.length, || format!("the text has at least {} bytes", self.length))?;
        self.meter.iter().try_for_each(|meter| meter.check(self.length))?;
        Ok(count)
    }
}
