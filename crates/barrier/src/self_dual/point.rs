//! A point of the embedding, or a direction from one.

use cutplane_linalg::vector::{add_scaled, dot, steepest_fall};

/// The variables of the embedding.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The value of each column.
    pub x: Vec<f64>,
    /// The dual slack of each column's lower bound; zero for a free column.
    pub s: Vec<f64>,
    /// The distance to each upper bound.
    pub w: Vec<f64>,
    /// The dual slack of each upper bound.
    pub z: Vec<f64>,
    /// The dual of each row.
    pub y: Vec<f64>,
    /// The scale τ of the solution.
    pub tau: f64,
    /// The slack κ of the duality gap.
    pub kappa: f64,
    /// How many of the first columns are free.
    pub free: usize,
}

/// The complementary pairs, as the primal and dual halves of three runs: (x, s), (w, z) and (τ, κ).
pub(super) type Pairs<'a> = [(&'a [f64], &'a [f64]); 3];

impl Point {
    pub(super) fn origin(rows: usize) -> Self {
        Self { x: vec![], s: vec![], w: vec![], z: vec![], y: vec![0.0; rows], tau: 1.0, kappa: 1.0, free: 0 }
    }

    pub(super) fn pairs(&self) -> Pairs<'_> {
        use std::slice::from_ref;
        [(&self.x[self.free..], &self.s[self.free..]), (&self.w, &self.z), (from_ref(&self.tau), from_ref(&self.kappa))]
    }

    pub(super) fn pair_count(&self) -> usize {
        self.x.len() - self.free + self.w.len() + 1
    }

    /// The product of each complementary pair, in the order of [`pairs`](Self::pairs).
    pub(super) fn products(&self) -> Vec<f64> {
        let mut products = Vec::with_capacity(self.pair_count());
        for (primal, dual) in self.pairs() {
            products.extend(primal.iter().zip(dual).map(|(primal, dual)| primal * dual));
        }
        products
    }

    /// The products after a step of `length` along `direction`.
    pub(super) fn products_after(&self, length: f64, direction: &Self) -> Vec<f64> {
        let mut products = Vec::with_capacity(self.pair_count());
        for ((x, s), (dx, ds)) in self.pairs().into_iter().zip(direction.pairs()) {
            let moved = x.iter().zip(dx).zip(s.iter().zip(ds));
            products.extend(moved.map(|((x, dx), (s, ds))| (x + length * dx) * (s + length * ds)));
        }
        products
    }

    /// μ, the mean of the complementary products.
    pub fn mu(&self) -> f64 {
        self.pairs().iter().map(|(primal, dual)| dot(primal, dual)).sum::<f64>() / self.pair_count() as f64
    }

    /// The longest step along `direction` that keeps every pair nonnegative. It may be infinite.
    pub(super) fn longest_step(&self, direction: &Self) -> f64 {
        let runs = self.pairs().into_iter().zip(direction.pairs());
        runs.fold(0.0, |rate: f64, ((x, s), (dx, ds))| rate.max(steepest_fall(x, dx)).max(steepest_fall(s, ds))).recip()
    }

    pub(super) fn add_scaled(&mut self, factor: f64, other: &Self) {
        add_scaled(&mut self.x, factor, &other.x);
        add_scaled(&mut self.s, factor, &other.s);
        add_scaled(&mut self.w, factor, &other.w);
        add_scaled(&mut self.z, factor, &other.z);
        add_scaled(&mut self.y, factor, &other.y);
        self.tau += factor * other.tau;
        self.kappa += factor * other.kappa;
    }

    pub(super) fn is_finite(&self) -> bool {
        let sum: f64 = [&self.x, &self.s, &self.w, &self.z, &self.y].iter().map(|values| dot(values, values)).sum();
        (sum + self.tau + self.kappa).is_finite()
    }
}
