//! Checks the certificates of infeasibility and unboundedness.
//!
//! A ray has no natural scale, so a sum that should vanish is compared only with its own terms. A ray that passes
//! is exact for a matrix whose entries differ from the model's by that share of themselves.

use cutplane_core::{Balance, LinearProgram};
use ndarray::ArrayView1;

use crate::primal::row_sums;
use crate::rejection::check_form;
use crate::{Place, Rejection};

/// Sums that cancel to this share of their terms are zero as far as rounding can tell.
const ROUNDING: f64 = 1e-14;
/// The least share of its terms by which a certificate's strict inequality must hold.
const LEAST_MARGIN: f64 = 1e-12;
/// However loose the tolerance, a certificate's sums must cancel to this share of their terms.
const LOOSEST: f64 = 1e-9;

/// The share of their terms to which a ray's sums must cancel: less for a ray that proves little.
fn cancellation(margin: f64, terms: f64, tolerance: f64, condition: &'static str) -> Result<f64, Rejection> {
    if margin > LEAST_MARGIN * terms && terms.is_finite() {
        Ok((tolerance.min(LOOSEST) * (margin / terms).sqrt()).max(ROUNDING))
    } else {
        Err(Rejection::whole(condition, f64::INFINITY))
    }
}

/// Checks that `ray` combines the rows into one that no point within the column bounds satisfies.
///
/// A model in which the two bounds of a row or column cross needs no ray, and passes with any.
pub fn check_farkas_ray(model: &LinearProgram, ray: ArrayView1<'_, f64>, tolerance: f64) -> Result<(), Rejection> {
    farkas_margin(model, ray, tolerance).map(drop)
}

/// Checks a Farkas `ray`, and returns the least tolerance at which the rows that it combines might all hold.
pub fn conflict_of(model: &LinearProgram, ray: ArrayView1<'_, f64>, tolerance: f64) -> Result<f64, Rejection> {
    let (margin, balance) = (farkas_margin(model, ray, tolerance)?, Balance::of(model));
    let size = |(row, &weight): (usize, &f64)| {
        let side = if weight > 0.0 { model.row_lower()[row] } else { model.row_upper()[row] };
        weight.abs() * balance.activity(row).floor(side)
    };
    let sizes: f64 = ray.iter().enumerate().filter(|(_, weight)| **weight != 0.0).map(size).sum();
    Ok(if margin.is_finite() { margin / sizes } else { margin })
}

/// By how much the combined row is out of reach.
fn farkas_margin(model: &LinearProgram, ray: ArrayView1<'_, f64>, tolerance: f64) -> Result<f64, Rejection> {
    check_form(ray, model.rows())?;
    let cross = |lower: ArrayView1<'_, f64>, upper: ArrayView1<'_, f64>| lower.iter().zip(upper).any(|(l, u)| l > u);
    if cross(model.row_lower(), model.row_upper()) || cross(model.column_lower(), model.column_upper()) {
        return Ok(f64::INFINITY);
    }
    // margin = Σ yᵢ·(its row's bound) − max over the column bounds of (Aᵀy)·x
    let (mut margin, mut margin_terms, mut rejection) = (0.0, 0.0, Rejection::none());
    for (row, &weight) in ray.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
        let side = if weight > 0.0 { model.row_lower()[row] } else { model.row_upper()[row] };
        if side.is_finite() {
            margin += weight * side;
            margin_terms += (weight * side).abs();
        } else {
            rejection.require(Place::Row(row), "its multiplier has the wrong sign", weight.abs(), 1.0, 0.0);
        }
    }
    let mut unchecked = Vec::new();
    for column in 0..model.columns() {
        let products = model.matrix().column(column).map(|(row, entry)| entry * ray[row]);
        let (sum, terms) = products.fold((0.0, 0.0), |(sum, terms), product| (sum + product, terms + product.abs()));
        let side = if sum > 0.0 { model.column_upper()[column] } else { model.column_lower()[column] };
        if sum.abs() <= ROUNDING * terms && terms.is_finite() {
            continue;
        }
        if side.is_finite() {
            margin -= sum * side;
            margin_terms += (terms * side).abs();
        } else {
            unchecked.push((column, sum, terms));
        }
    }
    let share = cancellation(margin, margin_terms, tolerance, "the combined row can be satisfied")?;
    for (column, sum, terms) in unchecked {
        rejection.require(Place::Column(column), "it can satisfy the combined row", sum.abs(), terms, share);
    }
    rejection.or(margin)
}

/// Checks that moving along `ray` improves the objective and never leaves a row's or column's bounds.
pub fn check_improving_ray(model: &LinearProgram, ray: ArrayView1<'_, f64>, tolerance: f64) -> Result<(), Rejection> {
    check_form(ray, model.columns())?;
    let gains = model.costs().into_iter().zip(ray).map(|(cost, step)| -model.sense().sign() * cost * step);
    let (gain, terms) = gains.fold((0.0, 0.0), |(sum, terms), gain| (sum + gain, terms + gain.abs()));
    let share = cancellation(gain, terms, tolerance, "the ray does not improve the objective")?;
    let mut rejection = Rejection::none();
    let is_blocked =
        |step: f64, lower: f64, upper: f64| step.is_nan() || (if step > 0.0 { upper } else { lower }).is_finite();
    for (column, &step) in ray.iter().enumerate() {
        if is_blocked(step, model.column_lower()[column], model.column_upper()[column]) {
            rejection.require(Place::Column(column), "the ray runs into its bound", step.abs(), 1.0, 0.0);
        }
    }
    for (row, (step, terms)) in row_sums(model.matrix(), ray).into_iter().enumerate() {
        if is_blocked(step, model.row_lower()[row], model.row_upper()[row]) {
            rejection.require(Place::Row(row), "the ray runs into its bound", step.abs(), terms, share);
        }
    }
    rejection.or(())
}
