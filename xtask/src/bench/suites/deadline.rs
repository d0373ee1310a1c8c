//! How long after its time limit the process ends, on every public file.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use crate::bench::bounded::Bounded;
use crate::bench::report::{Part, Table, Verdict, figure};
use crate::bench::statistics::most;
use crate::bench::{Bench, ours};
use crate::workspace;

const LIMIT: Duration = Duration::from_secs(1);
const GOAL_SECONDS: f64 = 3.0;
/// Files with these endings are notes, or companions of a model.
const NO_MODELS: [&str; 7] = [".md", ".tsv", ".sto", ".tim", ".dec", ".first", "_trips.tntp"];
/// The collections whose names are those of their formats, which no content shows.
const NAMED_FORMATS: [&str; 2] = ["cutting-stock", "gap"];

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    if !workspace::data().is_dir() {
        part.lacks("There are no public instances: set `CUTPLANE_DATA` to their folder.");
        return Ok(());
    }
    let (mut table, mut times) =
        (Table::new(&["collection", "runs", "stopped by the limit", "no report", "slowest", "time, s"]), Vec::new());
    for folder in folders(&workspace::data())? {
        let mut runs = Vec::new();
        for file in entries(&folder)?.into_iter().filter(|file| is_model(file) && bench.options.selects(&name(file))) {
            for flags in flag_sets(&file) {
                let run = ours::solve_by(bench.cutplane(), &file, &flags, LIMIT)?;
                // A run without a report has no time for reading, and all of it counts.
                runs.push((name(&file), run.process_seconds - run.read_seconds.max(0.0), run.status));
            }
        }
        let Some((slowest, seconds, _)) = runs.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
        let count = |status: &str| runs.iter().filter(|run| run.2 == status).count().to_string();
        let total = runs.len().to_string();
        table.push([name(&folder), total, count("time_limit"), count("failed"), slowest.clone(), figure(*seconds)]);
        times.extend(runs.into_iter().map(|(name, seconds, _)| (name, seconds)));
    }
    if times.is_empty() {
        return Ok(());
    }
    let room: Vec<_> =
        times.iter().map(|(name, seconds)| (name.clone(), Bounded::exactly(GOAL_SECONDS / seconds))).collect();
    part.table(&table);
    part.worst("the allowance to the time taken", &room);
    part.goal(
        format!("Under a time limit of {} s, each process ends within {GOAL_SECONDS} s", LIMIT.as_secs()),
        format!("{} runs, within {} s", times.len(), figure(most(times.iter().map(|run| run.1)))),
        Verdict::all_reaching(room.iter().map(|row| row.1), 1.0),
    );
    Ok(())
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Every folder below `root`, at any depth.
fn folders(root: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for folder in entries(root)?.into_iter().filter(|path| path.is_dir()) {
        let inner = folders(&folder)?;
        found.extend([folder].into_iter().chain(inner));
    }
    Ok(found)
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn is_model(file: &Path) -> bool {
    file.is_file() && !NO_MODELS.iter().any(|ending| name(file).ends_with(ending))
}

/// The flags of each run on `file`: those that it needs, and again with its blocks if it has a file of them.
fn flag_sets(file: &Path) -> Vec<Vec<String>> {
    let collection = file.parent().map(name).filter(|collection| NAMED_FORMATS.contains(&collection.as_str()));
    let plain = Vec::from_iter(collection.map(|format| format!("--format={format}")));
    let blocks = Some(file.with_extension("").with_extension("dec")).filter(|blocks| blocks.exists());
    [Some(plain), blocks.map(|blocks| vec![format!("--blocks={}", blocks.display())])].into_iter().flatten().collect()
}
