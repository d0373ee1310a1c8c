//! `cutplane example`.

use serde_json::Value;

use crate::{assert_fails, assert_near, example};

#[test]
fn without_a_name_the_examples_are_listed() {
    let (table, listing) = (example(&[]), example(&["--json"]).json());
    assert_eq!(table.code, Some(0));
    for (entry, listed) in cutplane::examples::catalogue().iter().enumerate() {
        assert_eq!(listing["examples"][entry]["name"], listed.name);
        assert!(table.stdout.lines().any(|line| line.starts_with(listed.name) && line.ends_with(listed.description)));
    }
}

#[test]
fn an_example_is_reported_like_a_model_with_its_residual() {
    let run = example(&["ql", "--json"]);
    let report = run.json();
    assert_eq!((run.code, &report["status"], &report["optimum"]), (Some(0), &"optimal".into(), &7.2.into()));
    assert_near(&report["objective"], 7.2);
    assert_near(&report["bound"], 7.2);
    assert!(["gap", "residual", "oracle_seconds", "solve_seconds"].iter().all(|field| report[field].is_f64()));
    assert!(example(&["ql"]).stdout.contains("ql: 2 variables, 1 component\nstatus     optimal\n"));
}

#[test]
fn size_seed_and_method_reach_the_solver() {
    let run = |seed| example(&["l1-fit", "--n", "3", "--seed", seed, "--method", "level", "--json"]).json();
    let expected = cutplane::examples::build("l1-fit", Some(3), 7).unwrap().optimum.unwrap();
    assert_near(&run("7")["objective"], expected);
    assert!(run("8")["optimum"] != expected && run("8")["method"] == "level");
}

#[test]
fn every_listed_restart_solves_an_example() {
    let listing = example(&["--json"]).json();
    let steps = |restart: &Value| {
        let report = example(&["shor", "--json", "--method", "accpm", "--restart", restart.as_str().unwrap()]).json();
        assert_near(&report["objective"], 22.600162);
        report["factorizations"].as_u64()
    };
    let steps: Vec<_> = listing["restarts"].as_array().unwrap().iter().map(steps).collect();
    assert!(steps.iter().any(|count| *count != steps[0]), "the restart made no difference");
}

#[test]
fn a_limit_or_a_cutoff_is_a_status_with_exit_code_one() {
    for (flag, value, status) in [("--max-iterations", "3", "iteration_limit"), ("--cutoff", "-50", "cutoff")] {
        let run = example(&["rosen-suzuki", "--json", flag, value]);
        assert_eq!((run.code, &run.json()["status"]), (Some(1), &status.into()));
    }
}

#[test]
fn the_solution_of_a_lagrangian_dual_mixes_its_tagged_cuts() {
    let solution = example(&["set-covering", "--n", "8", "--solution", "-"]).json();
    let point = solution["point"].as_array().unwrap();
    assert!(point.len() == 8 && point.iter().all(|price| price.as_f64().unwrap() >= 0.0));
    let cuts = solution["cut_weights"].as_array().unwrap();
    assert!(cuts.iter().all(|cut| cut["tag"].is_array()));
    assert_near(&Value::from(cuts.iter().map(|cut| cut["weight"].as_f64().unwrap()).sum::<f64>()), 1.0);
}

#[test]
fn bad_usage_names_its_cause() {
    let cases: [(&[&str], &str); 6] = [
        (&["maxqaud"], "maxquad"),
        (&["shor", "--n", "6"], "no other size"),
        (&["max-affine", "--n", "1000000000"], "must be from 1 to"),
        (&["--n", "5"], "<NAME>"),
        (&["--plot", "list.svg"], "name an example"),
        (&["shor", "--cutoff", "nan"], "cutoff"),
    ];
    cases.into_iter().for_each(|(flags, cause)| assert_fails(&example(flags), cause));
}
