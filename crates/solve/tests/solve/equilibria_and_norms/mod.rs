//! Variational inequalities and sums of norms, against solutions that are planted or known.

mod norms;
mod variational;

use ndarray::{Array1, Array2};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Seeded numbers between −1 and 1.
struct Numbers(ChaCha8Rng);

impl Numbers {
    fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    fn vector(&mut self, length: usize) -> Array1<f64> {
        Array1::from_shape_simple_fn(length, || self.0.random_range(-1.0..1.0))
    }

    fn matrix(&mut self, rows: usize, columns: usize) -> Array2<f64> {
        Array2::from_shape_simple_fn((rows, columns), || self.0.random_range(-1.0..1.0))
    }
}

fn distance(found: &Array1<f64>, expected: &Array1<f64>) -> f64 {
    (found - expected).fold(0.0, |most, difference| most.max(difference.abs()))
}
