//! A multifrontal factor of the columns that are not dense.

mod front;
mod numeric;
mod ordering;
mod tree;

use super::{Factor, FactorError, allocate};
use crate::Columns;
use crate::cholesky;
use crate::columns::RowIndex;
use ordering::Ordering;
use tree::Tree;

/// An ordering is kept until new columns have multiplied the work of a factorisation by this.
const REORDER_GROWTH: f64 = 1.5;
/// In a solve, gathering a front for vector instructions pays from this height.
const TALL: usize = 24;

#[derive(Debug)]
pub(super) struct Sparse {
    ordering: Ordering,
    tree: Tree,
    /// The operations of a factorisation when the ordering was new.
    ordered_flops: f64,
    factor: Vec<f64>,
    permuted: Vec<f64>,
    front: Vec<f64>,
}

impl Sparse {
    /// Analyses the columns that are not `left_out`, which `by_row` lists. `None` if their pattern has more than `limit`
    /// entries, or outgrows memory.
    pub fn new(matrix: &Columns, by_row: &RowIndex, left_out: &[usize], limit: usize) -> Option<Self> {
        let mut ordering = Ordering::new(matrix, by_row, limit)?;
        ordering.extend(matrix, left_out);
        let (tree, permuted) = (Tree::new(&ordering), vec![0.0; matrix.rows()]);
        let (factor, front) = Default::default();
        Some(Self { ordering, ordered_flops: tree.flops(), tree, factor, permuted, front })
    }

    /// Takes in the new columns of `matrix` that are not `left_out`. Returns whether the ordering still serves.
    pub fn extend(&mut self, matrix: &Columns, left_out: &[usize]) -> bool {
        self.ordering.extend(matrix, left_out);
        self.tree = Tree::new(&self.ordering);
        self.flops() <= REORDER_GROWTH * self.ordered_flops
    }

    pub fn flops(&self) -> f64 {
        self.tree.flops()
    }

    pub fn traffic(&self) -> f64 {
        self.tree.traffic()
    }

    pub fn pattern_entries(&self) -> usize {
        self.ordering.pattern_entries
    }
}

/// Runs `substitute` on the entries of `vector` in these `rows`, side by side in `front`.
fn gathered(vector: &mut [f64], rows: &[u32], front: &mut Vec<f64>, substitute: impl FnOnce(&mut [f64])) {
    front.clear();
    front.extend(rows.iter().map(|&row| vector[row as usize]));
    substitute(front);
    rows.iter().zip(&*front).for_each(|(&row, value)| vector[row as usize] = *value);
}

impl Factor for Sparse {
    fn factor(&mut self, matrix: &Columns, values: &[f64], shift: f64) -> Result<(), FactorError> {
        self.factor.fill(0.0);
        allocate(&mut self.factor, self.tree.entries(), matrix.rows())?;
        // The cliques hold the places of entries in 32 bits.
        u32::try_from(values.len()).map_err(|_| FactorError::OutOfMemory(matrix.rows()))?;
        numeric::factor((&self.ordering, &self.tree), values, shift, &mut self.factor)
    }

    fn forward(&mut self, vector: &mut [f64]) {
        let Self { ordering, tree, factor, permuted, front, .. } = self;
        permuted.iter_mut().zip(&ordering.rows).for_each(|(value, &row)| *value = vector[row]);
        for node in &tree.nodes {
            let (rows, trapezoid) = (&tree.rows[node.front.clone()], &factor[node.start..]);
            if node.own.len() > 1 && rows.len() >= TALL {
                gathered(permuted, rows, front, |front| cholesky::forward(trapezoid, node.own.len(), front));
                continue;
            }
            for (k, own) in node.own.clone().enumerate() {
                let column = &trapezoid[k * rows.len()..][k..rows.len()];
                let value = permuted[own] * column[0].recip();
                permuted[own] = value;
                rows[k + 1..]
                    .iter()
                    .zip(&column[1..])
                    .for_each(|(&row, entry)| permuted[row as usize] -= value * entry);
            }
        }
        vector.copy_from_slice(permuted);
    }

    fn backward(&mut self, vector: &mut [f64]) {
        let Self { ordering, tree, factor, permuted, front, .. } = self;
        permuted.copy_from_slice(vector);
        for node in tree.nodes.iter().rev() {
            let (rows, trapezoid) = (&tree.rows[node.front.clone()], &factor[node.start..]);
            if node.own.len() > 1 && rows.len() >= TALL {
                gathered(permuted, rows, front, |front| cholesky::backward(trapezoid, node.own.len(), front));
                continue;
            }
            for (k, own) in node.own.clone().enumerate().rev() {
                let column = &trapezoid[k * rows.len()..][k..rows.len()];
                // The nearest row was solved last, so it is waited for last.
                let below = rows[k + 1..].iter().zip(&column[1..]).rev();
                let rest = below.fold(permuted[own], |rest, (&row, entry)| rest - entry * permuted[row as usize]);
                permuted[own] = rest * column[0].recip();
            }
        }
        permuted.iter().zip(&ordering.rows).for_each(|(value, &row)| vector[row] = *value);
    }
}
