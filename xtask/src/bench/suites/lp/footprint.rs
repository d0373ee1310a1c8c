//! What a million columns cost us: growth from a tenth as many, and memory and parsing in each file format.

use std::fs;
use std::path::Path;

use anyhow::Result;
use cutplane_benches::CrewShape;

use super::comparison::Comparison;
use crate::bench::table::{Table, figure};
use crate::bench::{Bench, instance, ours, repeat};

pub fn print(bench: &Bench, comparisons: &[Comparison]) -> Result<()> {
    let mut scaling =
        Table::new(&["instance", "time at a tenth", "time", "ratio", "memory at a tenth", "memory", "ratio"]);
    let mut parsing = Table::new(&["instance", "format", "file, MB", "reading time", "MB/s", "memory", "status"]);
    for comparison in comparisons {
        let Some(shape) = comparison.large_shape() else { continue };
        scaling.push(scaling_row(bench, shape, &comparison.ours)?);
        for (format, file) in
            [("OR-Library", Some(&comparison.instance.file)), ("MPS", comparison.instance.mps.as_ref())]
        {
            if let Some(file) = file {
                parsing.push(parsing_row(bench, shape, format, file)?);
            }
        }
    }
    if !scaling.is_empty() {
        print!("\n### Ten times the columns\n\n{scaling}");
        print!("\n### Reading a million columns\n\nMemory is the peak of reading and solving.\n\n{parsing}");
    }
    Ok(())
}

fn scaling_row(bench: &Bench, shape: CrewShape, full: &ours::Run) -> Result<[String; 7]> {
    let narrow = instance::generated(CrewShape { duties: shape.duties / 10, ..shape })?;
    let tenth = ours::solve(bench, &narrow.file, &[])?;
    let unsolved = [&tenth, full].into_iter().find(|run| run.optimum().is_none());
    let ratio = |full: f64, tenth: f64| unsolved.map_or_else(|| figure(full / tenth), |run| run.status.clone());
    Ok([
        shape.name(),
        figure(tenth.solve_seconds),
        figure(full.solve_seconds),
        ratio(full.solve_seconds, tenth.solve_seconds),
        figure(tenth.megabytes),
        figure(full.megabytes),
        ratio(full.megabytes, tenth.megabytes),
    ])
}

fn parsing_row(bench: &Bench, shape: CrewShape, format: &str, file: &Path) -> Result<[String; 7]> {
    let mut read_seconds = f64::NAN;
    let once = || ours::solve_once(bench, file, &[]).inspect(|run| read_seconds = read_seconds.min(run.read_seconds));
    let whole_time = |run: &ours::Run| run.has_verdict().then_some(run.read_seconds + run.solve_seconds);
    let run = repeat::fastest(bench.options.repeats, once, whole_time)?;
    let megabytes = fs::metadata(file)?.len() as f64 / 1e6;
    Ok([
        shape.name(),
        format.to_owned(),
        figure(megabytes),
        figure(read_seconds),
        figure(megabytes / read_seconds),
        figure(run.megabytes),
        run.status,
    ])
}
