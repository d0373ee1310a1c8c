//! A generated road network of the size in Goffin and Vial's survey.

use anyhow::Result;

use crate::bench::instance::Recipe;
use crate::bench::report::{Part, Table, Verdict, error, figure};
use crate::bench::{Bench, ours};

const NETWORK: Recipe = Recipe::Roads(5_000, 10_000);
const LINK_COSTS: [&str; 3] = ["bpr", "kleinrock", "linear"];
const GOAL_SECONDS: f64 = 60.0;

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    if !bench.options.selects(&NETWORK.name()) {
        return Ok(());
    }
    let (instance, _) = NETWORK.write(bench)?;
    let mut table = Table::new(&["link cost", "status", "gap", "time, s", "MB", "calls"]);
    let (mut outcomes, mut is_met) = (Vec::new(), true);
    for cost in LINK_COSTS {
        let run = ours::solve(bench, &instance.file, &[format!("--link-cost={cost}"), "--tolerance=1e-6".to_owned()])?;
        let time = figure(run.solve_seconds);
        is_met &= run.optimum().is_some() && run.read_seconds + run.solve_seconds <= GOAL_SECONDS;
        outcomes.push(run.optimum().map_or_else(|| format!("{cost} {}", run.status), |_| format!("{cost} {time} s")));
        table.push([
            cost.into(),
            run.status,
            error(run.gap),
            time,
            figure(run.megabytes),
            run.oracle_calls.to_string(),
        ]);
    }
    part.heading("A network of 5,000 links and 10,000 commodities");
    part.table(&table);
    part.goal("5,000 links and 10,000 commodities to 1e-6 within a minute", outcomes.join(", "), Verdict::of(is_met));
    Ok(())
}
