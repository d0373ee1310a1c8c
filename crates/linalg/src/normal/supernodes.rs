//! The numeric factorisation of a large sparse matrix in pieces, between which a deadline can end it.
//!
//! It fills faer's supernodal layout: each supernode is a dense trapezoid, with its own rows first and then its pattern.

use faer::MatMut;
use faer::perm::PermRef;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::supernodal::SymbolicSupernodalCholesky;

use super::FactorError;
use crate::cholesky::{PANEL, add_outer_product, factor_by_panels};

struct Supernodes<'a> {
    symbolic: &'a SymbolicSupernodalCholesky<usize>,
    /// The supernode of each column.
    owners: Vec<usize>,
}

impl Supernodes<'_> {
    fn columns(&self, node: usize) -> std::ops::Range<usize> {
        self.symbolic.supernode_begin()[node]..self.symbolic.supernode_end()[node]
    }

    /// The rows below a supernode's own, in ascending order.
    fn pattern(&self, node: usize) -> &[usize] {
        self.symbolic.supernode(node).pattern()
    }

    /// Where `column` begins in the factor.
    fn start(&self, column: usize) -> usize {
        let (node, own) = (self.owners[column], self.columns(self.owners[column]));
        self.symbolic.col_ptr_for_val()[node] + (column - own.start) * (own.len() + self.pattern(node).len())
    }

    /// Where `row` is in each column of `node`.
    fn place(&self, node: usize, row: usize) -> usize {
        let own = self.columns(node);
        if row < own.end { row - own.start } else { own.len() + self.pattern(node).partition_point(|&i| i < row) }
    }
}

/// Writes to `factor` the `L` of the matrix with this `lower` triangle, under `permutation`. That takes so many `flops`.
pub(super) fn factor(
    symbolic: &SymbolicSupernodalCholesky<usize>,
    permutation: Option<PermRef<'_, usize>>,
    lower: SparseColMatRef<'_, usize, f64>,
    factor: &mut [f64],
    flops: f64,
) -> Result<(), FactorError> {
    let mut nodes = Supernodes { symbolic, owners: Vec::with_capacity(lower.ncols()) };
    (0..symbolic.n_supernodes()).for_each(|node| nodes.owners.resize(symbolic.supernode_end()[node], node));
    let position = |index: usize| permutation.map_or(index, |permutation| permutation.arrays().1[index]);
    for node in 0..symbolic.n_supernodes() {
        crate::deadline::check(flops)?;
        factor[symbolic.col_ptr_for_val()[node]..symbolic.col_ptr_for_val()[node + 1]].fill(0.0);
    }
    for j in 0..lower.ncols() {
        for (i, value) in lower.row_idx_of_col(j).zip(lower.val_of_col(j)) {
            let (row, column) = (position(i).max(position(j)), position(i).min(position(j)));
            factor[nodes.start(column) + nodes.place(nodes.owners[column], row)] = *value;
        }
    }
    let (mut update, mut places) = (Vec::new(), Vec::new());
    for node in 0..symbolic.n_supernodes() {
        let (width, pattern, end) =
            (nodes.columns(node).len(), nodes.pattern(node), symbolic.col_ptr_for_val()[node + 1]);
        let (own, later) = factor.split_at_mut(end);
        let own = &mut own[symbolic.col_ptr_for_val()[node]..];
        let mut trapezoid = MatMut::from_column_major_slice_mut(own, width + pattern.len(), width);
        factor_by_panels(trapezoid.as_mut(), flops)?;
        // Each run of the pattern that lies in one later supernode names columns of it, which lose `L·Lᵀ`.
        let mut first = 0;
        for columns in pattern.chunk_by(|&a, &b| nodes.owners[a] == nodes.owners[b]).flat_map(|run| run.chunks(PANEL)) {
            let rows = &pattern[first..];
            update.clear();
            update.resize(rows.len() * columns.len(), 0.0);
            let product = MatMut::from_column_major_slice_mut(&mut update, rows.len(), columns.len());
            add_outer_product(product, 1.0, trapezoid.as_ref().subrows(width + first, rows.len()), flops)?;
            places.clear();
            places.extend(rows.iter().map(|&row| nodes.place(nodes.owners[columns[0]], row)));
            for (k, (&column, values)) in columns.iter().zip(update.chunks(rows.len())).enumerate() {
                let target = &mut later[nodes.start(column) - end..];
                places[k..].iter().zip(&values[k..]).for_each(|(&place, value)| target[place] -= value);
            }
            first += columns.len();
        }
    }
    Ok(())
}
