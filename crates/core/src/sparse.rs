//! A sparse matrix stored by columns, as compactly as its shape allows.

use std::slice::Iter;

use crate::error::{ModelError, check_length, check_values};

/// The row of every entry of a [`SparseMatrix`], column after column.
#[derive(Debug, Clone, PartialEq)]
pub enum RowIndices {
    /// For at most 65,536 rows.
    Narrow(Vec<u16>),
    /// For any number of rows.
    Wide(Vec<u32>),
}

impl RowIndices {
    /// An empty list of the narrowest type that can name `rows` rows.
    pub fn for_rows(rows: usize) -> Self {
        if rows <= 1 << 16 { Self::Narrow(Vec::new()) } else { Self::Wide(Vec::new()) }
    }

    fn len(&self) -> usize {
        match self {
            Self::Narrow(rows) => rows.len(),
            Self::Wide(rows) => rows.len(),
        }
    }

    #[inline]
    fn get(&self, entry: usize) -> usize {
        match self {
            Self::Narrow(rows) => rows[entry] as usize,
            Self::Wide(rows) => rows[entry] as usize,
        }
    }

    #[inline]
    fn push(&mut self, row: usize) {
        match self {
            Self::Narrow(rows) => rows.push(row as u16),
            Self::Wide(rows) => rows.push(row as u32),
        }
    }
}

/// A matrix in compressed sparse column form.
///
/// Entries are finite, and a column names a row at most once, in any order. A matrix whose entries are all one
/// stores no values, so an entry takes two bytes when there are at most 65,536 rows.
#[derive(Debug, Clone, PartialEq)]
pub struct SparseMatrix {
    rows: usize,
    starts: Vec<usize>,
    indices: RowIndices,
    values: Option<Vec<f64>>,
}

impl SparseMatrix {
    /// A matrix of `rows` rows from its columns, each a sequence of `(row, value)`. Zeros are left out.
    pub fn from_columns<C>(rows: usize, columns: impl IntoIterator<Item = C>) -> Result<Self, ModelError>
    where
        C: IntoIterator<Item = (usize, f64)>,
    {
        let (mut starts, mut indices, mut values) = (vec![0], RowIndices::for_rows(rows), Vec::new());
        let mut all_ones = true;
        for (column, entries) in columns.into_iter().enumerate() {
            for (row, value) in entries {
                if row >= rows {
                    return Err(ModelError::RowOutOfRange { column, row, rows });
                }
                if value == 0.0 {
                    continue;
                }
                if all_ones && value != 1.0 {
                    all_ones = false;
                    values.resize(indices.len(), 1.0);
                }
                if !all_ones {
                    values.push(value);
                }
                indices.push(row);
            }
            starts.push(indices.len());
        }
        Self::from_parts(rows, starts, indices, (!all_ones).then_some(values))
    }

    /// A matrix from its arrays: column `j` holds the entries `starts[j]..starts[j + 1]`. No `values` means all ones.
    pub fn from_parts(
        rows: usize,
        starts: Vec<usize>,
        indices: RowIndices,
        values: Option<Vec<f64>>,
    ) -> Result<Self, ModelError> {
        if rows > u32::MAX as usize {
            return Err(ModelError::TooManyRows(rows));
        }
        if starts.first() != Some(&0) || starts.last() != Some(&indices.len()) || !starts.is_sorted() {
            return Err(ModelError::ColumnStarts);
        }
        if let Some(values) = &values {
            check_length("the matrix's values", indices.len(), values.len())?;
            check_values("the matrix's values", values, f64::is_finite)?;
        }
        match &indices {
            RowIndices::Narrow(indices) => check_rows(rows, &starts, indices)?,
            RowIndices::Wide(indices) => check_rows(rows, &starts, indices)?,
        }
        let values = values.filter(|values| values.iter().any(|&value| value != 1.0));
        Ok(Self { rows, starts, indices, values })
    }

    /// A matrix of `rows` rows and no columns.
    pub(crate) fn empty(rows: usize) -> Self {
        Self { rows, starts: vec![0], indices: RowIndices::for_rows(rows), values: None }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of stored entries.
    pub fn entries(&self) -> usize {
        self.indices.len()
    }

    /// Where each column's entries start, and where the last one's end.
    pub fn starts(&self) -> &[usize] {
        &self.starts
    }

    /// The row of each entry.
    pub fn indices(&self) -> &RowIndices {
        &self.indices
    }

    /// The value of each entry, or `None` if all are one.
    pub fn values(&self) -> Option<&[f64]> {
        self.values.as_deref()
    }

    /// The `(row, value)` entries of a column. Like indexing, it panics if there is no such column.
    #[inline(always)]
    pub fn column(&self, column: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        let span = self.starts[column]..self.starts[column + 1];
        let (narrow, wide) = match &self.indices {
            RowIndices::Narrow(rows) => (&rows[span.clone()], &[][..]),
            RowIndices::Wide(rows) => (&[][..], &rows[span.clone()]),
        };
        let values = self.values.as_ref().map_or(&[][..], |values| &values[span]);
        Entries { narrow: narrow.iter(), wide: wide.iter(), values: values.iter() }
    }

    /// `aⱼ·vector` for column `j`. Like indexing, it panics if there is no such column or `vector` is too short.
    #[inline]
    pub fn column_dot(&self, column: usize, vector: &[f64]) -> f64 {
        self.column(column).map(|(row, value)| value * vector[row]).sum()
    }

    /// Sets one entry, which must lie within the matrix. One that becomes zero keeps its place, to be set again cheaply.
    pub(crate) fn set(&mut self, row: usize, column: usize, value: f64) {
        let (end, entries) = (self.starts[column + 1], self.entries());
        let found = (self.starts[column]..end).find(|&entry| self.indices.get(entry) == row);
        let values = self.values.get_or_insert_with(|| vec![1.0; entries]);
        match found {
            Some(entry) => values[entry] = value,
            None if value == 0.0 => {}
            None => {
                values.insert(end, value);
                match &mut self.indices {
                    RowIndices::Narrow(rows) => rows.insert(end, row as u16),
                    RowIndices::Wide(rows) => rows.insert(end, row as u32),
                }
                self.starts[column + 1..].iter_mut().for_each(|start| *start += 1);
            }
        }
    }

    /// The product with a vector that has these `values`. Missing ones count as zero.
    pub fn times(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut product = vec![0.0; self.rows()];
        for (column, value) in (0..self.columns()).zip(values).filter(|(_, value)| *value != 0.0) {
            self.column(column).for_each(|(row, entry)| product[row] += entry * value);
        }
        product
    }

    /// The transpose, with each column's rows in ascending order.
    pub fn transpose(&self) -> Result<Self, ModelError> {
        if self.columns() > u32::MAX as usize {
            return Err(ModelError::TooManyRows(self.columns()));
        }
        let mut starts = vec![0; self.rows + 1];
        (0..self.entries()).for_each(|entry| starts[self.indices.get(entry) + 1] += 1);
        (0..self.rows).for_each(|row| starts[row + 1] += starts[row]);
        let mut next = starts.clone();
        let mut indices = vec![0u32; self.entries()];
        let mut values = self.values.as_ref().map(|values| vec![0.0; values.len()]);
        for column in 0..self.columns() {
            for (row, value) in self.column(column) {
                indices[next[row]] = column as u32;
                if let Some(values) = &mut values {
                    values[next[row]] = value;
                }
                next[row] += 1;
            }
        }
        let indices = match RowIndices::for_rows(self.columns()) {
            RowIndices::Narrow(_) => RowIndices::Narrow(indices.iter().map(|&row| row as u16).collect()),
            RowIndices::Wide(_) => RowIndices::Wide(indices),
        };
        Ok(Self { rows: self.columns(), starts, indices, values })
    }
}

/// The entries of one column. One of the lists of rows is empty, and so is that of the values if all are one.
#[derive(Clone)]
struct Entries<'a> {
    narrow: Iter<'a, u16>,
    wide: Iter<'a, u32>,
    values: Iter<'a, f64>,
}

impl Iterator for Entries<'_> {
    type Item = (usize, f64);

    #[inline(always)]
    fn next(&mut self) -> Option<(usize, f64)> {
        let row = if let Some(&row) = self.narrow.next() { row.into() } else { *self.wide.next()? };
        Some((row as usize, self.values.next().copied().unwrap_or(1.0)))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = self.narrow.len() + self.wide.len();
        (length, Some(length))
    }

    /// Looks at the storage once, not at each entry.
    #[inline(always)]
    fn fold<T, F: FnMut(T, (usize, f64)) -> T>(self, mut sum: T, mut add: F) -> T {
        let (narrow, values) = (self.narrow.as_slice(), self.values.as_slice());
        if narrow.is_empty() {
            for entry in self {
                sum = add(sum, entry);
            }
        } else if values.is_empty() {
            for &row in narrow {
                sum = add(sum, (row.into(), 1.0));
            }
        } else {
            for (&row, &value) in narrow.iter().zip(values) {
                sum = add(sum, (row.into(), value));
            }
        }
        sum
    }
}

impl ExactSizeIterator for Entries<'_> {}

fn check_rows<I: Copy + Into<u32>>(rows: usize, starts: &[usize], indices: &[I]) -> Result<(), ModelError> {
    let mut last_named_by = vec![0; rows];
    for (column, span) in starts.windows(2).enumerate() {
        for &row in &indices[span[0]..span[1]] {
            let row = row.into() as usize;
            let mark = last_named_by.get_mut(row).ok_or(ModelError::RowOutOfRange { column, row, rows })?;
            if std::mem::replace(mark, column + 1) == column + 1 {
                return Err(ModelError::RepeatedRow { column, row });
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_of_ones_stores_no_values() {
        let ones = SparseMatrix::from_columns(3, [vec![(2, 1.0), (0, 1.0)], vec![(1, 0.0)]]).unwrap();
        assert_eq!((ones.values(), ones.entries()), (None, 2));
        let valued = SparseMatrix::from_columns(3, [[(2, 1.0), (0, -4.0)]]).unwrap();
        assert_eq!(valued.values(), Some(&[1.0, -4.0][..]));
    }

    #[test]
    fn transposing_swaps_rows_and_columns() {
        let matrix = SparseMatrix::from_columns(70_000, [vec![(3, 2.0), (69_999, 5.0)], vec![(3, -1.0)]]).unwrap();
        let transpose = matrix.transpose().unwrap();
        assert_eq!(transpose.column(3).collect::<Vec<_>>(), [(0, 2.0), (1, -1.0)]);
        assert_eq!(transpose.transpose().unwrap(), matrix);
    }

    #[test]
    fn bad_entries_are_refused() {
        let build = |column: Vec<(usize, f64)>| SparseMatrix::from_columns(2, [column]).unwrap_err();
        assert_eq!(build(vec![(2, 1.0)]), ModelError::RowOutOfRange { column: 0, row: 2, rows: 2 });
        assert_eq!(build(vec![(1, 1.0), (1, 2.0)]), ModelError::RepeatedRow { column: 0, row: 1 });
        assert!(matches!(build(vec![(1, f64::NAN)]), ModelError::Value { .. }));
    }
}
