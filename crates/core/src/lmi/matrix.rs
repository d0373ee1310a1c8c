//! A symmetric matrix of a model.

use ndarray::ArrayView2;

use super::LmiError;

/// Mirrored entries of a dense matrix may differ by this share of its largest entry, which is rounding.
const ASYMMETRY: f64 = 1e-12;

/// A symmetric matrix, held as the nonzeros of its upper triangle.
#[derive(Debug, Clone, PartialEq)]
pub struct SymmetricMatrix {
    order: usize,
    entries: Vec<(usize, usize, f64)>,
}

impl SymmetricMatrix {
    /// From `(row, column, value)`, counted from zero. Each pair of mirrored entries is given once, on either side.
    pub fn sparse(order: usize, entries: impl IntoIterator<Item = (usize, usize, f64)>) -> Result<Self, LmiError> {
        let mut entries: Vec<_> = entries.into_iter().map(|(i, j, value)| (i.min(j), i.max(j), value)).collect();
        for &(row, column, value) in &entries {
            if column >= order {
                return Err(LmiError::OutOfRange { row, column, order });
            }
            if !value.is_finite() {
                return Err(LmiError::NotFinite { row, column, value });
            }
        }
        entries.sort_by_key(|&(row, column, _)| (row, column));
        if let Some(pair) = entries.windows(2).find(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1)) {
            return Err(LmiError::Repeated { row: pair[0].0, column: pair[0].1 });
        }
        entries.retain(|entry| entry.2 != 0.0);
        Ok(Self { order, entries })
    }

    /// From a square array, which must be symmetric up to rounding.
    pub fn dense<'a>(array: impl Into<ArrayView2<'a, f64>>) -> Result<Self, LmiError> {
        let array = array.into();
        if !array.is_square() {
            return Err(LmiError::NotSquare { rows: array.nrows(), columns: array.ncols() });
        }
        let allowed = ASYMMETRY * array.fold(0.0, |largest, value| value.abs().max(largest));
        for ((row, column), &value) in array.indexed_iter() {
            if !value.is_finite() {
                return Err(LmiError::NotFinite { row, column, value });
            }
            if (value - array[[column, row]]).abs() > allowed {
                return Err(LmiError::NotSymmetric { row, column });
            }
        }
        let upper = array.indexed_iter().filter(|((row, column), _)| row <= column);
        Self::sparse(array.nrows(), upper.map(|((row, column), &value)| (row, column, value)))
    }

    /// The matrix with these `values` on its diagonal.
    pub fn diagonal(values: impl IntoIterator<Item = f64>) -> Result<Self, LmiError> {
        let entries: Vec<_> = values.into_iter().enumerate().map(|(index, value)| (index, index, value)).collect();
        Self::sparse(entries.len(), entries)
    }

    /// The identity.
    pub fn identity(order: usize) -> Self {
        Self { order, entries: (0..order).map(|index| (index, index, 1.0)).collect() }
    }

    /// The matrix of zeros.
    pub fn zero(order: usize) -> Self {
        Self { order, entries: Vec::new() }
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The nonzero `(row, column, value)` with `row ≤ column`, row by row.
    pub fn entries(&self) -> &[(usize, usize, f64)] {
        &self.entries
    }
}

impl std::ops::Neg for SymmetricMatrix {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.entries.iter_mut().for_each(|entry| entry.2 = -entry.2);
        self
    }
}
