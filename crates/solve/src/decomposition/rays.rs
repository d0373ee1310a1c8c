//! Candidates for a ray, which must be cleaner than an interior method leaves it to pass its check.

use cutplane_core::{LinearProgram, LpSolution, Status};
use cutplane_linalg::vector::max_abs;
use cutplane_verify::conflict_of;
use ndarray::Array1;

/// The share of a ray's largest entry below which the others are what an interior method leaves of zero.
const RAY_NOISE: [f64; 3] = [0.0, 1e-12, 1e-8];
/// The step of the grid for a Farkas ray's prices, as a share of the largest.
const GRID: f64 = 1e-5;

/// A step in each column without entries that improves without end. No price can answer such a column.
pub(super) fn empty_columns_ray(model: &LinearProgram) -> Array1<f64> {
    Array1::from_shape_fn(model.columns(), |column| {
        let cost = model.sense().sign() * model.costs()[column];
        let step = f64::from(cost < 0.0) - f64::from(cost > 0.0);
        let ahead = if step > 0.0 { model.column_upper()[column] } else { model.column_lower()[column] };
        if ahead.is_infinite() && model.matrix().column(column).all(|entry| entry.1 == 0.0) { step } else { 0.0 }
    })
}

/// `prices` on a grid, so that a block sees ties where an interior method has left differences within its tolerance.
pub(super) fn coarsened(prices: &Array1<f64>) -> Array1<f64> {
    let step = GRID * max_abs(&prices.to_vec()).max(f64::MIN_POSITIVE);
    prices.mapv(|price| (price / step).round() * step)
}

/// `ray` with a largest entry of one, and more and more of what is noise in these `units` removed.
pub(super) fn denoisings(ray: Array1<f64>, units: Array1<f64>) -> impl Iterator<Item = Array1<f64>> {
    let balanced: Vec<f64> = ray.iter().zip(units).map(|(entry, unit)| entry / unit).collect();
    RAY_NOISE.into_iter().map(move |share| {
        let floor = share * max_abs(&balanced);
        let kept: Vec<f64> =
            ray.iter().zip(&balanced).map(|(&entry, size)| if size.abs() > floor { entry } else { 0.0 }).collect();
        let largest = max_abs(&kept).max(f64::MIN_POSITIVE);
        Array1::from(kept) / largest
    })
}

/// The verdict on `model`, if `ray` on rows of these `units` shows a conflict beyond the `tolerance`.
pub(super) fn refuted(
    model: &LinearProgram,
    ray: Array1<f64>,
    units: &Array1<f64>,
    tolerance: f64,
) -> Option<LpSolution> {
    let refutes =
        |ray: &Array1<f64>| conflict_of(model, ray.view(), tolerance).is_ok_and(|conflict| conflict >= tolerance);
    let mut solution = LpSolution::new(Status::Infeasible);
    solution.farkas_ray = Some(denoisings(ray, 1.0 / units).find(refutes)?);
    Some(solution)
}
