//! The blocks into which a linear program falls once some columns are fixed and some rows are shared out.

use cutplane_core::LinearProgram;

/// Neighbouring parts are merged until each has this many entries, which repay a solver and a cut of their own,
pub(crate) const LEAST_ENTRIES: usize = 1000;
/// unless that leaves fewer blocks than this,
const FEWEST_BLOCKS: usize = 16;
/// and until there are at most this many.
const MOST_BLOCKS: usize = 512;
/// A part is minor beside one of this many times its size.
const MINOR: usize = 10;
/// Minor parts join the master if they have at most this many columns for each linking column or other part.
const MINOR_COLUMNS: usize = 4;

/// The linking columns of a linear program, and the block of each other column.
///
/// A row may span blocks. A Benders decomposition then gives each of those a budget of it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Split {
    homes: Vec<Option<usize>>,
    /// The entries and columns of each block.
    pub(crate) sizes: Vec<usize>,
    spanning_rows: usize,
    pub(crate) budgets: usize,
}

impl Split {
    /// The block of each column, from zero, or `None` if it links them.
    pub fn homes(&self) -> &[Option<usize>] {
        &self.homes
    }

    /// The linking columns, in ascending order.
    pub fn linking_columns(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.homes.len()).filter(|&column| self.homes[column].is_none())
    }

    /// The number of blocks.
    pub fn blocks(&self) -> usize {
        self.sizes.len()
    }

    /// The number of rows that hold columns of several blocks.
    pub fn spanning_rows(&self) -> usize {
        self.spanning_rows
    }

    /// What is connected without the linking columns and the rows that `may_span`.
    ///
    /// If it `may_link_more`, a few minor parts join the linking columns: they are a plan's bookkeeping, and no period.
    pub(crate) fn around(model: &LinearProgram, is_linking: &[bool], may_span: &[bool], may_link_more: bool) -> Self {
        let mut homes = connected_parts(model, is_linking, may_span);
        let count = homes.iter().flatten().max().map_or(0, |last| last + 1);
        let (mut sizes, mut columns) = (vec![0; count], vec![0; count]);
        for (column, part) in homes.iter().enumerate().filter_map(|(column, home)| Some((column, (*home)?))) {
            sizes[part] += 1 + model.matrix().column(column).len();
            columns[part] += 1;
        }
        let (total, typical) = (sizes.iter().sum::<usize>(), weighted_median(&sizes));
        let minor = || (0..count).filter(|&part| MINOR * sizes[part] <= typical);
        let others = is_linking.iter().filter(|&&is_linking| is_linking).count().max(count - minor().count());
        let links_minor = may_link_more && minor().map(|part| columns[part]).sum::<usize>() <= MINOR_COLUMNS * others;

        let least = LEAST_ENTRIES.min(total / FEWEST_BLOCKS).max(total / MOST_BLOCKS).max(1);
        let mut merged: Vec<usize> = Vec::new();
        let block_of = |&size: &usize| {
            if links_minor && MINOR * size <= typical {
                return None;
            }
            match merged.last_mut().filter(|last| **last < least) {
                Some(last) => *last += size,
                None => merged.push(size),
            }
            Some(merged.len() - 1)
        };
        let blocks: Vec<Option<usize>> = sizes.iter().map(block_of).collect();
        homes.iter_mut().for_each(|home| *home = home.and_then(|part| blocks[part]));

        let mut meetings = Vec::new();
        for (column, home) in homes.iter().enumerate().filter_map(|(column, home)| Some((column, (*home)?))) {
            meetings
                .extend(model.matrix().column(column).filter(|entry| may_span[entry.0]).map(|entry| (entry.0, home)));
        }
        meetings.retain(|&(row, _)| model.row_lower()[row].is_finite() || model.row_upper()[row].is_finite());
        meetings.sort_unstable();
        meetings.dedup();
        let spans = || meetings.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).filter(|&blocks| blocks > 1);
        Self { homes, sizes: merged, spanning_rows: spans().count(), budgets: spans().sum() }
    }
}

/// The part of each column that does not link, numbered in the order of their first columns.
fn connected_parts(model: &LinearProgram, is_linking: &[bool], may_span: &[bool]) -> Vec<Option<usize>> {
    fn root(parents: &mut [usize], mut column: usize) -> usize {
        while parents[column] != column {
            parents[column] = parents[parents[column]];
            column = parents[column];
        }
        column
    }
    let (mut parents, mut first_in_row) = (Vec::from_iter(0..model.columns()), vec![None; model.rows()]);
    for column in (0..model.columns()).filter(|&column| !is_linking[column]) {
        for (row, _) in model.matrix().column(column).filter(|entry| !may_span[entry.0]) {
            let [one, other] = [column, *first_in_row[row].get_or_insert(column)].map(|j| root(&mut parents, j));
            parents[one.max(other)] = one.min(other);
        }
    }
    let (mut parts, mut count) = (vec![None; model.columns()], 0..);
    for column in (0..model.columns()).filter(|&column| !is_linking[column]) {
        parts[column] = parts[root(&mut parents, column)].or_else(|| count.next());
    }
    parts
}

/// The size of the part that holds the middle entry, with the parts in order of size.
fn weighted_median(sizes: &[usize]) -> usize {
    let (mut sorted, mut left) = (sizes.to_vec(), sizes.iter().sum::<usize>() / 2);
    sorted.sort_unstable();
    let holds_middle = |&size: &usize| left.checked_sub(size).map(|rest| left = rest).is_none();
    sorted.into_iter().find(holds_middle).unwrap_or(0)
}
