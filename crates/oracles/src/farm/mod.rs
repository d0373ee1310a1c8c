//! Evaluates the chunks of a separable oracle in parallel, on threads and on the ranks of a cluster.

mod followers;
mod loaded;
mod share;
mod submodel;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::{Duration, Instant};

use cutplane_core::{Blocks, Cluster, OracleError};

use followers::Followers;
pub(crate) use loaded::LoadedBlocks;
pub use loaded::{Block, ModelBlocks};
use share::Share;
pub use submodel::Submodel;

/// Puts each request to every chunk of some [`Blocks`], on the current rayon pool.
pub struct Farm<B: Blocks> {
    blocks: B,
    own: Share<B::Chunk>,
    followers: Option<Followers>,
    observer: Option<Arc<dyn Fn(Duration) + Send + Sync>>,
}

impl<B: Blocks> Farm<B> {
    /// A farm on this machine.
    pub fn new(blocks: B) -> Self {
        Self { own: Share::new(blocks.chunks(), 0, 1), blocks, followers: None, observer: None }
    }

    /// A farm on rank 0 of `cluster`, whose other ranks must [`serve`](Self::serve) the same blocks.
    pub fn lead(blocks: B, cluster: Arc<dyn Cluster>) -> Self {
        let own = Share::new(blocks.chunks(), 0, cluster.ranks());
        Self { own, blocks, followers: Some(Followers::new(cluster)), observer: None }
    }

    /// Evaluates this rank's chunks for the leader, until the leader drops its farm.
    pub fn serve(blocks: &mut B, cluster: &dyn Cluster) -> Result<(), OracleError> {
        blocks.retain(&|chunk| chunk % cluster.ranks() == cluster.rank());
        followers::serve(blocks, cluster)
    }

    /// Tells `observer` the wall time of each request, messages included.
    pub fn with_observer(self, observer: Option<Arc<dyn Fn(Duration) + Send + Sync>>) -> Self {
        Self { observer, ..self }
    }

    /// What it evaluates.
    pub fn blocks(&self) -> &B {
        &self.blocks
    }

    /// The answer of every chunk, in order, or the error of the first that failed or panicked.
    pub fn evaluate(&mut self, request: &B::Request) -> Result<Vec<B::Answer>, OracleError> {
        let started = Instant::now();
        let mut own = || self.own.evaluate(&self.blocks, request);
        let answers = match &self.followers {
            Some(followers) => followers.evaluate::<B>(self.blocks.chunks(), request, own)?,
            None => own(),
        };
        self.observer.iter().for_each(|observer| observer(started.elapsed()));
        answers.into_iter().collect()
    }
}
