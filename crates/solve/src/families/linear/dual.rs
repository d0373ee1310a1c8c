//! The dual of a tall LP, whose column generation is row generation for the original.

use cutplane_core::{LinearProgram, ModelError, Sense, SparseMatrix};
use ndarray::Array1;

use super::candidate::Candidate;
use super::guess::Guess;

/// `Aᵀy + z = c`, with one column for each finite bound of a row or column, and that bound as its cost.
pub(super) struct Dual {
    pub model: LinearProgram,
    /// For each of its columns, the original row, or the number of rows plus the original column.
    origins: Vec<usize>,
    original_rows: usize,
}

impl Dual {
    pub fn of(original: &LinearProgram) -> Result<Self, ModelError> {
        let (rows, sign) = (original.rows(), original.sense().sign());
        let row_bounds = original.row_lower().into_iter().zip(original.row_upper());
        let bounds = row_bounds.chain(original.column_lower().into_iter().zip(original.column_upper()));
        let (mut origins, mut costs, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (origin, (&least, &most)) in bounds.enumerate() {
            // The sign that each multiplier must have; zero for either.
            let sides =
                if least == most { [(least, 0.0), (f64::INFINITY, 0.0)] } else { [(least, sign), (most, -sign)] };
            for (bound, direction) in sides.into_iter().filter(|(bound, _)| bound.is_finite()) {
                origins.push(origin);
                costs.push(bound);
                lower.push(if direction > 0.0 { 0.0 } else { f64::NEG_INFINITY });
                upper.push(if direction < 0.0 { 0.0 } else { f64::INFINITY });
            }
        }
        let transpose = original.matrix().transpose()?;
        let columns = origins.iter().map(|&origin| {
            let of_row = (origin < rows).then(|| transpose.column(origin));
            of_row.into_iter().flatten().chain(origin.checked_sub(rows).map(|column| (column, 1.0)))
        });
        let matrix = SparseMatrix::from_columns(original.columns(), columns)?;
        let model = LinearProgram::new(matrix, costs, original.costs().to_vec(), original.costs().to_vec())?
            .with_column_bounds(lower, upper)?
            .with_sense(if sign > 0.0 { Sense::Maximize } else { Sense::Minimize })
            .with_constant(original.constant())?;
        Ok(Self { model, origins, original_rows: rows })
    }

    /// A guess for the `original` as one for the dual.
    pub fn transpose(&self, original: &LinearProgram, guess: &Guess) -> Guess {
        let multipliers = [guess.duals.to_vec(), guess.reduced_costs(original)].concat();
        let ranges = self.model.column_lower().into_iter().zip(self.model.column_upper());
        let values = self
            .origins
            .iter()
            .zip(ranges)
            .map(|(&origin, (&lower, &upper))| multipliers[origin].max(lower).min(upper));
        Guess { values: values.collect(), duals: guess.values.clone() }
    }

    /// A candidate for the dual as one for the original: points and prices swap, and so do the two rays.
    pub fn restore(&self, candidate: Candidate) -> Candidate {
        let dual_sign = self.model.sense().sign();
        let by_row = |multipliers: Array1<f64>| {
            let mut sums = Array1::zeros(self.original_rows);
            for (&row, multiplier) in self.origins.iter().zip(multipliers).filter(|(row, _)| **row < self.original_rows)
            {
                sums[row] += multiplier;
            }
            sums
        };
        Candidate {
            values: candidate.duals,
            duals: candidate.values.map(by_row),
            farkas_ray: candidate.improving_ray.map(|ray| by_row(ray * -dual_sign)),
            improving_ray: candidate.farkas_ray.map(|ray| ray * dual_sign),
        }
    }
}
