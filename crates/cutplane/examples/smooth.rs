//! The point of the unit disc that is nearest to (3, 4), from closures for values and gradients.

#![allow(clippy::print_stdout)]

use cutplane::Outcome;
use cutplane::ndarray::array;
use cutplane::prelude::*;

/// The outcome, and the multiplier of the disc.
fn nearest_point() -> Result<(Outcome, f64), SolveError> {
    let target = array![3.0, 4.0];
    let (problem, mut oracle) = SmoothProgram::minimize(2, |y| (&y - &target).pow2().sum(), |y| 2.0 * (&y - &target))
        .subject_to(|y| y.dot(&y) - 1.0, |y| 2.0 * &y)
        .build()?;
    let outcome = solve(&problem, &mut oracle, &Options::default())?;
    let multiplier = oracle.multipliers(&outcome)[0];
    Ok((outcome, multiplier))
}

fn main() -> Result<(), SolveError> {
    let (outcome, multiplier) = nearest_point()?;
    println!("{}: squared distance {:.4} at {:.3}", outcome.status, outcome.objective(), outcome.point());
    println!("the disc's multiplier is {multiplier:.2}");
    Ok(())
}

/// At radius √(1 + r) the squared distance is (5 − √(1 + r))², whose slope at zero is −4.
#[test]
fn the_nearest_point_lies_on_the_ray_to_the_target() {
    let (outcome, multiplier) = nearest_point().unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    assert!((outcome.objective() - 16.0).abs() < 2e-5 && (multiplier - 4.0).abs() < 0.05, "{outcome:?} {multiplier}");
}
