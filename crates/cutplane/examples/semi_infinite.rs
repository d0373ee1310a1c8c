//! The cubic of least area that stays above a bump on all of [0, 1], and where it touches.
#![allow(clippy::print_stdout)]

use cutplane::prelude::*;
use cutplane::{Findings, Outcome};

fn least_cubic() -> Result<(Outcome, Findings), Box<dyn std::error::Error>> {
    // The area under Σ xᵢ·sⁱ is Σ xᵢ/(i + 1).
    let (problem, mut oracle) = SemiInfiniteProgram::minimize(vec![1.0, 1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0])
        .linear(IndexSet::interval(0.0, 1.0), |s, mut powers| {
            powers.iter_mut().zip(0..).for_each(|(power, i)| *power = s[0].powi(i));
            1.0 / (1.0 + 25.0 * (s[0] - 0.3).powi(2))
        })
        .build()?;
    let outcome = solve(&problem, &mut oracle, &Options::default().with_method(Method::LogBarrier))?;
    let findings = oracle.findings(&outcome)?;
    Ok((outcome, findings))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (outcome, findings) = least_cubic()?;
    println!("{}: area {:.6} with coefficients {:.4}", outcome.status, outcome.objective(), outcome.point());
    for point in &findings.active_points {
        println!("touches at s = {:.4}, with weight {:.4}", point.index[0], point.weight);
    }
    if let Some(caveat) = findings.caveat {
        println!("note: {caveat}");
    }
    Ok(())
}

/// The area and the points are HiGHS's, on a grid of 20,001 points.
#[test]
fn the_cubic_touches_at_three_points() {
    let (outcome, findings) = least_cubic().unwrap();
    assert!(outcome.status == Status::Optimal && (outcome.objective() - 0.5699346).abs() < 2e-6, "{outcome:?}");
    assert_eq!(findings.active_points.len(), 3);
    for (point, known) in findings.active_points.iter().zip([0.0, 0.3141, 0.8242]) {
        assert!((point.index[0] - known).abs() < 2e-3, "{point:?}");
    }
}
