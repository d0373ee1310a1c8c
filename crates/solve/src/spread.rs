//! Where the blocks of a decomposition are evaluated.

use std::sync::Arc;
use std::time::Duration;

use cutplane_core::{Blocks, Cluster};
use cutplane_oracles::Farm;

use crate::{Options, SolveError};

/// The options that concern blocks.
#[derive(Clone, Default)]
pub(crate) struct Spread {
    cluster: Option<Arc<dyn Cluster>>,
    observer: Option<Arc<dyn Fn(Duration) + Send + Sync>>,
}

impl Spread {
    /// Whether this is a rank of a cluster other than the leader.
    pub fn is_follower(&self) -> bool {
        self.cluster.as_ref().is_some_and(|cluster| cluster.rank() != 0)
    }
}

impl Options {
    /// Spreads the blocks of a decomposition over `cluster`.
    ///
    /// Every rank makes the same call on the same model. Rank 0 gets the answer; the others evaluate their blocks
    /// for it, and then return [`SolveError::Served`]. A problem without blocks ignores the cluster.
    pub fn with_cluster(mut self, cluster: Arc<dyn Cluster>) -> Self {
        self.spread.cluster = Some(cluster);
        self
    }

    /// Calls `observer` with the wall time of each pass over the blocks of a decomposition, messages included.
    pub fn with_block_observer(mut self, observer: impl Fn(Duration) + Send + Sync + 'static) -> Self {
        self.spread.observer = Some(Arc::new(observer));
        self
    }

    /// The farm that evaluates `blocks`. A solve opens one, before it does any other lengthy work.
    pub(crate) fn farm<B: Blocks>(&self, mut blocks: B) -> Result<Farm<B>, SolveError> {
        let farm = match &self.spread.cluster {
            None => Farm::new(blocks),
            Some(cluster) if cluster.rank() == 0 => Farm::lead(blocks, Arc::clone(cluster)),
            Some(cluster) => {
                let served = Farm::serve(&mut blocks, cluster.as_ref());
                return Err(served.map_or_else(SolveError::Cluster, |()| SolveError::Served));
            }
        };
        Ok(farm.with_observer(self.spread.observer.clone()))
    }
}
