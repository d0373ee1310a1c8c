//! The second stage without its random bounds and right-hand sides, and how a scenario fills them in.

use cutplane_core::{Element, LinearProgram, ModelError, SparseMatrix, Stages, TwoStageProgram};
use ndarray::Array1;

/// A random element, in the second stage's own rows and columns.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Effect {
    Rhs(usize),
    /// An entry of `T`: a row, and a first-stage column.
    Technology(usize, usize),
    Lower(usize),
    Upper(usize),
    Cost(usize),
    /// An entry of `W`.
    Entry(usize, usize),
}

/// `Q(x) = opt q·y`, with `W·y` within the row bounds moved by `h − (T + ΔT)·x`.
pub(super) struct Recourse {
    /// Its random bounds and right-hand sides are zero, or missing if they ever are. A scenario adds its own to that,
    /// so that no datum loses digits to another scenario's.
    pub program: LinearProgram,
    /// `T` without its random entries.
    pub technology: SparseMatrix,
    pub effects: Vec<Effect>,
    /// The value that each random element has in `program` and `technology`.
    pub bases: Vec<f64>,
    /// The least that a first-stage value counts for in the size of each row: one if `W` has nothing there.
    floors: Vec<f64>,
}

impl Recourse {
    /// The recourse of `model`, and the stages that it was made of.
    pub fn new(model: &TwoStageProgram) -> Result<(Self, Stages), ModelError> {
        let base = |(element, mean): (&Element, f64)| match *element {
            Element::Cost(_) => mean,
            Element::Entry(_, column) if !model.is_first_stage(column) => mean,
            _ if mean.is_finite() => 0.0,
            _ => mean,
        };
        let bases = Array1::from_iter(model.elements().iter().zip(model.means()).map(base));
        let stages = model.stages(bases.view())?;
        let Stages { second, technology, row_positions: rows, column_positions: columns, .. } = stages.clone();
        let effect = |element: &Element| match *element {
            Element::Rhs(row) => Effect::Rhs(rows[row]),
            Element::Lower(column) => Effect::Lower(columns[column]),
            Element::Upper(column) => Effect::Upper(columns[column]),
            Element::Cost(column) => Effect::Cost(columns[column]),
            Element::Entry(row, column) if model.is_first_stage(column) => {
                Effect::Technology(rows[row], columns[column])
            }
            Element::Entry(row, column) => Effect::Entry(rows[row], columns[column]),
            _ => unreachable!("every kind of element has an effect"),
        };
        let effects = model.elements().iter().map(effect).collect();
        let mut floors = vec![1.0; second.rows()];
        (0..second.columns()).flat_map(|column| second.matrix().column(column)).for_each(|(row, _)| floors[row] = 0.0);
        Ok((Self { floors, program: second, technology, effects, bases: bases.to_vec() }, stages))
    }

    /// Whether a Farkas ray of one scenario is a ray of all: `W` is fixed, and no random bound is ever missing.
    pub fn shares_rays(&self) -> bool {
        self.bases.iter().all(|base| base.is_finite()) && !self.effects.iter().any(|e| matches!(e, Effect::Entry(..)))
    }

    /// Whether a dual solution of one scenario is a dual solution of all: the costs are fixed too.
    pub fn shares_bases(&self) -> bool {
        self.shares_rays() && !self.effects.iter().any(|effect| matches!(effect, Effect::Cost(_)))
    }

    /// `−T·x`, and the size of the terms in each of its rows.
    pub fn shifts(&self, point: &[f64]) -> [Vec<f64>; 2] {
        let [mut shifts, mut sizes] = [(); 2].map(|()| vec![0.0; self.program.rows()]);
        for (column, value) in point.iter().enumerate() {
            for (row, entry) in self.technology.column(column) {
                shifts[row] -= entry * value;
                sizes[row] += self.size_of(row, entry, *value);
            }
        }
        [shifts, sizes]
    }

    /// The size of the term that an `entry` of `T` in this `row` makes with a first-stage `value`.
    pub fn size_of(&self, row: usize, entry: f64, value: f64) -> f64 {
        entry.abs() * value.abs().max(self.floors[row])
    }

    /// How far each of a scenario's `values` pushes its row's bounds, or its column's bound.
    #[inline]
    pub fn pushes(&self, values: &[f64], point: &[f64], pushes: &mut [f64]) {
        for ((push, &value), effect) in pushes.iter_mut().zip(values).zip(&self.effects) {
            *push = match *effect {
                Effect::Technology(_, column) => -value * point[column],
                _ => value,
            };
        }
    }

    /// Adds `−weight·ΔTᵀπ` to `slope`.
    #[inline]
    pub fn add_random_slope(&self, values: &[f64], weight: f64, duals: &[f64], slope: &mut [f64]) {
        for (slot, effect) in self.effects.iter().enumerate() {
            if let Effect::Technology(row, column) = *effect {
                slope[column] -= weight * duals[row] * values[slot];
            }
        }
    }

    /// Adds `−Tᵀπ` to `slope`.
    pub fn add_slope(&self, duals: &[f64], slope: &mut [f64]) {
        slope.iter_mut().enumerate().for_each(|(column, sum)| *sum -= self.technology.column_dot(column, duals));
    }
}
