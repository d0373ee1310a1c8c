//! The command, end to end.

mod ask_tell;
mod benders;
mod blocks;
mod checkpoint;
mod convergence;
mod convert;
mod example;
mod geometric;
mod input;
mod integer;
mod limits;
mod lmi;
mod network;
mod output;
#[cfg(unix)]
mod process;
mod published;
mod released;
#[cfg(unix)]
mod run;
mod sdplib;
mod solution_file;
mod structured;
mod support;
mod two_stage;
mod verify;
mod vertex;
mod warm_start;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use support::{Expected, Run, solve};

/// A maximisation whose optimum, 16, is at CHAIR = 3 and STOOL = 1. It raises one warning.
const FURNITURE: &str = "maximize-with-constant.mps";

fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

fn solve_case(name: &str, flags: &[&str]) -> Run {
    Run::of(solve().arg(case(name)).args(flags))
}

fn example(arguments: &[&str]) -> Run {
    Run::of(Command::new(env!("CARGO_BIN_EXE_cutplane")).arg("example").args(arguments))
}

fn piped(command: &mut Command) -> &mut Command {
    support::let_children_heed_hangups();
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped())
}

fn solve_stdin(input: &[u8], flags: &[&str]) -> Run {
    let mut child = piped(solve().arg("-").args(flags)).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap().into()
}

#[track_caller]
fn assert_near(found: &serde_json::Value, expected: f64) {
    assert!(found.as_f64().is_some_and(|found| support::close(found, expected, 1e-6)), "{found} is not {expected}");
}

#[track_caller]
fn assert_fails(run: &Run, cause: &str) {
    assert!(run.code == Some(2) && run.stdout.is_empty() && run.stderr.contains(cause), "no {cause:?} in {run:?}");
}

#[test]
fn every_case_gives_its_expected_answer() {
    let cases = Expected::table(&case(""));
    let shortfall = |case: &Expected| {
        // A two-stage program stops at a gap of 1e-6 unless it is asked for more.
        let is_two_stage = case.file.extension().is_some_and(|extension| extension == "cor");
        let flags = is_two_stage.then_some("--tolerance=1e-8");
        case.shortfall(&Run::verified(solve().args(["--json", "--relax"]).args(flags), &case.file, &[]), 1e-7)
    };
    let wrong: String = cases.iter().filter_map(shortfall).collect();
    assert!(!cases.is_empty() && wrong.is_empty(), "{wrong}");
}
