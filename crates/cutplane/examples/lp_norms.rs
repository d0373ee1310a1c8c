//! A line through points with an outlier, in three norms; and two linked depots for four towns.

#![allow(clippy::print_stdout)]

use cutplane::ndarray::{Array1, Array2, array};
use cutplane::prelude::*;
use cutplane::{NormSum, Outcome, solve_norms};

/// The intercept and slope of a line through y = 1 + 2·t, of whose eleven points the middle one is 11 too high.
fn line(p: f64) -> Result<Outcome, SolveError> {
    let design = Array2::from_shape_fn((11, 2), |(t, power)| (t as f64).powi(power as i32));
    let heights = Array1::from_shape_fn(11, |t| 1.0 + 2.0 * t as f64 + if t == 5 { 11.0 } else { 0.0 });
    solve_norms(&NormSum::fit(design.view(), heights.view(), p)?, &Options::default())
}

fn depots() -> Result<Outcome, SolveError> {
    let towns = array![[0.0, 0.0], [0.0, 10.0], [30.0, 0.0], [30.0, 10.0]];
    let deliveries = array![[1.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 1.0]];
    let transfers = array![[0.0, 1.0], [0.0, 0.0]];
    solve_norms(&NormSum::locations(towns.view(), deliveries.view(), transfers.view(), 2.0)?, &Options::default())
}

fn main() -> Result<(), SolveError> {
    for p in [1.0, 2.0, f64::INFINITY] {
        let fit = line(p)?;
        println!("p = {p}: {}, error {:.4}, intercept and slope {:.3}", fit.status, fit.objective(), fit.point());
    }
    let depots = depots()?;
    println!("depots: {}, distance {:.4} at {:.3}", depots.status, depots.objective(), depots.point());
    Ok(())
}

/// At the outlier the line is raised by the median, the mean and the midrange of the errors.
#[test]
fn the_outlier_pulls_harder_as_p_grows() {
    for (p, rise) in [(1.0, 0.0), (2.0, 1.0), (f64::INFINITY, 5.5)] {
        let fit = line(p).unwrap();
        assert!((fit.point[0] + 5.0 * fit.point[1] - 11.0 - rise).abs() < 1e-2, "{fit:?}");
    }
}

/// Equal weights meet at 120°.
#[test]
fn the_depots_are_steiner_points() {
    assert!((depots().unwrap().objective() - 30.0 - 10.0 * 3f64.sqrt()).abs() < 1e-4);
}
