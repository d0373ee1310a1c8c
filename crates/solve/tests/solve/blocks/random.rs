//! Seeded programs with small whole numbers, so that ties, degeneracy and every verdict are common.

use cutplane_core::{Change, LinearProgram, Sense, SparseMatrix};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const INFINITY: f64 = f64::INFINITY;

pub struct Random(pub ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.random_range(0..limit)
    }

    pub fn whole(&mut self, size: i32) -> f64 {
        self.0.random_range(-size..=size).into()
    }

    /// Bounds of any kind that hold `centre`.
    pub fn bounds(&mut self, centre: f64) -> (f64, f64) {
        let (lower, upper) = (centre - self.below(3) as f64, centre + self.below(4) as f64);
        match self.below(12) {
            0 => (-INFINITY, INFINITY),
            1 => (centre, centre),
            2..=4 => (lower, INFINITY),
            5..=6 => (-INFINITY, upper),
            _ => (lower, upper),
        }
    }

    /// A feasible program that has entries only where `allowed(row, column)`, with probability `density`.
    pub fn program(
        &mut self,
        rows: usize,
        columns: usize,
        density: f64,
        allowed: impl Fn(usize, usize) -> bool,
    ) -> LinearProgram {
        let (mut entries, mut activities) = (vec![Vec::new(); columns], vec![0.0; rows]);
        let point: Vec<_> = (0..columns).map(|_| self.whole(2)).collect();
        for (column, entries) in entries.iter_mut().enumerate() {
            for row in (0..rows).filter(|&row| allowed(row, column)) {
                let value = if self.0.random_bool(density) { self.whole(5) } else { 0.0 };
                activities[row] += value * point[column];
                entries.push((row, value));
            }
        }
        let (row_lower, row_upper): (Vec<_>, Vec<_>) = activities.iter().map(|&centre| self.bounds(centre)).unzip();
        let (lower, upper): (Vec<_>, Vec<_>) = point.iter().map(|&centre| self.bounds(centre)).unzip();
        let costs: Vec<_> = (0..columns).map(|_| self.whole(4)).collect();
        LinearProgram::new(SparseMatrix::from_columns(rows, entries).unwrap(), costs, row_lower, row_upper)
            .and_then(|model| model.with_column_bounds(lower, upper)?.with_constant(self.whole(9)))
            .unwrap()
            .with_sense([Sense::Minimize, Sense::Maximize][self.below(2)])
    }

    pub fn change(&mut self, model: &LinearProgram) -> Option<Change> {
        let (row, column) = (self.below(model.rows().max(1)), self.below(model.columns().max(1)));
        let (has_row, has_column, number) = (model.rows() > 0, model.columns() > 0, self.whole(4));
        let (lower, upper) = self.bounds(number);
        match self.below(4) {
            0 => has_column.then_some(Change::Cost(column, number)),
            1 => has_row.then_some(Change::RowBounds(row, lower, upper)),
            2 => has_column.then_some(Change::ColumnBounds(column, lower, upper)),
            _ => (has_row && has_column).then_some(Change::Entry(row, column, number)),
        }
    }
}
