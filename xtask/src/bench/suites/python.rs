//! What the Python package adds to an oracle call.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::bench::Bench;
use crate::bench::bounded::Bounded;
use crate::bench::programs::Program;
use crate::bench::report::{Part, Table, Verdict, figure};
use crate::bench::statistics::most;
use crate::setup::python::Python;
use crate::{shell, workspace};

const GOAL_MICROSECONDS: f64 = 20.0;
/// In the order of the script's figures.
const CASES: [&str; 3] = ["value and subgradient", "a tagged cut", "threads=1"];

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    if !bench.options.selects("python") {
        return Ok(());
    }
    let python = Python::prepare()?;
    python.install(&["numpy"])?;
    let mut script = python.script("call_overhead.py");
    script.env("PYTHONPATH", lay_out_package(bench)?).arg(bench.options.repeats.to_string());
    let (version, rows): (String, Vec<(u32, [f64; 3])>) = serde_json::from_str(&shell::read(&mut script)?)?;
    part.peer(format!("Python {version}"));

    let (mut table, mut room) = (Table::new(&[&["variables"], &CASES[..]].concat()), Vec::new());
    for (size, added) in &rows {
        table.push([size.to_string()].into_iter().chain(added.map(figure)).collect::<Vec<_>>());
        let ratio =
            |(case, added)| (format!("{case} at {size} variables"), Bounded::exactly(GOAL_MICROSECONDS / added));
        room.extend(CASES.into_iter().zip(*added).map(ratio));
    }
    part.table(&table);
    part.worst(&format!("{GOAL_MICROSECONDS} µs to the time added"), &room);
    let [pair, tagged, limited] = [0, 1, 2].map(|case| most(rows.iter().map(|(_, added)| added[case])));
    part.goal(
        format!("Python adds under {GOAL_MICROSECONDS} µs to an oracle call"),
        format!("at most {} µs, or {} with a tagged cut", figure(pair), figure(tagged)),
        Verdict::of(most([pair, tagged]) < GOAL_MICROSECONDS),
    );
    let verdict = Verdict::of(limited < GOAL_MICROSECONDS);
    part.goal("The same with threads=1", format!("at most {} µs", figure(limited)), verdict);
    Ok(())
}

/// Puts the package's source and its native module together, as the wheel does, and returns the folder to import from.
///
/// The wheel has other features than the command, so building it would optimise every crate a second time.
pub(super) fn lay_out_package(bench: &Bench) -> Result<PathBuf> {
    let folder = workspace::scratch("python-package")?;
    let package = folder.join("cutplane");
    if package.exists() {
        fs::remove_dir_all(&package)?;
    }
    fs::create_dir(&package)?;
    let source = workspace::root().join("crates/py/python/cutplane");
    for entry in fs::read_dir(&source).with_context(|| format!("cannot read {}", source.display()))? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|extension| extension == "py") {
            fs::copy(entry.path(), package.join(entry.file_name()))?;
        }
    }
    fs::copy(bench.programs.path(Program::PythonModule)?, package.join("_native.abi3.so"))?;
    Ok(folder)
}
