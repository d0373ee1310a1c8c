//! Stand-ins for missing bounds.
//!
//! A method's own box follows its best value. A gap function has no values, so that box would drift.

use cutplane_core::{ModelError, Problem};
use ndarray::{Array1, ArrayView1, Zip};

/// The first radius over `max(1, ‖start‖∞)`, and the factor by which it grows.
const GROWTH: f64 = 10.0;
/// A box that is still in the way at this radius ends the run as diverging.
const HORIZON: f64 = 1e15;

/// A box around a feasible point.
pub(super) struct ArtificialBox {
    centre: Array1<f64>,
    radius: f64,
}

impl ArtificialBox {
    pub fn around(centre: Array1<f64>) -> Self {
        Self { radius: GROWTH * centre.fold(1.0, |most: f64, x| most.max(x.abs())), centre }
    }

    /// `problem` from the centre, with a side of the box for each bound that it lacks.
    pub fn enclose(&self, problem: &Problem) -> Result<Problem, ModelError> {
        let side = |bounds: ArrayView1<'_, f64>| {
            let stand_in =
                |&bound: &f64, x: &f64| if bound.is_finite() { bound } else { x + self.radius.copysign(bound) };
            Zip::from(bounds).and(&self.centre).map_collect(stand_in)
        };
        problem.clone().with_bounds(side(problem.lower()), side(problem.upper()))?.with_start(self.centre.clone())
    }

    /// Becomes a larger box around `centre`, and says whether that is still within the horizon.
    pub fn grow(&mut self, centre: Array1<f64>) -> bool {
        *self = Self { centre, radius: GROWTH * self.radius };
        self.radius <= GROWTH * HORIZON
    }
}
