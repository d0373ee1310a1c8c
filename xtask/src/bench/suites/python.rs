//! What the Python package adds to an oracle call.

use std::env::consts::DLL_SUFFIX;

use super::*;
use crate::files;

const GOAL_MICROSECONDS: f64 = 20.0;
/// In the order of the script's figures.
const KINDS: [&str; 3] = ["value and subgradient", "a tagged cut", "threads=1"];

pub const ALL: &[Experiment] = &[Experiment { cases: &[Measured("python", measure)], report, ..STANDARD }];

fn measure(bench: &Bench, part: &mut Part) -> Result<Vec<Case>> {
    lay_out_package(bench, &["numpy"])?;
    let printed = shell::read(script(bench, "call_overhead.py").arg(bench.options.repeats.to_string()))?;
    let (version, rows): (String, Vec<(u32, [f64; 3])>) = serde_json::from_str(&printed)?;
    part.peer(format!("Python {version}"));
    let case =
        |(size, added): (u32, [f64; 3])| Case::measured(size.to_string(), KINDS.into_iter().zip(added).collect());
    Ok(rows.into_iter().map(case).collect())
}

fn report(part: &mut Part, all: &Group) {
    const COLUMNS: &[Column] = &[
        ("variables", NAME.1),
        (KINDS[0], |case| case.ours.figure(KINDS[0])),
        (KINDS[1], |case| case.ours.figure(KINDS[1])),
        (KINDS[2], |case| case.ours.figure(KINDS[2])),
    ];
    part.table(all, COLUMNS);
    let room = |case: &Case, kind| Bounded::exactly(GOAL_MICROSECONDS / case.ours.number(kind));
    let room = |case: &Case| KINDS.map(|kind| (format!("{kind} at {} variables", case.name), room(case, kind)));
    part.compare("", "20 µs to the time added", all.iter().flat_map(room).collect());
    let [pair, tagged, limited] = KINDS.map(|kind| most(all.numbers(kind)));
    let measured = format!("at most {} µs, or {} with a tagged cut", figure(pair), figure(tagged));
    part.goal("Python adds under 20 µs to an oracle call", measured, most([pair, tagged]) < GOAL_MICROSECONDS);
    part.goal("The same with threads=1", format!("at most {} µs", figure(limited)), limited < GOAL_MICROSECONDS);
}

/// Installs the `requirements`, and puts the package's source and its native module together, as the wheel does.
///
/// The wheel has other features than the command, so building it would optimise every crate a second time.
pub fn lay_out_package(bench: &Bench, requirements: &[&str]) -> Result<()> {
    bench.python.install(requirements)?;
    let package = bench.scratch.join("python/cutplane");
    if package.exists() {
        fs::remove_dir_all(&package)?;
    }
    files::copy(&workspace::root().join("crates/py/python/cutplane"), &package)?;
    files::copy(&bench.built.library("cutplane_native", DLL_SUFFIX)?, &package.join("_native.abi3.so"))
}

/// A script that can import that package.
pub fn script(bench: &Bench, name: &str) -> Command {
    let mut script = bench.python.script(name);
    script.env("PYTHONPATH", bench.scratch.join("python"));
    script
}
