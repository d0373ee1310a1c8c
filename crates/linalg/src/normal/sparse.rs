//! A sparse factor, by faer, of the columns that are not dense.

use faer::Side;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::supernodal::{SupernodalLltRef, SymbolicSupernodalCholesky};
use faer::sparse::linalg::cholesky::{
    SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};

use super::pattern::Pattern;
use super::{Factor, FactorError, allocate, supernodes};
use crate::Columns;
use crate::cholesky::{self, PIVOT_REPAIR, parallelism};
use crate::deadline::LENGTHY_FLOPS;

/// An ordering is kept until the pattern has grown by this factor since it was computed.
const REORDER_GROWTH: f64 = 1.15;

#[derive(Debug)]
pub(super) struct Sparse {
    pattern: Pattern,
    symbolic: SymbolicCholesky<usize>,
    /// The size of the pattern that the ordering was computed for.
    ordered_entries: usize,
    gram: Vec<f64>,
    factor: Vec<f64>,
    permuted: Vec<f64>,
    front: Vec<f64>,
}

impl Sparse {
    /// Analyses `pattern`. If it has grown only a little from that of `old`, the ordering is kept.
    pub fn new(pattern: Pattern, old: Option<Self>) -> Result<Self, FactorError> {
        let order = pattern.order();
        let kept = old.as_ref().filter(|old| pattern.entries() as f64 <= REORDER_GROWTH * old.ordered_entries as f64);
        let ordered_entries = kept.map_or(pattern.entries(), |old| old.ordered_entries);
        let ordering =
            kept.and_then(|old| old.symbolic.perm()).map_or(SymmetricOrdering::Amd, SymmetricOrdering::Custom);
        let symbolic = factorize_symbolic_cholesky(pattern.view(), Side::Lower, ordering, Default::default())
            .map_err(|_| FactorError::OutOfMemory(order))?;
        let (gram, factor) = old.map(|old| (old.gram, old.factor)).unwrap_or_default();
        Ok(Self { pattern, symbolic, ordered_entries, gram, factor, permuted: vec![0.0; order], front: Vec::new() })
    }

    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// The operations of one factorisation: the sum of the squares of `L`'s column lengths.
    pub fn flops(&self) -> f64 {
        let cube = |length: usize| (length as f64).powi(3) / 3.0;
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(columns) => {
                columns.col_ptr().windows(2).map(|span| ((span[1] - span[0]) as f64).powi(2)).sum()
            }
            SymbolicCholeskyRaw::Supernodal(nodes) => (0..nodes.n_supernodes())
                .map(|node| {
                    let below = nodes.supernode(node).pattern().len();
                    cube(below + nodes.supernode_end()[node] - nodes.supernode_begin()[node]) - cube(below)
                })
                .sum(),
        }
    }

    fn permute(&mut self, vector: &mut [f64], order: fn(PermRef<'_, usize>) -> &[usize]) {
        if let Some(permutation) = self.symbolic.perm() {
            self.permuted.iter_mut().zip(order(permutation)).for_each(|(value, &from)| *value = vector[from]);
            vector.copy_from_slice(&self.permuted);
        }
    }
}

/// Runs `substitute` on one supernode's dense block and the entries of `vector` that it touches.
fn substitute_in_supernode(
    (nodes, factor): (&SymbolicSupernodalCholesky<usize>, &[f64]),
    node: usize,
    substitute: fn(&[f64], usize, &mut [f64]),
    front: &mut Vec<f64>,
    vector: &mut [f64],
) {
    let own = nodes.supernode_begin()[node]..nodes.supernode_end()[node];
    let below = SupernodalLltRef::new(nodes, factor).supernode(node).pattern();
    front.clear();
    front.extend_from_slice(&vector[own.clone()]);
    front.extend(below.iter().map(|&row| vector[row]));
    substitute(&factor[nodes.col_ptr_for_val()[node]..], own.len(), front);
    below.iter().zip(&front[own.len()..]).for_each(|(&row, value)| vector[row] = *value);
    vector[own.clone()].copy_from_slice(&front[..own.len()]);
}

impl Factor for Sparse {
    fn factor(&mut self, matrix: &Columns, values: &[f64], shift: f64) -> Result<(), FactorError> {
        let order = matrix.rows();
        allocate(&mut self.gram, self.pattern.entries(), order)?;
        allocate(&mut self.factor, self.symbolic.len_val(), order)?;
        self.pattern.fill(0..order, &mut self.gram, matrix, values, shift);
        let (gram, flops) = (SparseColMatRef::new(self.pattern.view(), &self.gram), self.flops());
        if let SymbolicCholeskyRaw::Supernodal(nodes) = self.symbolic.raw()
            && flops >= LENGTHY_FLOPS
        {
            return supernodes::factor(nodes, self.symbolic.perm(), gram, &mut self.factor, flops);
        }
        // Only the large supernodes near the root can use threads, and they hold a part of the work.
        let threads = parallelism(flops / 20.0);
        let mut scratch =
            MemBuffer::try_new(self.symbolic.factorize_numeric_llt_scratch::<f64>(threads, Default::default()))
                .map_err(|_| FactorError::OutOfMemory(order))?;
        let stack = MemStack::new(&mut scratch);
        self.symbolic
            .factorize_numeric_llt(
                &mut self.factor,
                gram,
                Side::Lower,
                PIVOT_REPAIR,
                threads,
                stack,
                Default::default(),
            )
            .map(drop)
            .map_err(|_| FactorError::NotFinite)
    }

    fn forward(&mut self, vector: &mut [f64]) {
        self.permute(vector, |permutation| permutation.arrays().0);
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(columns) => {
                for (k, span) in columns.col_ptr().windows(2).enumerate() {
                    let (value, below) = (vector[k] / self.factor[span[0]], span[0] + 1..span[1]);
                    vector[k] = value;
                    for (&row, entry) in columns.row_idx()[below.clone()].iter().zip(&self.factor[below]) {
                        vector[row] -= value * entry;
                    }
                }
            }
            SymbolicCholeskyRaw::Supernodal(nodes) => {
                for node in 0..nodes.n_supernodes() {
                    substitute_in_supernode((nodes, &self.factor), node, cholesky::forward, &mut self.front, vector);
                }
            }
        }
    }

    fn backward(&mut self, vector: &mut [f64]) {
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(columns) => {
                for (k, span) in columns.col_ptr().windows(2).enumerate().rev() {
                    let below = span[0] + 1..span[1];
                    let entries = columns.row_idx()[below.clone()].iter().zip(&self.factor[below]);
                    let sum: f64 = entries.map(|(&row, entry)| entry * vector[row]).sum();
                    vector[k] = (vector[k] - sum) / self.factor[span[0]];
                }
            }
            SymbolicCholeskyRaw::Supernodal(nodes) => {
                for node in (0..nodes.n_supernodes()).rev() {
                    substitute_in_supernode((nodes, &self.factor), node, cholesky::backward, &mut self.front, vector);
                }
            }
        }
        self.permute(vector, |permutation| permutation.arrays().1);
    }
}
