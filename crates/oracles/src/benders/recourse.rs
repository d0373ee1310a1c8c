//! The second stage at the mean, and how a scenario departs from it.

use cutplane_core::{Element, LinearProgram, ModelError, SparseMatrix, Stages, TwoStageProgram};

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

/// `Q(x) = opt q·y`, with `W·y` within the row bounds moved by `Δh − (T + ΔT)·x`.
pub(super) struct Recourse {
    pub program: LinearProgram,
    pub technology: SparseMatrix,
    pub effects: Vec<Effect>,
    /// The value that each random element has in `program` and `technology`.
    pub means: Vec<f64>,
    /// The least that a first-stage value counts for in the size of each row: one if `W` has nothing there.
    floors: Vec<f64>,
}

impl Recourse {
    /// The recourse of `model`, and its first stage.
    pub fn new(model: &TwoStageProgram) -> Result<(Self, LinearProgram), ModelError> {
        let means = model.means();
        let Stages { first, second, technology, row_positions: rows, column_positions: columns, .. } =
            model.stages(means.view())?;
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
        Ok((Self { floors, program: second, technology, effects, means: means.to_vec() }, first))
    }

    /// Whether a Farkas ray of one scenario is a ray of all: `W` is fixed, and no random bound is ever missing.
    pub fn shares_rays(&self) -> bool {
        self.means.iter().all(|mean| mean.is_finite()) && !self.effects.iter().any(|e| matches!(e, Effect::Entry(..)))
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
                sizes[row] += entry.abs() * value.abs().max(self.floors[row]);
            }
        }
        [shifts, sizes]
    }

    /// How far each of a scenario's `values` pushes its row's bounds, or its column's bound, from the mean's.
    #[inline]
    pub fn pushes(&self, values: &[f64], point: &[f64], pushes: &mut [f64]) {
        for (((push, value), mean), effect) in pushes.iter_mut().zip(values).zip(&self.means).zip(&self.effects) {
            *push = match *effect {
                Effect::Technology(_, column) => (mean - value) * point[column],
                _ => value - mean,
            };
        }
    }

    /// Adds `−weight·ΔTᵀπ` to `slope`, where `dual` gives `π` for a slot and its row.
    #[inline]
    pub fn add_random_slope(&self, values: &[f64], weight: f64, dual: impl Fn(usize, usize) -> f64, slope: &mut [f64]) {
        for (slot, effect) in self.effects.iter().enumerate() {
            if let Effect::Technology(row, column) = *effect {
                slope[column] -= weight * dual(slot, row) * (values[slot] - self.means[slot]);
            }
        }
    }

    /// Adds `−Tᵀπ` to `slope`.
    pub fn add_slope(&self, duals: &[f64], slope: &mut [f64]) {
        slope.iter_mut().enumerate().for_each(|(column, sum)| *sum -= self.technology.column_dot(column, duals));
    }
}
