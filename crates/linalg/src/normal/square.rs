//! A dense triangle in a column-major square, for faer and OpenBLAS.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, MatMut, MatRef};

use super::triangle::Triangle;
use super::{FactorError, allocate};
use crate::{Backend, cholesky};

#[derive(Debug)]
pub(super) struct Square {
    backend: Backend,
    pub order: usize,
    pub entries: Vec<f64>,
}

impl Square {
    pub fn new(backend: Backend) -> Self {
        Self { backend, order: 0, entries: Vec::new() }
    }
}

impl Triangle for Square {
    fn clear(&mut self, order: usize) -> Result<(), FactorError> {
        allocate(&mut self.entries, order.saturating_mul(order), order)?;
        self.order = order;
        (0..order).for_each(|k| self.entries[k * order + k..(k + 1) * order].fill(0.0));
        Ok(())
    }

    fn add_sparse(&mut self, weight: f64, rows: &[u32], values: &[f64]) {
        for (k, (&row, value)) in rows.iter().zip(values).enumerate() {
            let (target, factor) = (&mut self.entries[row as usize * self.order..][..self.order], weight * value);
            for (&other, value) in rows[k..].iter().zip(&values[k..]) {
                target[other as usize] += factor * value;
            }
        }
    }

    fn add_dense(&mut self, sign: f64, panel: &[f64]) {
        let dense = MatRef::from_column_major_slice(panel, self.order, panel.len() / self.order);
        matmul(
            MatMut::from_column_major_slice_mut(&mut self.entries, self.order, self.order),
            BlockStructure::TriangularLower,
            Accum::Add,
            dense,
            BlockStructure::Rectangular,
            dense.transpose(),
            BlockStructure::Rectangular,
            sign,
            cholesky::parallelism((panel.len() * self.order) as f64),
        );
    }

    fn add_to_diagonal(&mut self, shift: f64) {
        self.entries.iter_mut().step_by(self.order + 1).for_each(|entry| *entry += shift);
    }

    fn factor(&mut self, must_repair: bool) -> Result<(), FactorError> {
        match (self.backend, must_repair) {
            // LAPACK gives up at a lost pivot, where faer repairs it.
            #[cfg(feature = "openblas")]
            (Backend::OpenBlas, false) if self.order > 0 => {
                crate::openblas::factor(&mut self.entries, self.order).then_some(()).ok_or(FactorError::NotFinite)
            }
            _ => cholesky::factor(&mut self.entries, self.order),
        }
    }

    fn forward(&mut self, vector: &mut [f64]) {
        cholesky::forward(&self.entries, self.order, vector);
    }

    fn backward(&mut self, vector: &mut [f64]) {
        cholesky::backward(&self.entries, self.order, vector);
    }
}
