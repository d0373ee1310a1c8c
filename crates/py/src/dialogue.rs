//! Queries to Python, and its replies.

use cutplane::ndarray::Array1;
use cutplane::{Curve, Cut, CutKind, Normal, Query, Reply, Tag};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::Vector;
use crate::failure::bad_value;

/// The point, accuracy, most cuts, cost weight, threshold, and whether an exhaustive reply is wanted.
pub(crate) type PlainQuery<'py> = (Bound<'py, PyArray1<f64>>, f64, usize, f64, f64, bool);

/// The component, unless it is a feasibility cut; the value or right-hand side; the weight limit; the normal; the tag; the
/// curve.
pub(crate) type PlainCut = (Option<usize>, f64, f64, PlainNormal, Option<String>, Option<PlainCurve>);

/// Its kind, its matrix as the shape, rows, columns and values, and the offsets of its rows.
type PlainCurve = (String, ((usize, usize), Vector<usize>, Vector<usize>, Vector), Vector);

/// Coefficients, after their indices if they are sparse.
pub(crate) type PlainNormal = (Option<Vector<usize>>, Vector);

/// The array is Python's own, to keep or change.
pub(crate) fn plain_query(py: Python<'_>, query: Query) -> PlainQuery<'_> {
    let Query { accuracy, max_cuts, cost_weight, threshold, wants_exhaustive, .. } = query;
    (Array1::into_pyarray(query.point, py), accuracy, python_count(max_cuts), cost_weight, threshold, wants_exhaustive)
}

/// `count`, but no more than Python and NumPy can index with.
pub(crate) fn python_count(count: usize) -> usize {
    count.min(isize::MAX as usize)
}

/// From `(value, subgradient)`, `(value, heights, row starts, slopes)` or
/// `(value, cuts, exhaustive, feasible point, its value)`.
pub(crate) fn reply(plain: &Bound<'_, PyAny>) -> PyResult<Reply> {
    match plain.cast::<PyTuple>()?.len() {
        2 => plain.extract().map(|(value, Vector(slope))| Reply::subgradient(value, slope)),
        4 => reply_of_rows(plain.extract()?),
        _ => {
            let (value, cuts, exhaustive, point, its_value): (_, Vec<PlainCut>, _, Option<Vector>, _) =
                plain.extract()?;
            let mut reply = Reply::cuts(cuts.into_iter().map(cut).collect::<PyResult<Vec<_>>>()?);
            (reply.value, reply.exhaustive) = (value, exhaustive);
            Ok(point.into_iter().fold(reply, |reply, point| reply.with_feasible_point(point.0, its_value)))
        }
    }
}

/// A cut for each component, from slopes that lie one after another.
fn reply_of_rows(
    (value, heights, starts, (indices, slopes)): (f64, Vector, Vector<usize>, PlainNormal),
) -> PyResult<Reply> {
    let cut = |(component, &height): (usize, &f64)| {
        let row = *starts.0.get(component)?..*starts.0.get(component + 1)?;
        let values = slopes.0.get(row.clone())?;
        let slope = match &indices {
            Some(Vector(indices)) => {
                Normal::Sparse(indices.get(row)?.iter().copied().zip(values.iter().copied()).collect())
            }
            None => values.into(),
        };
        Some(Cut::optimality(component, height, slope))
    };
    let cuts: Option<Vec<Cut>> = heights.0.iter().enumerate().map(cut).collect();
    Ok(Reply::cuts(cuts.ok_or_else(|| bad_value("the sparse matrix of subgradients is malformed"))?).with_value(value))
}

pub(crate) fn cut((component, number, weight_limit, coefficients, label, plain_curve): PlainCut) -> PyResult<Cut> {
    let mut cut = match component {
        Some(component) => Cut::optimality(component, number, normal(coefficients)),
        None => Cut::penalty(normal(coefficients), number, weight_limit),
    };
    cut.tag = label.as_deref().map(tag).transpose()?;
    Ok(plain_curve.map(curve).transpose()?.into_iter().fold(cut, Cut::curved))
}

fn curve((kind, (_, rows, columns, values), offsets): PlainCurve) -> PyResult<Curve> {
    let entries = rows.0.into_iter().zip(columns.0).zip(values.0).map(|((row, column), value)| (row, column, value));
    if kind == "hessian" {
        return Ok(Curve::Hessian(entries.collect()));
    }
    let mut by_row = vec![Vec::new(); offsets.0.len()];
    for (row, column, value) in entries {
        by_row.get_mut(row).ok_or_else(|| bad_value("a cut's matrix is malformed"))?.push((column, value));
    }
    let rows = by_row.into_iter().map(Normal::Sparse).zip(offsets.0).collect();
    Ok(if kind == "norm" { Curve::Norm(rows) } else { Curve::Squares(rows) })
}

/// A linear cut as Python's `(component, level, (indices, coefficients), weight limit, tag)`; `None` for another kind.
pub(crate) fn plain_cut(py: Python<'_>, cut: Cut) -> PyResult<Option<Bound<'_, PyTuple>>> {
    let (component, level, weight_limit) = match cut.kind {
        CutKind::Optimality { component, value, .. } => (Some(component), value, f64::INFINITY),
        CutKind::Feasibility { rhs, weight_limit, .. } => (None, rhs, weight_limit),
        _ => return Ok(None),
    };
    let (indices, values) = match cut.normal {
        Normal::Dense(values) => (None, values),
        sparse => {
            let (indices, values): (Vec<usize>, Vec<f64>) = sparse.entries().unzip();
            (Some(indices.into_pyarray(py)), values)
        }
    };
    let label = cut.tag.as_ref().map(tag_text).transpose()?;
    (component, level, (indices, values.into_pyarray(py)), weight_limit, label).into_pyobject(py).map(Some)
}

pub(crate) fn normal((indices, Vector(values)): PlainNormal) -> Normal {
    match indices {
        Some(Vector(indices)) => Normal::Sparse(indices.into_iter().zip(values).collect()),
        None => Normal::Dense(values),
    }
}

/// Tags cross as JSON.
pub(crate) fn tag(text: &str) -> PyResult<Tag> {
    serde_json::from_str(text).map_err(|error| bad_value(format!("a tag cannot be stored: {error}")))
}

pub(crate) fn tag_text(tag: &Tag) -> PyResult<String> {
    serde_json::to_string(tag).map_err(bad_value)
}
