//! The block structure of a linear program.

use std::collections::BTreeSet;

/// Which block each row of a linear program belongs to. The other rows link the blocks.
///
/// A column belongs to the blocks in whose rows it has entries.
///
/// ```
/// let partition = cutplane_core::Partition::new([None, Some(7), Some(3), Some(7)]);
/// assert_eq!((partition.blocks(), partition.linking_rows()), (2, 1));
/// assert_eq!(partition.block_of(1), Some(1));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Partition {
    blocks: usize,
    of_rows: Vec<Option<usize>>,
}

impl Partition {
    /// From the label of each row's block, or `None` for a linking row. Blocks are numbered in the labels' order.
    pub fn new(labels: impl IntoIterator<Item = Option<usize>>) -> Self {
        let labels: Vec<_> = labels.into_iter().collect();
        let distinct = Vec::from_iter(labels.iter().flatten().copied().collect::<BTreeSet<_>>());
        let of_rows = labels.iter().map(|label| distinct.binary_search(label.as_ref()?).ok()).collect();
        Self { blocks: distinct.len(), of_rows }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.of_rows.len()
    }

    /// The number of blocks. None is empty.
    pub fn blocks(&self) -> usize {
        self.blocks
    }

    /// The number of rows in no block.
    pub fn linking_rows(&self) -> usize {
        self.of_rows.iter().filter(|block| block.is_none()).count()
    }

    /// The block of `row`, from zero, if it is in one.
    pub fn block_of(&self, row: usize) -> Option<usize> {
        self.of_rows.get(row).copied().flatten()
    }
}
