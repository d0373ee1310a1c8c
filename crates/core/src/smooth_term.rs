//! The part of an objective whose derivatives are known.

use std::fmt;
use std::sync::Arc;

/// A separable function `h(y) = Σ hᵢ(yᵢ)` that a method treats exactly, with no cuts.
///
/// Each `hᵢ` is convex when minimising and concave when maximising. A closure `|i, y| [value, slope, curvature]` is a
/// smooth term that is defined everywhere.
///
/// ```
/// let problem = cutplane_core::Problem::new(3).with_smooth_term(|_, y: f64| [y * y, 2.0 * y, 2.0]);
/// assert_eq!(problem.smooth_term().map(|term| term.at(0, 3.0)), Some([9.0, 6.0, 2.0]));
/// ```
pub trait SmoothTerm: Send + Sync {
    /// `hᵢ` and its first two derivatives at `y`, for `i = variable`. At an end of the domain they may be infinite.
    fn at(&self, variable: usize, y: f64) -> [f64; 3];

    /// The least and the greatest `y` for which `hᵢ` is defined. They bound the variable.
    fn domain(&self, _variable: usize) -> [f64; 2] {
        [f64::NEG_INFINITY, f64::INFINITY]
    }
}

impl<F: Fn(usize, f64) -> [f64; 3] + Send + Sync> SmoothTerm for F {
    fn at(&self, variable: usize, y: f64) -> [f64; 3] {
        self(variable, y)
    }
}

/// A smooth term in a problem. It equals only its own clones.
#[derive(Clone)]
pub(crate) struct SharedTerm(pub Arc<dyn SmoothTerm>);

impl PartialEq for SharedTerm {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for SharedTerm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("SmoothTerm")
    }
}
