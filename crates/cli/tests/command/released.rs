//! The solutions and checkpoints that earlier releases wrote.

use std::fs;
use std::path::Path;
use std::process::Command;

use cutplane::formats::read_solution;

use crate::support::{Run, close, data, solve};

/// Each release has a folder, whose table names the models and their objectives.
#[test]
fn every_released_file_still_opens() {
    let Some(root) = data("../released").filter(|root| root.is_dir()) else { return };
    let releases = fs::read_dir(root).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
    let mut count = 0;
    for release in releases {
        for line in fs::read_to_string(release.join("expected.tsv")).unwrap().lines().skip(1) {
            let [name, model, flags, objective, saved] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            check(
                &release.join(name),
                &data(model).unwrap(),
                flags,
                objective.parse().unwrap(),
                saved.parse().unwrap(),
            );
            count += 1;
        }
    }
    assert!(count > 0);
}

fn check(stem: &Path, model: &Path, flags: &str, objective: f64, iterations_saved: u64) {
    let solve_from = |flag: &str, extension: &str, more: &[&str]| {
        let mut command = solve();
        command.arg(model).args(flags.split_whitespace()).args(["--json", "--threads", "1"]).args(more);
        Run::of(command.arg(flag).arg(stem.with_extension(extension)))
    };
    let assert_optimal = |run: &Run| {
        let report = run.json();
        let is_right = report["objective"].as_f64().is_some_and(|found| close(found, objective, 2e-6));
        let is_cold = ["afresh", "cold", "are not in"].iter().any(|sign| run.stderr.contains(sign));
        assert!(report["status"] == "optimal" && is_right && !is_cold, "{}: {run:?}", stem.display());
    };
    for extension in ["journal", "snapshot"] {
        assert_optimal(&solve_from("--resume", extension, &[]));
    }
    // A run that began afresh would stop at the limit.
    let restored = solve_from("--resume", "snapshot", &["--max-iterations", "0"]);
    assert!(restored.json()["iterations"].as_u64().unwrap() >= iterations_saved, "{}: {restored:?}", stem.display());
    assert_optimal(&solve_from("--warm-start", "json", &[]));

    let solution = stem.with_extension("json");
    assert!(read_solution(&solution).unwrap().status.is_verdict());
    let name = model.to_string_lossy();
    // The first release verified linear programs, geometric programs and matrix inequalities.
    if ["orlib/", "netlib/", "gp/", "sdplib/"].iter().any(|collection| name.contains(collection)) {
        let verified = Run::of(Command::new(env!("CARGO_BIN_EXE_cutplane")).arg("verify").arg(model).arg(solution));
        assert_eq!(verified.code, Some(0), "{}: {verified:?}", stem.display());
    }
}
