//! The Nash–Cournot equilibrium of five firms, on the test problem of Murphy, Sherali and Soyster, with and without a
//! cap on their total output.

#![allow(clippy::print_stdout)]

use cutplane::ndarray::{Array1, ArrayView1};
use cutplane::prelude::*;
use cutplane::{Constraints, VariationalInequality, VariationalSolution, WeightRange, solve_variational};

/// A firm's marginal cost at the output q is c + (q/5)^(1/β). These are c and β.
const FIRMS: [(f64, f64); 5] = [(10.0, 1.2), (8.0, 1.1), (6.0, 1.0), (4.0, 0.9), (2.0, 0.8)];
const ELASTICITY: f64 = 1.1;

fn price(total: f64) -> f64 {
    (5000.0 / total).powf(1.0 / ELASTICITY)
}

/// What each firm would lose by one more unit, were the others to keep their outputs.
fn marginal_losses(outputs: ArrayView1<'_, f64>) -> Array1<f64> {
    let total = outputs.sum();
    let revenue = |output: f64| price(total) * (1.0 - output / (ELASTICITY * total));
    FIRMS.iter().zip(outputs).map(|((c, beta), &q)| c + (q / 5.0).powf(1.0 / beta) - revenue(q)).collect()
}

fn equilibrium(cap: Option<f64>) -> Result<VariationalSolution, SolveError> {
    // The price is infinite when nothing is made.
    let mut market = Problem::new(5).with_bounds(vec![1e-3; 5], vec![f64::INFINITY; 5])?.with_start(vec![10.0; 5])?;
    if let Some(cap) = cap {
        let total = SparseMatrix::from_columns(5, [(0..5).map(|firm| (firm, 1.0))])?;
        market = market.with_constraints(Constraints::new(total, vec![cap], vec![WeightRange::Nonnegative])?)?;
    }
    solve_variational(VariationalInequality::over(market, marginal_losses), &Options::default())
}

fn main() -> Result<(), SolveError> {
    let (free, capped) = (equilibrium(None)?, equilibrium(Some(150.0))?);
    for (name, VariationalSolution { status, point, work, .. }) in [("free", &free), ("capped", &capped)] {
        println!(
            "{name}: {status} in {} calls; outputs {point:.3}, price {:.3}",
            work.oracle_calls,
            price(point.sum())
        );
    }
    println!("a permit for one unit is worth {:.3}", capped.multipliers[0]);
    Ok(())
}

/// The outputs solve the five first-order conditions, by SciPy's `fsolve`.
#[test]
fn the_firms_reach_the_known_equilibrium() {
    let solution = equilibrium(None).unwrap();
    let known = [36.93251, 41.81814, 43.70658, 42.65924, 39.17895];
    assert_eq!(solution.status, Status::Optimal);
    assert!(solution.point.iter().zip(known).all(|(found, known)| (found - known).abs() < 1e-4), "{solution:?}");
}

#[test]
fn under_a_cap_a_permit_is_worth_each_firms_marginal_profit() {
    let VariationalSolution { status, point, multipliers, .. } = equilibrium(Some(150.0)).unwrap();
    assert!(status == Status::Optimal && (point.sum() - 150.0).abs() < 1e-3 && multipliers[0] > 1.0);
    assert!(marginal_losses(point.view()).iter().all(|loss| (loss + multipliers[0]).abs() < 1e-3));
}
