//! The other solvers.

use std::cmp::Reverse;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::json;

use super::case::Case;
use super::process::{self, Cue, Transcript};
use super::run::{FINISHED, PROCESS_SECONDS, Run, SECONDS, SOLVER};
use super::ways::{Way, fastest};
use super::{Bench, race};
use crate::setup::python::Python;
use crate::setup::system;
use crate::shell;

pub const CLP: Way =
    Way { install: Some(install_clp), ..Way::new("Clp", |bench, case, way| race(bench, case, way, clp)) }
        .with("sprint default dual barrier");
pub const HIGHS: Way =
    Way { install: Some(install_highs), ..Way::new("HiGHS", |bench, case, way| race(bench, case, way, highs)) }
        .with("ipx hipo simplex");
pub const GCG: Way = Way { install: Some(install_gcg), ..Way::new("GCG", gcg) }.with("default");
pub const CSDP: Way = Way { install: Some(install_csdp), ..Way::new("CSDP", csdp) };
pub const CLARABEL: Way = Way { install: Some(install_clarabel), ..Way::new("Clarabel", clarabel) };

/// The peer's best algorithm on a case with an optimum. Earlier winners go first, since they set an early limit.
///
/// An `attempt` runs one algorithm on one file, for at most so many seconds after reading.
fn race(
    bench: &Bench,
    case: &mut Case,
    way: &Way,
    attempt: impl Fn(&Bench, &str, &Path, f64) -> Result<Run>,
) -> Result<Run> {
    if case.expected_status() != "optimal" {
        return Ok(Run::default());
    }
    let file = case.plain_file.clone().map_or_else(|| convert(bench, case), Ok)?;
    case.plain_file = Some(file.clone());
    let mut entrants = Vec::from_iter(way.flags.split(' ').map(|algorithm| format!("{} {algorithm}", way.name)));
    entrants.sort_by_key(|entrant| Reverse(bench.winners.borrow().iter().rposition(|winner| winner == entrant)));
    let solve = |entrant: &str, limit| attempt(bench, &entrant[way.name.len() + 1..], &file, limit);
    let winner = race::run(&entrants, case, way.limit(bench, case.ours.number(SECONDS)), bench.options.repeats, solve)?;
    bench.winners.borrow_mut().push(winner.text(SOLVER));
    Ok(winner)
}

/// The model as a plain file, which lasts until the next call. Of a stochastic program, that is the extensive form.
fn convert(bench: &Bench, case: &Case) -> Result<PathBuf> {
    let has_ending = |ending| case.file.to_string_lossy().trim_end_matches(".gz").ends_with(ending);
    let file = bench.scratch.join(if has_ending(".lp") { "converted.lp" } else { "converted.mps" });
    if has_ending(".cor") {
        let samples = case.arguments.iter().find_map(|flag| flag.strip_prefix("--samples="));
        shell::run(bench.program("extensive_form")?.arg(&case.file).args(samples).stdout(File::create(&file)?))?;
    } else {
        shell::read(bench.python.script("to_mps.py").arg(&case.file).arg(&file))?;
    }
    Ok(file)
}

fn line_buffered(program: &str) -> Command {
    let mut command = Command::new("stdbuf");
    command.args(["-oL", program]);
    command
}

/// The run of a peer that gave no answer: stopped at `limit`, or failed.
fn unanswered(transcript: &Transcript, limit: f64) -> Run {
    if transcript.cut_off && transcript.solving_since.is_some() {
        return Run(json!({ "status": "time_limit", SECONDS: limit, PROCESS_SECONDS: limit }));
    }
    eprintln!("    {}", transcript.last_words());
    Run::default()
}

fn install_clp(bench: &Bench, way: &Way) -> Result<String> {
    system::ensure_installed(&[system::CLP])?;
    // The conversion of models needs only the environment itself.
    bench.python.install(&["pip"])?;
    let banner = shell::read(line_buffered("clp").arg("-quit"))?;
    let version = banner.split([' ', ',']).skip_while(|&word| word != "version").nth(1);
    Ok(format!("Clp {} ({})", version.context("clp gave no version")?, way.flags.replace(' ', ", ")))
}

/// The times that Clp prints are processor time in hundredths of a second. So it imports the model and waits at its
/// prompt, and is timed from the command to solve until a line such as `Optimal objective 182 - 1886 iterations`.
fn clp(_: &Bench, algorithm: &str, file: &Path, limit: f64) -> Result<Run> {
    let go = match algorithm {
        // The number is the most passes that sprint makes before the plain primal simplex takes over.
        "sprint" => "sprintCrash 100\nprimalSimplex\n",
        "dual" => "dualSimplex\n",
        "barrier" => "crossover off\nbarrier\n",
        _ => "solve\n",
    };
    let mut command = line_buffered("clp");
    command.arg("-import").arg(file).arg("-");
    let cue = Cue { ready: "Switching to line mode", go, done: &[" iterations time ", "not valid"] };
    let transcript = process::watch(command, Some(&cue), limit)?;
    let answer = transcript.lines.iter().find_map(|line| {
        let objective: f64 = line.text.split_once("Optimal objective ")?.1.split(' ').next()?.parse().ok()?;
        let seconds = (line.at - transcript.solving_since?).as_secs_f64();
        Some(transcript.measured(json!({ "status": "optimal", "objective": objective, SECONDS: seconds })))
    });
    Ok(answer.unwrap_or_else(|| unanswered(&transcript, limit)))
}

fn install_highs(bench: &Bench, way: &Way) -> Result<String> {
    // The libraries that HiPO needs come in a package of their own, which not every platform has.
    bench.python.install(&["highspy[extras]"]).or_else(|_| bench.python.install(&["highspy"]))?;
    let output = shell::read(bench.python.script("run_highs.py").arg("probe").args(way.flags.split(' ')))?;
    Ok(output.lines().last().context("highspy gave no version")?.to_owned())
}

fn highs(bench: &Bench, algorithm: &str, file: &Path, limit: f64) -> Result<Run> {
    let mut command = bench.python.script("run_highs.py");
    command.args(["solve", algorithm]).arg(file);
    scripted(command, limit)
}

/// The run of a script that times the solve itself, so that it need not wait for a word from here.
fn scripted(command: Command, limit: f64) -> Result<Run> {
    let transcript = process::watch(command, Some(&Cue { ready: "model read", go: "", done: &[] }), limit)?;
    Ok(Some(transcript.report()).filter(Run::has_verdict).unwrap_or_else(|| unanswered(&transcript, limit)))
}

fn install_gcg(bench: &Bench, _: &Way) -> Result<String> {
    // The conversion of models needs the common environment.
    bench.python.install(&["pip"])?;
    let python = Python::apart("gcg")?;
    python.install(&["pyscipopt==5.2.1", "pygcgopt==0.4.0"])?;
    let banner = shell::read(python.script("run_gcg.py").arg("--version"))?;
    let version = banner.split_whitespace().skip_while(|&word| word != "version").nth(1);
    Ok(format!("GCG {}", version.context("GCG gave no version")?))
}

/// GCG with the case's file of blocks, or else with those that it detects.
fn gcg(bench: &Bench, case: &mut Case, way: &Way) -> Result<Run> {
    let blocks = case.arguments.iter().find(|argument| argument.ends_with(".dec")).cloned();
    race(bench, case, way, |_, _, file, limit| {
        let mut command = Python::apart("gcg")?.script("run_gcg.py");
        command.arg(file).args(&blocks);
        scripted(command, limit)
    })
}

fn install_csdp(_: &Bench, _: &Way) -> Result<String> {
    system::ensure_installed(&[system::CSDP])?;
    // Without a file it prints its banner and its usage.
    let usage = Command::new("csdp").output()?.stdout;
    Ok(String::from_utf8_lossy(&usage).lines().find(|line| line.starts_with("CSDP")).unwrap_or("CSDP").trim().into())
}

/// CSDP at its defaults, whose optimum stands in where none is published. The whole process is timed, since on a small
/// problem all its lines can arrive at once.
fn csdp(bench: &Bench, case: &mut Case, way: &Way) -> Result<Run> {
    let limit = way.limit(bench, case.ours.number(PROCESS_SECONDS));
    let once = || {
        let mut command = line_buffered("csdp");
        command.arg(&case.file);
        let transcript = process::watch(command, Some(&Cue { ready: "CSDP", go: "", done: &[] }), limit)?;
        if transcript.cut_off || transcript.solving_since.is_none() {
            return Ok(unanswered(&transcript, limit));
        }
        let mut values = transcript.lines.iter().filter_map(|line| line.text.strip_prefix("Dual objective value:"));
        let objective = values.find_map(|value| value.trim().parse::<f64>().ok());
        Ok(transcript.measured(json!({ "status": FINISHED, "objective": objective, SECONDS: transcript.seconds })))
    };
    let run = fastest(bench.options.repeats, once, Run::has_verdict)?;
    case.reference = case.reference.or(run.0["objective"].as_f64());
    Ok(run)
}

fn install_clarabel(bench: &Bench, _: &Way) -> Result<String> {
    bench.python.install(&["clarabel", "scipy"])?;
    Ok(format!("Clarabel {}", shell::read(bench.python.script("run_clarabel.py").arg("--version"))?))
}

fn clarabel(bench: &Bench, case: &mut Case, way: &Way) -> Result<Run> {
    let once = || {
        let mut command = bench.python.script("run_clarabel.py");
        command.arg(&case.file);
        let run = process::watch(command, None, bench.options.cap)?.report();
        let status = match run.status() {
            "PrimalInfeasible" => "infeasible",
            _ if run.has("objective") => "optimal",
            other => other,
        };
        Ok(run.clone().with("status", status).with(SECONDS, run.number("seconds")).with(SOLVER, way.name))
    };
    fastest(bench.options.repeats, once, |run| run.has(SECONDS))
}
