//! The seam at which the blocks of a separable oracle are spread over threads and machines.

use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::OracleError;

/// Work that falls into independent chunks of blocks.
///
/// The chunks are fixed by the model, never by the number of threads, and each keeps its own warm state. So a run
/// gives the same bits however they are spread.
pub trait Blocks: Sync {
    /// What a chunk keeps between requests: its subproblems and their bases.
    type Chunk: Send;
    /// What every chunk is asked.
    type Request: Serialize + DeserializeOwned + Sync;
    /// What one chunk answers.
    type Answer: Serialize + DeserializeOwned + Send;

    /// The number of chunks.
    fn chunks(&self) -> usize;

    /// Lets go of the data of the chunks that this process will never load.
    fn retain(&mut self, _is_own: &dyn Fn(usize) -> bool) {}

    /// Builds the state of chunk number `index`, on the machine that will evaluate it.
    fn load(&self, index: usize) -> Result<Self::Chunk, OracleError>;

    /// Answers `request` for one chunk.
    fn evaluate(&self, chunk: &mut Self::Chunk, request: &Self::Request) -> Result<Self::Answer, OracleError>;
}

/// Processes that share the chunks of some [`Blocks`]. Rank 0 leads, and the others talk only to it.
///
/// Messages between two ranks arrive in order. Neither call may wait for ever on a rank that has gone.
pub trait Cluster: Send + Sync {
    /// The number of this process, from zero.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn ranks(&self) -> usize;

    /// Sends `message` to each of these ranks.
    fn send(&self, to: Range<usize>, message: &[u8]) -> Result<(), OracleError>;

    /// Waits for the next message of this rank.
    fn receive(&self, from: usize) -> Result<Vec<u8>, OracleError>;
}
