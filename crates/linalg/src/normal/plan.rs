//! Chooses the layout of the factor from the structure of the matrix.

use super::bordered::{Bordered, independent_rows};
use super::pattern::Pattern;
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
/// How many dense operations take as long as the analysis and handling of one entry of the pattern.
const PATTERN_ENTRY_COST: f64 = 2000.0;
/// How many of the tiled factor's operations take as long as one of faer's.
const TILED_SPEED: f64 = 1.5;
/// Each column kept out costs a pass over all rows in every solve, so only this many are.
const MAX_DENSE_COLUMNS: usize = 100;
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
    /// How many of those are kept out only because they came after the analysis.
    updates: usize,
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
            updates: 0,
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
        } else if self.can_update(shape) {
            self.dense_columns.extend(self.shape.1..shape.1);
            self.updates += shape.1 - self.shape.1;
        } else if shape != self.shape {
            self.updates = 0;
            self.shape = (0, 0);
            self.analyse(matrix)?;
            tracing::trace!(rows = shape.0, columns = shape.1, layout = ?self.layout(), "planned the factor");
        }
        self.shape = shape;
        Ok(())
    }

    /// Whether the columns added since the analysis are so few that rank-one updates cost less than a new one.
    fn can_update(&self, (rows, columns): (usize, usize)) -> bool {
        let added = columns.checked_sub(self.shape.1).filter(|_| rows == self.shape.0);
        self.layout() == Layout::Sparse && added.is_some_and(|added| self.updates + added <= MAX_UPDATES)
    }

    fn analyse(&mut self, matrix: &Columns) -> Result<(), FactorError> {
        let (old_bordered, old_sparse) = match std::mem::replace(&mut self.storage, dense(0, self.backend)) {
            Storage::Bordered(factor) => (Some(*factor), None),
            Storage::Sparse(factor) => (None, Some(*factor)),
        };
        let spanning = spanning_columns(matrix);
        let short_by_row = || RowIndex::new(matrix, |column| spanning.binary_search(&column).is_err());
        let by_row = short_by_row();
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
        let by_row = match rival_cost {
            Some(rival_cost) => {
                if let Some(sparse) = self.sparse_within(rival_cost, matrix, by_row, old_sparse)? {
                    self.storage = Storage::Sparse(Box::new(sparse));
                    return Ok(());
                }
                self.sparse_has_lost = true;
                short_by_row()
            }
            None => by_row,
        };
        let mut bordered = Bordered::new(matrix.rows(), diagonal_rows, by_row, self.backend);
        if let Some(old) = old_bordered {
            bordered.recycle(old);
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
    fn sparse_within(
        &mut self,
        budget: f64,
        matrix: &Columns,
        mut by_row: RowIndex,
        old: Option<Sparse>,
    ) -> Result<Option<Sparse>, FactorError> {
        let were_dense = std::mem::replace(&mut self.dense_columns, dense_columns(matrix));
        // The old pattern holds all of its columns that were not dense.
        let known = old.as_ref().map(Sparse::pattern).filter(|pattern| {
            let is_old = |column: &&usize| **column < pattern.columns;
            pattern.order() == matrix.rows()
                && pattern.columns <= matrix.len()
                && were_dense.iter().filter(is_old).eq(self.dense_columns.iter().filter(is_old))
        });
        if !(self.dense_columns.is_empty() && spanning_columns(matrix).is_empty()) {
            by_row = RowIndex::new(matrix, |column| self.dense_columns.binary_search(&column).is_err());
        }
        let Some(pattern) = Pattern::new(matrix, by_row, known, (budget / PATTERN_ENTRY_COST) as usize) else {
            return Ok(None);
        };
        deadline::check(dense_flops(matrix))?;
        let sparse = Sparse::new(pattern, old)?;
        deadline::check(dense_flops(matrix))?;
        let cost = SPARSE_FLOP_COST * sparse.flops() + PATTERN_ENTRY_COST * sparse.pattern().entries() as f64;
        Ok((cost <= budget).then_some(sparse))
    }
}

/// The columns that touch most rows, if there are only a few: each would leave no diagonal block.
fn spanning_columns(matrix: &Columns) -> Vec<usize> {
    let spanning: Vec<usize> =
        (0..matrix.len()).filter(|&column| 2 * matrix.span(column).len() > matrix.rows()).collect();
    if spanning.len() <= MAX_UPDATES { spanning } else { Vec::new() }
}

/// The longest columns, in ascending order, if they stand well apart from the rest and would each fill a large block.
fn dense_columns(matrix: &Columns) -> Vec<usize> {
    let length = |column: usize| matrix.span(column).len();
    let mean = matrix.indices.len() / matrix.len().max(1);
    let least = (10 * mean).max(3 * matrix.rows().isqrt()).max(40);
    let mut columns: Vec<usize> = (0..matrix.len()).filter(|&column| length(column) >= least).collect();
    columns.sort_by_key(|&column| std::cmp::Reverse(length(column)));
    if let Some(&first_kept) = columns.get(MAX_DENSE_COLUMNS) {
        columns.retain(|&column| length(column) > 3 * length(first_kept));
    }
    columns.sort_unstable();
    columns
}
