//! Checkpoints that are damaged, foreign or old, and every family's from the command.

use std::fs;
use std::path::Path;
use std::process::Command;

use cutplane::formats::checkpoint::{CheckpointFile, Entry, Frame, read_checkpoint, read_checkpoint_from};
use cutplane::{CheckpointFlaw, Options, OracleError, Problem, Query, Status};

use super::models::{COMMANDS, distance, write_all};
use super::scratch;
use crate::support::{Run, close};
use crate::{assert_fails, case};

pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cutplane"));
    command.current_dir(folder).args(arguments.split_whitespace()).args(["--json", "--threads", "1"]);
    command
}

/// The report of a run that must end at the optimum of the run that gave the report `whole`.
#[track_caller]
pub fn finish(folder: &Path, arguments: &str, whole: &serde_json::Value) -> serde_json::Value {
    let run = Run::of(&mut command(folder, arguments));
    let [found, expected] = [&run.json(), whole].map(|report| report["objective"].as_f64().unwrap_or(f64::NAN));
    assert!(run.json()["status"] == "optimal" && close(found, expected, 2e-6), "{arguments}: {run:?} against {whole}");
    run.json()
}

#[test]
fn every_family_goes_on_from_a_journal_and_from_a_snapshot() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_all(folder);
    for model in COMMANDS {
        let whole = Run::of(&mut command(folder, model)).json();
        let [iterations, calls] = ["iterations", "oracle_calls"].map(|field| whole[field].as_u64().unwrap());
        for interval in ["inf", "0"] {
            let keep = format!("--checkpoint run --checkpoint-interval {interval}");
            let stop = format!("{model} {keep} --max-iterations {}", (2 * iterations / 3).max(1));
            assert_eq!(Run::of(&mut command(folder, &stop)).json()["status"], "iteration_limit", "{model}");
            let saved = read_checkpoint(&folder.join("run")).unwrap().records;
            let is_kind = |entry: &Entry| match interval {
                "0" => matches!(entry, Entry::Snapshot(_)),
                _ => matches!(entry, Entry::Call(_)),
            };
            assert!(saved.iter().any(|(_, entry)| is_kind(entry)), "{model}");
            let resumed = finish(folder, &format!("{model} {keep} --resume run"), &whole);
            assert!(resumed["oracle_calls"].as_u64().unwrap() <= calls + calls / 2 + 3, "{model}: {resumed} {whole}");
            assert_eq!(resumed["warnings"], whole["warnings"], "{model}");
            let again = finish(folder, &format!("{model} --resume run"), &whole);
            assert_eq!(again["oracle_calls"], resumed["oracle_calls"], "{model} {interval}");
        }
    }
}

#[test]
fn a_checkpoint_of_another_problem_is_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_all(folder);
    let plants = fs::read_to_string(folder.join("plants.mps")).unwrap();
    fs::write(folder.join("other.mps"), plants.replace("SECOND 99", "SECOND 99.000001")).unwrap();
    for (model, other) in [
        ("solve plants.mps", "solve other.mps"),
        ("solve plants.mps", "solve sums.gp"),
        ("solve stock.cor --samples 9", "solve stock.cor --samples 9 --seed 5"),
        ("solve ring_net.tntp", "solve ring_net.tntp --distance-factor 1"),
        ("example l1-fit --n 5", "example l1-fit --n 5 --seed 1"),
    ] {
        Run::of(&mut command(folder, &format!("{model} --checkpoint run --max-iterations 2")));
        let before = fs::read(folder.join("run")).unwrap();
        let refused = Run::of(&mut command(folder, &format!("{other} --resume run --checkpoint run")));
        assert_fails(&refused, "checkpoint run: it belongs to another problem");
        assert_eq!(fs::read(folder.join("run")).unwrap(), before);
    }
    for (flags, cause) in [
        ("--resume missing", "checkpoint missing: it cannot be read"),
        ("--resume plants.mps", "it is not a cutplane checkpoint"),
        ("--checkpoint plants.mps", "would overwrite the model"),
        ("--resume run --solution run", "both name run"),
        ("--checkpoint missing/run", "cannot write missing/run"),
        ("--checkpoint -", "needs a file"),
    ] {
        assert_fails(&Run::of(&mut command(folder, &format!("solve plants.mps {flags}"))), cause);
    }
}

#[test]
fn any_change_to_a_closed_file_is_refused() {
    let bytes = fs::read(case("version-1.checkpoint")).unwrap();
    let flaw = |bytes: &[u8]| read_checkpoint_from(bytes, "f").unwrap_err().flaw;
    for place in 0..bytes.len() {
        assert!(matches!(flaw(&bytes[..place]), CheckpointFlaw::Damaged(_)), "cut at {place}");
        let mut flipped = bytes.clone();
        flipped[place] ^= 1 << (place % 8);
        match (place, flaw(&flipped)) {
            (0..8, CheckpointFlaw::NotACheckpoint) | (8..12, CheckpointFlaw::Version(_)) => {}
            (12.., CheckpointFlaw::Damaged(_)) => {}
            other => panic!("{other:?}"),
        }
    }
    assert!(matches!(flaw(&[&bytes[..], &[0]].concat()), CheckpointFlaw::Damaged(_)));
}

#[test]
fn only_the_last_appended_record_may_be_torn() {
    let (_folder, path) = scratch();
    let mut file = CheckpointFile::create(&path, 1, "a test", []).unwrap();
    let ends = ["first", "second"].map(|text| {
        file.append(&Frame::new(1, 0, &Entry::Note(text.into())).unwrap()).unwrap();
        fs::metadata(&path).unwrap().len() as usize
    });
    let mut bytes = fs::read(&path).unwrap();
    let records = |bytes: &[u8]| read_checkpoint_from(bytes, "f").ok().map(|saved| saved.records.len());
    assert_eq!(records(&bytes), Some(2));
    for length in ends[0]..ends[1] {
        assert_eq!(records(&bytes[..length]), Some(1));
        assert_eq!(records(&[&bytes[..length], &[0; 99]].concat()), Some(1));
    }
    bytes[ends[0] - 1] ^= 1;
    assert_eq!(records(&bytes), None);
}

/// The file has a snapshot after five calls on four variables, and then five more calls.
#[test]
fn a_checkpoint_of_version_1_is_resumed() {
    let mut calls = 0;
    let mut oracle = |query: &Query| {
        calls += 1;
        Ok::<_, OracleError>(distance(query))
    };
    let options = Options::default().with_resume(case("version-1.checkpoint"));
    let outcome = cutplane::solve(&Problem::new(4), &mut oracle, &options).unwrap();
    assert!(outcome.status == Status::Optimal && close(outcome.objective(), 1.0, 1e-6));
    assert_eq!(outcome.work.oracle_calls, (calls - 1) + 10);
}
