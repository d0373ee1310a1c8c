//! The order in which rows are eliminated, and the columns as cliques in that order.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use crate::Columns;
use crate::columns::RowIndex;

/// The numbers that an entry of the pattern costs: its index, the ordering's copies, and its entry of the factor.
const ENTRY_COST: f64 = 5.0;

/// A fill-reducing order of the rows. It stays valid as columns arrive.
#[derive(Debug)]
pub(super) struct Ordering {
    /// The row at each position, and the position of each row.
    pub rows: Vec<usize>,
    positions: Vec<usize>,
    /// The size of the lower triangle of `V·Vᵀ` when the order was chosen.
    pub pattern_entries: usize,
    /// How many columns have been taken in, and for each position those that begin at it.
    columns: usize,
    pub cliques: Vec<Cliques>,
}

/// Some columns, one after the other and each by ascending position.
#[derive(Debug, Clone, Default)]
pub(super) struct Cliques {
    /// For each entry, its position and its place in the matrix.
    pub entries: Vec<[u32; 2]>,
    /// Each of those positions once.
    pub union: Vec<u32>,
}

impl Ordering {
    /// Approximate minimum degree on the columns that `by_row` lists, or `None` if their pattern has more than `limit`
    /// entries or outgrows memory.
    pub fn new(matrix: &Columns, by_row: &RowIndex, limit: usize) -> Option<Self> {
        let (order, (starts, indices)) = (matrix.rows(), pattern(matrix, by_row, limit)?);
        let (mut rows, mut positions) = (vec![0; order], vec![0; order]);
        let pattern = SymbolicSparseColMatRef::new_unsorted_checked(order, order, &starts, None, &indices);
        let mut scratch = MemBuffer::try_new(amd::order_maybe_unsorted_scratch::<usize>(order, indices.len())).ok()?;
        amd::order_maybe_unsorted(&mut rows, &mut positions, pattern, Default::default(), MemStack::new(&mut scratch))
            .ok()?;
        Some(Self {
            rows,
            positions,
            pattern_entries: indices.len(),
            columns: 0,
            cliques: vec![Cliques::default(); order],
        })
    }

    /// Takes in the new columns, but for those that are `left_out`, in ascending order.
    pub fn extend(&mut self, matrix: &Columns, left_out: &[usize]) {
        let (mut clique, mut grown) = (Vec::new(), vec![false; self.rows.len()]);
        for column in (self.columns..matrix.len()).filter(|column| left_out.binary_search(column).is_err()) {
            clique.clear();
            let placed = |entry: usize| [self.positions[matrix.indices[entry] as usize] as u32, entry as u32];
            clique.extend(matrix.span(column).map(placed));
            clique.sort_unstable_by_key(|entry| entry[0]);
            let Some(first) = clique.first().map(|entry| entry[0] as usize) else { continue };
            self.cliques[first].entries.extend_from_slice(&clique);
            self.cliques[first].union.extend(clique.iter().map(|entry| entry[0]));
            grown[first] = true;
        }
        self.columns = matrix.len();
        let mut seen_in = vec![usize::MAX; self.rows.len()];
        for (first, cliques) in self.cliques.iter_mut().enumerate().filter(|(first, _)| grown[*first]) {
            cliques.union.retain(|&position| std::mem::replace(&mut seen_in[position as usize], first) != first);
        }
    }
}

/// Where the lower triangle of `V·Vᵀ` has entries, by columns.
fn pattern(matrix: &Columns, by_row: &RowIndex, limit: usize) -> Option<(Vec<usize>, Vec<usize>)> {
    let fits = |entries: usize| entries <= limit && crate::memory::fits(ENTRY_COST * entries as f64);
    // The rest of a column after any of its entries fills a triangle.
    let rests = (0..matrix.rows()).flat_map(|row| by_row.row(row)).map(|at| matrix.starts[at.column + 1] - at.entry);
    let mut checked = rests.max().unwrap_or(0).pow(2) / 2;
    fits(checked).then_some(())?;
    let (mut starts, mut indices, mut last_seen_in) = (vec![0], Vec::new(), vec![usize::MAX; matrix.rows()]);
    for row in 0..matrix.rows() {
        indices.push(row);
        for at in by_row.row(row) {
            for &other in &matrix.indices[at.entry + 1..matrix.starts[at.column + 1]] {
                if std::mem::replace(&mut last_seen_in[other as usize], row) != row {
                    indices.push(other as usize);
                }
            }
        }
        if indices.len() > limit.min(2 * checked) {
            checked = indices.len();
            fits(checked).then_some(())?;
        }
        starts.push(indices.len());
    }
    Some((starts, indices))
}
