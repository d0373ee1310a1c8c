//! What every restart offers.

use std::fmt::Debug;

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Region};

/// A way from the centre of a region to the centre of what some cuts leave of it.
pub trait RestartStrategy: Debug + Send {
    /// Appends one inequality for each of `cuts`, with its label, and moves to positive slacks and multipliers.
    ///
    /// The inequalities are the cuts or consequences of them. After cuts through the point, a strategy with a
    /// direction of its own ends inside the region. The depth of a deeper cut is left as a residual for
    /// [`recentre`](Self::recentre). If no direction enters all the cuts, they are added as for an infeasible start.
    fn add_cuts(&mut self, region: &mut Region, cuts: &[Inequality]) -> Result<(), CentreError>;

    /// Finds the new centre, and returns the number of Newton steps. It may drop inequalities that have a label.
    fn recentre(&mut self, region: &mut Region, centring: &Centring) -> Result<usize, CentreError> {
        region.centre(centring)
    }
}
