//! Dense columns as rank-one updates of a sparse factor: the product-form Cholesky of Goldfarb and Scheinberg (2004).
//!
//! Unlike the Sherman–Morrison formula, it stays accurate when the sparse part alone is singular.

/// `I + Σ pₖpₖᵀ = L₁⋯Lₖ·Λ·Lₖᵀ⋯L₁ᵀ`, where each `L` is unit lower triangular with entries `pᵢ·βⱼ`.
#[derive(Debug, Default)]
pub(super) struct ProductForm {
    diagonal: Vec<f64>,
    /// The vectors `p` and `β` of each triangle.
    triangles: Vec<(Vec<f64>, Vec<f64>)>,
}

impl ProductForm {
    /// Starts again from the identity.
    pub fn clear(&mut self, order: usize) {
        self.triangles.clear();
        self.diagonal.clear();
        self.diagonal.resize(order, 1.0);
    }

    /// Adds `p·pᵀ`.
    pub fn add(&mut self, p: Vec<f64>) {
        self.change(p, 1.0);
    }

    /// Subtracts `p·pᵀ`, which must leave the matrix positive definite.
    pub fn subtract(&mut self, p: Vec<f64>) {
        self.change(p, -1.0);
    }

    /// From t₀ = `sign`: tⱼ = tⱼ₋₁ + pⱼ²/λⱼ, βⱼ = pⱼ/(λⱼtⱼ), λⱼ ← λⱼtⱼ/tⱼ₋₁.
    fn change(&mut self, mut p: Vec<f64>, sign: f64) {
        self.forward(&mut p);
        let mut t = sign;
        let beta = p.iter().zip(&mut self.diagonal).map(|(p, lambda)| {
            let next = t + p * p / *lambda;
            let beta = p / (*lambda * next);
            *lambda *= next / t;
            t = next;
            beta
        });
        let beta = beta.collect();
        self.triangles.push((p, beta));
    }

    /// Overwrites `vector` with `(I + Σ pₖpₖᵀ)⁻¹·vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        if self.triangles.is_empty() {
            return;
        }
        self.forward(vector);
        vector.iter_mut().zip(&self.diagonal).for_each(|(value, lambda)| *value /= lambda);
        let transposes = self.triangles.iter().rev().map(|(p, beta)| [&beta[..], p]);
        eliminate(vector, (0..self.diagonal.len()).rev(), &Vec::from_iter(transposes));
    }

    fn forward(&self, vector: &mut [f64]) {
        let triangles = self.triangles.iter().map(|(p, beta)| [&p[..], beta]);
        eliminate(vector, 0..self.diagonal.len(), &Vec::from_iter(triangles));
    }
}

/// For each `[left, right]` in turn: vᵢ ← vᵢ − leftᵢ·Σ rightⱼvⱼ, over the `j` that came before in `rows`.
///
/// Each sum waits on itself, so several share a pass.
fn eliminate(vector: &mut [f64], rows: impl Iterator<Item = usize> + Clone, triangles: &[[&[f64]; 2]]) {
    for group in triangles.chunks(4) {
        match *group {
            [a, b, c, d] => eliminate_together(vector, rows.clone(), [a, b, c, d]),
            [a, b, c] => eliminate_together(vector, rows.clone(), [a, b, c]),
            [a, b] => eliminate_together(vector, rows.clone(), [a, b]),
            _ => eliminate_together(vector, rows.clone(), [group[0]]),
        }
    }
}

fn eliminate_together<const N: usize>(
    vector: &mut [f64],
    rows: impl Iterator<Item = usize>,
    triangles: [[&[f64]; 2]; N],
) {
    let (mut sums, triangles) = ([0.0; N], triangles.map(|pair| pair.map(|entries| &entries[..vector.len()])));
    for row in rows {
        let mut value = vector[row];
        for k in 0..N {
            value -= triangles[k][0][row] * sums[k];
            sums[k] += triangles[k][1][row] * value;
        }
        vector[row] = value;
    }
}
