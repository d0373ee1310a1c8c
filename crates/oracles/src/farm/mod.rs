//! Evaluates the chunks of a separable oracle in parallel.

use cutplane_core::{Blocks, OracleError};
use rayon::prelude::*;

/// Puts each request to every chunk of some [`Blocks`], on the current rayon pool.
pub struct Farm<B: Blocks> {
    blocks: B,
    /// Each chunk's state, from its first request on.
    chunks: Vec<Option<B::Chunk>>,
}

impl<B: Blocks> Farm<B> {
    /// A farm on this machine.
    pub fn new(blocks: B) -> Self {
        Self { chunks: (0..blocks.chunks()).map(|_| None).collect(), blocks }
    }

    /// What it evaluates.
    pub fn blocks(&self) -> &B {
        &self.blocks
    }

    /// The answer of every chunk, in order, or the error of the first that failed.
    pub fn evaluate(&mut self, request: &B::Request) -> Result<Vec<B::Answer>, OracleError> {
        let answer = |(index, slot): (usize, &mut Option<B::Chunk>)| {
            let chunk = match slot {
                Some(chunk) => chunk,
                None => slot.insert(self.blocks.load(index)?),
            };
            self.blocks.evaluate(chunk, request)
        };
        let answers: Vec<_> = self.chunks.par_iter_mut().enumerate().with_max_len(1).map(answer).collect();
        answers.into_iter().collect()
    }
}
