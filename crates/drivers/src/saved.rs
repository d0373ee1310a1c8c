//! Refuses saved states and warm starts that are malformed, before a method sees them.

use cutplane_core::{CutKind, HeldCut, Work};

use crate::{RestoreError, audit};

/// No run counts this far, and sums of such counts cannot overflow.
const MOST_WORK: usize = usize::MAX / 16;

pub(crate) fn misfit<T>(cause: impl Into<String>) -> Result<T, RestoreError> {
    Err(RestoreError::Misfit(cause.into()))
}

/// Checks that the point called `what` has `dimension` finite entries.
pub(crate) fn check_point(what: &str, point: &[f64], dimension: usize) -> Result<(), RestoreError> {
    if point.len() != dimension {
        return misfit(format!("its {what} has {} entries, but the problem has {dimension} variables", point.len()));
    }
    point.iter().find(|value| !value.is_finite()).map_or(Ok(()), |value| misfit(format!("its {what} holds {value}")))
}

/// Checks `cuts` as those of a reply are checked.
pub(crate) fn check_cuts(
    cuts: &[HeldCut],
    dimension: usize,
    components: usize,
    takes_limits: bool,
) -> Result<(), RestoreError> {
    for (number, HeldCut { cut, weight, .. }) in (1..).zip(cuts) {
        let has_limit = matches!(cut.kind, CutKind::Feasibility { weight_limit, .. } if weight_limit.is_finite());
        let flaw = audit::flaw_in_normal(&cut.normal, dimension)
            .or_else(|| audit::flaw_in_kind(cut, components))
            .or_else(|| (!weight.is_finite()).then(|| format!("has the weight {weight}")))
            .or_else(|| (has_limit && !takes_limits).then(|| "has a weight limit, which needs self-dual".into()));
        if let Some(flaw) = flaw {
            return misfit(format!("its cut {number} {flaw}"));
        }
    }
    Ok(())
}

pub(crate) fn check_work(work: Work) -> Result<(), RestoreError> {
    let counts = [work.iterations, work.oracle_calls, work.factorizations, work.cuts];
    if counts.iter().all(|&count| count <= MOST_WORK) { Ok(()) } else { misfit("its counts of work are too large") }
}

/// `value`, or zero if it is not finite.
pub(crate) fn finite(value: f64) -> f64 {
    if value.is_finite() { value } else { 0.0 }
}
