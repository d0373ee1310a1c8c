//! The self-dual method with its published settings, beside the counts that its authors report.

use anyhow::Result;

use crate::bench::statistics::geometric_mean;
use crate::bench::table::{Table, figure};
use crate::bench::{Bench, instance, ours};

/// Instance, outer and inner iterations, from Table 1.1 of Andersen, Mitchell, Roos and Terlaky, "A homogenized
/// cutting plane method to solve the convex feasibility problem".
const PAPER: &[(&str, u32, u32)] = &[
    ("rail507", 35, 144),
    ("rail516", 29, 100),
    ("rail582", 35, 146),
    ("sppaa01", 42, 121),
    ("sppaa03", 37, 83),
    ("sppaa04", 36, 93),
    ("sppaa05", 38, 97),
    ("sppkl02", 26, 61),
    ("sppnw01", 38, 76),
    ("sppnw02", 39, 80),
    ("sppnw04", 28, 67),
    ("sppnw06", 22, 37),
    ("sppnw07", 20, 34),
    ("sppnw08", 20, 35),
    ("sppnw09", 23, 45),
    ("sppnw10", 20, 37),
    ("sppnw11", 22, 45),
    ("sppnw12", 20, 34),
    ("sppnw14", 35, 78),
    ("sppnw15", 21, 36),
    ("sppnw19", 20, 35),
    ("sppnw20", 19, 34),
    ("sppnw21", 17, 26),
    ("sppnw22", 18, 32),
    ("sppnw23", 22, 38),
    ("sppnw24", 18, 27),
    ("sppnw25", 19, 32),
    ("sppnw26", 20, 33),
    ("sppnw27", 20, 36),
    ("sppnw28", 20, 33),
    ("sppnw29", 22, 43),
    ("sppnw30", 20, 34),
    ("sppnw31", 19, 32),
    ("sppnw32", 20, 38),
    ("sppnw33", 19, 30),
    ("sppnw34", 18, 24),
    ("sppnw35", 18, 28),
    ("sppnw36", 21, 38),
    ("sppnw37", 18, 28),
    ("sppnw38", 19, 42),
    ("sppnw39", 18, 28),
    ("sppnw40", 19, 30),
    ("sppnw41", 18, 28),
    ("sppnw42", 18, 31),
    ("sppnw43", 20, 36),
];

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n## The method as published");
    let Some(instances) = instance::public("orlib", &bench.options)? else { return Ok(()) };
    let mut table =
        Table::new(&["instance", "paper: outer", "oracle calls", "paper: inner", "factorisations", "error"]);
    let mut solved: Vec<[f64; 4]> = Vec::new();
    for instance in &instances {
        let Some(&(_, outer, inner)) = PAPER.iter().find(|(name, ..)| *name == instance.name) else { continue };
        eprintln!("{}", instance.name);
        let run = ours::solve_once(bench, &instance.file, &["--method", "self-dual-published"])?;
        let counts = [outer.into(), run.oracle_calls, inner.into(), run.factorizations];
        let cells = counts.iter().map(u64::to_string).chain([run.error_cell(instance.objective)]);
        table.push([instance.name.clone()].into_iter().chain(cells).collect::<Vec<_>>());
        if run.optimum().is_some() {
            solved.push(counts.map(|count| count as f64));
        }
    }
    if table.is_empty() {
        println!("\nNo instance is selected.");
        return Ok(());
    }
    println!("\n`--method self-dual-published` beside Table 1.1 of Andersen, Mitchell, Roos and Terlaky.\n\n{table}");
    let mean = |column: usize| figure(geometric_mean(solved.iter().map(|counts| counts[column])).unwrap_or(f64::NAN));
    println!("Geometric means over the {} solved:\n", solved.len());
    println!("- {} oracle calls, against {} outer iterations.", mean(1), mean(0));
    println!("- {} factorisations, against {} inner iterations.", mean(3), mean(2));
    Ok(())
}
