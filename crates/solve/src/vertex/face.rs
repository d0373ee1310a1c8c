//! The optimal face: the columns and rows that an interior optimum holds at a bound.

use cutplane_core::LinearProgram;
use cutplane_linalg::simplex::{Simplex, Stand};
use ndarray::ArrayView1;

use super::restricted::Restricted;

/// Each working column, and then each row less its resting columns.
pub(super) struct Face(Vec<Variable>);

struct Variable {
    value: f64,
    bounds: (f64, f64),
    /// The bound at which the face holds it.
    held: Option<Stand>,
}

impl Face {
    /// A variable is held if it is nearer to a bound than its reduced cost, which leans on that bound, is to zero.
    pub fn new(
        model: &LinearProgram,
        restricted: &Restricted<'_>,
        values: ArrayView1<'_, f64>,
        duals: ArrayView1<'_, f64>,
    ) -> Self {
        let variable = |value: f64, (lower, upper): (f64, f64), reduced_cost: f64| {
            let held = match model.sense().sign() * reduced_cost {
                pull if pull > (value - lower).max(0.0) || lower == upper => Some(Stand::Lower),
                pull if -pull > (upper - value).max(0.0) => Some(Stand::Upper),
                _ => None,
            };
            Variable { value, bounds: (lower, upper), held }
        };
        let (duals, mut moving) = (duals.to_vec(), vec![0.0; model.columns()]);
        restricted.working().iter().for_each(|&j| moving[j] = values[j]);
        let columns = restricted.working().iter().map(|&j| {
            let reduced_cost = model.costs()[j] - model.matrix().column_dot(j, &duals);
            variable(values[j], (model.column_lower()[j], model.column_upper()[j]), reduced_cost)
        });
        let rows = model.matrix().times(moving).into_iter().zip(restricted.row_bounds()).zip(&duals);
        Self(columns.chain(rows.map(|((activity, bounds), &dual)| variable(activity, bounds, dual))).collect())
    }

    /// Fixes the held variables where the interior point has them, so that it is exactly feasible.
    pub fn freeze(&self, simplex: &mut Simplex) {
        for (place, &Variable { value, bounds: (lower, upper), held }) in self.0.iter().enumerate() {
            let (lower, upper) = held.map_or((lower.min(value), upper.max(value)), |_| (value, value));
            simplex.set_bounds(place, lower, upper);
        }
    }

    /// Fixes them at their bounds.
    pub fn settle(&self, simplex: &mut Simplex) {
        for (place, &Variable { bounds: (lower, upper), held, .. }) in self.0.iter().enumerate() {
            match held {
                Some(Stand::Lower) => simplex.set_bounds(place, lower, lower),
                Some(_) => simplex.set_bounds(place, upper, upper),
                None => simplex.set_bounds(place, lower, upper),
            }
        }
    }

    /// The basis of `simplex`, for a program in which nothing is held.
    pub fn stands(&self, simplex: &Simplex) -> Vec<Stand> {
        let stand =
            |(stand, variable): (Stand, &Variable)| variable.held.filter(|_| stand != Stand::Basic).unwrap_or(stand);
        simplex.stands().zip(&self.0).map(stand).collect()
    }
}
