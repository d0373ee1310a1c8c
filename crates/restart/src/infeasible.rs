//! The infeasible start: pretend that each cut lies some way off, and let Newton's method pull it in.

use cutplane_barrier::centre::{CentreError, Inequality, Region};

use crate::RestartStrategy;

/// Up to this many cuts get a solve each for their reach. More would cost more than a Newton step.
const MAX_SOLVES: usize = 32;
/// A new slack is at least this share of the cut's reach in the Dikin ellipsoid.
const REACH_SHARE: f64 = 1.0;

#[derive(Debug)]
pub(crate) struct InfeasibleNewton;

impl RestartStrategy for InfeasibleNewton {
    fn add_cuts(&mut self, region: &mut Region, cuts: &[Inequality]) -> Result<(), CentreError> {
        cuts.iter().try_for_each(|cut| cut.check(region.dimension()))?;
        for cut in cuts {
            let ellipsoid = region.last_ellipsoid()?;
            let reach = if cuts.len() <= MAX_SOLVES { ellipsoid.reach(cut)? } else { ellipsoid.rough_reach(cut)? };
            let slack = cut.slack(region.point()).abs().max(REACH_SHARE * reach);
            if slack.is_normal() { region.add_at(cut, slack, cut.weight / slack)? } else { region.add(cut)? }
        }
        Ok(())
    }
}
