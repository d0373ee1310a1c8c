//! The blocks of the rows, from those of the columns.

use std::collections::BTreeSet;

use cutplane_core::LinearProgram;

/// The block of each row, given each `(column, block)` that is `listed`.
///
/// A row is in a block if all its columns are. A column may be in several; a row that fits several, or none, is in none.
pub(super) fn blocks_of_rows(model: &LinearProgram, listed: &BTreeSet<(usize, usize)>) -> Vec<Option<usize>> {
    let mut fitting: Vec<Option<Vec<usize>>> = vec![None; model.rows()];
    for column in 0..model.columns() {
        let own = || listed.range((column, 0)..(column + 1, 0)).map(|&(_, block)| block).collect();
        for (row, _) in model.matrix().column(column).filter(|(_, entry)| *entry != 0.0) {
            fitting[row].get_or_insert_with(own).retain(|&block| listed.contains(&(column, block)));
        }
    }
    fitting.iter().map(|blocks| if let Some(&[only]) = blocks.as_deref() { Some(only) } else { None }).collect()
}
