//! Blocks that have their own matrices, kept loaded and warm while their model changes.
//!
//! The leader holds every block, and each other rank only its own. A block that has changed travels whole in the next
//! request.

use std::collections::BTreeSet;
use std::sync::Arc;

use cutplane_core::{Blocks, Deadline, OracleError, Subproblem, SubproblemSolver, Unfinished};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Farm, Submodel};

/// Blocks are gathered into about this many chunks at most, of at least this many rows and columns each.
const MOST_CHUNKS: usize = 1024;
const LEAST_CHUNK_SIZE: usize = 16;

/// A subproblem, and how it answers the master.
pub trait Block: Clone + PartialEq + Serialize + DeserializeOwned + Send + Sync {
    /// What the master asks every block.
    type Request: Serialize + DeserializeOwned + Sync;
    /// What this one answers.
    type Answer: Serialize + DeserializeOwned + Send;

    /// Its rows and columns.
    fn own(&self) -> &Submodel;

    /// Answers `request` with the `subproblem` into which those were loaded.
    fn answer(&self, subproblem: &mut dyn Subproblem, request: &Self::Request) -> Result<Self::Answer, OracleError>;
}

/// The blocks of a model as they first were, as work for a [`Farm`].
pub struct ModelBlocks<B> {
    blocks: Vec<Option<Arc<B>>>,
    /// Each chunk's first block. The last chunk also takes any that are added.
    starts: Vec<usize>,
    solver: Arc<dyn SubproblemSolver>,
}

/// A request, with the number of blocks and those that the chunks must replace first.
#[derive(Serialize, Deserialize)]
pub struct Amended<B, R> {
    count: usize,
    replaced: Vec<(usize, B)>,
    request: R,
}

/// A block, and its subproblem from its first request on.
type Slot<B> = (Arc<B>, Option<Box<dyn Subproblem>>);

/// A chunk's blocks.
pub struct Chunk<B> {
    first: usize,
    end: usize,
    loaded: Vec<Slot<B>>,
}

impl<B: Block> ModelBlocks<B> {
    /// Gathers `blocks` into chunks, which `solver` will load.
    pub fn new(blocks: Vec<B>, solver: Arc<dyn SubproblemSolver>) -> Self {
        let least = LEAST_CHUNK_SIZE.max(blocks.iter().map(|block| block.own().size()).sum::<usize>() / MOST_CHUNKS);
        let (mut starts, mut size) = (vec![0], 0);
        for (index, block) in blocks.iter().enumerate() {
            if size >= least {
                starts.push(index);
                size = 0;
            }
            size += block.own().size();
        }
        Self { blocks: blocks.into_iter().map(|block| Some(Arc::new(block))).collect(), starts, solver }
    }

    fn reload(&self, block: &B, old: Option<Box<dyn Subproblem>>) -> Result<Box<dyn Subproblem>, OracleError> {
        let mut subproblem = self.solver.load(&block.own().program()?)?;
        old.and_then(|old| old.basis()).inspect(|basis| subproblem.start_from(basis));
        Ok(subproblem)
    }
}

impl<B: Block> Blocks for ModelBlocks<B> {
    type Chunk = Chunk<B>;
    type Request = Amended<B, B::Request>;
    type Answer = Vec<B::Answer>;

    fn chunks(&self) -> usize {
        self.starts.len()
    }

    fn retain(&mut self, is_own: &dyn Fn(usize) -> bool) {
        for (index, block) in self.blocks.iter_mut().enumerate() {
            block.take_if(|_| !is_own(self.starts.partition_point(|&start| start <= index) - 1));
        }
    }

    fn load(&self, index: usize) -> Result<Chunk<B>, OracleError> {
        let (first, end) = (self.starts[index], self.starts.get(index + 1).copied().unwrap_or(usize::MAX));
        let blocks = self.blocks[first..end.min(self.blocks.len())].iter().flatten();
        Ok(Chunk { first, end, loaded: blocks.map(|block| (Arc::clone(block), None)).collect() })
    }

    fn evaluate(&self, chunk: &mut Chunk<B>, amended: &Self::Request) -> Result<Self::Answer, OracleError> {
        let own = chunk.first..chunk.end.min(amended.count);
        chunk.loaded.truncate(own.len());
        for (index, block) in amended.replaced.iter().filter(|(index, _)| own.contains(index)) {
            match chunk.loaded.get_mut(index - own.start) {
                Some((old, _)) if **old == *block => {}
                Some((old, subproblem)) => {
                    *subproblem = Some(self.reload(block, subproblem.take())?);
                    *old = Arc::new(block.clone());
                }
                None => chunk.loaded.push((Arc::new(block.clone()), None)),
            }
        }
        let answer = |(block, slot): &mut Slot<B>| {
            Deadline::reached().map(Unfinished).map_or(Ok(()), Err)?;
            let loaded = slot.take().map_or_else(|| self.reload(block, None), Ok);
            let answer = loaded.and_then(|subproblem| block.answer(slot.insert(subproblem).as_mut(), &amended.request));
            answer.map_err(|error| Unfinished::or_blame(format_args!("the block of row {:?}", block.own().name), error))
        };
        chunk.loaded.iter_mut().map(answer).collect()
    }
}

/// The leader's view of the blocks as they are now.
pub(crate) struct LoadedBlocks<B: Block> {
    farm: Farm<ModelBlocks<B>>,
    pub blocks: Vec<Arc<B>>,
    /// Those that have ever changed, and whether every chunk is known to have them.
    changed: BTreeSet<usize>,
    are_delivered: bool,
}

impl<B: Block> LoadedBlocks<B> {
    pub fn new(farm: Farm<ModelBlocks<B>>) -> Self {
        let blocks = farm.blocks().blocks.iter().flatten().cloned().collect();
        Self { farm, blocks, changed: BTreeSet::new(), are_delivered: true }
    }

    pub fn replace(&mut self, blocks: Vec<B>) {
        let is_new = |&index: &usize| self.blocks.get(index).is_none_or(|old| **old != blocks[index]);
        self.changed.extend((0..blocks.len()).filter(is_new));
        self.blocks = blocks.into_iter().map(Arc::new).collect();
        self.are_delivered = false;
    }

    /// The answer of every block, in order.
    pub fn evaluate(&mut self, request: B::Request) -> Result<Vec<B::Answer>, OracleError> {
        let count = self.blocks.len();
        let undelivered = self.changed.range(..if self.are_delivered { 0 } else { count });
        let replaced = undelivered.map(|&index| (index, B::clone(&self.blocks[index]))).collect();
        let answers = self.farm.evaluate(&Amended { count, replaced, request });
        // A chunk that has failed may have gone back to its first blocks.
        self.are_delivered = answers.is_ok();
        Ok(answers?.into_iter().flatten().collect())
    }
}
