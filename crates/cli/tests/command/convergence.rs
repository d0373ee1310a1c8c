//! `--trace` and `--plot`.

use std::fs;

use serde_json::Value;

use crate::support::Run;
use crate::{FURNITURE, assert_fails, case, example, solve_case, solve_stdin};

#[test]
fn a_trace_follows_the_run_and_ends_at_the_report() {
    let runners: [fn(&[&str]) -> Run; 2] =
        [|flags| solve_case(FURNITURE, flags), |flags| example(&[&["shor"], flags].concat())];
    for run in runners {
        let directory = tempfile::tempdir().unwrap();
        let [trace, plot] = ["run.jsonl", "run.svg"].map(|name| directory.path().join(name));
        let report = run(&["--json", "--trace", trace.to_str().unwrap(), "--plot", plot.to_str().unwrap()]).json();
        let text = fs::read_to_string(trace).unwrap();
        let lines: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert!(lines.len() > 1 && lines.is_sorted_by_key(|line| line["oracle_calls"].as_u64()));
        let last = lines.last().unwrap();
        assert!(["objective", "bound", "gap", "oracle_calls"].iter().all(|field| last[field] == report[field]));
        let image = fs::read_to_string(plot).unwrap();
        assert!(image.starts_with("<svg") && image.ends_with("</svg>\n") && image.contains("optimal"));
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 2);
    }
}

#[test]
fn a_name_in_a_plot_stays_text() {
    let run = solve_stdin(b"NAME <b>&\nROWS\n N C\nCOLUMNS\n X C 1\nENDATA\n", &["--plot", "-"]);
    assert!(run.stdout.starts_with("<svg") && run.stdout.contains("&lt;b&gt;&amp;") && !run.stdout.contains("<b>"));
}

#[test]
fn no_output_overwrites_another_or_the_model() {
    let directory = tempfile::tempdir().unwrap();
    let [file, alias] = ["out", "./out"].map(|name| directory.path().join(name).to_str().unwrap().to_owned());
    assert_fails(&example(&["lq", "--trace", &file, "--plot", &alias]), "--trace and --plot both name");
    assert_fails(&example(&["lq", "--solution", "-", "--trace", "-"]), "both need standard output");
    fs::copy(case(FURNITURE), &file).unwrap();
    assert_fails(&solve_case(&file, &["--plot", &alias]), "would overwrite the model");
}
