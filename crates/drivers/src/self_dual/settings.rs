//! What can be chosen about the self-dual method.

use cutplane_core::Tolerance;

use crate::Method;

/// Settings of the [`SelfDual`](super::SelfDual) method.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SelfDualSettings {
    /// The relative error allowed in the constraints, their weights and the gap.
    pub tolerance: f64,
    /// A gap this small is closed, and `tolerance` is then purely relative to the objective.
    pub absolute_tolerance: Option<f64>,
    /// Whether to follow Algorithm 6.1 of Andersen, Mitchell, Roos and Terlaky, which asks the oracle only at
    /// approximate centres. Otherwise it is asked after every predictor-corrector step.
    pub published: bool,
}

impl SelfDualSettings {
    pub(super) fn method(&self) -> Method {
        if self.published { Method::SelfDualPublished } else { Method::SelfDual }
    }

    pub(super) fn gap_tolerance(&self) -> Tolerance {
        Tolerance { relative: self.tolerance, absolute: self.absolute_tolerance }
    }
}

impl Default for SelfDualSettings {
    fn default() -> Self {
        Self { tolerance: 1e-8, absolute_tolerance: None, published: false }
    }
}
