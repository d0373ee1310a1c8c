//! The columns that the master chooses, and the rows that hold only those.

use cutplane_core::{Constraints, LinearProgram, ModelError, Problem, SparseMatrix, Units, WeightRange};
use ndarray::{Array1, ArrayView1, Axis};

/// The master's own part of a Benders decomposition.
#[derive(Debug, Clone)]
pub struct FirstStage {
    /// Its rows and columns, in balanced units.
    pub program: LinearProgram,
    /// Those units.
    pub units: Units,
}

/// A known constraint of the master: `sign·(the row's activity) ≤ rhs`, or `=`.
struct Side {
    row: usize,
    sign: f64,
    rhs: f64,
    range: WeightRange,
}

fn sides(first: &LinearProgram) -> Vec<Side> {
    let mut sides = Vec::new();
    for (row, (&lower, &upper)) in first.row_lower().iter().zip(first.row_upper()).enumerate() {
        if lower == upper {
            sides.push(Side { row, sign: 1.0, rhs: upper, range: WeightRange::Free });
        } else {
            let finite = [(1.0, upper), (-1.0, -lower)].into_iter().filter(|side| side.1.is_finite());
            sides.extend(finite.map(|(sign, rhs)| Side { row, sign, rhs, range: WeightRange::Nonnegative }));
        }
    }
    sides
}

impl FirstStage {
    /// The master problem in the user's units, with the rows as known constraints, and the units that balance it.
    ///
    /// It has a component for each of the `floors`, which are in balanced units.
    pub(super) fn problem(&self, floors: Vec<f64>) -> Result<(Problem, Units), ModelError> {
        let first = &self.program;
        let (rows, sides) = (first.matrix().transpose()?, sides(first));
        let normals = sides.iter().map(|side| rows.column(side.row).map(|(at, entry)| (at, side.sign * entry)));
        let normals = SparseMatrix::from_columns(first.columns(), normals)?;
        let (rhs, ranges): (Vec<_>, _) = sides.iter().map(|side| (side.rhs, side.range)).unzip();
        let balanced = Problem::new(first.columns())
            .with_sense(first.sense())
            .with_components(floors.len())
            .with_component_bounds(floors)?
            .with_linear(first.costs().to_owned(), first.constant())?
            .with_bounds(first.column_lower().to_owned(), first.column_upper().to_owned())?
            .with_constraints(Constraints::new(normals, rhs, ranges)?)?;
        let rows = self.units.rows.select(Axis(0), &Vec::from_iter(sides.iter().map(|side| side.row)));
        let units = Units { rows, ..self.units.clone() };
        Ok((units.inverse().problem(&balanced)?, units))
    }

    /// The duals of the rows that these `weights` of the known constraints make, in the weights' units.
    pub fn row_duals(&self, weights: ArrayView1<'_, f64>) -> Array1<f64> {
        let mut duals = Array1::zeros(self.program.rows());
        for (side, weight) in sides(&self.program).iter().zip(weights) {
            duals[side.row] -= self.program.sense().sign() * side.sign * weight;
        }
        duals
    }
}
