//! A sparse matrix that grows by columns.

use std::ops::Range;

use crate::slices::Sliced;
use crate::vector::{add_scaled, dot};

/// A sparse matrix to which columns can be added. Each column holds its rows in ascending order.
#[derive(Debug, Clone)]
pub struct Columns {
    rows: usize,
    pub(crate) starts: Vec<usize>,
    pub(crate) indices: Vec<u32>,
    pub(crate) values: Vec<f64>,
    pub(crate) sliced: Sliced,
}

impl PartialEq for Columns {
    fn eq(&self, other: &Self) -> bool {
        (self.rows, &self.starts, &self.indices, &self.values)
            == (other.rows, &other.starts, &other.indices, &other.values)
    }
}

impl Columns {
    /// A matrix of `rows` rows and no columns.
    pub fn new(rows: usize) -> Self {
        Self { rows, starts: vec![0], indices: Vec::new(), values: Vec::new(), sliced: Sliced::default() }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are no columns.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds a column from `(row, value)` pairs in any order; those of one row add up.
    ///
    /// Like indexing, it panics if a row is out of range.
    pub fn push(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        let start = self.indices.len();
        for (row, value) in entries {
            assert!(row < self.rows, "row {row} of a matrix with {} rows", self.rows);
            self.indices.push(row as u32);
            self.values.push(value);
        }
        if !self.indices[start..].is_sorted_by(|before, after| before < after) {
            let mut entries: Vec<_> = self.indices.drain(start..).zip(self.values.drain(start..)).collect();
            entries.sort_by_key(|entry| entry.0);
            for same_row in entries.chunk_by(|before, after| before.0 == after.0) {
                self.indices.push(same_row[0].0);
                self.values.push(same_row.iter().map(|entry| entry.1).sum());
            }
        }
        self.starts.push(self.indices.len());
    }

    /// Keeps only the first `columns` columns.
    pub fn truncate(&mut self, columns: usize) {
        if columns < self.sliced.columns() {
            self.sliced = Sliced::default();
        }
        self.starts.truncate(columns + 1);
        let entries = self.starts[self.len()];
        self.indices.truncate(entries);
        self.values.truncate(entries);
    }

    /// Sets each entry of a column to the `value` of its row.
    pub fn refill(&mut self, column: usize, mut value: impl FnMut(usize) -> f64) {
        if column < self.sliced.columns() {
            self.sliced = Sliced::default();
        }
        self.span(column).for_each(|entry| self.values[entry] = value(self.indices[entry] as usize));
    }

    /// The rows and values of a column.
    #[inline(always)]
    pub fn column(&self, column: usize) -> (&[u32], &[f64]) {
        (&self.indices[self.span(column)], &self.values[self.span(column)])
    }

    /// The `(row, value)` pairs of a column.
    #[inline(always)]
    pub fn entries(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let (rows, values) = self.column(column);
        rows.iter().map(|&row| row as usize).zip(values.iter().copied())
    }

    /// The matrix of the columns for which `keep` holds.
    pub fn filtered(&self, keep: impl Fn(usize) -> bool) -> Self {
        let mut kept = Self::new(self.rows);
        for (rows, values) in (0..self.len()).filter(|&column| keep(column)).map(|column| self.column(column)) {
            kept.indices.extend_from_slice(rows);
            kept.values.extend_from_slice(values);
            kept.starts.push(kept.indices.len());
        }
        kept
    }

    /// `aⱼ·vector` for column `j`.
    #[inline(always)]
    pub fn dot(&self, column: usize, vector: &[f64]) -> f64 {
        let (rows, values) = self.column(column);
        if let Some(head) = dense_head(rows) {
            return dot(&values[..head], &vector[..head]) + values[head] * vector[rows[head] as usize];
        }
        rows.iter().zip(values).map(|(&row, value)| value * vector[row as usize]).sum()
    }

    /// `target += factor·aⱼ` for column `j`.
    #[inline(always)]
    pub fn add_to(&self, column: usize, factor: f64, target: &mut [f64]) {
        let (rows, values) = self.column(column);
        if let Some(head) = dense_head(rows) {
            add_scaled(&mut target[..head], factor, values);
            target[rows[head] as usize] += factor * values[head];
            return;
        }
        rows.iter().zip(values).for_each(|(&row, value)| target[row as usize] += factor * value);
    }

    #[inline(always)]
    pub(crate) fn span(&self, column: usize) -> Range<usize> {
        self.starts[column]..self.starts[column + 1]
    }
}

/// The length of a long column that, but for its last entry, fills the first rows without a gap: a dense cut.
#[inline(always)]
pub(crate) fn dense_head(rows: &[u32]) -> Option<usize> {
    (rows.len() > 16 && rows[rows.len() - 2] as usize == rows.len() - 2).then(|| rows.len() - 1)
}

/// The entries of some of a matrix's columns, listed row by row.
#[derive(Debug, Default)]
pub(crate) struct RowIndex {
    starts: Vec<usize>,
    entries: Vec<RowEntry>,
}

/// One entry of a row.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct RowEntry {
    pub column: usize,
    /// Its place in the matrix's `indices` and `values`.
    pub entry: usize,
}

impl RowIndex {
    /// Lists the columns for which `wanted` holds.
    pub fn new(matrix: &Columns, wanted: impl Fn(usize) -> bool) -> Self {
        let columns = (0..matrix.len()).filter(|&column| wanted(column));
        let mut starts = vec![0; matrix.rows() + 1];
        for column in columns.clone() {
            matrix.column(column).0.iter().for_each(|&row| starts[row as usize + 1] += 1);
        }
        (0..matrix.rows()).for_each(|row| starts[row + 1] += starts[row]);
        let (mut next, mut entries) = (starts.clone(), vec![RowEntry::default(); starts[matrix.rows()]]);
        for column in columns {
            for entry in matrix.span(column) {
                let place = &mut next[matrix.indices[entry] as usize];
                entries[*place] = RowEntry { column, entry };
                *place += 1;
            }
        }
        Self { starts, entries }
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[RowEntry] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_sorted_and_repeats_add_up() {
        let mut matrix = Columns::new(4);
        matrix.push([(1, 9.0)]);
        matrix.push([(3, 1.0), (0, 2.0), (3, 4.0)]);
        assert_eq!(matrix.column(1), (&[0, 3][..], &[2.0, 5.0][..]));
    }
}
