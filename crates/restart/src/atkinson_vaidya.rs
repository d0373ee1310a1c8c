//! Atkinson and Vaidya's method, with selectively orthonormalized cuts through the centre.

use std::collections::BTreeMap;

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Region};

use crate::RestartStrategy;
use crate::selective::Selective;

/// A cut is looked at again once its slack has grown by this factor.
const GROWTH: f64 = 2.0;
/// It is then dropped if its leverage aᵀH⁻¹a/s² is below this: it lies five ellipsoids away.
const IDLE_LEVERAGE: f64 = 0.04;

#[derive(Debug, Default)]
pub(crate) struct AtkinsonVaidya {
    /// Each labelled cut's slack when it came, or was last looked at.
    references: BTreeMap<usize, f64>,
}

impl RestartStrategy for AtkinsonVaidya {
    fn add_cuts(&mut self, region: &mut Region, cuts: &[Inequality]) -> Result<(), CentreError> {
        let mut shifted = cuts.to_vec();
        for cut in &mut shifted {
            cut.check(region.dimension())?;
            cut.rhs = cut.rhs.max(cut.dot(region.point()));
        }
        Selective.add_cuts(region, &shifted)?;
        self.note_arrivals(region);
        Ok(())
    }

    fn recentre(&mut self, region: &mut Region, centring: &Centring) -> Result<usize, CentreError> {
        let mut steps = region.centre(centring)?;
        self.note_arrivals(region);
        while let Some(idle) = self.idle_cut(region)? {
            region.retain(|index, _| index != idle);
            steps += region.centre(centring)?;
        }
        Ok(steps)
    }
}

impl AtkinsonVaidya {
    /// Also forgets the cuts that have gone.
    fn note_arrivals(&mut self, region: &Region) {
        let labelled =
            region.labels().iter().zip(region.slacks()).filter_map(|(label, &slack)| Some(((*label)?, slack)));
        self.references =
            labelled.map(|(label, slack)| (label, *self.references.get(&label).unwrap_or(&slack))).collect();
    }

    /// The first cut that has receded and matters no more. Those that have receded and still matter start afresh.
    fn idle_cut(&mut self, region: &mut Region) -> Result<Option<usize>, CentreError> {
        for index in 0..region.len() {
            let slack = region.slacks()[index];
            if let Some(reference) = region.labels()[index].and_then(|label| self.references.get_mut(&label))
                && slack > GROWTH * *reference
                && let Some(cut) = region.inequality(index)
            {
                if cut.weight * (region.last_ellipsoid()?.reach(&cut)? / slack).powi(2) < IDLE_LEVERAGE {
                    return Ok(Some(index));
                }
                *reference = slack;
            }
        }
        Ok(None)
    }
}
