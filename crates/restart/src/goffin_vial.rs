//! Goffin and Vial's optimal restoration, and its form for deep cuts: sections 5.1 and 5.2 of their survey.

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Newton, Region};
use ndarray::{Array1, Array2, s};

use crate::RestartStrategy;
use crate::batch::{Batch, CANCELLED, centre_of_cone, is_cut_short};
use crate::infeasible::InfeasibleNewton;

/// (√5 − 1)/2, which maximises the guaranteed gain α + ln α + ln(1 − α) of the primal step.
const PRIMAL_STEP: f64 = 0.618_033_988_749_895;

#[derive(Debug)]
pub(crate) struct GoffinVial;

impl RestartStrategy for GoffinVial {
    fn add_cuts(&mut self, region: &mut Region, cuts: &[Inequality]) -> Result<(), CentreError> {
        if let Some(batch) = Batch::new(region, cuts)?
            && let Some(best) = optimal_combination(&batch)
        {
            return batch.step(region, cuts, best.view(), best.view());
        }
        InfeasibleNewton.add_cuts(region, cuts)
    }
}

#[derive(Debug)]
pub(crate) struct GoffinVialDeep;

impl RestartStrategy for GoffinVialDeep {
    fn add_cuts(&mut self, region: &mut Region, cuts: &[Inequality]) -> Result<(), CentreError> {
        if let Some(batch) = Batch::new(region, cuts)?
            && let Some(best) = optimal_combination(&batch)
        {
            return batch.step_multipliers(region, cuts, best.view(), PRIMAL_STEP);
        }
        InfeasibleNewton.add_cuts(region, cuts)
    }

    fn recentre(&mut self, region: &mut Region, centring: &Centring) -> Result<usize, CentreError> {
        region.centre(&centring.with_newton(Newton::Primal))
    }
}

/// The β that minimises ½·p·βᵀVβ − Σ ln βⱼ, so that p·βⱼ·(Vβ)ⱼ = 1.
///
/// With V = L·Lᵀ, that is up to scale the primal barrier of the cone L·z > 0 under a proximal term.
fn optimal_combination(batch: &Batch) -> Option<Array1<f64>> {
    if batch.len() == 1 {
        return batch.entering(Array1::ones(1));
    }
    batch.entering(centre_of_cone(&coordinates(&batch.cosines))?.multipliers().to_owned())
}

/// Gram and Schmidt's coordinates L of unit vectors with the given cosines. A dependent one adds no axis.
fn coordinates(cosines: &Array2<f64>) -> Array2<f64> {
    let count = cosines.nrows();
    let (mut axes, mut rest) = (Array2::zeros((count, count)), cosines.clone());
    for rank in 0..count {
        // The longest remainder goes first, which keeps rounding errors from growing.
        let longest = (0..count).fold(0, |best, j| if rest[[j, j]] > rest[[best, best]] { j } else { best });
        if rest[[longest, longest]] <= CANCELLED || is_cut_short(count) {
            return axes.slice(s![.., ..rank]).to_owned();
        }
        let axis = &rest.row(longest) / rest[[longest, longest]].sqrt();
        rest.rows_mut().into_iter().zip(&axis).for_each(|(mut row, share)| row.scaled_add(-share, &axis));
        axes.column_mut(rank).assign(&axis);
    }
    axes
}
