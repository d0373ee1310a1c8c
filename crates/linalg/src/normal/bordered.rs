//! A factor with a diagonal block and a dense border.
//!
//! Rows that share no column, such as convexity rows, meet in a diagonal block of `V·Vᵀ`. Eliminating them first
//! leaves a dense Schur complement on the other rows, the border. With no such rows this is the plain dense factor.

use super::triangle::{Triangle, add_gram, triangle};
use super::{Factor, FactorError};
use crate::columns::RowIndex;
use crate::{Backend, Columns};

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
    schur: Box<dyn Triangle>,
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
            by_row,
            left_out: Vec::new(),
            roots: vec![0.0; diagonal_rows.len()],
            diagonal_rows,
            border_rows,
            places,
            border: Columns::new(order),
            couplings: Columns::new(order),
            schur: triangle(backend, rows),
            scratch: vec![0.0; order],
        }
    }

    /// Takes over the memory of a factor that is no longer needed.
    pub fn recycle(&mut self, old: Self) {
        if old.places.len() == self.places.len() {
            self.schur = old.schur;
        }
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
        let Columns { starts, indices, values: kept, .. } = &mut self.border;
        indices.resize(values.len(), 0);
        kept.resize(values.len(), 0.0);
        let (mut left_out, mut end) = (self.left_out.iter().peekable(), 0);
        for column in 0..matrix.len() {
            if left_out.next_if_eq(&&column).is_none() {
                // An entry of the diagonal block is overwritten, since a branch on it is hard to predict.
                for (&row, &value) in matrix.column(column).0.iter().zip(&values[matrix.span(column)]) {
                    let place = self.places[row as usize];
                    (indices[end], kept[end]) = (place, value);
                    end += usize::from(place != IN_DIAGONAL_BLOCK);
                }
            }
            starts.push(end);
        }
        indices.truncate(end);
        kept.truncate(end);
    }

    /// rootᵢ = √(shift + Σⱼ vᵢⱼ²) and couplingᵢ = Σⱼ vᵢⱼ·borderⱼ / rootᵢ.
    fn eliminate_diagonal_rows(&mut self, values: &[f64], shift: f64) {
        self.couplings.truncate(0);
        self.scratch.fill(0.0);
        // A bit for each row of the border.
        let mut touched = vec![0u64; self.border_rows.len().div_ceil(64)];
        for (&row, root) in self.diagonal_rows.iter().zip(&mut self.roots) {
            let mut square = shift;
            for at in self.by_row.row(row) {
                let (factor, (places, border_values)) = (values[at.entry], self.border.column(at.column));
                square += factor * factor;
                for (&place, value) in places.iter().zip(border_values) {
                    self.scratch[place as usize] += factor * value;
                    touched[place as usize / 64] |= 1 << (place % 64);
                }
            }
            *root = square.sqrt();
            let reciprocal = root.recip();
            for (first, word) in (0..).step_by(64).zip(&mut touched) {
                while *word != 0 {
                    let place = first + word.trailing_zeros();
                    self.couplings.indices.push(place);
                    self.couplings.values.push(reciprocal * std::mem::take(&mut self.scratch[place as usize]));
                    *word &= *word - 1;
                }
            }
            self.couplings.starts.push(self.couplings.indices.len());
        }
        if self.couplings.len() > self.border_rows.len() {
            self.couplings.prepare_products();
        }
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
        self.schur.clear(self.border_rows.len())?;
        self.cut_to_border(matrix, values);
        self.eliminate_diagonal_rows(values, shift);
        for must_repair in [false, true] {
            add_gram(self.schur.as_mut(), &self.border, |_| 1.0)?;
            add_gram(self.schur.as_mut(), &self.couplings, |_| -1.0)?;
            self.schur.add_to_diagonal(shift);
            match self.schur.factor(must_repair) {
                Err(FactorError::NotFinite) => self.schur.clear(self.border_rows.len())?,
                result => return result,
            }
        }
        Err(FactorError::NotFinite)
    }

    fn forward(&mut self, vector: &mut [f64]) {
        self.gather_border(vector);
        let eliminated = self.diagonal_rows.iter().zip(&self.roots).map(|(&row, root)| {
            vector[row] /= root;
            vector[row]
        });
        self.couplings.add_product(-1.0, &Vec::from_iter(eliminated), &mut self.scratch);
        self.schur.forward(&mut self.scratch);
        self.scatter_border(vector);
    }

    fn backward(&mut self, vector: &mut [f64]) {
        self.gather_border(vector);
        self.schur.backward(&mut self.scratch);
        self.couplings.for_each_dot(&self.scratch, |k, product| {
            let row = self.diagonal_rows[k];
            vector[row] = (vector[row] - product) / self.roots[k];
        });
        self.scatter_border(vector);
    }
}
