//! Checks on a geometric program, in logarithms: with `y = log x`, term `i` is `exp(aᵢ·y + bᵢ)`.

use std::ops::Range;

use cutplane_core::{GeometricProgram, GpSolution, Status};
use ndarray::{Array1, ArrayView1};

use crate::rejection::{Place, Rejection, check_form};

/// No positive double has a logarithm farther from zero than this.
const LOG_RANGE: f64 = 745.0;
/// What rounding may leave of a sum, as a share of its terms.
const ROUNDING: f64 = 1e-13;

/// Checks that each `log gₖ` is at most `tolerance`, and for an equality at least `−tolerance`. Returns `log g₀`.
pub fn check_gp_point(
    model: &GeometricProgram,
    log_values: ArrayView1<'_, f64>,
    tolerance: f64,
) -> Result<f64, Rejection> {
    check_form(log_values, model.variables())?;
    let mut rejection = Rejection::none();
    for k in 0..model.constraints() {
        rejection.require(Place::Row(k), "the constraint is violated", excess(model, k, log_values), 1.0, tolerance);
    }
    rejection.or(log_sum(model, model.objective_terms(), log_values))
}

/// Checks a dual solution, and returns its lower bound on `log g₀`.
///
/// The weighted exponents of a variable must cancel so well, relative to their sum or the largest exponent, that what
/// is left is worth at most `tolerance` over the whole range of a double.
pub fn check_gp_weights(
    model: &GeometricProgram,
    weights: ArrayView1<'_, f64>,
    tolerance: f64,
) -> Result<f64, Rejection> {
    let mut rejection = check_signs(model, weights)?;
    let scale: f64 = model.objective_terms().map(|term| weights[term]).sum();
    if scale <= 0.0 {
        return Err(Rejection::whole("the objective has no weight", f64::INFINITY));
    }
    for (j, sum) in exponent_sums(model, weights).iter().enumerate() {
        let (size, allowed) = (sum.size.max(scale * sum.largest), (tolerance / LOG_RANGE).max(ROUNDING));
        rejection.require(Place::Column(j), "the weighted exponents do not cancel", sum.value.abs(), size, allowed);
    }
    rejection.or(dual_value(model, weights).0 / scale)
}

/// Checks weights on the constraints' terms under which the exponents cancel, relative to their own sum alone, and the
/// constraints add up to a contradiction.
pub fn check_gp_contradiction(
    model: &GeometricProgram,
    weights: ArrayView1<'_, f64>,
    tolerance: f64,
) -> Result<(), Rejection> {
    let mut rejection = check_signs(model, weights)?;
    if model.objective_terms().any(|term| weights[term] != 0.0) {
        return Err(Rejection::whole("the objective takes part in the contradiction", f64::INFINITY));
    }
    // A constant term of one leaves no room for another term, though no sum shows it by any margin.
    let fills = |term: usize| {
        weights[term] > 0.0 && model.exponents().column(term).len() == 0 && model.log_coefficients()[term] >= 0.0
    };
    if (0..model.constraints()).map(|k| model.constraint_terms(k)).any(|mut terms| terms.len() > 1 && terms.any(fills))
    {
        return rejection.or(());
    }
    let sums = exponent_sums(model, weights);
    for (j, sum) in sums.iter().enumerate() {
        rejection.require(
            Place::Column(j),
            "the weighted exponents do not cancel",
            sum.value.abs(),
            sum.size,
            tolerance,
        );
    }
    let (value, size) = dual_value(model, weights);
    let doubt = ROUNDING * size + LOG_RANGE * sums.iter().map(|sum| sum.value.abs()).sum::<f64>();
    if value > doubt {
        rejection.or(())
    } else {
        Err(Rejection::whole("the constraints do not contradict", f64::INFINITY))
    }
}

/// Checks that no term grows along `ray` and no equality changes. Returns which terms tend to zero.
pub fn check_gp_ray(model: &GeometricProgram, ray: ArrayView1<'_, f64>) -> Result<Vec<bool>, Rejection> {
    check_form(ray, model.variables())?;
    let rate = |term: usize| {
        let parts = model.exponents().column(term).map(|(j, exponent)| exponent * ray[j]);
        parts.fold((0.0, 0.0), |(rate, size), part| (rate + part, size + part.abs()))
    };
    let (mut rejection, rates) = (Rejection::none(), (0..model.terms()).map(rate).collect::<Vec<(f64, f64)>>());
    for &(rate, size) in &rates[model.objective_terms()] {
        rejection.require(Place::Whole, "a term of the objective grows along the ray", rate, size, ROUNDING);
    }
    for k in 0..model.constraints() {
        for &(rate, size) in &rates[model.constraint_terms(k)] {
            let rate = if model.is_equality(k) { rate.abs() } else { rate };
            rejection.require(Place::Row(k), "the ray leaves the constraint", rate, size, ROUNDING);
        }
    }
    rejection.or(rates.iter().map(|(rate, size)| *rate < -ROUNDING * size).collect())
}

/// Checks the verdict that `solution` claims, from its vectors alone. A status that is no verdict claims nothing.
pub fn check_gp_solution(model: &GeometricProgram, solution: &GpSolution, tolerance: f64) -> Result<(), Rejection> {
    match solution.status {
        Status::Optimal => {
            let (point, weights) = (present(&solution.log_values)?, present(&solution.term_weights)?);
            let (objective, bound) =
                (check_gp_point(model, point, tolerance)?, check_gp_weights(model, weights, tolerance)?);
            // To first order, this is what the point gains by its violations.
            let gain = |k: usize| total(weights, model.constraint_terms(k)).abs() * excess(model, k, point).max(0.0);
            let gain = (0..model.constraints()).map(gain).sum::<f64>() / total(weights, model.objective_terms());
            let claimed = solution.log_objective.map_or(f64::NAN, |claimed| model.sense().sign() * claimed);
            let mut rejection = Rejection::none();
            for (condition, error) in [
                ("the objective and the bound differ", (objective - bound).abs()),
                ("the objective gains by the violations", gain),
                ("the objective is not that of the point", (claimed - objective).abs()),
            ] {
                rejection.require(Place::Whole, condition, error, 1.0, tolerance);
            }
            rejection.or(())
        }
        Status::Infeasible => check_gp_contradiction(model, present(&solution.term_weights)?, tolerance),
        Status::Unbounded => {
            check_gp_point(model, present(&solution.log_values)?, tolerance)?;
            let vanishes = check_gp_ray(model, present(&solution.ray)?)?;
            let falls = model.objective_terms().all(|term| vanishes[term]);
            if falls { Ok(()) } else { Err(Rejection::whole("the objective does not fall to zero", f64::INFINITY)) }
        }
        _ => Ok(()),
    }
}

fn present(vector: &Option<Array1<f64>>) -> Result<ArrayView1<'_, f64>, Rejection> {
    vector
        .as_ref()
        .map(ArrayView1::from)
        .ok_or_else(|| Rejection::whole("the verdict lacks its evidence", f64::INFINITY))
}

pub(crate) fn total(weights: ArrayView1<'_, f64>, terms: Range<usize>) -> f64 {
    terms.map(|term| weights[term]).sum()
}

pub(crate) fn log_sum(model: &GeometricProgram, terms: Range<usize>, point: ArrayView1<'_, f64>) -> f64 {
    let logarithm = |term: usize| {
        model
            .exponents()
            .column(term)
            .fold(model.log_coefficients()[term], |sum, (j, exponent)| sum + exponent * point[j])
    };
    let largest = terms.clone().map(logarithm).fold(f64::NEG_INFINITY, f64::max);
    largest + terms.map(|term| (logarithm(term) - largest).exp()).sum::<f64>().ln()
}

fn excess(model: &GeometricProgram, constraint: usize, point: ArrayView1<'_, f64>) -> f64 {
    let value = log_sum(model, model.constraint_terms(constraint), point);
    if model.is_equality(constraint) { value.abs() } else { value }
}

/// Only an equality may have a negative weight.
fn check_signs(model: &GeometricProgram, weights: ArrayView1<'_, f64>) -> Result<Rejection, Rejection> {
    check_form(weights, model.terms())?;
    let inequalities = (0..model.constraints()).filter(|&k| !model.is_equality(k));
    let places = inequalities.map(|k| (Place::Row(k), model.constraint_terms(k)));
    let mut rejection = Rejection::none();
    for (place, terms) in places.chain([(Place::Whole, model.objective_terms())]) {
        terms.for_each(|term| rejection.require(place, "a term's weight is negative", -weights[term], 1.0, 0.0));
    }
    Ok(rejection)
}

/// For one variable: `Σ δᵢ·aᵢ`, `Σ |δᵢ·aᵢ|` and `max |aᵢ|`.
#[derive(Clone, Default)]
struct ExponentSum {
    value: f64,
    size: f64,
    largest: f64,
}

fn exponent_sums(model: &GeometricProgram, weights: ArrayView1<'_, f64>) -> Vec<ExponentSum> {
    let mut sums = vec![ExponentSum::default(); model.variables()];
    for (term, weight) in weights.iter().enumerate() {
        for (j, exponent) in model.exponents().column(term) {
            sums[j].value += weight * exponent;
            sums[j].size += (weight * exponent).abs();
            sums[j].largest = sums[j].largest.max(exponent.abs());
        }
    }
    sums
}

/// `Σ δᵢ·(bᵢ − log(δᵢ/λₖ))`, where `λₖ` sums the weights of a posynomial; and the size of that sum's terms.
fn dual_value(model: &GeometricProgram, weights: ArrayView1<'_, f64>) -> (f64, f64) {
    let (mut value, mut size) = (0.0, 0.0);
    for terms in (0..model.constraints()).map(|k| model.constraint_terms(k)).chain([model.objective_terms()]) {
        let multiplier = total(weights, terms.clone());
        for term in terms.filter(|&term| weights[term] != 0.0) {
            let (b, log_share) =
                (model.log_coefficients()[term], (weights[term] / multiplier).max(f64::MIN_POSITIVE).ln());
            value += weights[term] * (b - log_share);
            size += weights[term].abs() * (1.0 + b.abs() - log_share);
        }
    }
    (value, size)
}
