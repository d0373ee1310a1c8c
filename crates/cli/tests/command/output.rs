//! The summary, the JSON object and the exit code.

use crate::support::{Run, solve};
use crate::{FURNITURE, assert_near, solve_case, solve_stdin};

#[test]
fn json_has_every_promised_field() {
    let run = solve_case(FURNITURE, &["--json"]);
    let report = run.json();
    assert_eq!((run.code, &report["status"], &report["method"]), (Some(0), &"optimal".into(), &"self-dual".into()));
    assert_near(&report["objective"], 16.0);
    assert_near(&report["bound"], 16.0);
    let [objective, bound, gap] = ["objective", "bound", "gap"].map(|field| report[field].as_f64().unwrap());
    assert_eq!(gap, (objective - bound).abs() / objective);
    assert!(["iterations", "oracle_calls", "factorizations", "cuts"].iter().all(|field| report[field].is_u64()));
    assert!(["read_seconds", "solve_seconds"].iter().all(|field| report[field].is_f64()));
    assert_eq!(run.stderr, format!("warning: {}\n", report["warnings"][0].as_str().unwrap()));
}

#[test]
fn what_is_not_known_is_null() {
    let report = solve_case("empty-row.mps", &["--json"]).json();
    assert!(["objective", "bound", "gap"].iter().all(|field| report.get(field).is_some_and(|value| value.is_null())));
}

#[test]
fn the_summary_gives_size_status_and_objective_and_a_pipe_gets_no_table() {
    let run = solve_case("spp-odd-cycle", &[]);
    let line = |label| run.stdout.lines().find_map(|line| line.strip_prefix(label)).unwrap().trim();
    assert_eq!([line("model"), line("status")], ["3 rows, 3 columns, 6 nonzeros", "optimal"]);
    assert_near(&line("objective").parse().unwrap(), 3.0);
    assert_eq!((run.code, &*run.stderr), (Some(0), ""));
}

#[test]
fn a_limit_is_a_status_with_exit_code_one() {
    for (flag, value, status) in [("--max-iterations", "1", "iteration_limit"), ("--time-limit", "0", "time_limit")] {
        let run = solve_case(FURNITURE, &["--json", flag, value]);
        assert_eq!((run.code, &run.json()["status"]), (Some(1), &status.into()));
    }
}

#[test]
fn control_characters_in_names_are_escaped() {
    let model = "NAME \x1b[2J\u{9b}\nROWS\n N C\n N \x07\u{9b}\nCOLUMNS\n \x1b[1m C 1\nENDATA\n";
    let runs = [&[][..], &["--json"], &["--solution", "-"]].map(|flags| solve_stdin(model.as_bytes(), flags));
    for run in runs.into_iter().chain([solve_case("absent\x1b[2J", &[])]) {
        let text = (run.stdout + &run.stderr).replace('\n', "");
        assert!(text.contains("\\u") && !text.contains(char::is_control), "{text:?}");
    }
}

#[test]
fn help_goes_to_standard_output() {
    let run = Run::of(solve().arg("--help"));
    assert!(run.code == Some(0) && run.stdout.contains("--time-limit <SECONDS>"), "{run:?}");
}

#[test]
fn the_result_of_a_sample_says_so() {
    let sampled = |more: &[&str]| solve_case("no-recourse.cor", &[&["--samples", "5", "--seed", "3"], more].concat());
    let report = sampled(&["--json"]).json();
    assert_eq!(report["sample"], serde_json::json!({ "size": 5, "seed": 3 }));
    assert!(report["warnings"].to_string().contains("those of a sample"), "{report}");
    assert!(sampled(&[]).stdout.contains("sample     size 5, seed 3"));
    assert!(!solve_case("no-recourse.cor", &["--json"]).stdout.contains("sample"));
}

#[test]
fn an_absolute_tolerance_closes_a_gap_of_its_size() {
    let gap = |flags: &[&str]| {
        let report = crate::example(&[&["maxquad", "--json"], flags].concat()).json();
        assert_eq!(report["status"], "optimal");
        report["objective"].as_f64().unwrap() - report["bound"].as_f64().unwrap()
    };
    assert!((gap(&[]).max(1e-6)..=0.1).contains(&gap(&["--absolute-tolerance", "0.1"])));
    crate::assert_fails(&solve_case(FURNITURE, &["--absolute-tolerance", "-1"]), "must be 0 or more");
}
