//! What a run proposes, before it is checked.

use cutplane_core::LinearProgram;
use ndarray::{Array1, ArrayView1, Zip};

/// Vectors in a model's own rows, columns and sense, as in an `LpSolution`. None of them is checked.
#[derive(Debug, Default)]
pub(super) struct Candidate {
    pub values: Option<Array1<f64>>,
    pub duals: Option<Array1<f64>>,
    pub farkas_ray: Option<Array1<f64>>,
    pub improving_ray: Option<Array1<f64>>,
}

impl Candidate {
    /// Moves every entry into the range that the bounds of `model` allow it, which rounding may have left.
    pub fn clipped(mut self, model: &LinearProgram) -> Self {
        let (lower, upper) = (model.column_lower(), model.column_upper());
        if let Some(values) = &mut self.values {
            Zip::from(values).and(lower).and(upper).for_each(|x, &lower, &upper| *x = x.max(lower).min(upper));
        }
        if let Some(duals) = &mut self.duals {
            clip_multipliers(duals, model.sense().sign(), model.row_lower(), model.row_upper());
        }
        if let Some(ray) = &mut self.farkas_ray {
            clip_multipliers(ray, 1.0, model.row_lower(), model.row_upper());
        }
        if let Some(ray) = &mut self.improving_ray {
            Zip::from(ray).and(lower).and(upper).for_each(|step, &lower, &upper| {
                if (if *step > 0.0 { upper } else { lower }).is_finite() {
                    *step = 0.0;
                }
            });
        }
        self
    }
}

fn clip_multipliers(multipliers: &mut Array1<f64>, sign: f64, lower: ArrayView1<'_, f64>, upper: ArrayView1<'_, f64>) {
    Zip::from(multipliers).and(lower).and(upper).for_each(|y, &lower, &upper| {
        if !(if sign * *y > 0.0 { lower } else { upper }).is_finite() {
            *y = 0.0;
        }
    });
}
