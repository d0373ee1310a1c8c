//! `--solution`.

use std::fs;

use serde_json::Value;
use tempfile::tempdir;

use crate::support::{Run, solve};
use crate::{FURNITURE, assert_fails, assert_near, case, solve_case};

fn solution_of(name: &str) -> Value {
    solve_case(name, &["--solution", "-"]).json()
}

#[test]
fn an_optimum_is_saved_by_name() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("out.json");
    let report = Run::of(solve().arg(case("names-with-spaces.mps")).arg("--json").arg("--solution").arg(&path)).json();
    assert_eq!(cutplane::formats::read_solution(&path).unwrap().objective, report["objective"].as_f64());
    let saved: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    let expected = [
        ("values", "OAT BRAN", 3.0),
        ("values", "RED BEAN", 1.0),
        ("reduced_costs", "RED BEAN", 0.0),
        ("activities", "ZINC MIN", 6.0),
        ("duals", "IRON MIN", 1.5),
        ("duals", "ZINC MIN", 0.5),
    ];
    expected.into_iter().for_each(|(field, name, value)| assert_near(&saved[field][name], value));
}

#[test]
fn other_verdicts_are_saved_with_their_rays() {
    assert!(solution_of("empty-row.mps")["farkas_ray"]["NOBODY"].as_f64().unwrap() > 0.0);
    let unbounded = solution_of("infinite-bound.mps");
    assert!(unbounded["improving_ray"]["X"].as_f64().unwrap() > 0.0);
    assert!(unbounded["activities"]["LINK"].as_f64().unwrap() >= 1.0 - 1e-6);
}

#[test]
fn a_failed_run_overwrites_nothing() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("out.json");
    fs::write(&path, "old").unwrap();
    assert_fails(&Run::of(solve().arg(case("truncated.mps")).arg("--solution").arg(&path)), "ENDATA");
    assert_fails(&Run::of(solve().arg(&path).arg("--solution").arg(&path)), "would overwrite the model");
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
}

#[test]
fn a_run_without_a_result_leaves_the_last_solution() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("out.json");
    let run = |flags: &[&str]| Run::of(solve().arg(case(FURNITURE)).args(flags).arg("--solution").arg(&path));
    run(&[]);
    let before = fs::read(&path).unwrap();
    for limit in ["--time-limit=0", "--max-iterations=0"] {
        assert!(run(&[limit, "--json"]).json()["warnings"].to_string().contains("is left as it was"));
        assert!(fs::read(&path).unwrap() == before);
    }
}

#[test]
fn only_a_new_solution_may_replace_the_warm_start() {
    let directory = tempdir().unwrap();
    let run = |flags: &[&str]| Run::of(solve().arg(case(FURNITURE)).args(flags).current_dir(&directory));
    run(&["--solution", "start"]);
    for flag in ["--checkpoint", "--trace", "--plot"] {
        assert_fails(&run(&["--warm-start", "start", flag, "./start"]), "--warm-start both name start");
    }
    assert_eq!(run(&["--warm-start", "start", "--solution", "start"]).code, Some(0));
}

#[test]
fn the_destination_is_checked_before_the_model_is_read() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("absent/out.json");
    assert_fails(&Run::of(solve().arg(case("truncated.mps")).arg("--solution").arg(path)), "cannot write");
    assert_fails(&solve_case(FURNITURE, &["--json", "--solution", "-"]), "both need standard output");
}

#[cfg(target_os = "linux")]
#[test]
fn dev_stdout_is_written_in_place_whether_it_is_a_pipe_or_a_file() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("log");
    let flags = ["--solution", "/dev/stdout"];
    Run::of(solve().arg(case(FURNITURE)).args(flags).stdout(fs::File::create(&path).unwrap()));
    for text in [solve_case(FURNITURE, &flags).stdout, fs::read_to_string(path).unwrap()] {
        let (summary, solution) = text.split_at(text.find('{').unwrap());
        assert!(summary.contains("optimal"), "{text}");
        assert_near(&serde_json::from_str::<Value>(solution).unwrap()["values"]["CHAIR"], 3.0);
    }
}
