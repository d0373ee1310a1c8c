//! Copies some rows and columns of a matrix.

use cutplane_core::{ModelError, RowIndices, SparseMatrix};

/// The entries of `matrix` in these `rows` and `columns`, which are numbered anew in that order.
pub(crate) fn submatrix(matrix: &SparseMatrix, rows: &[usize], columns: &[usize]) -> Result<SparseMatrix, ModelError> {
    let mut places = vec![(false, 0); matrix.rows()];
    (0..).zip(rows).for_each(|(place, &row)| places[row] = (true, place));
    let (starts, indices, values) = match matrix.indices() {
        RowIndices::Narrow(indices) => {
            let (starts, indices, values) = copy(matrix, indices, columns, &places, |place| place as u16);
            (starts, RowIndices::Narrow(indices), values)
        }
        RowIndices::Wide(indices) => {
            let (starts, indices, values) = copy(matrix, indices, columns, &places, |place| place);
            (starts, RowIndices::Wide(indices), values)
        }
    };
    SparseMatrix::from_parts(rows.len(), starts, indices, values)
}

/// Every entry is written, and then overwritten if its row is left out, since a branch on that is hard to predict.
fn copy<I: Copy + Default + Into<u32>>(
    matrix: &SparseMatrix,
    old_indices: &[I],
    columns: &[usize],
    places: &[(bool, u32)],
    narrow: impl Fn(u32) -> I,
) -> (Vec<usize>, Vec<I>, Option<Vec<f64>>) {
    let span = |column: usize| matrix.starts()[column]..matrix.starts()[column + 1];
    let room: usize = columns.iter().map(|&column| span(column).len()).sum();
    let (mut starts, mut indices, mut end) = (Vec::with_capacity(columns.len() + 1), vec![I::default(); room], 0);
    let mut values = matrix.values().map(|old_values| (old_values, vec![0.0; room]));
    starts.push(0);
    for &column in columns {
        for entry in span(column) {
            let (stays, place) = places[old_indices[entry].into() as usize];
            indices[end] = narrow(place);
            if let Some((old_values, values)) = &mut values {
                values[end] = old_values[entry];
            }
            end += usize::from(stays);
        }
        starts.push(end);
    }
    indices.truncate(end);
    values.iter_mut().for_each(|(_, values)| values.truncate(end));
    (starts, indices, values.map(|(_, values)| values))
}
