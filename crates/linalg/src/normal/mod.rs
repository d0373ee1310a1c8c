//! The normal equations `A·D·Aᵀ·y = r`, behind one interface for every shape of `A`.

mod bordered;
mod cut_space;
mod dense_system;
mod fallback;
mod gram;
mod orthogonal;
mod plan;
mod product_form;
mod refine;
mod sparse;
mod square;
mod tiled;
mod triangle;
mod update;

use crate::columns::dense_head;
use crate::{Backend, Columns, deadline};
pub use cut_space::{CutSpace, CutSystem};
pub use dense_system::DenseSystem;
pub use fallback::PivotedQr;
pub use gram::Gram;
use orthogonal::Orthogonal;
use plan::Plan;
use product_form::ProductForm;
pub(crate) use tiled::Kernels;

/// The share of its own size that is added to each diagonal entry, so that dependent rows leave a positive pivot.
const SHIFT: f64 = 1e-15;
/// On request it grows by this factor, at most so often.
const SHIFT_GROWTH: f64 = 30.0;
const MOST_RAISES: i32 = 2;
/// The shift under pivoted QR: the square of a few rounding errors.
const QR_SHIFT: f64 = 1e-29;
/// The diagonal entry of a row that no column touches.
const EMPTY_ROW: f64 = 1e-8;

/// How the factor is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// One dense triangle.
    Dense,
    /// Rows that share no column form a diagonal block; the rest are dense.
    Block,
    /// A multifrontal factor under a fill-reducing ordering, with dense columns kept out as rank-one updates.
    Sparse,
}

/// Why a matrix could not be factored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FactorError {
    /// A weight was negative or not finite, or the matrix overflowed.
    #[error("the normal equations hold a number that is not finite")]
    NotFinite,
    /// The factor does not fit in memory.
    #[error("there is not enough memory to factor the normal equations of order {0}")]
    OutOfMemory(usize),
    /// The solve ran out of time, or was interrupted, before a large factor was ready.
    #[error("the factorisation was cut short")]
    CutShort,
}

/// A factor `L·Lᵀ` of `V·Vᵀ + shift·I`, where `V` has the structure of the matrix and the given values.
trait Factor: std::fmt::Debug + Send {
    fn factor(&mut self, matrix: &Columns, values: &[f64], shift: f64) -> Result<(), FactorError>;
    /// `vector ← L⁻¹·vector`; the result may be in the factor's own order.
    fn forward(&mut self, vector: &mut [f64]);
    /// `vector ← L⁻ᵀ·vector`, from the factor's own order.
    fn backward(&mut self, vector: &mut [f64]);
}

/// Solves systems with `A·D·Aᵀ`, for a positive diagonal `D`.
///
/// The matrix is scaled to a unit diagonal and slightly shifted, so dependent and empty rows are allowed. Between
/// factorisations `A` may gain columns or change its values; after any other change, start from [`new`](Self::new).
#[derive(Debug, Default)]
pub struct NormalEquations {
    plan: Plan,
    pivoted_qr: PivotedQr,
    orthogonal: Orthogonal,
    updates: ProductForm,
    weights: Vec<f64>,
    row_scale: Vec<f64>,
    scaled_values: Vec<f64>,
    /// How often the shift has been raised for good.
    raises: i32,
    /// Whether refinement has fallen far short since the last factorisation.
    has_missed: bool,
    error: f64,
}

impl NormalEquations {
    /// Equations that choose their layout by the fill of the matrix.
    pub fn new() -> Self {
        Self::default()
    }

    /// Equations that keep to one layout and one back end.
    pub fn with_layout(layout: Layout, backend: Backend) -> Self {
        Self { plan: Plan::fixed(layout, backend), ..Self::default() }
    }

    /// The layout of the last factorisation.
    pub fn layout(&self) -> Layout {
        self.plan.layout()
    }

    /// Factors `A·D·Aᵀ`, with one of `weights`, the diagonal of `D`, for each column.
    pub fn factor(&mut self, matrix: &Columns, weights: &[f64]) -> Result<(), FactorError> {
        let _span = tracing::trace_span!("factorisation", kind = "normal", order = matrix.rows()).entered();
        deadline::check(dense_flops(matrix))?;
        self.scale(matrix, weights)?;
        self.updates.clear(matrix.rows());
        self.has_missed = false;
        if self.pivoted_qr != PivotedQr::Always {
            self.factor_by_cholesky(matrix)?;
            if !self.needs_qr(matrix) {
                return Ok(());
            }
            self.pivoted_qr = PivotedQr::Always;
        }
        self.orthogonal.factor(matrix, &self.scaled_values, QR_SHIFT)
    }

    /// Raises the shift of later factorisations, if the last one gave a poor solve. Returns whether it did.
    ///
    /// Where many rows are nearly dependent, their rounding errors together can outweigh the usual shift.
    pub fn raise_shift(&mut self) -> bool {
        let helps = self.has_missed && self.raises < MOST_RAISES;
        self.raises += i32::from(helps);
        helps
    }

    /// The factor in use.
    fn triangles(&mut self) -> &mut dyn Factor {
        if self.pivoted_qr == PivotedQr::Always { &mut self.orthogonal } else { self.plan.factor() }
    }

    fn factor_by_cholesky(&mut self, matrix: &Columns) -> Result<(), FactorError> {
        self.plan.adapt(matrix)?;
        let mut shift = SHIFT * SHIFT_GROWTH.powi(self.raises);
        loop {
            match self.plan.factor().factor(matrix, &self.scaled_values, shift) {
                Err(FactorError::NotFinite) if shift < 1e-6 => shift *= 1e3,
                result => break result?,
            }
        }
        for column in self.plan.dense_columns() {
            deadline::check(dense_flops(matrix))?;
            let mut vector = vec![0.0; matrix.rows()];
            matrix.span(column).for_each(|entry| vector[matrix.indices[entry] as usize] = self.scaled_values[entry]);
            self.plan.factor().forward(&mut vector);
            self.updates.add(vector);
        }
        Ok(())
    }

    /// Overwrites `vector` with `(A·D·Aᵀ)⁻¹·vector`, by the last factorisation and without refinement.
    pub fn solve(&mut self, vector: &mut [f64]) {
        vector.iter_mut().zip(&self.row_scale).for_each(|(value, scale)| *value *= scale);
        self.triangles().forward(vector);
        self.updates.solve(vector);
        self.triangles().backward(vector);
        for (value, scale) in vector.iter_mut().zip(&self.row_scale) {
            *value *= scale;
        }
    }

    /// V = R·A·√D, where R makes every row of V a unit vector.
    fn scale(&mut self, matrix: &Columns, weights: &[f64]) -> Result<(), FactorError> {
        weights[..matrix.len()].clone_into(&mut self.weights);
        self.row_scale.clear();
        self.row_scale.resize(matrix.rows(), 0.0);
        self.scaled_values.resize(matrix.values.len(), 0.0);
        for (column, weight) in self.weights.iter().enumerate() {
            let (root, (rows, values)) = (weight.sqrt(), matrix.column(column));
            if let Some(head) = dense_head(rows) {
                let scaled = &mut self.scaled_values[matrix.span(column)];
                scaled.iter_mut().zip(values).for_each(|(scaled, value)| *scaled = root * value);
                self.row_scale[..head].iter_mut().zip(&*scaled).for_each(|(sum, value)| *sum += value * value);
                self.row_scale[rows[head] as usize] += scaled[head].powi(2);
                continue;
            }
            for ((&row, value), scaled) in rows.iter().zip(values).zip(&mut self.scaled_values[matrix.span(column)]) {
                *scaled = root * value;
                self.row_scale[row as usize] += *scaled * *scaled;
            }
        }
        for scale in &mut self.row_scale {
            if !scale.is_finite() {
                return Err(FactorError::NotFinite);
            }
            *scale = if *scale > 0.0 { scale.sqrt().recip() } else { (SHIFT / EMPTY_ROW).sqrt() };
        }
        for (scaled, &row) in self.scaled_values.iter_mut().zip(&matrix.indices) {
            *scaled *= self.row_scale[row as usize];
        }
        Ok(())
    }
}

/// About the operations that would form and factor `A·D·Aᵀ` as a dense matrix.
fn dense_flops(matrix: &Columns) -> f64 {
    matrix.rows() as f64 * (matrix.values.len() as f64 + (matrix.rows() as f64).powi(2) / 3.0)
}

/// Makes `storage` hold `length` items, or reports that the factor of this `order` does not fit.
fn allocate<T: Clone + Default>(storage: &mut Vec<T>, length: usize, order: usize) -> Result<(), FactorError> {
    let growth = length.saturating_sub(storage.len());
    if !crate::memory::fits(growth as f64 * (size_of::<T>() / size_of::<f64>()) as f64)
        || storage.try_reserve(growth).is_err()
    {
        return Err(FactorError::OutOfMemory(order));
    }
    // The first touch of a gigabyte can take seconds, so a deadline may come between its pieces.
    const PIECE: usize = 1 << 20;
    for filled in (storage.len()..length).step_by(PIECE).skip(1) {
        storage.resize(filled, T::default());
        deadline::check(growth as f64)?;
    }
    storage.resize(length, T::default());
    Ok(())
}
