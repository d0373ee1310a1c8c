//! Published instances against their known answers.
//!
//! `CUTPLANE_DATA` names a directory of collections, each with its files and an `expected.tsv`. Without it these tests
//! are skipped.

use crate::support::{Expected, Run, close, data, solve};

/// The instances of a collection, or `None` if there is no data.
fn collection(name: &str) -> Option<Vec<Expected>> {
    let instances = Expected::table(&data(name)?);
    assert!(!instances.is_empty(), "{name} lists no instances");
    Some(instances)
}

fn solve_all(instances: &[Expected], threads: &str) -> Vec<Run> {
    instances
        .iter()
        .map(|instance| Run::of(solve().arg(&instance.file).args(["--json", "--relax", "--threads", threads])))
        .collect()
}

/// Solves linear programs on one thread, and has `verify` accept each solution at their own default tolerance.
fn solve_and_verify_all(instances: &[Expected]) -> Vec<Run> {
    let run = |instance: &Expected| {
        Run::verified(solve().args(["--json", "--relax", "--threads", "1"]), &instance.file, &["--tolerance", "1e-8"])
    };
    instances.iter().map(run).collect()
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
fn traffic_is_right() {
    let Some(instances) = collection("traffic") else { return };
    assert_right(&instances, &solve_all(&instances, "2"), 1e-6);
}

#[test]
fn netlib_is_right() {
    let Some(instances) = collection("netlib") else { return };
    assert_right(&instances, &solve_and_verify_all(&instances), 1e-6);
}

#[test]
fn infeasible_netlib_is_found_infeasible() {
    let Some(instances) = collection("netlib-infeasible") else { return };
    assert_right(&instances, &solve_and_verify_all(&instances), 1e-6);
}

/// den Hertog, Kaliski, Roos and Terlaky need 2,520 factorisations in all with their better variant (Table 2a).
#[test]
fn geometric_programs_reach_a_gap_of_1e_9_in_fewer_factorizations_than_the_paper() {
    const NOT_IN_THE_PAPER: [&str; 9] =
        ["bss2", "cx02-200", "demb761", "demb763", "demb782", "gp_dave_1", "gp_dave_3", "isil01", "mra02"];
    let Some(instances) = collection("gp") else { return };
    let run = |instance: &Expected| {
        let tolerance = ["--tolerance", "1e-9"];
        Run::verified(solve().args(["--json", "--threads", "1"]).args(tolerance), &instance.file, &tolerance)
    };
    let runs: Vec<Run> = instances.iter().map(run).collect();
    assert_right(&instances, &runs, 1e-7);
    assert!(runs.iter().all(|run| run.json()["gap"].as_f64().is_none_or(|gap| gap <= 1e-9)));
    let is_in_paper =
        |instance: &Expected| !NOT_IN_THE_PAPER.iter().any(|name| instance.file.file_stem() == Some(name.as_ref()));
    let shared = instances.iter().zip(&runs).filter(|(instance, _)| is_in_paper(instance));
    let counts: Vec<u64> = shared.map(|(_, run)| run.json()["factorizations"].as_u64().unwrap()).collect();
    assert!(counts.len() == 15 && counts.iter().sum::<u64>() < 2520, "{counts:?}");
}

#[test]
fn mps_dialects_are_right() {
    let Some(instances) = collection("mps-dialects") else { return };
    assert_right(&instances, &solve_and_verify_all(&instances), 1e-6);
}

/// f = Σⱼ dⱼ·maxᵢ (xᵢ − aᵢⱼ) − Σᵢ sᵢxᵢ, the negated dual of a transportation problem. Its optimal set is unbounded.
#[test]
fn tr48_is_proven_optimal() {
    let Some(directory) = data("nonsmooth") else { return };
    let text = std::fs::read_to_string(directory.join("tr48.txt")).unwrap();
    let numbers: Vec<f64> = text.split_whitespace().skip(1).map(|word| word.parse().unwrap()).collect();
    let rows: Vec<&[f64]> = numbers.chunks(48).collect();
    let (costs, supplies, demands) = (&rows[..48], rows[48], rows[49]);
    let outcome = cutplane::minimize(48, |x| {
        let mut slope: Vec<f64> = supplies.iter().map(|supply| -supply).collect();
        let mut value: f64 = slope.iter().zip(x).map(|(slope, x)| slope * x).sum();
        for (j, demand) in demands.iter().enumerate() {
            let (i, margin) = (0..48).map(|i| (i, x[i] - costs[i][j])).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            value += demand * margin;
            slope[i] += demand;
        }
        cutplane::Reply::subgradient(value, slope)
    })
    .unwrap();
    assert_eq!(outcome.status, cutplane::Status::Optimal);
    assert!(close(outcome.objective(), -638_565.0, 1e-6), "{}", outcome.objective());
    assert!(outcome.bound.unwrap() <= -638_565.0 * (1.0 - 1e-12), "{:?}", outcome.bound);
}

#[test]
fn held_karp_and_pattern_bounds_are_right() {
    for format in ["tsplib", "cutting-stock", "gap"] {
        for instance in collection(format).unwrap_or_default() {
            let run = Run::of(solve().arg(&instance.file).args(["--format", format, "--json", "--threads", "1"]));
            assert_eq!(instance.shortfall(&run, 2e-6), None);
        }
    }
}

#[test]
fn two_stage_programs_are_right() {
    let Some(instances) = collection("smps") else { return };
    assert_right(&instances, &solve_all(&instances, "2"), 2e-6);
}

/// Linderoth, Shapiro and Wright (2006) put the optimum at 225.62 ± 0.02.
#[test]
fn a_million_scenarios_of_lands_meet_the_published_estimate() {
    let Some(folder) = data("smps") else { return };
    let report = Run::of(solve().arg(folder.join("large/lands3.cor")).arg("--json")).json();
    assert!(
        report["status"] == "optimal" && (report["objective"].as_f64().unwrap() - 225.62).abs() <= 0.02,
        "{report}"
    );
}
