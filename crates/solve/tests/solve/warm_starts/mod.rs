//! Snapshots and warm starts.

mod families;
mod linear;
mod oracles;
mod snapshots;

use cutplane_core::{LinearProgram, SparseMatrix, WarmStart};
use cutplane_solve::Options;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn from(start: WarmStart) -> Options {
    Options::default().with_warm_start(start)
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: Option<f64>, tolerance: f64) {
    let is_near = |(found, expected): (f64, f64)| (found - expected).abs() <= tolerance * expected.abs().max(1.0);
    assert!(found.zip(expected).is_some_and(is_near), "{found:?} is not {expected:?}");
}

/// A covering program with three rows in each column and seeded costs.
fn covering(rows: usize, columns: usize, seed: u64) -> LinearProgram {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut below = |count: usize| random.next_u32() as usize % count;
    let third = rows / 3;
    let entries: Vec<_> = (0..columns)
        .map(|j| [j % third, third + below(third), 2 * third + below(third)].map(|row| (row, 1.0)))
        .collect();
    let costs: Vec<f64> = (0..columns).map(|_| 1.0 + below(1000) as f64 / 500.0).collect();
    let matrix = SparseMatrix::from_columns(rows, entries).unwrap();
    LinearProgram::new(matrix, costs, vec![1.0; rows], vec![f64::INFINITY; rows]).unwrap()
}
