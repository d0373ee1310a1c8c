//! One matrix inequality, under the scaling of Nesterov and Todd. Its scaled space holds whole matrices, by columns.

use cutplane_linalg::spectral::{Matrix, cholesky, eigenpairs, extreme_eigenvalues};
use cutplane_linalg::vector::{add_scaled, dot};
use cutplane_linalg::{DenseSystem, FactorError};

use super::part::{Change, Part};
use super::schur::{DENSE_SPEED, Schur, trace};
use super::{Block, Entries};

/// A slack `S` and a weight `Y`, as the `H` and the diagonal `Λ` with `H·S·Hᵀ = Λ` and `Y = Hᵀ·Λ·H`.
pub(super) struct Semidefinite<'a> {
    block: &'a Block,
    place: usize,
    schur: Schur,
    /// Whether all its matrices together have so few entries that a product is quickest entry by entry.
    is_sparse: bool,
    basis: Matrix,
    spectrum: Vec<f64>,
    /// `H` and `Λ` after the step that was prepared.
    next: Option<(Matrix, Vec<f64>)>,
}

impl<'a> Semidefinite<'a> {
    /// `S = diag(sizes)` and `Y = S⁻¹`.
    pub fn new(block: &'a Block, place: usize, sizes: &[f64]) -> Self {
        let order = block.order;
        let basis = Matrix::from_fn(order, order, |i, j| if i == j { sizes[i].sqrt().recip() } else { 0.0 });
        let entries = block.constant.len() + block.terms.iter().map(|term| term.1.len()).sum::<usize>();
        let is_sparse = DENSE_SPEED * entries <= order * order;
        Self { block, place, schur: Schur::new(block), is_sparse, basis, spectrum: vec![1.0; order], next: None }
    }

    fn matrix(&self, scaled: &[f64]) -> Matrix {
        Matrix::from_values(self.block.order, self.block.order, scaled.to_vec())
    }

    /// `H·(Σ xᵢAᵢ − τ·B)·Hᵀ`.
    fn scaled(&self, x: &[f64], tau: f64) -> Matrix {
        let terms = self.block.terms.iter().map(|(variable, entries)| (x[*variable], entries));
        let terms = terms.chain([(-tau, &self.block.constant)]).filter(|term| term.0 != 0.0);
        let mut sum = Matrix::zeros(self.block.order, self.block.order);
        for (factor, entries) in terms {
            for &(row, column, value) in entries {
                let half = factor * if row == column { 0.5 * value } else { value };
                if self.is_sparse {
                    add_scaled(sum.column_mut(column), half, self.basis.column(row));
                    add_scaled(sum.column_mut(row), half, self.basis.column(column));
                } else {
                    sum[(row, column)] += half;
                    sum[(column, row)] += half;
                }
            }
        }
        if self.is_sparse { sum } else { self.basis.times(&sum) }.symmetric_times_transposed(&self.basis)
    }

    /// `Λ + step·change`.
    fn stepped(&self, step: f64, change: &[f64]) -> Matrix {
        let order = self.block.order;
        let mut sum = Matrix::from_values(order, order, change.iter().map(|entry| step * entry).collect());
        self.spectrum.iter().enumerate().for_each(|(i, value)| sum[(i, i)] += value);
        sum
    }
}

impl Part for Semidefinite<'_> {
    fn length(&self) -> usize {
        self.block.order.pow(2)
    }

    fn degree(&self) -> usize {
        self.block.order
    }

    fn linearize(&mut self, x: &[f64], tau: f64, spectrum: &mut [f64], slack: &mut [f64]) {
        spectrum
            .iter_mut()
            .step_by(self.block.order + 1)
            .zip(&self.spectrum)
            .for_each(|(entry, value)| *entry = *value);
        slack.copy_from_slice(self.scaled(x, tau).values());
    }

    fn apply(&self, x: &[f64], image: &mut [f64]) {
        image.copy_from_slice(self.scaled(x, 0.0).values());
    }

    /// `tr(Aᵢ·HᵀUH)`.
    fn add_adjoint(&self, scaled: &[f64], sum: &mut [f64]) {
        let half = self.matrix(scaled).times(&self.basis);
        let whole = (!self.is_sparse).then(|| half.symmetric_transposed_times(&self.basis));
        let of = |entries: &Entries| match &whole {
            Some(whole) => trace(entries, |row, column| whole[(row, column)]),
            None => trace(entries, |row, column| dot(half.column(row), self.basis.column(column))),
        };
        self.block.terms.iter().for_each(|(variable, entries)| sum[*variable] += of(entries));
    }

    fn add_normal(&self, system: &mut DenseSystem) -> Result<(), FactorError> {
        self.schur.add(self.block, &self.basis.symmetric_transposed_times(&self.basis), system)
    }

    /// Solves `Λ∘D = μ·I − Λ² − ΔS∘ΔY`, where `P∘Q = (PQ + QP)/2`.
    fn aim(&mut self, mu: f64, share: f64, affine: Change<'_>, target: &mut [f64]) {
        let (product, lambda) = (self.matrix(affine.slack).times(&self.matrix(affine.weight)), &self.spectrum);
        let mirrored = product.transposed();
        for (j, column) in target.chunks_exact_mut(lambda.len()).enumerate() {
            let sums = product.column(j).iter().zip(mirrored.column(j)).zip(lambda);
            column
                .iter_mut()
                .zip(sums)
                .for_each(|(entry, ((p, q), other))| *entry = -share * (p + q) / (other + lambda[j]));
            column[j] += mu / lambda[j] - lambda[j];
        }
    }

    /// By the eigenvalues of each change relative to `Λ`. An affine step's two add up to `−I`.
    fn blocking(&self, change: Change<'_>, is_affine: bool) -> f64 {
        let (order, roots) = (self.block.order, Vec::from_iter(self.spectrum.iter().map(|value| value.sqrt().recip())));
        let extremes = |change: &[f64]| {
            let relative = Matrix::from_fn(order, order, |i, j| change[j * order + i] * roots[i] * roots[j]);
            extreme_eigenvalues(&relative).unwrap_or([f64::NEG_INFINITY; 2])
        };
        let [least, greatest] = extremes(change.weight);
        (-least).max(if is_affine { 1.0 + greatest } else { -extremes(change.slack)[0] })
    }

    /// With `Λ + α·ΔY = L·Lᵀ` and `Lᵀ·(Λ + α·ΔS)·L = U·Λ₊²·Uᵀ`, the next `H` is `(L·U/√Λ₊)ᵀ·H`.
    fn prepare(&mut self, step: f64, change: Change<'_>) -> bool {
        self.next = cholesky(&self.stepped(step, change.weight)).and_then(|lower| {
            let product = self.stepped(step, change.slack).times(&lower).symmetric_transposed_times(&lower);
            let mut pairs = eigenpairs(&product).filter(|pairs| pairs.values[0] > 0.0)?;
            for (j, value) in pairs.values.iter_mut().enumerate() {
                *value = value.sqrt();
                let factor = value.sqrt().recip();
                pairs.vectors.column_mut(j).iter_mut().for_each(|entry| *entry *= factor);
            }
            Some((lower.times(&pairs.vectors).transposed_times(&self.basis), pairs.values))
        });
        self.next.is_some()
    }

    fn advance(&mut self, _: f64, _: Change<'_>) {
        self.next.take().into_iter().for_each(|next| (self.basis, self.spectrum) = next);
    }

    fn report(&self, factor: f64, weights: &mut [Matrix]) {
        let mut weight = self.basis.transposed();
        for (j, root) in self.spectrum.iter().map(|value| (factor * value).sqrt()).enumerate() {
            weight.column_mut(j).iter_mut().for_each(|entry| *entry *= root);
        }
        weights[self.place] = weight;
    }
}
