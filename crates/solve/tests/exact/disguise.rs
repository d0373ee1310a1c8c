//! The same program in another order and other units.

use cutplane_core::{LinearProgram, SparseMatrix};
use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// Each row and column is multiplied by `±base^k`, with `|k|` at most `reach`.
#[derive(Debug, Clone, Copy)]
pub struct Scaling {
    base: f64,
    reach: i32,
}

impl Scaling {
    pub const NONE: Self = Self { base: 2.0, reach: 0 };
    /// Powers of two round nothing. Powers of ten change the last bit of the data, as a user's units do.
    pub const BAD: [Self; 4] = [
        Self { base: 2.0, reach: 10 },
        Self { base: 2.0, reach: 20 },
        Self { base: 10.0, reach: 3 },
        Self { base: 10.0, reach: 6 },
    ];

    /// `model`, permuted and scaled. The optimum stays the same.
    pub fn disguise(self, model: &LinearProgram, random: &mut ChaCha8Rng) -> LinearProgram {
        let [rows, columns] = [model.rows(), model.columns()].map(|count| self.shuffled(count, random));
        let mut new_row = vec![(0, 0.0); model.rows()];
        rows.iter().enumerate().for_each(|(new, &(old, factor))| new_row[old] = (new, factor));
        let entries = columns.iter().map(|&(j, factor)| {
            let scaled = |(i, entry): (usize, f64)| (new_row[i].0, entry * new_row[i].1 * factor);
            let mut entries: Vec<_> = model.matrix().column(j).map(scaled).collect();
            entries.sort_by_key(|entry| entry.0);
            entries
        });
        let matrix = SparseMatrix::from_columns(model.rows(), entries).unwrap();
        let costs: Vec<f64> = columns.iter().map(|&(j, factor)| model.costs()[j] * factor).collect();
        let ordered = |one: f64, other: f64| (one.min(other), one.max(other));
        let row_sides = rows.iter().map(|&(i, by)| ordered(model.row_lower()[i] * by, model.row_upper()[i] * by));
        let sides = columns.iter().map(|&(j, by)| ordered(model.column_lower()[j] / by, model.column_upper()[j] / by));
        let (row_lower, row_upper): (Vec<f64>, Vec<f64>) = row_sides.unzip();
        let (lower, upper): (Vec<f64>, Vec<f64>) = sides.unzip();
        let disguised = LinearProgram::new(matrix, costs, row_lower, row_upper).unwrap().with_sense(model.sense());
        disguised.with_column_bounds(lower, upper).unwrap().with_constant(model.constant()).unwrap()
    }

    /// For each new position, the old one and a factor.
    fn shuffled(self, count: usize, random: &mut ChaCha8Rng) -> Vec<(usize, f64)> {
        let factor = |index| {
            let sign = if random.random_bool(0.25) { -1.0 } else { 1.0 };
            (index, sign * self.base.powi(random.random_range(-self.reach..=self.reach)))
        };
        let mut factors: Vec<_> = (0..count).map(factor).collect();
        factors.shuffle(random);
        factors
    }
}
