//! The tan problem against HiGHS, which is given the full grid as a linear program.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;

use crate::bench::bounded::Bounded;
use crate::bench::options::Patience;
use crate::bench::race::{self, Rival};
use crate::bench::report::{Part, Table, Verdict, error, figure, listed, or_absent};
use crate::bench::suites::tan;
use crate::bench::{Bench, peers};

const STEPS: usize = 100_000;
const PATIENCE: Patience = Patience { least: 10.0, most: 10.0 };

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let mut sizes = vec![10, 20, 30];
    sizes.retain(|&terms| bench.options.selects(&tan::name(terms, Some(STEPS))));
    if sizes.is_empty() {
        return Ok(());
    }
    let (mut highs, file) = (peers::highs(bench, part), bench.scratch.join("tan.mps"));
    let titles = ["instance", "cutplane, s", "HiGHS's best", "its time, s", "its objective less cutplane's", "ratio"];
    let (mut table, mut ratios) = (Table::new(&titles), Vec::new());
    for terms in sizes {
        let (name, (run, _)) = (tan::name(terms, Some(STEPS)), tan::solve(bench, terms, Some(STEPS))?);
        write_grid(&file, terms)?;
        let limit = bench.options.peer_limit(PATIENCE, run.solve_seconds);
        let rival = race::run(&mut highs, &file, None, run.optimum(), limit, bench.options.repeats)?.rival;
        let rival = rival.as_ref();
        let ratio: Option<Bounded> = rival.map(|rival| rival.seconds().over(run.optimum().map(|_| run.solve_seconds)));
        table.push([
            name.clone(),
            figure(run.solve_seconds),
            or_absent(rival.map(Rival::name)),
            or_absent(rival.map(Rival::seconds)),
            error(rival.and_then(Rival::answer).zip(run.optimum()).map(|(theirs, ours)| theirs.objective - ours)),
            or_absent(ratio),
        ]);
        ratios.extend(ratio.map(|ratio| (name, ratio)));
    }
    part.heading("The tan problem on a grid");
    part.text(&bench.options.peer_rule("Each of HiGHS's algorithms", PATIENCE));
    part.table(&table);
    part.compare("The tan problem against HiGHS", "HiGHS's time to cutplane's", &ratios);
    if !ratios.is_empty() {
        let measured = listed(ratios.iter().map(|row| format!("{}×", row.1)));
        let verdict = Verdict::all_reaching(ratios.iter().map(|row| row.1), 50.0);
        part.goal("50× HiGHS's speed on tan with 100,000 points", measured, verdict);
    }
    Ok(())
}

/// Free MPS with a row for each point of the grid.
fn write_grid(file: &Path, terms: usize) -> Result<()> {
    let mut out = BufWriter::new(File::create(file)?);
    let mut points = (0..=STEPS).map(|k| (k, k as f64 / STEPS as f64));
    writeln!(out, "NAME tan\nROWS\n N cost")?;
    (0..=STEPS).try_for_each(|k| writeln!(out, " G r{k}"))?;
    writeln!(out, "COLUMNS")?;
    for i in 0..terms {
        writeln!(out, " x{i} cost {:e}", 1.0 / (i + 1) as f64)?;
        points.clone().try_for_each(|(k, s)| writeln!(out, " x{i} r{k} {:e}", s.powi(i as i32)))?;
    }
    writeln!(out, "RHS")?;
    points.try_for_each(|(k, s)| writeln!(out, " rhs r{k} {:e}", s.tan()))?;
    writeln!(out, "BOUNDS")?;
    (0..terms).try_for_each(|i| writeln!(out, " FR free x{i}"))?;
    writeln!(out, "ENDATA")?;
    Ok(out.flush()?)
}
