//! A sparse matrix built entry by entry, in the form in which it will be kept.

use cutplane_core::{ModelError, RowIndices, SparseMatrix};

/// An entry that [`MatrixBuilder::finish`] adds to whatever stands in its place.
pub(crate) struct Addend {
    pub column: usize,
    pub row: usize,
    pub value: f64,
}

pub(crate) struct MatrixBuilder {
    rows: usize,
    starts: Vec<usize>,
    indices: RowIndices,
    entries: usize,
    /// Absent while every entry is one.
    values: Option<Vec<f64>>,
}

impl MatrixBuilder {
    /// A matrix without columns. Nothing is allocated for the rows.
    pub fn new(rows: usize) -> Self {
        Self { rows, starts: Vec::new(), indices: RowIndices::for_rows(rows), entries: 0, values: None }
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    #[inline]
    pub fn start_column(&mut self) {
        self.starts.push(self.entries);
    }

    /// Appends an entry to the last column. The caller has checked that the row exists.
    #[inline(always)]
    pub fn push(&mut self, row: usize, value: f64) {
        if value != 1.0 || self.values.is_some() {
            self.values.get_or_insert_with(|| vec![1.0; self.entries]).push(value);
        }
        match &mut self.indices {
            RowIndices::Narrow(indices) => indices.push(row as u16),
            RowIndices::Wide(indices) => indices.push(row as u32),
        }
        self.entries += 1;
    }

    /// Appends a column that is one in these `rows`. The caller has checked that they exist.
    #[inline]
    pub fn push_column_of_ones(&mut self, rows: &[u32]) {
        self.start_column();
        self.entries += rows.len();
        if let Some(values) = &mut self.values {
            values.resize(self.entries, 1.0);
        }
        match &mut self.indices {
            RowIndices::Narrow(indices) => indices.extend(rows.iter().map(|&row| row as u16)),
            RowIndices::Wide(indices) => indices.extend_from_slice(rows),
        }
    }

    pub fn finish(mut self, mut addends: Vec<Addend>) -> Result<SparseMatrix, ModelError> {
        self.starts.push(self.entries);
        let matrix = SparseMatrix::from_parts(self.rows, self.starts, self.indices, self.values)?;
        if addends.is_empty() {
            return Ok(matrix);
        }
        addends.sort_by_key(|addend| addend.column);
        let mut addends = addends.into_iter().peekable();
        let columns = (0..matrix.columns()).map(|column| {
            let added = std::iter::from_fn(|| addends.next_if(|addend| addend.column == column));
            sum_by_row(matrix.column(column).chain(added.map(|addend| (addend.row, addend.value))).collect())
        });
        SparseMatrix::from_columns(self.rows, columns)
    }
}

fn sum_by_row(mut entries: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
    entries.sort_by_key(|&(row, _)| row);
    entries.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|&(_, value)| value).sum())).collect()
}
