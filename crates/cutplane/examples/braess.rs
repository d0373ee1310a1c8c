//! Braess's paradox: a free shortcut makes every driver slower.

#![allow(clippy::print_stdout)]

use cutplane::{Demand, Link, Network, Options, solve_flows};

/// The minutes that each of 4,000 drivers takes from node 1 to node 4, at the user equilibrium.
fn commute(has_shortcut: bool) -> Result<f64, Box<dyn std::error::Error>> {
    // A narrow road takes a minute, and another for each 100 cars.
    let narrow = |tail, head| Link::new(tail, head, 100.0, 1.0).with_bpr(1.0, 1.0);
    let wide = |tail, head, minutes| Link::new(tail, head, f64::INFINITY, minutes);
    let mut links = vec![narrow(1, 2), wide(2, 4, 45.0), wide(1, 3, 45.0), narrow(3, 4)];
    if has_shortcut {
        links.push(wide(2, 3, 0.0));
    }
    let network = Network::new(links, vec![Demand::new(1, 4, 4000.0)])?;
    let solution = solve_flows(&network, &Options::default())?;
    let (flows, times) = solution.flows.zip(solution.prices).ok_or("no flows were found")?;
    Ok(flows.dot(&times) / 4000.0)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("without the shortcut: {:.0} minutes", commute(false)?);
    println!("with it: {:.0} minutes", commute(true)?);
    Ok(())
}

/// Half the drivers take each narrow road, for 21 + 45 minutes. With the shortcut all take both, for 41 + 41.
#[test]
fn the_shortcut_costs_everyone_sixteen_minutes() {
    for (has_shortcut, minutes) in [(false, 66.0), (true, 82.0)] {
        // The dual is smooth, so a gap of 1e-6 fixes its prices to about the square root of that.
        assert!((commute(has_shortcut).unwrap() / minutes - 1.0).abs() < 1e-3);
    }
}
