//! `--benders`.

use std::fs::{self, File};
use std::path::PathBuf;

use cutplane_benches::Expansion;
use tempfile::TempDir;

use crate::support::{Expected, Run, data, solve};
use crate::{assert_fails, assert_near, solve_case};

fn grid() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("grid.lp");
    Expansion { periods: 4, hours: 12, seed: 1 }.write_lp(File::create(&file).unwrap()).unwrap();
    (folder, file)
}

#[test]
fn detected_or_named_columns_give_the_whole_models_verified_answer() {
    let (folder, file) = grid();
    let optimum = Run::of(solve().arg(&file).arg("--json")).json()["objective"].as_f64().unwrap();
    let (text, named) = (fs::read_to_string(&file).unwrap(), folder.path().join("grid.first"));
    let names = Vec::from_iter(text.split_whitespace().filter(|word| word.starts_with("build")));
    fs::write(&named, format!("\u{feff}# the plan\r\n{} \r\n", names.join("\r\n"))).unwrap();
    for structure in ["auto".as_ref(), named.as_os_str()] {
        let run = Run::verified(solve().arg("--json").arg("--benders").arg(structure), &file, &[]);
        assert_near(&run.json()["objective"], optimum);
        assert!(run.stderr.is_empty(), "{run:?}");
        let summary = Run::of(solve().arg(&file).arg("--benders").arg(structure)).stdout;
        assert!(summary.contains("4 blocks, 21 linking columns, 1 row shared out"), "{summary}");
    }
    assert_fails(&Run::of(solve().arg(&file).arg("--benders").arg(&named).arg("--solution").arg(&named)), "overwrite");
    fs::write(&named, "build_gas_0\nbuild_gaz_1\n").unwrap();
    assert_fails(&Run::of(solve().arg(&file).arg("--benders").arg(&named)), "grid.first, line 2");
}

#[test]
fn a_run_that_is_stopped_resumes_and_threads_change_nothing() {
    let (folder, file) = grid();
    let run = |flags: &str| {
        Run::of(solve().current_dir(&folder).arg(&file).args(["--benders=auto", "--json"]).args(flags.split(' ')))
            .json()
    };
    let (whole, stopped) = (run("--threads 1"), run("--threads 2 --max-iterations 12 --checkpoint run"));
    assert_eq!(stopped["status"], "iteration_limit");
    assert!(
        stopped["objective"].as_f64() > whole["objective"].as_f64()
            && stopped["bound"].as_f64() < whole["bound"].as_f64()
    );
    assert_eq!(run("--threads 3")["objective"], whole["objective"]);
    let resumed = run("--resume run");
    assert_eq!(resumed["status"], "optimal");
    assert_near(&resumed["objective"], whole["objective"].as_f64().unwrap());
}

#[test]
fn a_model_without_a_split_is_solved_whole_and_says_so() {
    let run = solve_case(crate::FURNITURE, &["--benders", "auto"]);
    assert!(
        run.code == Some(0) && run.stdout.contains("solved whole") && run.stderr.contains("solved whole"),
        "{run:?}"
    );
}

#[test]
fn the_smaller_public_models_have_their_optima() {
    for (collection, tolerance) in [("energy", 3e-6), ("multistage", 1e-5)] {
        let Some(folder) = data(collection) else { return };
        let is_quick = |case: &Expected| {
            !["genx-52", "pltexpA5", "one-year"].iter().any(|name| case.file.to_string_lossy().contains(name))
        };
        for case in Expected::table(&folder).into_iter().filter(is_quick) {
            let run = Run::verified(solve().args(["--json", "--benders=auto"]), &case.file, &[]);
            assert_eq!(case.shortfall(&run, tolerance), None);
            assert!(!run.stderr.contains("solved whole"), "{run:?}");
        }
    }
}
