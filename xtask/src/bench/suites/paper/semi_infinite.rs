//! The tan problem beside Table 6 of den Hertog, Kaliski, Roos and Terlaky.

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::bounded::Bounded;
use crate::bench::report::{Part, Table, Verdict, error, figure, or_absent};
use crate::bench::suites::tan;

const GRIDS: [usize; 5] = [100, 1_000, 10_000, 100_000, 1_000_000];
/// For each number of variables, the paper's factorisations and gap on each of the grids.
const PAPER: [(usize, [(u32, f64); 5]); 3] = [
    (10, [(63, 3.6e-14), (79, 1.8e-13), (78, 2.1e-12), (83, 2.2e-13), (84, 2.6e-13)]),
    (20, [(54, 1.2e-8), (76, 6.4e-10), (66, 3.5e-8), (52, 8.4e-10), (67, 9.2e-10)]),
    (30, [(48, 9.0e-8), (59, 5.9e-10), (51, 6.0e-9), (52, 5.2e-9), (55, 2.0e-7)]),
];
/// The most that a solution may violate a constraint.
const VIOLATION: f64 = 1e-10;

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let titles = ["instance", "status", "paper: factorisations", "cutplane's", "paper: gap", "cutplane's"];
    let mut table = Table::new(&[&titles[..], &["violation", "time, s"]].concat());
    let (mut ratios, mut count, mut sound) = (Vec::new(), 0, 0);
    for (terms, published) in PAPER {
        let grids = GRIDS.into_iter().zip(published).map(|(steps, row)| (Some(steps), Some(row)));
        for (steps, row) in grids.chain([(None, None)]) {
            let name = tan::name(terms, steps);
            if !bench.options.selects(&name) {
                continue;
            }
            let (run, violation) = tan::solve(bench, terms, steps)?;
            let is_sound = run.optimum().is_some() && violation.is_some_and(|violation| violation < VIOLATION);
            (count, sound) = (count + 1, sound + usize::from(is_sound));
            let ours = is_sound.then_some(run.factorizations as f64);
            ratios.extend(row.map(|row| (name.clone(), Bounded::exactly(row.0.into()).over(ours))));
            table.push([
                name,
                run.status,
                or_absent(row.map(|row| row.0)),
                run.factorizations.to_string(),
                error(row.map(|row| row.1)),
                error(run.gap),
                error(violation),
                figure(run.solve_seconds),
            ]);
        }
    }
    if count > 0 {
        part.heading("Table 6: the tan problem");
        part.table(&table);
        part.compare("The tan problem against Table 6", "the paper's factorisations to cutplane's", &ratios);
        let fewer = ratios.iter().filter(|row| row.1.value > 1.0).count();
        part.goal(
            "tan to a gap and a violation of 1e-10, in fewer factorisations than the paper",
            format!("{sound} of {count} solved, {fewer} of {} in fewer", ratios.len()),
            Verdict::of(sound == count && fewer == ratios.len()),
        );
    }
    Ok(())
}
