//! Bounds the cost of making three products on one machine, and shows what an hour of it is worth in each week.

#![allow(clippy::print_stdout)]

use cutplane::{LotItem, LotSizing, Options, SolveError, solve_lot_sizing};

fn workshop() -> Result<LotSizing, SolveError> {
    let items = vec![
        LotItem::new(vec![20.0, 30.0, 0.0, 40.0, 25.0, 30.0], 200.0, 1.0).with_times(1.0, 10.0),
        LotItem::new(vec![10.0, 15.0, 35.0, 10.0, 0.0, 20.0], 150.0, 2.0).with_times(1.5, 8.0),
        LotItem::new(vec![0.0, 25.0, 20.0, 30.0, 45.0, 10.0], 300.0, 1.5).with_times(0.8, 15.0),
    ];
    Ok(LotSizing::new(vec![110.0; 6], items)?)
}

fn main() -> Result<(), SolveError> {
    let solution = solve_lot_sizing(&workshop()?, &Options::default())?;
    println!("{} after {} oracle calls", solution.status, solution.work.oracle_calls);
    if let (Some(bound), Some(prices), Some(plans)) = (solution.bound, solution.multipliers, solution.primal) {
        println!("no schedule costs less than {bound:.2}");
        println!("an hour is worth {:.2}", -prices);
        for (item, plan) in plans.iter().enumerate() {
            println!("item {item}: make {:.1}", plan.production);
        }
    }
    Ok(())
}

/// The facility-location form of lot sizing has the same bound. HiGHS solved that LP.
#[test]
fn the_bound_is_that_of_the_tight_linear_program() {
    let solution = solve_lot_sizing(&workshop().unwrap(), &Options::default()).unwrap();
    assert_eq!(solution.status, cutplane::Status::Optimal);
    assert!((solution.bound.unwrap() / 1676.061747 - 1.0).abs() < 1e-6, "{solution:?}");
}
