//! A block's share `tr(AᵢWAⱼW)` of the Schur complement, from each matrix's sparsity.
//!
//! As in Fujisawa, Kojima and Nakata, "Exploiting sparsity in primal-dual interior-point methods for semidefinite
//! programming", each matrix meets those with fewer entries, by the cheaper of two formulas.

use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::add_scaled;
use cutplane_linalg::{DenseSystem, FactorError, deadline};

use super::{Block, Entries};

/// A dense product makes about this many multiplications while a sparse one makes one.
pub(super) const DENSE_SPEED: usize = 16;

/// `tr(A·M)`, for the `entries` of `A` and a symmetric `M`.
pub(super) fn trace(entries: &Entries, entry: impl Fn(usize, usize) -> f64) -> f64 {
    let product = |&(row, column, value): &(usize, usize, f64)| if row == column { 1.0 } else { 2.0 } * value * entry(column, row);
    entries.iter().map(product).sum()
}

/// The block's terms, most entries first. One that is to be multiplied out has the rows that it touches, whose number
/// bounds its rank.
pub(super) struct Schur(Vec<(usize, Option<Vec<usize>>)>);

impl Schur {
    pub fn new(block: &Block) -> Self {
        let mut terms: Vec<usize> = (0..block.terms.len()).collect();
        terms.sort_by_key(|&term| std::cmp::Reverse(block.terms[term].1.len()));
        let mut later: usize = block.terms.iter().map(|term| term.1.len()).sum();
        let plan = |term: usize| {
            let (entries, mut is_touched) = (&block.terms[term].1, vec![false; block.order]);
            entries.iter().for_each(|entry| (is_touched[entry.0], is_touched[entry.1]) = (true, true));
            let rows = Vec::from_iter((0..block.order).filter(|&row| is_touched[row]));
            let is_dense = block.order.pow(2) * (1 + 2 * rows.len() / DENSE_SPEED) + later < 2 * entries.len() * later;
            later -= entries.len();
            (term, is_dense.then_some(rows))
        };
        Self(terms.into_iter().map(plan).collect())
    }

    pub fn add(&self, block: &Block, w: &Matrix, system: &mut DenseSystem) -> Result<(), FactorError> {
        for (rank, (term, rows)) in self.0.iter().enumerate() {
            if deadline::stops((w.values().len() * self.0.len()) as f64) {
                return Err(FactorError::CutShort);
            }
            let (variable, entries) = &block.terms[*term];
            let product = rows.as_ref().map(|rows| multiplied_out(entries, rows, w));
            for (other, others) in self.0[rank..].iter().map(|later| &block.terms[later.0]) {
                let sum = match &product {
                    Some(product) => trace(others, |i, j| product[(i, j)]),
                    None => trace(entries, |i, j| {
                        let (left, right) = (w.column(i), w.column(j));
                        0.5 * trace(others, |k, l| left[k] * right[l] + left[l] * right[k])
                    }),
                };
                system.add(*other, *variable, sum);
            }
        }
        Ok(())
    }
}

/// `W·A·W`, from the columns of `W` at the `rows` that the `entries` of `A` touch.
fn multiplied_out(entries: &Entries, rows: &[usize], w: &Matrix) -> Matrix {
    let (mut places, mut values) = (vec![0; w.rows()], Vec::with_capacity(w.rows() * rows.len()));
    for (place, &row) in rows.iter().enumerate() {
        places[row] = place;
        values.extend_from_slice(w.column(row));
    }
    let touched = Matrix::from_values(w.rows(), rows.len(), values);
    let is_sparse = DENSE_SPEED * entries.len() <= rows.len().pow(2);
    let mut half = Matrix::zeros(if is_sparse { w.rows() } else { rows.len() }, rows.len());
    for &(row, column, value) in entries {
        let (i, j, value) = (places[row], places[column], if row == column { 0.5 * value } else { value });
        if is_sparse {
            add_scaled(half.column_mut(i), value, touched.column(j));
            add_scaled(half.column_mut(j), value, touched.column(i));
        } else {
            half[(i, j)] += value;
            half[(j, i)] += value;
        }
    }
    if is_sparse { half } else { touched.times(&half) }.times_transposed(&touched)
}
