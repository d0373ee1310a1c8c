//! Geometric programs beside Tables 2a and 2b.

use std::process::Command;

use anyhow::Result;

use crate::bench::table::{self, Table};
use crate::bench::{Bench, instance, ours};

/// Problems 1 to 15, matched to files by their sizes: factorisations with a line search and without one.
const PAPER: [(&str, u64, u64); 15] = [
    ("demb781.eo", 53, 61),
    ("rijc781.eo", 66, 62),
    ("rijc782.eo", 78, 84),
    ("rijc783.eo", 108, 100),
    ("demb762.eo", 138, 139),
    ("rijc784.eo", 94, 113),
    ("rijc785.eo", 118, 166),
    ("rijc786.eo", 117, 166),
    ("rijc787.eo", 150, 152),
    ("beck751.eo", 181, 233),
    ("beck752.eo", 168, 189),
    ("beck753.eo", 158, 182),
    ("fiac81b.eo", 207, 259),
    ("fiac81a.eo", 327, 321),
    ("jha88.eo", 557, 652),
];

const VARIANTS: [&[&str]; 3] =
    [&[], &["--method", "log-barrier", "--cuts", "boundary"], &["--method", "log-barrier", "--cuts", "query"]];

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n### Geometric programs");
    let Some(instances) = instance::public("gp", &bench.options)? else { return Ok(()) };
    let mut table =
        Table::new(&["problem", "Table 2a", "Table 2b", "default", "log-barrier, boundary", "log-barrier, query"]);
    let mut totals = [0; 2 + VARIANTS.len()];
    for (number, (name, with_search, without_search)) in (1..).zip(PAPER) {
        let Some(instance) = instances.iter().find(|instance| instance.name == name) else { continue };
        let mut counts = vec![with_search, without_search];
        let mut cells = vec![format!("{number}: {name}"), with_search.to_string(), without_search.to_string()];
        for flags in VARIANTS {
            let mut command = Command::new(&bench.product.executable);
            command.arg("solve").arg(&instance.file).args(["--json", "--tolerance", "1e-9"]).args(flags);
            let (report, _) = ours::report_of(command, bench.options.cap, name)?;
            let (count, status) =
                (report["factorizations"].as_u64().unwrap_or(0), report["status"].as_str().unwrap_or("failed"));
            let note = if status == "optimal" { table::error(report["gap"].as_f64()) } else { status.to_owned() };
            counts.push(count);
            cells.push(format!("{count} ({note})"));
        }
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        table.push(cells);
    }
    if !table.is_empty() {
        table.push(["in all".to_owned()].into_iter().chain(totals.map(|total| total.to_string())).collect::<Vec<_>>());
        println!(
            "\nFactorisations at `--tolerance 1e-9`, with the gap reached. Ours include the recession LP.\n\n{table}"
        );
    }
    Ok(())
}
