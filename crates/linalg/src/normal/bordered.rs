//! A factor with a diagonal block and a dense border.
//!
//! Rows that share no column, such as convexity rows, meet in a diagonal block of `V·Vᵀ`. Eliminating them first
//! leaves a dense Schur complement on the other rows, the border. With no such rows this is the plain dense factor.

use super::gram::add_gram;
use super::{Factor, FactorError, allocate};
use crate::columns::RowIndex;
use crate::{Backend, Columns, cholesky};

const IN_DIAGONAL_BLOCK: u32 = u32::MAX;

/// Rows of which no two share a column, chosen greedily from those with the fewest neighbours.
pub(super) fn independent_rows(matrix: &Columns, by_row: &RowIndex) -> Vec<usize> {
    let mut rows: Vec<usize> = (0..matrix.rows()).collect();
    rows.sort_by_cached_key(|&row| by_row.row(row).iter().map(|at| matrix.span(at.column).len() - 1).sum::<usize>());
    let mut taken = vec![false; matrix.len()];
    rows.retain(|&row| {
        let free = by_row.row(row).iter().all(|at| !taken[at.column]);
        if free {
            by_row.row(row).iter().for_each(|at| taken[at.column] = true);
        }
        free
    });
    rows
}

#[derive(Debug)]
pub(super) struct Bordered {
    #[cfg_attr(not(feature = "openblas"), expect(dead_code, reason = "there is only one back end"))]
    backend: Backend,
    by_row: RowIndex,
    /// Columns, in ascending order, that are no part of this factor.
    pub left_out: Vec<usize>,
    diagonal_rows: Vec<usize>,
    border_rows: Vec<usize>,
    /// Each row's place in the border.
    places: Vec<u32>,
    /// The columns of `V`, cut down to the border.
    border: Columns,
    /// For each diagonal row, its pivot's root and its column of `L` in the border.
    roots: Vec<f64>,
    couplings: Columns,
    schur: Vec<f64>,
    scratch: Vec<f64>,
}

impl Bordered {
    /// No two of `diagonal_rows` may share a column, and `by_row` must list their entries.
    pub fn new(rows: usize, diagonal_rows: Vec<usize>, by_row: RowIndex, backend: Backend) -> Self {
        let mut places = vec![0; rows];
        diagonal_rows.iter().for_each(|&row| places[row] = IN_DIAGONAL_BLOCK);
        let border_rows: Vec<usize> = (0..rows).filter(|&row| places[row] != IN_DIAGONAL_BLOCK).collect();
        border_rows.iter().enumerate().for_each(|(place, &row)| places[row] = place as u32);
        let order = border_rows.len();
        Self {
            backend,
            by_row,
            left_out: Vec::new(),
            roots: vec![0.0; diagonal_rows.len()],
            diagonal_rows,
            border_rows,
            places,
            border: Columns::new(order),
            couplings: Columns::new(order),
            schur: Vec::new(),
            scratch: vec![0.0; order],
        }
    }

    /// Takes over the memory of a factor that is no longer needed.
    pub fn recycle(&mut self, old: Self) {
        self.schur = old.schur;
    }

    pub fn has_diagonal_block(&self) -> bool {
        !self.diagonal_rows.is_empty()
    }

    fn cut_to_border(&mut self, matrix: &Columns, values: &[f64]) {
        self.border.truncate(0);
        if self.diagonal_rows.is_empty() && self.left_out.is_empty() {
            self.border.starts.clone_from(&matrix.starts);
            self.border.indices.clone_from(&matrix.indices);
            return values.clone_into(&mut self.border.values);
        }
        for column in 0..matrix.len() {
            if self.left_out.binary_search(&column).is_ok() {
                self.border.starts.push(self.border.indices.len());
                continue;
            }
            for (&row, &value) in matrix.column(column).0.iter().zip(&values[matrix.span(column)]) {
                let place = self.places[row as usize];
                if place != IN_DIAGONAL_BLOCK {
                    self.border.indices.push(place);
                    self.border.values.push(value);
                }
            }
            self.border.starts.push(self.border.indices.len());
        }
    }

    /// rootᵢ = √(shift + Σⱼ vᵢⱼ²) and couplingᵢ = Σⱼ vᵢⱼ·borderⱼ / rootᵢ.
    fn eliminate_diagonal_rows(&mut self, values: &[f64], shift: f64) {
        self.couplings.truncate(0);
        self.scratch.fill(0.0);
        let (mut touched, mut seen) = (Vec::new(), vec![false; self.border_rows.len()]);
        for (&row, root) in self.diagonal_rows.iter().zip(&mut self.roots) {
            let entries = self.by_row.row(row);
            *root = (shift + entries.iter().map(|at| values[at.entry].powi(2)).sum::<f64>()).sqrt();
            for at in entries {
                let (factor, (places, border_values)) = (values[at.entry] / *root, self.border.column(at.column));
                for (&place, value) in places.iter().zip(border_values) {
                    self.scratch[place as usize] += factor * value;
                    if !std::mem::replace(&mut seen[place as usize], true) {
                        touched.push(place as usize);
                    }
                }
            }
            touched.sort_unstable();
            self.couplings.push(touched.drain(..).map(|place| {
                seen[place] = false;
                (place, std::mem::take(&mut self.scratch[place]))
            }));
        }
    }

    fn form_schur_complement(&mut self, shift: f64) {
        let order = self.border_rows.len();
        for k in 0..order {
            self.schur[k * order + k..(k + 1) * order].fill(0.0);
        }
        add_gram(&mut self.schur, 1.0, &self.border);
        add_gram(&mut self.schur, -1.0, &self.couplings);
        (0..order).for_each(|k| self.schur[k * order + k] += shift);
    }

    fn gather_border(&mut self, vector: &[f64]) {
        self.scratch.iter_mut().zip(&self.border_rows).for_each(|(value, &row)| *value = vector[row]);
    }

    fn scatter_border(&self, vector: &mut [f64]) {
        self.scratch.iter().zip(&self.border_rows).for_each(|(value, &row)| vector[row] = *value);
    }
}

impl Factor for Bordered {
    fn factor(&mut self, matrix: &Columns, values: &[f64], shift: f64) -> Result<(), FactorError> {
        let order = self.border_rows.len();
        allocate(&mut self.schur, order.saturating_mul(order), order)?;
        self.cut_to_border(matrix, values);
        self.eliminate_diagonal_rows(values, shift);
        self.form_schur_complement(shift);
        #[cfg(feature = "openblas")]
        if self.backend == Backend::OpenBlas && order > 0 {
            if crate::openblas::factor(&mut self.schur, order) {
                return Ok(());
            }
            // LAPACK gives up at a lost pivot, where faer repairs it.
            self.form_schur_complement(shift);
        }
        if cholesky::factor(&mut self.schur, order) { Ok(()) } else { Err(FactorError::NotFinite) }
    }

    fn forward(&mut self, vector: &mut [f64]) {
        self.gather_border(vector);
        for (k, (&row, root)) in self.diagonal_rows.iter().zip(&self.roots).enumerate() {
            vector[row] /= root;
            self.couplings.add_to(k, -vector[row], &mut self.scratch);
        }
        cholesky::forward(&self.schur, self.border_rows.len(), &mut self.scratch);
        self.scatter_border(vector);
    }

    fn backward(&mut self, vector: &mut [f64]) {
        self.gather_border(vector);
        cholesky::backward(&self.schur, self.border_rows.len(), &mut self.scratch);
        for (k, (&row, root)) in self.diagonal_rows.iter().zip(&self.roots).enumerate() {
            vector[row] = (vector[row] - self.couplings.dot(k, &self.scratch)) / root;
        }
        self.scatter_border(vector);
    }
}
