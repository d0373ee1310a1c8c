//! What a million columns cost us: growth from a tenth as many, and memory and parsing in each file format.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use cutplane_benches::CrewShape;

use super::comparison::Comparison;
use crate::bench::ours::{self, Run};
use crate::bench::report::{Part, Table, Verdict, figure};
use crate::bench::statistics::{least, most};
use crate::bench::{Bench, instance};

/// The figures of one shape. Those of a run that found no optimum are not numbers.
struct Footprint {
    rows: usize,
    /// Time and memory over those of a tenth of the columns.
    growth: [f64; 2],
    /// Megabytes a second, from the OR-Library layout and from MPS.
    parsing: [f64; 2],
    /// The peak of reading and solving, likewise.
    megabytes: [f64; 2],
}

pub fn report(bench: &Bench, comparisons: &[Comparison], part: &mut Part) -> Result<()> {
    let large = comparisons.iter().filter_map(|row| Some(measure(bench, row.large_shape()?, row)));
    let footprints = large.collect::<Result<Vec<_>>>()?;
    if footprints.is_empty() {
        return Ok(());
    }
    let growth = ["shape", "time over that of 100,000", "memory over that of 100,000"];
    let mut table =
        Table::new(&[&growth[..], &["parsing, MB/s: OR-Library", "MPS", "peak MB: OR-Library", "MPS"]].concat());
    for Footprint { rows, growth, parsing, megabytes } in &footprints {
        let figures = [growth, parsing, megabytes].into_iter().flatten().map(|&value| figure(value));
        table.push([format!("{rows} rows")].into_iter().chain(figures).collect::<Vec<_>>());
    }
    part.heading("A million columns");
    part.table(&table);

    let [time, memory] = [0, 1].map(|which| most(footprints.iter().map(|one| one.growth[which])));
    let measured = format!("{}× the time, {}× the memory", figure(time), figure(memory));
    part.goal("Ten times the columns cost at most 12×", measured, Verdict::of(time <= 12.0 && memory <= 12.0));
    let (peak, rate) =
        (most(footprints.iter().flat_map(|f| f.megabytes)), least(footprints.iter().flat_map(|f| f.parsing)));
    let measured = format!("{} MB, {} MB/s", figure(peak), figure(rate));
    part.goal("A million columns in 250 MB, parsed at 150 MB/s", measured, Verdict::of(peak <= 250.0 && rate >= 150.0));
    Ok(())
}

fn measure(bench: &Bench, shape: CrewShape, comparison: &Comparison) -> Result<Footprint> {
    let (full, file) = (&comparison.ours, &comparison.instance.file);
    let mps = comparison.instance.mps.as_ref().context("a generated instance comes as MPS too")?;
    let tenth =
        ours::solve(bench, &instance::crew(CrewShape { duties: shape.duties / 10, ..shape }, bench)?.file, &[])?;
    let from_mps = ours::solve(bench, mps, &[])?;
    let seconds = |run: &Run| run.optimum().map_or(f64::NAN, |_| run.solve_seconds);
    let megabytes = |run: &Run| run.optimum().map_or(f64::NAN, |_| run.megabytes);
    let rate = |file: &Path, run: &Run| fs::metadata(file).map(|facts| facts.len() as f64 / 1e6 / run.read_seconds);
    Ok(Footprint {
        rows: shape.trips,
        growth: [seconds(full) / seconds(&tenth), megabytes(full) / megabytes(&tenth)],
        parsing: [rate(file, full)?, rate(mps, &from_mps)?],
        megabytes: [megabytes(full), megabytes(&from_mps)],
    })
}
