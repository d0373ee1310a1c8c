//! Checks of matrix inequalities. Definiteness is decided by a Cholesky factorisation, never by iteration.

use cutplane_core::{DualBlock, Lmi, LmiBlock, SymmetricMatrix};
use cutplane_linalg::spectral::SparseSymmetric;
use ndarray::ArrayView1;

use crate::rejection::check_form;
use crate::{Place, Rejection};

/// Checks that `Σ xᵢFᵢ − F₀ + tolerance·D` can be factored in every block, and returns the objective at `point`.
///
/// `D` is diagonal: the size of each diagonal entry, as for a row of a linear program. A violation's row is its block.
pub fn check_lmi_point(model: &Lmi, point: ArrayView1<'_, f64>, tolerance: f64) -> Result<f64, Rejection> {
    check_blocks(model, point, 1.0, tolerance)?;
    Some(model.costs().dot(&point))
        .filter(|objective| objective.is_finite())
        .ok_or_else(|| Rejection::whole("the objective overflows", f64::INFINITY))
}

/// Checks that `Σ dᵢFᵢ ⪰ 0` and `c·d < 0` for the `ray` d, each relative to its own terms.
pub fn check_lmi_ray(model: &Lmi, ray: ArrayView1<'_, f64>, tolerance: f64) -> Result<(), Rejection> {
    check_blocks(model, ray, 0.0, tolerance)?;
    let terms: f64 = model.costs().iter().zip(ray).map(|(cost, step)| (cost * step).abs()).sum();
    if model.costs().dot(&ray) < -tolerance.sqrt() * terms {
        Ok(())
    } else {
        Err(Rejection::whole("the ray does not improve the objective", f64::INFINITY))
    }
}

/// Checks that `tr(FᵢY) = cᵢ` for the `dual` Y, and returns the bound `tr(F₀Y)`, less what the residuals are worth
/// at a point `near` the optimum.
pub fn check_lmi_dual(
    model: &Lmi,
    dual: &[DualBlock],
    near: ArrayView1<'_, f64>,
    tolerance: f64,
) -> Result<f64, Rejection> {
    check_form(near, model.variables())?;
    let (constant, traces) = traces(model, dual)?;
    let largest_cost = model.costs().fold(0.0, |largest, cost| cost.abs().max(largest));
    let (mut rejection, mut bound) = (Rejection::none(), constant.sum);
    for (variable, (trace, cost)) in traces.iter().zip(model.costs()).enumerate() {
        let residual = (trace.sum - cost).abs();
        let size = cost.abs().max(trace.terms).max(trace.largest_entry.min(largest_cost));
        rejection.require(Place::Column(variable), "its trace differs from its cost", residual, size, tolerance);
        bound -= residual * near[variable].abs();
    }
    rejection.or(bound)
}

/// Checks that `tr(FᵢY) = 0` and `tr(F₀Y) > 0` for the `dual` Y, each relative to its own terms.
pub fn check_lmi_contradiction(model: &Lmi, dual: &[DualBlock], tolerance: f64) -> Result<(), Rejection> {
    let (constant, traces) = traces(model, dual)?;
    if constant.sum <= tolerance.sqrt() * constant.terms {
        return Err(Rejection::whole("the weighted inequalities do not contradict each other", f64::INFINITY));
    }
    let mut rejection = Rejection::none();
    for (variable, trace) in traces.iter().enumerate() {
        rejection.require(Place::Column(variable), "its trace is not zero", trace.sum.abs(), trace.terms, tolerance);
    }
    rejection.or(())
}

/// A sum of products with a matrix's entries.
#[derive(Clone, Copy, Default)]
struct Sum {
    sum: f64,
    /// The sum of the products' magnitudes.
    terms: f64,
    largest_entry: f64,
}

impl Sum {
    fn add(&mut self, entry: f64, factor: f64) {
        self.sum += entry * factor;
        self.terms += (entry * factor).abs();
        self.largest_entry = self.largest_entry.max(entry.abs());
    }
}

/// `tr(F₀Y)`, and `tr(FᵢY)` for each variable.
fn traces(model: &Lmi, dual: &[DualBlock]) -> Result<(Sum, Vec<Sum>), Rejection> {
    let fits = |(block, weight): (&LmiBlock, &DualBlock)| {
        let is_weight = |value: f64| value >= 0.0 && value.is_finite();
        block.order() == weight.order() && (0..block.order()).all(|index| is_weight(weight.entry(index, index)))
    };
    if dual.len() != model.blocks().len() || !model.blocks().iter().zip(dual).all(fits) {
        return Err(Rejection::whole(
            "the dual matrix is not semidefinite, finite and of the model's size",
            f64::INFINITY,
        ));
    }
    let (mut constant, mut traces) = (Sum::default(), vec![Sum::default(); model.variables()]);
    for (block, weight) in model.blocks().iter().zip(dual) {
        let add = |trace: &mut Sum, matrix: &SymmetricMatrix| {
            for &(row, column, value) in matrix.entries() {
                trace.add(value, if row == column { 1.0 } else { 2.0 } * weight.entry(row, column));
            }
        };
        add(&mut constant, block.constant());
        block.terms().iter().for_each(|(variable, matrix)| add(&mut traces[*variable], matrix));
    }
    if !constant.terms.is_finite() {
        return Err(Rejection::whole("the bound overflows", f64::INFINITY));
    }
    Ok((constant, traces))
}

fn check_blocks(
    model: &Lmi,
    point: ArrayView1<'_, f64>,
    constant_weight: f64,
    tolerance: f64,
) -> Result<(), Rejection> {
    check_form(point, model.variables())?;
    let mut rejection = Rejection::none();
    for (index, block) in model.blocks().iter().enumerate() {
        if !holds(block, point, constant_weight, tolerance) {
            rejection.require(
                Place::Row(index),
                "the block is not positive semidefinite",
                f64::INFINITY,
                1.0,
                tolerance,
            );
        }
    }
    rejection.or(())
}

/// Whether `Σ xᵢFᵢ − constant_weight·F₀` is positive semidefinite to the tolerance.
pub(crate) fn holds(block: &LmiBlock, point: ArrayView1<'_, f64>, constant_weight: f64, tolerance: f64) -> bool {
    let factors = std::iter::once(-constant_weight).chain(block.terms().iter().map(|(variable, _)| point[*variable]));
    let mut products = Vec::new();
    for (matrix, factor) in block.matrices().zip(factors) {
        products.extend(matrix.entries().iter().map(|&(row, column, value)| ((row, column), value, factor)));
    }
    products.sort_by_key(|product| product.0);
    // Each entry of the matrix, with its size. A ray has no unit, so only its terms count.
    let entries = products.chunk_by(|left, right| left.0 == right.0).map(|products| {
        let mut entry = Sum::default();
        products.iter().for_each(|&(_, value, factor)| entry.add(value, factor));
        (products[0].0, entry.sum, entry.terms.max(constant_weight * entry.largest_entry))
    });
    let entries: Vec<_> = entries.collect();
    let mut roots = vec![0.0; block.order()];
    entries
        .iter()
        .filter(|((row, column), ..)| row == column)
        .for_each(|&((row, _), _, size)| roots[row] = size.sqrt());

    let mut scaled = Vec::with_capacity(entries.len());
    for ((row, column), value, size) in entries {
        if roots[row] > 0.0 && roots[column] > 0.0 {
            scaled.push((row, column, value / roots[row] / roots[column]));
        } else if !(size.is_finite() && value.abs() <= tolerance * size) {
            // Beside a diagonal entry without terms, every entry must vanish.
            return false;
        }
    }
    SparseSymmetric::new(block.order(), scaled).exceeds(-tolerance)
}
