//! Ramaswamy and Mitchell's selective orthonormalization.

use cutplane_barrier::centre::{CentreError, Inequality, Region};
use ndarray::{Array1, Array2};

use crate::RestartStrategy;
use crate::batch::{Batch, is_cut_short};
use crate::infeasible::InfeasibleNewton;

#[derive(Debug)]
pub(crate) struct Selective;

impl RestartStrategy for Selective {
    fn add_cuts(&mut self, region: &mut Region, cuts: &[Inequality]) -> Result<(), CentreError> {
        if let Some(batch) = Batch::new(region, cuts)?
            && let Some(shares) = orthonormalize(&batch)
        {
            let weakened: Vec<Inequality> = (0..cuts.len()).map(|k| combine(cuts, &batch, &shares, k)).collect();
            // No two of these meet at a sharp angle, so their plain sum enters them all.
            if let Some(batch) = Batch::in_last_ellipsoid(region, &weakened)?
                && let Some(sum) = batch.entering(Array1::ones(cuts.len()))
            {
                return batch.step(region, &weakened, sum.view(), sum.view());
            }
        }
        InfeasibleNewton.add_cuts(region, cuts)
    }
}

/// Row k gives vₖ ∝ wₖ − Σᵢ min(⟨wₖ, vᵢ⟩, 0)·vᵢ as a nonnegative combination of the normals w; none if one vanishes.
fn orthonormalize(batch: &Batch) -> Option<Array2<f64>> {
    let mut shares = Array2::<f64>::eye(batch.len());
    for k in 1..batch.len() {
        let mut row = shares.row(k).to_owned();
        for earlier in shares.rows().into_iter().take(k) {
            row.scaled_add(-batch.cosines.row(k).dot(&earlier).min(0.0), &earlier);
        }
        shares.row_mut(k).assign(&batch.unit(row).filter(|_| !is_cut_short(batch.len()))?);
    }
    Some(shares)
}

/// Cut k plus its shares of the earlier ones, right-hand sides included.
fn combine(cuts: &[Inequality], batch: &Batch, shares: &Array2<f64>, k: usize) -> Inequality {
    let mut combined = cuts[k].clone();
    for (j, cut) in cuts.iter().enumerate().take(k).filter(|&(j, _)| shares[[k, j]] > 0.0) {
        let factor = (shares[[k, j]] / batch.reaches[j]) / (shares[[k, k]] / batch.reaches[k]);
        combined.normal.extend(cut.normal.iter().map(|&(variable, value)| (variable, factor * value)));
        combined.rhs += factor * cut.rhs;
    }
    combined.normal.sort_by_key(|entry| entry.0);
    let merged = combined.normal.chunk_by(|before, after| before.0 == after.0);
    combined.normal = merged.map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum())).collect();
    combined
}
