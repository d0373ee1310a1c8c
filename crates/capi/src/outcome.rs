//! The best so far.

use std::ffi::c_char;
use std::iter::once;

use crate::boundary::{check_length, coded, fill, present};
use crate::{CutplaneCode, CutplaneSolver};

/// Where a solve stands, or how it ended.
#[repr(C)]
pub struct CutplaneOutcome {
    /// The status as the command names it, such as "optimal". Before the end it is "interrupted".
    pub status: [c_char; 32],
    /// The objective at the best point, or NaN if no allowed point is known.
    pub objective: f64,
    /// The best proven bound, or NaN.
    pub bound: f64,
    /// The replies that were taken.
    pub oracle_calls: usize,
    /// The number of tagged cuts that have a weight.
    pub cut_weights: usize,
    /// While there is no bound, a likely one, which is not proven; otherwise NaN.
    pub estimate: f64,
    /// Room for later fields. It is set to zero.
    pub reserved: [u64; 7],
}

/// Writes the `outcome`, and the best `point` unless that is null. It may be called at any time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_outcome(
    solver: Option<&CutplaneSolver>,
    outcome: *mut CutplaneOutcome,
    point: *mut f64,
    length: usize,
) -> CutplaneCode {
    coded(|| {
        let best = present("solver", solver)?.solver.outcome();
        if !point.is_null() {
            check_length(length, best.point.len())?;
            // SAFETY: the crate's contract, and the point has that length.
            unsafe { fill("point", point, best.point.iter().copied()) }?;
        }
        let mut status = [0; 32];
        let [letters @ .., _terminator] = &mut status;
        letters.iter_mut().zip(best.status.name().bytes()).for_each(|(letter, byte)| *letter = byte as c_char);
        let (objective, bound) = (best.objective(), best.bound.unwrap_or(f64::NAN));
        let (oracle_calls, cut_weights) = (best.work.oracle_calls, best.cut_weights.len());
        let estimate = best.estimate.unwrap_or(f64::NAN);
        let figures =
            CutplaneOutcome { status, objective, bound, oracle_calls, cut_weights, estimate, reserved: [0; 7] };
        // SAFETY: the crate's contract.
        unsafe { fill("outcome", outcome, once(figures)) }
    })
}

/// Writes the `tags` of the outcome's cuts and their `weights`, which are the primal solution of a decomposition.
///
/// Each array has room for `capacity` entries, which must be at least the outcome's `cut_weights`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_cut_weights(
    solver: Option<&CutplaneSolver>,
    tags: *mut i64,
    weights: *mut f64,
    capacity: usize,
) -> CutplaneCode {
    coded(|| {
        let cuts = present("solver", solver)?.solver.outcome().cut_weights;
        if cuts.len() > capacity {
            return Err(format!("there are {} weights, but room for {capacity}", cuts.len()).into());
        }
        let numbers: Vec<i64> = cuts.iter().map(|(tag, _)| tag.decode()).collect::<Result<_, _>>()?;
        // SAFETY: the crate's contract, and there is room.
        unsafe {
            fill("tags", tags, numbers.into_iter())?;
            fill("weights", weights, cuts.iter().map(|(_, weight)| *weight))
        }
    })
}
