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
        for (p, beta) in self.triangles.iter().rev() {
            eliminate(vector.iter_mut().zip(beta.iter().zip(p)).rev());
        }
    }

    fn forward(&self, vector: &mut [f64]) {
        for (p, beta) in &self.triangles {
            eliminate(vector.iter_mut().zip(p.iter().zip(beta)));
        }
    }
}

/// vᵢ ← vᵢ − leftᵢ·Σ rightⱼvⱼ, over the `j` that came before.
fn eliminate<'a>(entries: impl Iterator<Item = (&'a mut f64, (&'a f64, &'a f64))>) {
    let mut sum = 0.0;
    for (value, (left, right)) in entries {
        *value -= left * sum;
        sum += right * *value;
    }
}
