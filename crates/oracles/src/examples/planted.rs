//! Random data with a planted optimum: a point, and multipliers that prove it optimal.

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::piece::dot;

/// A seeded source that gives the same numbers on every platform.
pub(super) struct Draws(pub ChaCha8Rng);

impl Draws {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn number(&mut self, range: Range<f64>) -> f64 {
        self.0.random_range(range)
    }

    pub fn sign(&mut self) -> f64 {
        self.number(-1.0..1.0).signum()
    }

    pub fn vector(&mut self, length: usize, range: Range<f64>) -> Vec<f64> {
        (0..length).map(|_| self.number(range.clone())).collect()
    }

    /// `count` different indices below `limit`, or all if there are fewer, in random order.
    pub fn indices(&mut self, count: usize, limit: usize) -> Vec<usize> {
        rand::seq::index::sample(&mut self.0, limit, count.min(limit)).into_vec()
    }

    /// The point to plant. Every family draws it first.
    pub fn minimiser(&mut self, dimension: usize) -> Vec<f64> {
        self.vector(dimension, -5.0..5.0)
    }

    /// One row aᵢ for each multiplier uᵢ, with Σ uᵢaᵢ = 0: uniform entries, less their projection on u.
    pub fn balanced_rows(&mut self, multipliers: &[f64], dimension: usize) -> Vec<Vec<f64>> {
        let mut rows: Vec<_> = multipliers.iter().map(|_| self.vector(dimension, -1.0..1.0)).collect();
        let mut imbalance = vec![0.0; dimension];
        for (row, u) in rows.iter().zip(multipliers) {
            imbalance.iter_mut().zip(row).for_each(|(sum, entry)| *sum += u * entry);
        }
        let length_squared = dot(multipliers, multipliers);
        for (row, u) in rows.iter_mut().zip(multipliers) {
            row.iter_mut().zip(&imbalance).for_each(|(entry, sum)| *entry -= u * sum / length_squared);
        }
        rows
    }

    /// Complementary multipliers and slacks for the `count` pieces of a maximum, of which the first are `active`.
    pub fn complementary(&mut self, count: usize, active: usize) -> (Vec<f64>, Vec<f64>) {
        let pair = |i| if i < active { (self.number(0.2..1.0), 0.0) } else { (0.0, self.number(0.01..1.0)) };
        (0..count).map(pair).unzip()
    }
}

/// Affine functions aᵢ·x + bᵢ.
pub(super) struct AffineMap {
    pub rows: Vec<Vec<f64>>,
    offsets: Vec<f64>,
}

impl AffineMap {
    /// The functions with slopes `rows` that have the given `values` at `point`.
    pub fn through(rows: Vec<Vec<f64>>, point: &[f64], values: impl IntoIterator<Item = f64>) -> Self {
        let offsets = rows.iter().zip(values).map(|(row, value)| value - dot(row, point)).collect();
        Self { rows, offsets }
    }

    pub fn values(&self, x: &[f64]) -> impl Iterator<Item = f64> {
        self.rows.iter().zip(&self.offsets).map(move |(row, offset)| dot(row, x) + offset)
    }
}
