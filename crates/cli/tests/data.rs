//! Published instances against their known answers.
//!
//! `CUTPLANE_DATA` names a directory that holds `orlib`, `wide`, `netlib`, `netlib-infeasible` and `mps-dialects`,
//! each with its files and an `expected.tsv`. Without it these tests are skipped.

mod support;

use std::io::Write;
use std::path::Path;

use support::{Expected, Run, close, solve};

/// The instances of a collection in the formats that the command reads, or `None` if there is no data.
fn collection(name: &str) -> Option<Vec<Expected>> {
    let Some(root) = std::env::var_os("CUTPLANE_DATA").filter(|root| !root.is_empty()) else {
        // Unlike `eprintln!`, this gets past the test harness's capture.
        let notice = format!("skipped {name}: set CUTPLANE_DATA to a directory of instances\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
        return None;
    };
    let mut instances = Expected::table(&Path::new(&root).join(name));
    instances.retain(|instance| instance.file.extension().is_none_or(|extension| extension != "lp"));
    assert!(!instances.is_empty(), "{name} lists no instances");
    Some(instances)
}

fn solve_all(instances: &[Expected], threads: &str) -> Vec<Run> {
    instances
        .iter()
        .map(|instance| Run::of(solve().arg(&instance.file).args(["--json", "--threads", threads])))
        .collect()
}

#[track_caller]
fn assert_right(instances: &[Expected], runs: &[Run], tolerance: f64) {
    let wrong: Vec<_> =
        instances.iter().zip(runs).filter_map(|(instance, run)| instance.shortfall(run, tolerance)).collect();
    assert!(wrong.is_empty(), "{} of {} fall short:\n{}", wrong.len(), instances.len(), wrong.concat());
}

/// Solves on one thread and on two, and returns the runs on one.
#[track_caller]
fn assert_right_on_any_threads(instances: &[Expected]) -> Vec<Run> {
    let (on_one, on_two) = (solve_all(instances, "1"), solve_all(instances, "2"));
    assert_right(instances, &on_one, 1e-7);
    assert_right(instances, &on_two, 1e-7);
    for (instance, (one, two)) in instances.iter().zip(on_one.iter().zip(&on_two)) {
        let [one, two] = [one, two].map(|run| run.json()["objective"].as_f64().unwrap_or_default());
        assert!(close(one, two, 1e-8), "{}: {one} on one thread, {two} on two", instance.file.display());
    }
    on_one
}

#[test]
fn set_partitioning_and_covering_are_right_in_few_factorizations() {
    let Some(instances) = collection("orlib") else { return };
    let runs = assert_right_on_any_threads(&instances);
    let logarithms = runs.iter().map(|run| run.json()["factorizations"].as_f64().unwrap().max(1.0).ln());
    let geometric_mean = (logarithms.sum::<f64>() / runs.len() as f64).exp();
    assert!(geometric_mean <= 25.0, "{geometric_mean} factorizations in the geometric mean");
}

#[test]
fn wide_models_are_right() {
    let Some(instances) = collection("wide") else { return };
    assert_right_on_any_threads(&instances);
}

#[test]
fn netlib_is_right() {
    let Some(instances) = collection("netlib") else { return };
    assert_right(&instances, &solve_all(&instances, "1"), 1e-6);
}

#[test]
fn infeasible_netlib_is_found_infeasible() {
    let Some(instances) = collection("netlib-infeasible") else { return };
    assert_right(&instances, &solve_all(&instances, "1"), 1e-6);
}

#[test]
fn mps_dialects_are_right() {
    let Some(instances) = collection("mps-dialects") else { return };
    assert_right(&instances, &solve_all(&instances, "1"), 1e-6);
}
