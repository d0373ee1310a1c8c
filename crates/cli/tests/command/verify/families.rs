//! Networks, tours, cutting stock, assignment and two-stage programs.

use std::fs;

use serde_json::{Value, json};

use super::{Solved, assert_rejected, change_number, numbers};
use crate::support::{Run, solve};

/// Two triangles far apart, whose own edges give every city the degree two.
const CITIES: &str = "DIMENSION: 6\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n\
    1 0 0\n2 3 0\n3 0 4\n4 100 0\n5 103 0\n6 100 4\n";
const ORDERS: &str = "3\n100\n45 7\n36 10\n14 5\n";
const JOBS: &str = "2 3\n1 2 3  4 4 4\n2 2 2  1 1 1\n3 2\n";
/// A direct road with a toll, and a slow way round.
const NET: &str = "<END OF METADATA>\n1 2 4 1 1 0.5 2 0 3 1;\n1 3 9 2 2 0.5 2 0 0 1;\n3 2 9 2 2 0.5 2 0 0 1;\n";
/// The trip is repeated.
const TRIPS: &str = "<END OF METADATA>\nOrigin 1\n2 : 6; 2 : 2;\n";
const CORE: &str =
    "ROWS\n N COST\n G NEED\nCOLUMNS\n NOW COST 1 NEED 1\n LATER COST 3 NEED 1\nRHS\n RHS NEED 4\nENDATA\n";
const TIME: &str = "TIME\nPERIODS\n NOW COST ONE\n LATER NEED TWO\nENDATA\n";
const STOCH: &str = "STOCH\nINDEP DISCRETE\n RHS NEED 4 0.75\n RHS NEED 8 0.25\nENDATA\n";

/// Solves the first of the `files` in their own folder, and asserts that `verify` accepts that from another, unaided.
#[track_caller]
fn accepted(files: &[(&str, &str)], flags: &str) -> Solved {
    let directory = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(directory.path().join(name), text).unwrap());
    let run =
        Run::of(solve().current_dir(&directory).args([files[0].0, "--solution", "-"]).args(flags.split_whitespace()));
    let solved = Solved { model: directory.path().join(files[0].0), directory, solution: run.json() };
    let check = solved.verify_changed(|_| {}, &[]);
    assert_eq!(check.code, Some(0), "{flags}: {} {check:?}", solved.solution);
    solved
}

fn tour(flags: &str) -> Solved {
    accepted(&[("a.tsp", CITIES)], flags)
}

fn cutting(orders: &str, flags: &str) -> Solved {
    accepted(&[("orders", orders)], &format!("--format cutting-stock {flags}"))
}

fn assignment(jobs: &str, flags: &str) -> Solved {
    accepted(&[("jobs", jobs)], &format!("--format gap {flags}"))
}

fn network(trips: &str, flags: &str) -> Solved {
    accepted(&[("roads", NET), ("demand", trips)], &format!("--trips demand {flags}"))
}

fn two_stage(core: &str, flags: &str) -> Solved {
    accepted(
        &[("a.mps", core), ("periods", TIME), ("random", STOCH)],
        &format!("--time periods --stoch random {flags}"),
    )
}

fn optima() -> Vec<Solved> {
    let all = vec![
        tour(""),
        cutting(ORDERS, ""),
        cutting(ORDERS, "--vertex"),
        assignment(JOBS, ""),
        assignment(JOBS, "--vertex"),
        network(TRIPS, ""),
        network(TRIPS, "--link-cost kleinrock"),
        network(TRIPS, "--link-cost linear --toll-factor 0.5 --distance-factor 2"),
        accepted(&[("cover", "2 2\n3 5\n1 1\n2 1 2\n")], "--format orlib-scp"),
        two_stage(CORE, ""),
        two_stage(CORE, "--samples 4 --seed 1"),
    ];
    assert!(all.iter().all(|solved| solved.solution["status"] == "optimal"));
    all
}

#[track_caller]
fn assert_refuted(solved: &Solved, what: &str, change: impl FnOnce(&mut Value)) {
    assert_eq!(solved.verify_changed(change, &[]).code, Some(1), "{what} of {}", solved.solution);
}

#[test]
fn an_optimum_cannot_be_moved_or_given_another_verdict() {
    for solved in optima() {
        for factor in [0.999, 1.001] {
            let both = |file: &mut Value| ["/objective", "/bound"].map(|at| change_number(file, at, |x| factor * x));
            assert_refuted(&solved, "both figures", |file| _ = both(file));
        }
        assert_refuted(&solved, "the bound", |file| {
            file["status"] = json!("time_limit");
            change_number(file, "/bound", |bound| 1.001 * bound);
        });
        for status in ["infeasible", "unbounded"] {
            assert_refuted(&solved, status, |file| file["status"] = json!(status));
        }
    }
}

#[test]
fn every_part_of_an_optimum_is_needed_and_every_amount_is_checked() {
    let parts = ["edges", "patterns", "plan", "rolls", "sizes", "links", "routes", "values", "scenarios", "extensive"];
    for solved in optima() {
        for field in parts.into_iter().chain(["multipliers"]).filter(|field| solved.solution.get(field).is_some()) {
            assert_refuted(&solved, field, |file| file[field] = Value::Null);
        }
        let is_amount = |at: &String| solved.solution.pointer(at).is_some_and(Value::is_f64);
        for at in
            parts.iter().flat_map(|field| numbers(&solved.solution[field], &format!("/{field}"))).filter(is_amount)
        {
            assert_refuted(&solved, &at, |file| change_number(file, &at, |amount| amount + 0.25));
        }
    }
}

#[test]
fn a_cheaper_point_that_breaks_the_rules_is_rejected() {
    let cheaper = |solved: Solved, objective: f64, field: &str, point: Value, cause: &str| {
        let forge = |file: &mut Value| {
            (file["status"], file["objective"], file[field]) = (json!("time_limit"), json!(objective), point);
        };
        assert_rejected(&solved.verify_changed(forge, &[]), cause);
    };
    let triangles = [[1, 2], [2, 3], [1, 3], [4, 5], [5, 6], [4, 6]].map(|ends| json!({ "ends": ends, "value": 1 }));
    cheaper(tour(""), 24.0, "edges", json!(triangles), "hold a subtour");
    let all_in_one = json!([{ "pieces": [[45, 7], [36, 10], [14, 5]], "rolls": 1 }]);
    cheaper(cutting(ORDERS, ""), 1.0, "patterns", all_in_one, "longer than a roll");
    let all_to_one = json!([{ "agent": 1, "jobs": [1, 2, 3], "share": 1 }, { "agent": 2, "jobs": [], "share": 1 }]);
    cheaper(assignment(JOBS, ""), 6.0, "patterns", all_to_one, "agent 1: a pattern exceeds its capacity");
    let along = |link: usize| json!([{ "origin": 1, "destination": 2, "flow": 8, "links": [link] }]);
    cheaper(network(TRIPS, "--link-cost linear"), 8.0, "routes", along(0), "link 1: the flow exceeds the capacity");
    cheaper(network(TRIPS, "--link-cost linear"), 16.0, "routes", along(1), "not a flow along a path");
}

#[test]
fn prices_under_which_a_pattern_is_worth_more_than_a_roll_prove_nothing() {
    let inflate = |file: &mut Value| {
        file["status"] = json!("time_limit");
        let pointers = numbers(&file["multipliers"], "/multipliers").into_iter().chain(["/bound".to_owned()]);
        pointers.for_each(|at| change_number(file, &at, |x| 1.01 * x));
    };
    assert_rejected(&cutting(ORDERS, "").verify_changed(inflate, &[]), "worth more than a roll");
}

#[test]
fn a_proof_that_there_is_no_optimum_fails_on_a_model_that_has_one() {
    let capped = CORE.replace("ENDATA", "BOUNDS\n UP B NOW 5\n UP B LATER 1\nENDATA");
    let heavy = TRIPS.replace("6", "60");
    let pairs = [
        (cutting(&ORDERS.replace("100", "40"), ""), cutting(ORDERS, ""), "infeasible"),
        (assignment(&JOBS.replace("3 2\n", "3 1\n"), ""), assignment(JOBS, ""), "infeasible"),
        (network(&heavy, "--link-cost linear"), network(TRIPS, ""), "infeasible"),
        (network(&format!("{TRIPS}Origin 2\n1 : 1;"), ""), network(TRIPS, ""), "infeasible"),
        (two_stage(&capped, ""), two_stage(CORE, ""), "infeasible"),
        (two_stage(&CORE.replace("NOW COST 1", "NOW COST -1"), ""), two_stage(CORE, ""), "unbounded"),
        (two_stage(&CORE.replace("COST 3", "COST -3"), ""), two_stage(CORE, ""), "unbounded"),
    ];
    for (without, with, status) in pairs {
        assert_eq!(without.solution["status"], status);
        assert_refuted(&with, status, |file| *file = without.solution.clone());
    }
}

#[test]
fn runs_that_were_cut_short_are_accepted() {
    for flags in [0, 1, 2, 4].map(|limit| format!("--max-iterations {limit}")) {
        let linear = format!("{flags} --link-cost linear");
        for solved in [
            tour(&flags),
            cutting(ORDERS, &flags),
            assignment(JOBS, &flags),
            network(TRIPS, &linear),
            two_stage(CORE, &flags),
        ] {
            assert_refuted(&solved, &flags, |file| file["bound"] = json!(999));
        }
    }
}

#[test]
fn the_flags_of_the_file_are_shown_and_yield_to_the_users() {
    let solved = network(TRIPS, "--link-cost linear --toll-factor 0.5");
    assert!(solved.verify_changed(|_| {}, &[]).stdout.contains("demand --link-cost linear --toll-factor 0.5"));
    assert_eq!(solved.verify_changed(|_| {}, &["--toll-factor", "0"]).code, Some(1));
    assert_refuted(&solved, "the cost", |file| file["link_cost"] = json!("bpr"));
}

#[test]
fn a_sample_is_not_the_whole_program() {
    let solved = two_stage(CORE, "--samples 2 --seed 1");
    assert!(solved.verify_changed(|_| {}, &[]).stdout.contains("--samples 2 --seed 1"));
    assert_refuted(&solved, "the sample", |file| file["samples"] = Value::Null);
    let vast = |file: &mut Value| (file["samples"], file["scenarios"]) = (json!(100_000_000), json!(100_000_000));
    assert_rejected(&solved.verify_changed(vast, &[]), "does not match the model's size");
}

#[test]
fn second_stages_are_checked_and_a_missing_proof_is_explained() {
    let solved = two_stage(CORE, "--scenario 1");
    assert_refuted(&solved, "its cost", |file| change_number(file, "/objective@1", |cost| cost - 1.0));
    let idle = |file: &mut Value| (file["objective@1"], file["values@1"]["LATER"]) = (json!(0), json!(0));
    assert_rejected(&solved.verify_changed(idle, &[]), "row NEED");
    assert_rejected(&solved.verify_changed(|file| file["extensive"] = Value::Null, &[]), "only the first stage");
}

#[test]
fn prices_in_proportion_to_large_sizes_need_no_search() {
    // Nearly every packing of these has a weight and a worth of its own.
    let sizes: Vec<u64> = (1..=40u64).rev().map(|k| 10_000_000 + 1399 * k.pow(3) + k.pow(5) % 1009).collect();
    let orders: String = sizes.iter().map(|size| format!("{size} 30\n")).collect();
    let solved = cutting(&format!("40\n1000000000\n{orders}"), "--max-iterations 0");
    let prices: Vec<f64> = sizes.iter().map(|&size| size as f64 / 1e9).collect();
    let bound = 30.0 * prices.iter().sum::<f64>();
    let run = solved.verify_changed(|file| (file["multipliers"], file["bound"]) = (json!(prices), json!(bound)), &[]);
    assert_eq!(run.code, Some(0), "{run:?}");
}

#[test]
fn small_costs_do_not_close_a_gap() {
    let solved = assignment("2 3\n1e-9 2e-9 3e-9  4e-9 4e-9 4e-9\n2 2 2  1 1 1\n3 2\n", "");
    let weaken = |file: &mut Value| (file["bound"], file["multipliers"]) = (json!(0), json!([0, 0, 0]));
    assert_rejected(&solved.verify_changed(weaken, &[]), "do not meet");
}
