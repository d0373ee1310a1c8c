//! Where a sparse `V·Vᵀ` has entries, and their values.

use std::ops::Range;

use faer::sparse::SymbolicSparseColMatRef;

use crate::Columns;
use crate::columns::RowIndex;

/// Threads share the entries in runs of about this many.
const ENTRIES_PER_TASK: usize = 20_000;
/// The numbers that an entry of the pattern costs: its index, the ordering's copies, its value and its factor's.
const ENTRY_COST: f64 = 5.0;

/// The structure of the lower triangle of `V·Vᵀ`, with each column's diagonal entry first.
#[derive(Debug, Default)]
pub(super) struct Pattern {
    by_row: RowIndex,
    starts: Vec<usize>,
    indices: Vec<usize>,
    /// How many columns the matrix had.
    pub columns: usize,
}

impl Pattern {
    /// The pattern of the columns that `by_row` lists, or `None` if it has more than `limit` entries or outgrows
    /// memory. A pattern that is `known` for the matrix's first columns saves looking at those.
    pub fn new(matrix: &Columns, by_row: RowIndex, known: Option<&Self>, limit: usize) -> Option<Self> {
        let fits = |entries: usize| entries <= limit && crate::memory::fits(ENTRY_COST * entries as f64);
        // The rest of a column after any of its entries fills a triangle.
        let rests =
            (0..matrix.rows()).flat_map(|row| by_row.row(row)).map(|at| matrix.starts[at.column + 1] - at.entry);
        let longest = rests.max().unwrap_or(0);
        let mut checked = longest * longest / 2;
        if !fits(checked) {
            return None;
        }
        let (mut starts, mut indices) = (vec![0], Vec::new());
        let mut last_seen_in = vec![usize::MAX; matrix.rows()];
        for row in 0..matrix.rows() {
            let own = [row];
            let earlier = known.map_or(&own[..], |known| &known.indices[known.starts[row]..known.starts[row + 1]]);
            earlier.iter().for_each(|&other| last_seen_in[other] = row);
            indices.extend_from_slice(earlier);
            for at in by_row.row(row).iter().rev().take_while(|at| known.is_none_or(|known| at.column >= known.columns))
            {
                for &other in &matrix.indices[at.entry + 1..matrix.starts[at.column + 1]] {
                    if std::mem::replace(&mut last_seen_in[other as usize], row) != row {
                        indices.push(other as usize);
                    }
                }
            }
            if indices.len() > limit {
                return None;
            }
            if indices.len() > 2 * checked {
                checked = indices.len();
                if !fits(checked) {
                    return None;
                }
            }
            starts.push(indices.len());
        }
        Some(Self { by_row, starts, indices, columns: matrix.len() })
    }

    pub fn order(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entries(&self) -> usize {
        self.indices.len()
    }

    /// Writes these `rows` of `V·Vᵀ + shift·I` to `gram`, where `V` is `matrix` with these `values`.
    pub fn fill(&self, rows: Range<usize>, gram: &mut [f64], matrix: &Columns, values: &[f64], shift: f64) {
        if rows.len() > 1 && gram.len() > ENTRIES_PER_TASK.max(matrix.rows()) && rayon::current_num_threads() > 1 {
            let middle = rows.start.midpoint(rows.end);
            let (first, second) = gram.split_at_mut(self.starts[middle] - self.starts[rows.start]);
            rayon::join(
                || self.fill(rows.start..middle, first, matrix, values, shift),
                || self.fill(middle..rows.end, second, matrix, values, shift),
            );
            return;
        }
        let (mut sums, mut gram) = (vec![0.0; matrix.rows()], gram.iter_mut());
        for row in rows {
            for at in self.by_row.row(row) {
                let (factor, rest) = (values[at.entry], at.entry..matrix.starts[at.column + 1]);
                for (&other, value) in matrix.indices[rest.clone()].iter().zip(&values[rest]) {
                    sums[other as usize] += factor * value;
                }
            }
            sums[row] += shift;
            for (&other, value) in self.indices[self.starts[row]..self.starts[row + 1]].iter().zip(&mut gram) {
                *value = std::mem::take(&mut sums[other]);
            }
        }
    }

    pub fn view(&self) -> SymbolicSparseColMatRef<'_, usize> {
        let order = self.order();
        SymbolicSparseColMatRef::new_unsorted_checked(order, order, &self.starts, None, &self.indices)
    }
}
