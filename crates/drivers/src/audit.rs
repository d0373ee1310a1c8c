//! Refuses replies that are malformed, before a method sees them.

use cutplane_core::{Curve, Cut, CutKind, FeasiblePoint, Normal, Reply};

use crate::Fault;

/// Checks `reply` against a problem's `dimension` and number of `components`.
pub(crate) fn check_form(reply: &Reply, dimension: usize, components: usize) -> Result<(), Fault> {
    let curved = || "is curved: give this method the reply's `linearized` form".to_owned();
    check_with(reply, dimension, |cut| {
        flaw_in_kind(cut, components)
            .or_else(|| cut.curve.as_ref().map(|_| flaw_in_curve(cut, dimension).unwrap_or_else(curved)))
    })
}

/// Likewise, for a method that takes curved cuts but no weight limits, and perhaps `semidefinite` cuts.
pub(crate) fn check_curved_form(
    reply: &Reply,
    dimension: usize,
    components: usize,
    semidefinite: bool,
) -> Result<(), Fault> {
    check_with(reply, dimension, |cut| match cut.kind {
        CutKind::Semidefinite { order, .. } if semidefinite => {
            flaw_in_matrices(order, &cut.normal, dimension).map(String::from)
        }
        CutKind::Feasibility { weight_limit, .. } if weight_limit.is_finite() => {
            Some("has a weight limit, which needs self-dual".into())
        }
        _ => flaw_in_kind(cut, components).or_else(|| flaw_in_curve(cut, dimension)),
    })
}

fn check_with(reply: &Reply, dimension: usize, flaw_in_rest: impl Fn(&Cut) -> Option<String>) -> Result<(), Fault> {
    if let Some(value) = reply.value.filter(|value| !value.is_finite()) {
        return Err(Fault::BadReply(format!(
            "the oracle's value is {value}; at a point that is not allowed, give a feasibility cut instead"
        )));
    }
    if let Some(flaw) = reply.feasible_point.as_ref().and_then(|feasible| flaw_in_point(feasible, dimension)) {
        return Err(Fault::BadReply(format!("the oracle's feasible point {flaw}")));
    }
    for (number, cut) in (1..).zip(&reply.cuts) {
        if let Some(flaw) = flaw_in_normal(&cut.normal, dimension).or_else(|| flaw_in_rest(cut)) {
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

fn flaw_in_curve(cut: &Cut, dimension: usize) -> Option<String> {
    let flaw_in_row = |(index, (normal, offset)): (usize, &(Normal, f64))| {
        let flaw = flaw_in_normal(normal, dimension)
            .or_else(|| (!offset.is_finite()).then(|| format!("has the offset {offset}")))?;
        Some(format!("{flaw}, in row {index} of its curve"))
    };
    match cut.curve.as_deref()? {
        Curve::Hessian(entries) => {
            (!fits(entries, dimension)).then(|| "has a Hessian that is too large, or not finite".into())
        }
        _ if !matches!(cut.kind, CutKind::Feasibility { .. }) => {
            Some("has a curve that only a feasibility cut may have".into())
        }
        Curve::LogSum(rows) if rows.is_empty() => Some("is the logarithm of an empty sum".into()),
        curve => curve.rows().iter().enumerate().find_map(flaw_in_row),
    }
}

fn fits(entries: &[(usize, usize, f64)], order: usize) -> bool {
    entries.iter().all(|&(row, column, value)| row.max(column) < order && value.is_finite())
}

fn flaw_in_matrices(order: usize, normal: &Normal, dimension: usize) -> Option<&'static str> {
    let is_square = |values: &Vec<f64>| {
        order.checked_mul(order) == Some(values.len()) && values.iter().all(|value| value.is_finite())
    };
    let (is_sound, mut variables): (bool, Vec<usize>) = match normal {
        Normal::Matrices { terms, constant } => (
            terms.iter().all(|term| is_square(&term.1)) && is_square(constant),
            terms.iter().map(|term| term.0).collect(),
        ),
        Normal::SparseMatrices { terms, constant } => (
            terms.iter().all(|term| fits(&term.1, order)) && fits(constant, order),
            terms.iter().map(|term| term.0).collect(),
        ),
        _ => (false, Vec::new()),
    };
    variables.sort_unstable();
    if order == 0 || !is_sound {
        Some("has a matrix that is not finite, or not of the cut's positive order")
    } else {
        let is_named_once = variables.iter().chain([&dimension]).is_sorted_by(|before, after| before < after);
        (!is_named_once).then_some("names a variable twice, or one that the point lacks")
    }
}
