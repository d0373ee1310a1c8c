//! Gives each block its own copy of a column that several share.

use cutplane_core::{LinearProgram, ModelError, Partition, SparseMatrix};
use ndarray::{Array1, ArrayView1};

/// `model` with further columns, and linking rows that hold each equal to its original; or `None` if it needs none.
pub(crate) fn with_copies(
    model: &LinearProgram,
    partition: &Partition,
) -> Result<Option<(LinearProgram, Partition)>, ModelError> {
    let homes = |column| model.matrix().column(column).filter_map(|(row, _)| partition.block_of(row));
    if (0..model.columns()).all(|column| homes(column).min() == homes(column).max()) {
        return Ok(None);
    }
    let (mut columns, mut copies, mut originals) = (Vec::new(), Vec::new(), Vec::new());
    for column in 0..model.columns() {
        let first = homes(column).min();
        let (mut own, mut others): (Vec<_>, Vec<_>) =
            model.matrix().column(column).partition(|&(row, _)| partition.block_of(row) <= first);
        others.sort_by_key(|&(row, _)| partition.block_of(row));
        for entries in others.chunk_by(|a, b| partition.block_of(a.0) == partition.block_of(b.0)) {
            let tie = model.rows() + copies.len();
            own.push((tie, 1.0));
            copies.push([entries, &[(tie, -1.0)]].concat());
            originals.push(column);
        }
        columns.push(own);
    }
    let rows = model.rows() + copies.len();
    let padded = |own: ArrayView1<'_, f64>| Array1::from_iter(own.iter().copied().chain(originals.iter().map(|_| 0.0)));
    let copied =
        |own: ArrayView1<'_, f64>| Array1::from_iter(own.iter().copied().chain(originals.iter().map(|&j| own[j])));
    let marked = (model.columns()..).zip(&originals).filter(|(_, j)| model.integer_columns().binary_search(j).is_ok());
    let integers = model.integer_columns().iter().copied().chain(marked.map(|(copy, _)| copy)).collect();
    let row_names = (0..rows).map(|row| model.row_names().get(row)).collect();
    let column_names =
        (0..model.columns()).chain(originals.iter().copied()).map(|j| model.column_names().get(j)).collect();
    let matrix = SparseMatrix::from_columns(rows, columns.into_iter().chain(copies))?;
    let split =
        LinearProgram::new(matrix, padded(model.costs()), padded(model.row_lower()), padded(model.row_upper()))?
            .with_column_bounds(copied(model.column_lower()), copied(model.column_upper()))?
            .with_sense(model.sense())
            .with_constant(model.constant())?
            .with_integer_columns(integers)?
            .with_names(row_names, column_names)?;
    Ok(Some((split, Partition::new((0..rows).map(|row| partition.block_of(row))))))
}
