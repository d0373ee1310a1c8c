//! Bounds the cost of making three products on one machine, and shows what an hour of it is worth in each week.

#![allow(clippy::print_stdout)]

use cutplane::{LotItem, LotSizing, Options, SolveError, solve_lot_sizing};

fn main() -> Result<(), SolveError> {
    let items = vec![
        LotItem::new(vec![20.0, 30.0, 0.0, 40.0, 25.0, 30.0], 200.0, 1.0).with_times(1.0, 10.0),
        LotItem::new(vec![10.0, 15.0, 35.0, 10.0, 0.0, 20.0], 150.0, 2.0).with_times(1.5, 8.0),
        LotItem::new(vec![0.0, 25.0, 20.0, 30.0, 45.0, 10.0], 300.0, 1.5).with_times(0.8, 15.0),
    ];
    let solution = solve_lot_sizing(&LotSizing::new(vec![110.0; 6], items)?, &Options::default())?;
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
