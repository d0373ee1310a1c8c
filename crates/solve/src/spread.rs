//! Where the blocks of a decomposition are evaluated.

use cutplane_core::Blocks;
use cutplane_oracles::Farm;

use crate::{Options, SolveError};

impl Options {
    /// The farm that evaluates `blocks`. A solve opens one, before it does any other lengthy work.
    pub(crate) fn farm<B: Blocks>(&self, blocks: B) -> Result<Farm<B>, SolveError> {
        Ok(Farm::new(blocks))
    }
}
