//! NumPy arrays, copied so that Python may change its own while the GIL is released.

use cutplane::{ModelError, SparseMatrix};
use numpy::{Element, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The entries of an array of one dimension.
pub(crate) struct Vector<T = f64>(pub Vec<T>);

impl<'py, T: Element + Copy> FromPyObject<'_, 'py> for Vector<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(object.extract::<PyReadonlyArray1<'py, T>>()?.as_array().to_vec()))
    }
}

/// A matrix as `(row, column, value)` in any order. The values at one place add up.
pub(crate) struct Triplets {
    shape: (usize, usize),
    rows: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
}

impl<'py> FromPyObject<'_, 'py> for Triplets {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (shape, Vector(rows), Vector(columns), Vector(values)) = object.extract()?;
        let triplets = Self { shape, rows, columns, values };
        let fits =
            |indices: &[usize], end| indices.len() == triplets.values.len() && indices.iter().all(|&at| at < end);
        if fits(&triplets.rows, shape.0) && fits(&triplets.columns, shape.1) {
            Ok(triplets)
        } else {
            Err(PyValueError::new_err("a sparse matrix has an entry outside its shape"))
        }
    }
}

impl Triplets {
    /// Sorts the entries into columns, by counting.
    pub fn into_matrix(self) -> Result<SparseMatrix, ModelError> {
        let mut starts = vec![0; self.shape.1 + 1];
        self.columns.iter().for_each(|&column| starts[column + 1] += 1);
        (0..self.shape.1).for_each(|column| starts[column + 1] += starts[column]);
        let (mut next, mut entries) = (starts.clone(), vec![(0, 0.0); self.values.len()]);
        for ((row, column), value) in self.rows.into_iter().zip(self.columns).zip(self.values) {
            entries[next[column]] = (row, value);
            next[column] += 1;
        }
        starts.windows(2).for_each(|ends| entries[ends[0]..ends[1]].sort_by_key(|&(row, _)| row));
        let columns = starts.windows(2).map(|ends| {
            let places = entries[ends[0]..ends[1]].chunk_by(|left, right| left.0 == right.0);
            places.map(|place| (place[0].0, place.iter().map(|&(_, value)| value).sum()))
        });
        SparseMatrix::from_columns(self.shape.0, columns)
    }
}
