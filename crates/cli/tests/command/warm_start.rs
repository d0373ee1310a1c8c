//! `--warm-start`.

use std::fs;

use tempfile::tempdir;

use crate::{FURNITURE, assert_fails, assert_near, case, example, solve_case, solve_stdin};

#[test]
fn a_changed_model_is_matched_by_name_and_a_foreign_one_is_refused() {
    let directory = tempdir().unwrap();
    let saved = directory.path().join("old.json");
    let saved = saved.to_str().unwrap();
    solve_case(FURNITURE, &["--solution", saved]);
    // A bench, which comes first, earns 4 from each unit of wood.
    let changed =
        fs::read_to_string(case(FURNITURE)).unwrap().replace("COLUMNS\n", "COLUMNS\n    BENCH PROFIT 4 WOOD 1\n");
    let run = solve_stdin(changed.as_bytes(), &["--json", "--warm-start", saved]);
    assert_near(&run.json()["objective"], 21.0);
    assert!(run.stderr.contains("1 are not in"), "{run:?}");
    assert_fails(&solve_case("names-with-spaces.mps", &["--warm-start", saved]), "old.json holds no solution");
    assert_fails(&solve_case("surface.gp", &["--warm-start", saved]), "old.json holds no solution");
    assert_fails(&example(&["maxquad", "--warm-start", saved]), "old.json holds no solution");
}

#[test]
fn each_kind_of_file_starts_from_its_own_solution() {
    let directory = tempdir().unwrap();
    let saved = directory.path().join("old.json");
    let saved = saved.to_str().unwrap();
    for name in [FURNITURE, "surface.gp", "punctuation.dat-s", "empty-row.mps"] {
        let cold = solve_case(name, &["--json", "--solution", saved]).json();
        let warm = solve_case(name, &["--json", "--warm-start", saved, "--solution", saved]).json();
        assert_eq!(warm["status"], cold["status"]);
        cold["objective"].as_f64().into_iter().for_each(|optimum| assert_near(&warm["objective"], optimum));
    }
}

#[test]
fn saved_cuts_are_taken_only_on_request() {
    let directory = tempdir().unwrap();
    let saved = directory.path().join("old.json");
    let saved = saved.to_str().unwrap();
    let cold = example(&["max-affine", "--n", "8", "--json", "--solution", saved]).json();
    let again = example(&["max-affine", "--n", "8", "--json", "--warm-start", saved, "--reuse-cuts"]).json();
    assert!(again["status"] == "optimal" && again["oracle_calls"].as_u64() <= Some(2), "{again}");
    assert_near(&again["objective"], cold["objective"].as_f64().unwrap());

    let other = ["max-affine", "--n", "8", "--seed", "5", "--json"];
    let warm = example(&[&other[..], &["--warm-start", saved]].concat()).json();
    assert_near(&warm["objective"], example(&other).json()["objective"].as_f64().unwrap());
    assert_fails(&example(&["maxquad", "--warm-start", saved]), "8 entries");
}
