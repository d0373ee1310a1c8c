//! `cutplane verify` accepts what `solve` writes, and nothing that has been changed since.

mod families;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Run, solve};
use crate::{FURNITURE, assert_fails, case};

/// x ≥ 1 beside x ≤ 0; and the least −x with x ≥ 1.
const LMIS: [(&str, &str); 2] = [
    ("none.dat-s", "1\n1\n2\n1\n0 1 1 1 1\n1 1 1 1 1\n1 1 2 2 -1\n"),
    ("endless.dat-s", "1\n1\n2\n-1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n"),
];

struct Solved {
    directory: TempDir,
    model: PathBuf,
    solution: Value,
}

impl Solved {
    fn new(name: &str, flags: &[&str]) -> Self {
        match LMIS.iter().find(|lmi| lmi.0 == name) {
            Some((_, text)) => Self::from_text(name, text.as_bytes(), flags),
            None => Self::from_text(name, &fs::read(case(name)).unwrap(), flags),
        }
    }

    fn from_text(name: &str, text: &[u8], flags: &[&str]) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let model = directory.path().join(name);
        fs::write(&model, text).unwrap();
        let solution = Run::of(solve().arg(&model).args(["--solution", "-"]).args(flags)).json();
        Self { directory, model, solution }
    }

    fn verify_text(&self, text: &str, flags: &[&str]) -> Run {
        let path = self.directory.path().join("solution.json");
        fs::write(&path, text).unwrap();
        verify(&self.model, &path, flags)
    }

    fn verify_changed(&self, change: impl FnOnce(&mut Value), flags: &[&str]) -> Run {
        let mut solution = self.solution.clone();
        change(&mut solution);
        self.verify_text(&solution.to_string(), flags)
    }
}

fn verify(model: &Path, solution: &Path, flags: &[&str]) -> Run {
    Run::of(Command::new(env!("CARGO_BIN_EXE_cutplane")).arg("verify").args([model, solution]).args(flags))
}

#[track_caller]
fn assert_rejected(run: &Run, cause: &str) {
    assert!(run.code == Some(1) && run.stdout.contains(cause), "no {cause:?} in {run:?}");
}

/// Each kind of model with each verdict.
fn verdicts() -> impl Iterator<Item = Solved> {
    let names = [
        [FURNITURE, "both-infeasible.mps", "infinite-bound.mps"],
        ["surface.gp", "contradiction.gp", "infimum-zero.gp"],
        ["punctuation.dat-s", "none.dat-s", "endless.dat-s"],
    ];
    names.into_iter().flat_map(|names| names.into_iter().zip(["optimal", "infeasible", "unbounded"])).map(
        |(name, status)| {
            let solved = Solved::new(name, &[]);
            assert_eq!(solved.solution["status"], status, "{name}");
            assert_eq!(solved.verify_changed(|_| {}, &[]).code, Some(0), "{name}");
            solved
        },
    )
}

/// The JSON pointer of every number in `value`.
fn numbers(value: &Value, pointer: &str) -> Vec<String> {
    match value {
        Value::Number(_) => vec![pointer.to_owned()],
        Value::Array(items) => (0..items.len()).flat_map(|i| numbers(&items[i], &format!("{pointer}/{i}"))).collect(),
        Value::Object(items) => {
            items.iter().flat_map(|(key, item)| numbers(item, &format!("{pointer}/{key}"))).collect()
        }
        _ => Vec::new(),
    }
}

fn change_number(value: &mut Value, pointer: &str, change: impl Fn(f64) -> f64) {
    let number = value.pointer_mut(pointer).unwrap();
    *number = change(number.as_f64().unwrap()).into();
}

#[test]
fn a_change_to_any_number_of_an_optimum_is_rejected() {
    for solved in verdicts().filter(|solved| solved.solution["status"] == "optimal") {
        for pointer in numbers(&solved.solution, "").into_iter().filter(|pointer| pointer != "/version") {
            let run = solved.verify_changed(|file| change_number(file, &pointer, |number| number + 0.01), &[]);
            assert_eq!(run.code, Some(1), "{pointer} of {}", solved.solution);
        }
    }
}

#[test]
fn another_verdict_or_a_missing_field_is_rejected() {
    for solved in verdicts() {
        let file = solved.solution.as_object().unwrap();
        for status in ["optimal", "infeasible", "unbounded", "no_interior"].into_iter().filter(|s| file["status"] != *s)
        {
            let run = solved.verify_changed(|file| file["status"] = status.into(), &[]);
            assert_eq!(run.code, Some(1), "{status} in {file:?}");
        }
        let evidence = file.iter().filter(|(field, value)| *field != "version" && !numbers(value, "").is_empty());
        for (field, _) in evidence {
            assert_eq!(
                solved.verify_changed(|file| file[field] = Value::Null, &[]).code,
                Some(1),
                "{field} of {file:?}"
            );
        }
    }
}

#[test]
fn a_certificate_that_is_zero_scaled_down_or_reversed_is_rejected() {
    for solved in verdicts().filter(|solved| solved.solution["status"] != "optimal") {
        let fields = ["farkas_ray", "improving_ray", "ray", "term_weights", "dual"];
        let field = fields.into_iter().find(|field| solved.solution.get(field).is_some()).unwrap();
        // A factor and its negative give the same matrix.
        for factor in [0.0, 1e-12, 1e-2, -1.0].into_iter().filter(|factor| field != "dual" || *factor >= 0.0) {
            let pointers = numbers(&solved.solution[field], &format!("/{field}"));
            let scale = |file: &mut Value| pointers.iter().for_each(|at| change_number(file, at, |x| factor * x));
            assert_eq!(solved.verify_changed(scale, &[]).code, Some(1), "{factor} times {}", solved.solution);
        }
    }
}

#[test]
fn the_solution_of_another_model_is_rejected() {
    let all: Vec<Solved> = verdicts().collect();
    for (one, other) in all.iter().flat_map(|one| all.iter().map(move |other| (one, other))) {
        let run = one.verify_text(&other.solution.to_string(), &[]);
        assert_eq!(run.code, Some(i32::from(one.model != other.model)), "{:?}: {}", one.model, other.solution);
    }
}

#[test]
fn violations_are_told_by_name() {
    let furniture = Solved::new(FURNITURE, &[]);
    assert_rejected(
        &furniture.verify_changed(|file| file["values"]["STOOL"] = json!(-1), &[]),
        "column STOOL: its value",
    );
    let report = furniture.verify_changed(|file| file["values"]["STOOL"] = json!(-1), &["--json"]).json();
    assert_eq!((&report["accepted"], &report["holds_at"]), (&json!(false), &Value::Null));
    assert!(report["worst"].as_array().unwrap().iter().any(|worst| worst["kind"] == "row"), "{report}");

    let text = furniture.solution.to_string();
    let misspelt = furniture.verify_text(&text.replace("STOOL", "ST\\u001bOL"), &[]);
    assert_rejected(&misspelt, "column ST\\u{1b}OL: it is not in the model");
    assert_rejected(&misspelt, "column STOOL: it is missing from values");
    let repeated = text.replace("\"values\":{", "\"values\":{\"STOOL\":1,");
    assert_rejected(&furniture.verify_text(&repeated, &[]), "column STOOL: it is repeated in values");

    let bent = Solved::new("punctuation.dat-s", &[]).verify_changed(|file| file["point"][1] = json!(0.3), &[]);
    assert_rejected(&bent, "block 1: the block is not positive semidefinite (relative error");
    let shrunk = Solved::from_text("a.gp", b"minimize x\nsubject to\nfloor: x >= 2\n", &[]);
    assert_rejected(&shrunk.verify_changed(|file| file["log_values"]["x"] = json!(0), &[]), "constraint floor: ");
}

#[test]
fn the_tolerance_is_the_users_and_a_looser_solve_is_pointed_out() {
    let rough = Solved::new("punctuation.dat-s", &["--tolerance", "1e-2"]);
    let strict = rough.verify_changed(|file| file["tolerance"] = json!(0.1), &["--tolerance", "1e-8"]);
    assert_rejected(&strict, "holds at the looser tolerance");
    assert_eq!(rough.verify_changed(|_| {}, &["--tolerance", "1e-2"]).code, Some(0));
}

#[test]
fn other_methods_and_runs_that_were_cut_short_are_accepted() {
    let limits = ["0", "1", "2", "4"].map(|limit| ["--max-iterations", limit]);
    let runs = [FURNITURE, "spp-odd-cycle", "surface.gp", "punctuation.dat-s"].into_iter();
    let runs = runs.flat_map(|name| limits.map(|flags| (name, flags)));
    for (name, flags) in runs.chain(["surface.gp", "punctuation.dat-s"].map(|name| (name, ["--method", "level"]))) {
        let solved = Solved::new(name, &flags);
        let run = solved.verify_changed(|_| {}, &[]);
        assert_eq!(run.code, Some(0), "{name} {flags:?}: {run:?}");
        assert_eq!(solved.verify_changed(|file| file["bound"] = json!(99), &[]).code, Some(1), "{name} {flags:?}");
    }
}

#[test]
fn decomposed_programs_are_accepted_with_every_verdict() {
    for (linking, own, status) in [("L", "L", "optimal"), ("G", "L", "infeasible"), ("G", "G", "unbounded")] {
        let text = format!(
            "ROWS\n N COST\n {linking} BOTH\n {own} LEFT\n {own} RIGHT\nCOLUMNS\n A COST -1 BOTH 1e3\n A LEFT 2\n \
             B COST -2 BOTH 1e3\n B RIGHT 2\nRHS\n RHS BOTH {} LEFT 3\n RHS RIGHT 3\nENDATA\n",
            if status == "optimal" { 2e3 } else { 4e3 }
        );
        let solved = Solved::from_text("k.mps", text.as_bytes(), &["--blocks", "auto"]);
        let run = solved.verify_changed(|_| {}, &[]);
        assert!(solved.solution["status"] == status && run.code == Some(0), "{}: {run:?}", solved.solution);
    }
}

#[test]
fn values_beyond_the_range_of_a_double_are_accepted() {
    let solved = Solved::from_text("far.gp", b"minimize x\nsubject to\nx^0.1 >= 1e40\n", &[]);
    assert_eq!((&solved.solution["status"], &solved.solution["values"]["x"]), (&json!("optimal"), &Value::Null));
    assert_eq!(solved.verify_changed(|_| {}, &[]).code, Some(0));
}

#[test]
fn bad_input_is_not_a_rejection() {
    let solved = Solved::new(FURNITURE, &[]);
    let text = solved.solution.to_string();
    assert_fails(&solved.verify_text(&text[..text.len() / 2], &[]), "solution.json, line 1");
    assert_fails(&solved.verify_changed(|file| file["values"]["STOOL"] = Value::Null, &[]), "\"STOOL\" is null");
    assert_fails(
        &solved.verify_changed(|file| file["dual"] = json!([{ "factor": [[1], []] }]), &[]),
        "differ in length",
    );
    assert_fails(&solved.verify_text(&text, &["--tolerance", "nan"]), "between 0 and 1");
    assert_fails(&verify(&solved.model, Path::new("absent.json"), &[]), "absent.json");
    assert_fails(&verify(Path::new("-"), Path::new("-"), &[]), "both come from standard input");
    assert_fails(&solved.verify_text(&text, &["--link-cost", "linear"]), "is for networks only");
}
