//! Chooses the layout of the factor from the structure of the matrix.

use super::bordered::{Bordered, independent_rows};
use super::sparse::Sparse;
use super::{Factor, FactorError, Layout, dense_flops};
use crate::columns::RowIndex;
use crate::{Backend, Columns, deadline};

/// Up to this order, a dense factorisation takes less time than any look at the structure.
const ALWAYS_DENSE: usize = 100;
/// Up to this order, a dense border takes less time than a sparse analysis.
const SMALL_BORDER: usize = 200;
/// How many dense operations take as long as one of a sparse factorisation.
const SPARSE_FLOP_COST: f64 = 2.5;
/// How many dense operations take as long as the ordering and assembly of one entry of the pattern.
const PATTERN_ENTRY_COST: f64 = 2000.0;
/// How many of the tiled factor's operations take as long as one of faer's.
const TILED_SPEED: f64 = 1.5;
/// Each column kept out costs a pass over all rows in every solve, so only this many are.
const MAX_DENSE_COLUMNS: usize = 100;
/// A pass over one row of an update takes as long as this many dense operations, and a step makes about so many passes
/// beside those for the other updates.
const UPDATE_COST: f64 = 50.0;
const PASSES_PER_UPDATE: usize = 20;
/// A diagonal block is kept beside at most this many columns that touch most rows.
const MAX_UPDATES: usize = 12;
/// Rank-one updates run about fifty times slower than a dense factor, so `k` of them win from an order of `12·k`.
const ROWS_PER_UPDATE: usize = 12;

#[derive(Debug)]
enum Storage {
    Bordered(Box<Bordered>),
    Sparse(Box<Sparse>),
}

/// The factor's storage, and what it was planned for.
#[derive(Debug)]
pub(super) struct Plan {
    storage: Storage,
    fixed: Option<Layout>,
    backend: Backend,
    /// The rows and columns of the matrix that was analysed.
    shape: (usize, usize),
    /// Added columns only add fill, so once a sparse factor has lost it is not tried again.
    sparse_has_lost: bool,
    dense_columns: Vec<usize>,
    /// The least length of those, in a sparse factor.
    dense_length: usize,
}

impl Default for Plan {
    fn default() -> Self {
        let backend = Backend::Auto.for_cholesky();
        Self {
            storage: dense(0, backend),
            backend,
            fixed: None,
            shape: (0, 0),
            sparse_has_lost: false,
            dense_columns: Vec::new(),
            dense_length: 0,
        }
    }
}

fn dense(rows: usize, backend: Backend) -> Storage {
    Storage::Bordered(Box::new(Bordered::new(rows, Vec::new(), RowIndex::default(), backend)))
}

impl Plan {
    pub fn fixed(layout: Layout, backend: Backend) -> Self {
        Self { fixed: Some(layout), backend: backend.for_cholesky(), ..Self::default() }
    }

    pub fn layout(&self) -> Layout {
        match &self.storage {
            Storage::Bordered(factor) if factor.has_diagonal_block() => Layout::Block,
            Storage::Bordered(_) => Layout::Dense,
            Storage::Sparse(_) => Layout::Sparse,
        }
    }

    pub fn factor(&mut self) -> &mut dyn Factor {
        match &mut self.storage {
            Storage::Bordered(factor) => factor.as_mut(),
            Storage::Sparse(factor) => factor.as_mut(),
        }
    }

    /// The columns that the factor leaves out.
    pub fn dense_columns(&self) -> Vec<usize> {
        self.dense_columns.clone()
    }

    /// Plans again if `matrix` has grown.
    pub fn adapt(&mut self, matrix: &Columns) -> Result<(), FactorError> {
        let shape = (matrix.rows(), matrix.len());
        if self.fixed.map_or(matrix.rows() <= ALWAYS_DENSE, |layout| layout == Layout::Dense) {
            if shape.0 != self.shape.0 {
                self.storage = dense(shape.0, self.backend);
            }
        } else if shape != self.shape && !self.extend(matrix) {
            self.shape = (0, 0);
            self.analyse(matrix)?;
            tracing::trace!(rows = shape.0, columns = shape.1, layout = ?self.layout(), "planned the factor");
        }
        self.shape = shape;
        Ok(())
    }

    /// Takes new columns into a sparse factor. Returns whether that spares a new analysis.
    fn extend(&mut self, matrix: &Columns) -> bool {
        let (Storage::Sparse(sparse), (rows, columns)) = (&mut self.storage, self.shape) else { return false };
        if rows != matrix.rows() || columns > matrix.len() {
            return false;
        }
        let were_dense = std::mem::replace(&mut self.dense_columns, dense_columns(matrix, self.dense_length));
        were_dense.iter().eq(self.dense_columns.iter().filter(|&&column| column < columns))
            && sparse.extend(matrix, &self.dense_columns)
    }

    fn analyse(&mut self, matrix: &Columns) -> Result<(), FactorError> {
        let old = std::mem::replace(&mut self.storage, dense(0, self.backend));
        let spanning = spanning_columns(matrix);
        let by_row = RowIndex::new(matrix, |column| spanning.binary_search(&column).is_err());
        let diagonal_rows = independent_rows(matrix, &by_row);
        let border = matrix.rows() - diagonal_rows.len();
        let long: Vec<usize> = (0..matrix.len()).filter(|&column| matrix.span(column).len() > 1).collect();
        if self.fixed.is_none() && border > SMALL_BORDER.max(ROWS_PER_UPDATE * long.len()) {
            self.leave_out(matrix, long);
            return Ok(());
        }
        let rival_cost = match self.fixed {
            Some(Layout::Sparse) => Some(f64::INFINITY),
            None if border > SMALL_BORDER && !self.sparse_has_lost => Some(self.dense_cost(border)),
            _ => None,
        };
        if let Some(rival_cost) = rival_cost {
            if let Some(sparse) = self.sparse_within(rival_cost, matrix)? {
                self.storage = Storage::Sparse(Box::new(sparse));
                return Ok(());
            }
            self.sparse_has_lost = true;
        }
        let mut bordered = Bordered::new(matrix.rows(), diagonal_rows, by_row, self.backend);
        if let Storage::Bordered(old) = old {
            bordered.recycle(*old);
        }
        bordered.left_out.clone_from(&spanning);
        self.dense_columns = spanning;
        self.storage = Storage::Bordered(Box::new(bordered));
        Ok(())
    }

    /// Plans a diagonal factor, to which all the `long` columns are added as rank-one updates.
    fn leave_out(&mut self, matrix: &Columns, long: Vec<usize>) {
        let by_row = RowIndex::new(matrix, |column| long.binary_search(&column).is_err());
        let mut diagonal = Bordered::new(matrix.rows(), (0..matrix.rows()).collect(), by_row, self.backend);
        diagonal.left_out.clone_from(&long);
        self.dense_columns = long;
        self.storage = Storage::Bordered(Box::new(diagonal));
    }

    /// The time of a dense factorisation of this `order`, in faer's dense operations.
    fn dense_cost(&self, order: usize) -> f64 {
        (order as f64).powi(3) / 3.0 / if self.backend == Backend::Tiled { TILED_SPEED } else { 1.0 }
    }

    /// A sparse factor, if it costs less than `budget` dense operations.
    ///
    /// Columns that each fill a large block stay out. Shorter ones can do as much harm together, so where there are
    /// any, the factor is tried without them too.
    fn sparse_within(&mut self, mut budget: f64, matrix: &Columns) -> Result<Option<Sparse>, FactorError> {
        let mut tries = [0, 3 * matrix.rows().isqrt()].map(|length| (length, dense_columns(matrix, length))).to_vec();
        if tries[0].1 == tries[1].1 {
            tries.remove(0);
        }
        let mut best = None;
        for (length, dense) in tries {
            deadline::check(dense_flops(matrix))?;
            let updates = UPDATE_COST * (matrix.rows() * dense.len() * (dense.len() / 2 + PASSES_PER_UPDATE)) as f64;
            let by_row = RowIndex::new(matrix, |column| dense.binary_search(&column).is_err());
            let limit = ((budget - updates) / PATTERN_ENTRY_COST) as usize;
            let Some(sparse) = Sparse::new(matrix, &by_row, &dense, limit) else { continue };
            let (flops, entries) = (sparse.flops(), sparse.pattern_entries());
            tracing::trace!(flops, entries, dense = dense.len(), "ordered the rows");
            let cost = SPARSE_FLOP_COST * (flops + sparse.traffic()) + PATTERN_ENTRY_COST * entries as f64 + updates;
            if cost <= budget {
                (budget, best, self.dense_length, self.dense_columns) = (cost, Some(sparse), length, dense);
            }
        }
        deadline::check(dense_flops(matrix))?;
        Ok(best)
    }
}

/// The columns that touch most rows, if there are only a few: each would leave no diagonal block.
fn spanning_columns(matrix: &Columns) -> Vec<usize> {
    let spanning: Vec<usize> =
        (0..matrix.len()).filter(|&column| 2 * matrix.span(column).len() > matrix.rows()).collect();
    if spanning.len() <= MAX_UPDATES { spanning } else { Vec::new() }
}

/// The longest columns, in ascending order, if they stand well apart from the rest and have the `least` length.
fn dense_columns(matrix: &Columns, least: usize) -> Vec<usize> {
    let length = |column: usize| matrix.span(column).len();
    let mean = matrix.indices.len() / matrix.len().max(1);
    let least = least.max(10 * mean).max(40);
    let mut columns: Vec<usize> = (0..matrix.len()).filter(|&column| length(column) >= least).collect();
    columns.sort_by_key(|&column| std::cmp::Reverse(length(column)));
    if let Some(&first_kept) = columns.get(MAX_DENSE_COLUMNS) {
        columns.retain(|&column| length(column) > 3 * length(first_kept));
    }
    columns.sort_unstable();
    columns
}
