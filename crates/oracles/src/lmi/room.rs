//! The dense matrices that a call of the oracle holds.

use super::LmiOracle;

/// A search holds about this many bases of a cut's order: Lanczos's two, the history's two, and the cut's own.
const BASES: f64 = 5.0;
/// The oracle and the method each hold a semidefinite cut.
const CUT_COPIES: f64 = 2.0;

impl LmiOracle<'_> {
    /// About how many numbers its dense matrices hold at their largest, if queries take `semidefinite` cuts or not.
    pub fn footprint(&self, semidefinite: bool) -> f64 {
        let blocks = self.model.blocks().iter().enumerate().filter(|(_, block)| !block.is_diagonal());
        let numbers = blocks.map(|(index, block)| {
            let width = self.sizes(index).1.min(block.order()) as f64;
            let matrices = if semidefinite { CUT_COPIES * (block.terms().len() + 1) as f64 } else { 0.0 };
            width * (BASES * block.order() as f64 + matrices * width)
        });
        numbers.sum()
    }
}
