//! SDPLIB against its known answers. `CUTPLANE_DATA` names a directory that holds `sdplib`; without it, this is skipped.

use crate::support::{Expected, Run, data, solve};

const TOLERANCE: f64 = 1e-5;
/// The oracle calls allowed on an instance that need not be solved.
const ITERATIONS: &str = "6";
/// The published optima are rounded to this share.
const ROUNDING: f64 = 1e-7;

#[test]
fn required_instances_are_right_and_the_others_have_true_bounds() {
    let Some(directory) = data("sdplib") else { return };
    let table = std::fs::read_to_string(directory.join("expected.tsv")).unwrap();
    let instances = Expected::table(&directory);
    assert!(!instances.is_empty());
    for (instance, line) in instances.iter().zip(table.lines().skip(1)) {
        let is_required = line.ends_with("\tyes");
        let limit: &[&str] = if is_required { &[] } else { &["--max-iterations", ITERATIONS] };
        let run = Run::verified(solve().arg("--json").args(limit), &instance.file, &[]);
        if is_required || run.code != Some(1) {
            assert_eq!(instance.shortfall(&run, TOLERANCE), None);
        }
        if let Some(optimum) = line.split('\t').nth(2).and_then(|cell| cell.parse::<f64>().ok()) {
            let ceiling = optimum + ROUNDING * optimum.abs().max(1.0);
            assert!(run.json()["bound"].as_f64().is_some_and(|bound| bound <= ceiling), "{line}: {run:?}");
        }
    }
}
