//! The tan problem beside Table 6 of den Hertog, Kaliski, Roos and Terlaky.

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::suites::tan;
use crate::bench::table::{ABSENT, Table, error, figure};

const GRIDS: [usize; 5] = [100, 1_000, 10_000, 100_000, 1_000_000];
/// For each number of variables, the paper's factorisations and gap on each of the grids.
const PAPER: [(usize, [(u32, f64); 5]); 3] = [
    (10, [(63, 3.6e-14), (79, 1.8e-13), (78, 2.1e-12), (83, 2.2e-13), (84, 2.6e-13)]),
    (20, [(54, 1.2e-8), (76, 6.4e-10), (66, 3.5e-8), (52, 8.4e-10), (67, 9.2e-10)]),
    (30, [(48, 9.0e-8), (59, 5.9e-10), (51, 6.0e-9), (52, 5.2e-9), (55, 2.0e-7)]),
];

pub fn run(bench: &Bench) -> Result<()> {
    let titles = ["instance", "status", "paper: factorisations", "factorisations", "paper: gap", "gap"];
    let mut table = Table::new(&[&titles[..], &["violation", "oracle calls", "cuts", "seconds"]].concat());
    for (terms, published) in PAPER {
        let grids = GRIDS.into_iter().zip(published).map(|(steps, row)| (Some(steps), Some(row)));
        for (steps, row) in grids.chain([(None, None)]) {
            let name = tan::name(terms, steps);
            if !bench.options.selects(&name) {
                continue;
            }
            let (report, violation) = tan::solve(bench, terms, steps)?;
            table.push([
                name,
                report["status"].as_str().unwrap_or("failed").to_owned(),
                row.map_or(ABSENT.to_owned(), |row| row.0.to_string()),
                report["factorizations"].to_string(),
                error(row.map(|row| row.1)),
                error(report["gap"].as_f64()),
                error(violation),
                report["oracle_calls"].to_string(),
                report["cuts"].to_string(),
                figure(report["solve_seconds"].as_f64().unwrap_or(f64::NAN)),
            ]);
        }
    }
    if !table.is_empty() {
        println!("\n### The tan problem\n\n`--method log-barrier --tolerance 1e-10` beside Table 6.\n\n{table}");
    }
    Ok(())
}
