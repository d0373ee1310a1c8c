//! Seeded linear programs whose answers are known by construction.

use cutplane_core::{LinearProgram, Sense, SparseMatrix};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Bounds around `value`, of every kind, and a multiplier that is complementary to them.
fn bounds_and_multiplier(value: f64, random: &mut ChaCha8Rng) -> (f64, f64, f64) {
    let (room, size) = (f64::from(random.random_range(1..5)), f64::from(random.random_range(0..4)));
    match random.random_range(0..12) {
        0..=3 => (value, f64::INFINITY, size),
        4 => (f64::NEG_INFINITY, value, -size),
        5 => (value, value + room, size),
        6 => (value - room, value, -size),
        7 => (value, value, size - 1.5),
        8 => (value - room, value + room, 0.0),
        9 => (f64::NEG_INFINITY, f64::INFINITY, 0.0),
        _ => (value - room, f64::INFINITY, 0.0),
    }
}

/// A degenerate program with every kind of row and column, and its optimum: a point and duals that satisfy the
/// optimality conditions are drawn first. Rows and columns are then scaled by up to `2^spread`.
pub fn program_with_optimum(seed: u64, rows: usize, columns: usize, spread: i32) -> (LinearProgram, f64) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let density = (4.0 / rows.min(columns).max(1) as f64).min(0.6);
    let entry =
        |random: &mut ChaCha8Rng| if random.random_bool(density) { random.random_range(-3..=3).into() } else { 0.0 };
    let dense: Vec<Vec<f64>> = (0..columns).map(|_| (0..rows).map(|_| entry(random)).collect()).collect();
    let point: Vec<f64> = (0..columns).map(|_| random.random_range(-2..=3).into()).collect();
    let activity = |row: usize| dense.iter().zip(&point).map(|(column, x)| column[row] * x).sum();
    let by_row: Vec<_> = (0..rows).map(|row| bounds_and_multiplier(activity(row), random)).collect();
    let by_column: Vec<_> = point.iter().map(|&x| bounds_and_multiplier(x, random)).collect();
    let sense = if random.random() { Sense::Minimize } else { Sense::Maximize };
    let cost = |j: usize| {
        sense.sign() * (by_column[j].2 + dense[j].iter().zip(&by_row).map(|(a, row)| a * row.2).sum::<f64>())
    };
    let optimum = 7.0 + (0..columns).map(|j| cost(j) * point[j]).sum::<f64>();

    let mut factors = |count| (0..count).map(|_| 2f64.powi(random.random_range(-spread..=spread))).collect::<Vec<_>>();
    let (r, c) = (factors(rows), factors(columns));
    let scaled = |j: usize| (0..rows).map(|i| (i, r[i] * dense[j][i] * c[j])).collect::<Vec<_>>();
    let matrix = SparseMatrix::from_columns(rows, (0..columns).map(scaled)).unwrap();
    let (row_lower, row_upper): (Vec<_>, Vec<_>) = by_row.iter().zip(&r).map(|(row, r)| (row.0 * r, row.1 * r)).unzip();
    let (lower, upper): (Vec<_>, Vec<_>) = by_column.iter().zip(&c).map(|(x, c)| (x.0 / c, x.1 / c)).unzip();
    let costs: Vec<f64> = (0..columns).map(|j| cost(j) * c[j]).collect();
    let model = LinearProgram::new(matrix, costs, row_lower, row_upper).unwrap();
    (model.with_column_bounds(lower, upper).unwrap().with_sense(sense).with_constant(7.0).unwrap(), optimum)
}

/// Rows to cover, or partition, with random short columns. Single rows at a high cost keep it feasible.
pub fn covering(seed: u64, rows: usize, columns: usize, upper: f64) -> LinearProgram {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut sets: Vec<Vec<usize>> = (0..rows).map(|row| vec![row]).collect();
    let mut costs = vec![50.0; rows];
    while sets.len() < columns {
        let length = random.random_range(2..7);
        sets.push(rand::seq::index::sample(random, rows, length).into_vec());
        costs.push(random.random_range(5.0..30.0));
    }
    let matrix = SparseMatrix::from_columns(rows, sets.iter().map(|set| set.iter().map(|&row| (row, 1.0)))).unwrap();
    LinearProgram::new(matrix, costs, vec![1.0; rows], vec![upper; rows]).unwrap()
}
