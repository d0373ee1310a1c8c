//! Geometric programs beside Tables 2a and 2b.

use anyhow::Result;

use crate::bench::bounded::Bounded;
use crate::bench::report::{Part, Table, Verdict};
use crate::bench::{Bench, instance, ours};

/// Problems 1 to 15, matched to files by their sizes: factorisations with a line search and without one.
const PAPER: [(&str, u64, u64); 15] = [
    ("demb781", 53, 61),
    ("rijc781", 66, 62),
    ("rijc782", 78, 84),
    ("rijc783", 108, 100),
    ("demb762", 138, 139),
    ("rijc784", 94, 113),
    ("rijc785", 118, 166),
    ("rijc786", 117, 166),
    ("rijc787", 150, 152),
    ("beck751", 181, 233),
    ("beck752", 168, 189),
    ("beck753", 158, 182),
    ("fiac81b", 207, 259),
    ("fiac81a", 327, 321),
    ("jha88", 557, 652),
];

const VARIANTS: [&[&str]; 3] =
    [&[], &["--method", "log-barrier", "--cuts", "boundary"], &["--method", "log-barrier", "--cuts", "query"]];

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let instances = instance::public("gp", bench, part)?;
    let mut table =
        Table::new(&["problem", "Table 2a", "Table 2b", "auto", "log-barrier, boundary cuts", "query cuts"]);
    let (mut totals, mut ratios) = ([0; 2 + VARIANTS.len()], Vec::new());
    for (number, (name, with_search, without_search)) in (1..).zip(PAPER) {
        let Some(instance) = instances.iter().find(|instance| instance.name == name) else { continue };
        let solve =
            |flags: &&[&str]| ours::solve_once(bench, &instance.file, &[&["--tolerance=1e-9"], *flags].concat());
        let runs = VARIANTS.iter().map(solve).collect::<Result<Vec<_>>>()?;
        let counts = [with_search, without_search].into_iter().chain(runs.iter().map(|run| run.factorizations));
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        let mut cells = vec![format!("{number}: {name}"), with_search.to_string(), without_search.to_string()];
        cells.extend(runs.iter().map(|run| match run.optimum() {
            Some(_) => run.factorizations.to_string(),
            None => format!("{} ({})", run.factorizations, run.status),
        }));
        table.push(cells);
        let ours = runs[0].optimum().map(|_| runs[0].factorizations as f64);
        ratios.push((name.to_owned(), Bounded::exactly(with_search.min(without_search) as f64).over(ours)));
    }
    if ratios.is_empty() {
        return Ok(());
    }
    table.push(["in all".to_owned()].into_iter().chain(totals.map(|total| total.to_string())).collect::<Vec<_>>());
    part.heading("Tables 2a and 2b: geometric programs");
    part.table(&table);
    part.compare(
        "Geometric programs against Tables 2a and 2b",
        "the paper's fewer factorisations to those of auto",
        &ratios,
    );
    let (theirs, ours) = (totals[0].min(totals[1]), totals[2]);
    part.goal(
        "Geometric programs to a gap of 1e-9 in fewer factorisations than the paper",
        format!("{ours} against {theirs}"),
        Verdict::of(ours < theirs && ratios.iter().all(|row| row.1 != Bounded::UNSOLVED)),
    );
    Ok(())
}
