//! What can be chosen about the cutting-plane methods.

use cutplane_core::Tolerance;
use cutplane_restart::Restart;

use crate::Method;
use crate::gap::GapRule;

/// Settings of a [`CuttingPlane`](super::CuttingPlane) method.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CuttingPlaneSettings {
    /// How the next query is chosen. The self-dual methods have a driver of their own.
    pub method: Method,
    /// How the analytic centre methods get back inside after cuts.
    pub restart: Restart,
    /// The relative gap at which the run ends.
    pub tolerance: f64,
    /// A gap this small also ends it, and `tolerance` is then purely relative.
    pub absolute_tolerance: Option<f64>,
    /// Whether the caller wrote the oracle and checks the result against a model. Replies that contradict each other
    /// are then rounding, however large, and so is a residual within the tolerance's share.
    pub trusts_oracle: bool,
    /// Whether the start's distance from the optimum may be any in each variable, as from a plan that builds nothing.
    /// With several components, `Auto` then asks at centres from the first, and takes no proximal steps.
    pub distrusts_start: bool,
    /// Ends the run once the proven bound is no better than this, in the problem's own sense.
    pub cutoff: Option<f64>,
}

impl CuttingPlaneSettings {
    pub(crate) fn gap_rule(&self) -> GapRule {
        GapRule::new(Tolerance { relative: self.tolerance, absolute: self.absolute_tolerance })
    }
}

impl Default for CuttingPlaneSettings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            restart: Restart::default(),
            tolerance: 1e-6,
            absolute_tolerance: None,
            trusts_oracle: false,
            distrusts_start: false,
            cutoff: None,
        }
    }
}
