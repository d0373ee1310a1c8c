//! Mitchell and Todd's restart, as in sections 3.2 to 4 of Andersen, Mitchell, Roos and Terlaky.

use cutplane_barrier::centre::{CentreError, Inequality, Region};
use ndarray::{Array1, Array2};

use crate::RestartStrategy;
use crate::batch::{Batch, centre_of_cone};
use crate::infeasible::InfeasibleNewton;

#[derive(Debug)]
pub(crate) struct MitchellTodd;

impl RestartStrategy for MitchellTodd {
    fn add_cuts(&mut self, region: &mut Region, cuts: &[Inequality]) -> Result<(), CentreError> {
        if let Some(batch) = Batch::new(region, cuts)?
            && let Some(primal) = batch.unit(Array1::ones(batch.len()))
            && let Some(dual) = dual_combination(&batch)
        {
            return batch.step(region, cuts, primal.view(), dual.view());
        }
        InfeasibleNewton.add_cuts(region, cuts)
    }
}

/// An η > 0 with V·η > 0: the plain average for one or two cuts, and otherwise a central solution.
fn dual_combination(batch: &Batch) -> Option<Array1<f64>> {
    let count = batch.len();
    if count <= 2 {
        return batch.entering(Array1::ones(count));
    }
    let rows = Array2::from_shape_fn((2 * count, count), |(i, j)| match i.checked_sub(count) {
        Some(cut) => batch.cosines[[cut, j]],
        None => f64::from(i == j),
    });
    batch.entering(centre_of_cone(&rows)?.point().to_owned())
}
