//! The largest box that limited walls and floor allow, and what each limit costs.

#![allow(clippy::print_stdout)]

use cutplane::GpSolution;
use cutplane::prelude::*;

fn largest_box() -> Result<GpSolution, SolveError> {
    let volume = Monomial::new(1.0, [(0, 1.0), (1, 1.0), (2, 1.0)]);
    let [width, depth, height] = [0, 1, 2].map(Monomial::variable);
    let walls = [2.0 * height.clone() * width.clone(), 2.0 * height * depth.clone()];
    let model = GeometricProgram::maximize(3, volume)
        .at_most(walls, Monomial::constant(48.0))
        .at_most([width * depth], Monomial::constant(16.0))
        .build()?;
    solve_gp(&model, &Options::default())
}

fn main() -> Result<(), SolveError> {
    let solution = largest_box()?;
    println!("{}", solution.status);
    if let (Some(volume), Some(sides), Some(gains)) = (solution.objective(), solution.values(), &solution.sensitivities)
    {
        println!("volume {volume:.6} with sides {sides:.3}");
        println!("1% more wall gives {:.2}% more volume, and 1% more floor {:.2}%", gains[0], gains[1]);
    }
    Ok(())
}

/// The floor is square, so the volume is walls·√floor / 4.
#[test]
fn the_volume_grows_with_the_walls_and_the_root_of_the_floor() {
    let solution = largest_box().unwrap();
    assert!((solution.objective().unwrap() - 48.0).abs() < 1e-6);
    let gains = solution.sensitivities.unwrap();
    assert!((gains[0] - 1.0).abs() < 1e-4 && (gains[1] - 0.5).abs() < 1e-4, "{gains}");
}
