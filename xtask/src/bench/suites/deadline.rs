//! How long after its time limit the process ends, on every public file.

use std::path::Path;

use walkdir::WalkDir;

use super::*;

/// Files with these endings are notes, or companions of a model.
const NO_MODELS: [&str; 7] = [".md", ".tsv", ".sto", ".tim", ".dec", ".first", "_trips.tntp"];
/// The collections whose names are those of their formats, which no content shows.
const NAMED_FORMATS: [&str; 2] = ["cutting-stock", "gap"];

pub const ALL: &[Experiment] = &[Experiment {
    cases: &[Listed(models)],
    limit: 1.0,
    ours: |bench, case| solve_once(bench, case, ""),
    ratio: |case| Bounded::exactly(3.0 / seconds(&case.ours)),
    ratio_of: "the allowance to the time taken",
    report: |part, all| {
        part.table(&all.split(), COLUMNS);
        let measured = format!("{} runs, within {} s", all.len(), figure(all.most(seconds)));
        part.goal("Under a time limit of 1 s, each process ends within 3 s", measured, all.most(seconds) <= 3.0);
    },
    ..STANDARD
}];

const COLUMNS: &[Column<Group>] = &[
    ("collection", |group| group.name.clone()),
    ("runs", |group| group.len().to_string()),
    ("stopped by the limit", |group| group.count(|case| case.ours.status() == "time_limit").to_string()),
    ("no report", |group| group.count(|case| case.ours.status() == "failed").to_string()),
    ("slowest", |group| group.slowest(seconds).0.to_owned()),
    ("time, s", |group| figure(group.most(seconds))),
];

/// A run without a report has no time for reading, and all of it counts.
fn seconds(run: &Run) -> f64 {
    run.number(PROCESS_SECONDS) - run.number(READ_SECONDS).max(0.0)
}

/// Each file with the flags that it needs, and again with its blocks if it has a file of them.
fn models(_: &Bench, part: &mut Part) -> Result<Vec<Case>> {
    if !workspace::data().is_dir() {
        part.lacks("There are no public instances: set `CUTPLANE_DATA` to their folder.");
        return Ok(Vec::new());
    }
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let walk = WalkDir::new(workspace::data()).follow_links(true).min_depth(2);
    let mut cases = Vec::new();
    for entry in walk.sort_by_key(|entry| (entry.path().is_dir(), entry.path().to_owned())) {
        let file = entry?.into_path();
        if file.is_dir() || NO_MODELS.iter().any(|ending| name(&file).ends_with(ending)) {
            continue;
        }
        let (folder, blocks) =
            (file.parent().map(name).unwrap_or_default(), file.with_extension("").with_extension("dec"));
        let format = NAMED_FORMATS.contains(&folder.as_str()).then(|| format!("--format={folder}"));
        for flag in [format].into_iter().chain(blocks.exists().then(|| Some(format!("--blocks={}", blocks.display()))))
        {
            let mut case = Case::of_file(&name(&file), &folder, file.clone());
            case.arguments.extend(flag);
            cases.push(case);
        }
    }
    Ok(cases)
}
