//! One matrix inequality in the barrier, with its Nesterov–Todd scaling.

use std::f64::consts::SQRT_2;

use cutplane_linalg::spectral::{Matrix, cholesky, eigenpairs, least_eigenvalue};
use cutplane_linalg::vector::max_abs;

/// The inequality `Σ xᵢAᵢ ⪰ B` on small dense symmetric matrices, whose barrier is `−log det(Σ xᵢAᵢ − B)`.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    /// Each variable `i` that appears, once, with `Aᵢ`.
    pub terms: Vec<(usize, Matrix)>,
    /// `B`.
    pub constant: Matrix,
}

impl Block {
    /// The largest magnitude in its matrices, or one if they are zero.
    pub fn size(&self) -> f64 {
        let matrices = self.terms.iter().map(|(_, matrix)| matrix).chain([&self.constant]);
        let size = matrices.map(|matrix| max_abs(matrix.values())).fold(0.0, f64::max);
        if size > 0.0 { size } else { 1.0 }
    }

    /// `Σ xᵢAᵢ − τ·B`.
    pub(super) fn slack(&self, x: &[f64], tau: f64) -> Matrix {
        let mut slack = Matrix::zeros(self.constant.rows(), self.constant.rows());
        slack.add_scaled(-tau, &self.constant);
        self.terms.iter().for_each(|(variable, matrix)| slack.add_scaled(x[*variable], matrix));
        slack
    }
}

/// A slack `S` and a weight `Y`, as the `G` and the diagonal `Λ` with `Gᵀ·S·G = Λ` and `Y = G·Λ·Gᵀ`.
#[derive(Debug, Clone)]
pub(super) struct Scaling {
    pub basis: Matrix,
    pub spectrum: Vec<f64>,
}

impl Scaling {
    /// `S = size·I` and `Y = I/size`.
    pub fn initial(block: &Block) -> Self {
        let order = block.constant.rows();
        Self { basis: Matrix::scaled_identity(order, block.size().sqrt().recip()), spectrum: vec![1.0; order] }
    }

    pub fn order(&self) -> usize {
        self.spectrum.len()
    }

    /// `Λ`.
    pub fn diagonal(&self) -> Matrix {
        Matrix::from_fn(self.order(), self.order(), |i, j| if i == j { self.spectrum[i] } else { 0.0 })
    }

    /// `W` with `W·Wᵀ = factor·Y`.
    pub fn weight_factor(&self, factor: f64) -> Matrix {
        Matrix::from_fn(self.order(), self.order(), |i, j| self.basis[(i, j)] * (factor * self.spectrum[j]).sqrt())
    }

    /// `1/α` for the longest step with `Λ + α·change ⪰ 0`; not positive if there is no end.
    pub fn blocking(&self, change: &Matrix) -> Option<f64> {
        let relative = |i: usize, j: usize| change[(i, j)] / (self.spectrum[i] * self.spectrum[j]).sqrt();
        least_eigenvalue(&Matrix::from_fn(self.order(), self.order(), relative)).map(|least| -least)
    }

    /// The `D` with `Λ∘D = target·I − Λ² − ΔS∘ΔY`, where `P∘Q = (PQ + QP)/2`.
    pub fn corrected_target(&self, target: f64, slack_change: &Matrix, weight_change: &Matrix) -> Matrix {
        let (product, lambda) = (slack_change.times(weight_change), &self.spectrum);
        Matrix::from_fn(self.order(), self.order(), |i, j| {
            let centring = if i == j { target / lambda[i] - lambda[i] } else { 0.0 };
            centring - (product[(i, j)] + product[(j, i)]) / (lambda[i] + lambda[j])
        })
    }

    /// The scaling after a step. With `Λ + α·ΔY = L·Lᵀ` and `Lᵀ·(Λ + α·ΔS)·L = U·Λ₊²·Uᵀ`, it is `G·L·U/√Λ₊`.
    pub fn moved(&self, step: f64, slack_change: &Matrix, weight_change: &Matrix) -> Option<Self> {
        let (mut slack, mut weight) = (self.diagonal(), self.diagonal());
        slack.add_scaled(step, slack_change);
        weight.add_scaled(step, weight_change);
        let lower = cholesky(&weight)?;
        let pairs = eigenpairs(&slack.congruence(&lower)).filter(|pairs| pairs.values[0] > 0.0)?;
        let spectrum: Vec<f64> = pairs.values.iter().map(|square| square.sqrt()).collect();
        let turn = Matrix::from_fn(self.order(), self.order(), |i, j| pairs.vectors[(i, j)] / spectrum[j].sqrt());
        Some(Self { basis: self.basis.times(&lower.times(&turn)), spectrum })
    }
}

/// The length of a packed matrix of this `order`.
pub(super) fn packed_length(order: usize) -> usize {
    order * (order + 1) / 2
}

/// Writes one triangle of `matrix` at the start of `target`, so that dot products are traces of products.
pub(super) fn pack(matrix: &Matrix, target: &mut [f64]) {
    for j in 0..matrix.rows() {
        let (packed, column) = (&mut target[packed_length(j)..][..=j], matrix.column(j));
        packed.iter_mut().zip(column).for_each(|(entry, value)| *entry = SQRT_2 * value);
        packed[j] = column[j];
    }
}

/// The inverse of [`pack`].
pub(super) fn unpack(packed: &[f64], order: usize) -> Matrix {
    Matrix::from_fn(order, order, |i, j| {
        let value = packed[packed_length(i.max(j)) + i.min(j)];
        if i == j { value } else { value / SQRT_2 }
    })
}
