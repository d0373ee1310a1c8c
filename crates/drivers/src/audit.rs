//! Refuses replies that are malformed, before a method sees them.

use cutplane_core::{Cut, CutKind, FeasiblePoint, Normal, Reply};

use crate::Fault;

/// Checks `reply` against a problem's `dimension` and number of `components`.
pub(crate) fn check_form(reply: &Reply, dimension: usize, components: usize) -> Result<(), Fault> {
    if let Some(value) = reply.value.filter(|value| !value.is_finite()) {
        return Err(Fault::BadReply(format!(
            "the oracle's value is {value}; at a point that is not allowed, give a feasibility cut instead"
        )));
    }
    if let Some(flaw) = reply.feasible_point.as_ref().and_then(|feasible| flaw_in_point(feasible, dimension)) {
        return Err(Fault::BadReply(format!("the oracle's feasible point {flaw}")));
    }
    for (number, cut) in (1..).zip(&reply.cuts) {
        if let Some(flaw) = flaw_in_normal(&cut.normal, dimension).or_else(|| flaw_in_kind(cut, components)) {
            return Err(Fault::BadReply(format!("the oracle's cut {number} {flaw}")));
        }
    }
    Ok(())
}

fn flaw_in_point(FeasiblePoint { point, value, .. }: &FeasiblePoint, dimension: usize) -> Option<String> {
    if point.len() != dimension {
        return Some(format!("has {} entries, but the query's has {dimension}", point.len()));
    }
    point.iter().chain(value).find(|number| !number.is_finite()).map(|number| format!("or its value holds {number}"))
}

pub(crate) fn flaw_in_normal(normal: &Normal, dimension: usize) -> Option<String> {
    if let Normal::Dense(values) = normal
        && values.len() != dimension
    {
        return Some(format!("has {} coefficients, but the point has {dimension}", values.len()));
    }
    let (index, value) = normal.entries().find(|&(index, value)| index >= dimension || !value.is_finite())?;
    Some(if index < dimension {
        format!("has the coefficient {value} at index {index}")
    } else {
        format!("has a coefficient at index {index}, but the point has {dimension} entries, counted from 0")
    })
}

pub(crate) fn flaw_in_kind(cut: &Cut, components: usize) -> Option<String> {
    match cut.kind {
        CutKind::Feasibility { rhs, .. } if !rhs.is_finite() => {
            Some(format!("has the right-hand side, or cost, {rhs}"))
        }
        CutKind::Feasibility { weight_limit, .. } if weight_limit.is_nan() || weight_limit <= 0.0 => {
            Some(format!("has the weight limit, or upper bound, {weight_limit}, which is not positive"))
        }
        CutKind::Optimality { value, .. } if !value.is_finite() => Some(format!("has the value {value}")),
        CutKind::Optimality { component, .. } if component >= components => {
            Some(format!("is for component {component}, but the problem has {components}, counted from 0"))
        }
        CutKind::Semidefinite { .. } => Some(
            "is semidefinite, which the query did not ask for: only the method semidefinite-cuts takes those".into(),
        ),
        _ => None,
    }
}
