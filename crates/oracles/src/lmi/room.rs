//! How large a block's cuts are, and what they cost.

use cutplane_core::LmiBlock;
use cutplane_linalg::memory;

use super::LmiOracle;
use super::subspace::SPARE_VECTORS;

/// A semidefinite cut has room for this many sets of eigenvectors, and its order lies within these limits.
const SETS_IN_CUT: usize = 6;
const CUT_ORDERS: (usize, usize) = (64, 150);
/// A Newton step on a block of order `k` takes about this many times `k³` operations, and holds so many such matrices.
const STEP_COST: f64 = 30.0;
const STEP_MATRICES: f64 = 20.0;
/// An operation on a sparse entry takes as long as this many dense ones.
const ENTRY_COST: f64 = 16.0;
/// A subspace settles in about this many masters, where a whole block needs one.
const MASTERS: f64 = 20.0;
/// A search holds about this many bases of a cut's order: Lanczos's two, the history's two, and the cut's own.
const BASES: f64 = 5.0;
/// The oracle and the method hold about this many copies of a projected matrix between them.
const CUT_COPIES: f64 = 3.0;

/// Some optimal dual matrix has a rank of at most `√(2m)`, for `m` variables.
pub(super) fn eigenvectors(block: &LmiBlock) -> usize {
    (2 * block.terms().len()).isqrt() + SPARE_VECTORS
}

pub(super) fn cut_order(eigenvectors: usize) -> usize {
    (SETS_IN_CUT * eigenvectors).clamp(CUT_ORDERS.0, CUT_ORDERS.1)
}

/// Whether one master on the whole `block` fits in memory, and takes fewer operations than many on dense projections.
pub(super) fn pays_whole(block: &LmiBlock) -> bool {
    let step = |order: f64, entries: &[f64]| {
        let all: f64 = entries.iter().sum();
        let schur = |own: &f64| {
            (2.0 * order * order * order.min(2.0 * own) + ENTRY_COST * all / 2.0).min(ENTRY_COST * own * all)
        };
        STEP_COST * order.powi(3) + entries.iter().map(schur).sum::<f64>()
    };
    let (order, width) = (block.order() as f64, cut_order(eigenvectors(block)).max(2 * eigenvectors(block)) as f64);
    let entries = Vec::from_iter(block.terms().iter().map(|term| term.1.entries().len() as f64));
    step(order, &entries) <= MASTERS * step(width, &vec![width * width / 2.0; entries.len()])
        && memory::fits(STEP_MATRICES * order * order)
}

impl LmiOracle<'_> {
    /// About how many numbers its dense matrices hold at their largest, if queries take `semidefinite` cuts or not.
    pub fn footprint(&self, semidefinite: bool) -> f64 {
        let blocks = self.model.blocks().iter().enumerate().filter(|(_, block)| !block.is_diagonal());
        let numbers = blocks.map(|(index, block)| {
            let width = self.sizes(index).1.min(block.order()) as f64;
            let projected =
                if width < block.order() as f64 { CUT_COPIES * (block.terms().len() + 1) as f64 } else { 0.0 };
            let matrices = if semidefinite { STEP_MATRICES + projected } else { 0.0 };
            width * (BASES * block.order() as f64 + matrices * width)
        });
        numbers.sum()
    }
}
