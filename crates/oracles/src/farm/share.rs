//! The chunks that one process holds.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cutplane_core::{Blocks, Deadline, OracleError};
use rayon::prelude::*;

/// What each of some chunks answered, in order.
pub(super) type Answers<B> = Vec<Result<<B as Blocks>::Answer, OracleError>>;

/// Each chunk's number, and its state from its first request on.
pub(super) struct Share<Chunk>(Vec<(usize, Option<Chunk>)>);

impl<Chunk: Send> Share<Chunk> {
    /// Chunks are dealt to the ranks in turn, because neighbours tend to cost alike.
    pub fn new(chunks: usize, rank: usize, ranks: usize) -> Self {
        Self((rank..chunks).step_by(ranks).map(|index| (index, None)).collect())
    }

    pub fn evaluate<B: Blocks<Chunk = Chunk>>(&mut self, blocks: &B, request: &B::Request) -> Answers<B> {
        let answer = |(index, slot): &mut (usize, Option<Chunk>)| {
            // A panic drops the chunk, so nothing sees the state that it left.
            let work = AssertUnwindSafe(|| {
                let mut chunk = slot.take().map_or_else(|| blocks.load(*index), Ok)?;
                let answer = blocks.evaluate(&mut chunk, request);
                *slot = Some(chunk);
                answer
            });
            catch_unwind(work).unwrap_or_else(|cause| {
                let text = cause.downcast_ref::<&str>().copied().or(cause.downcast_ref::<String>().map(String::as_str));
                Err(format!("chunk {index} of the blocks panicked: {}", text.unwrap_or("no message")).into())
            })
        };
        let deadline = Deadline::current();
        self.0.par_iter_mut().with_max_len(1).map(|chunk| deadline.within(|| answer(chunk))).collect()
    }
}
