//! Matrix inequalities against CSDP: seeded sparse eigenvalue problems, and SDPLIB.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::Result;

use crate::bench::bounded::Bounded;
use crate::bench::grade::Grade;
use crate::bench::instance::{self, Instance, Recipe};
use crate::bench::options::Patience;
use crate::bench::ours::{self, Run};
use crate::bench::process::{self, Cue};
use crate::bench::report::{Part, Table, Verdict, error, figure, listed, or_absent};
use crate::bench::{Bench, peers, repeat};
use crate::setup::system;
use crate::shell;

const SPARSE: [Recipe; 4] =
    [Recipe::Lmi(10, 2000), Recipe::Lmi(25, 2000), Recipe::Lmi(50, 2000), Recipe::Lmi(50, 5000)];
const TOLERANCE: f64 = 1e-5;
/// Our time on a problem of SDPLIB that must get a verdict, and on one that need not.
const REQUIRED_LIMIT: Duration = Duration::from_secs(60);
const OPTIONAL_LIMIT: Duration = Duration::from_secs(10);
const PATIENCE: Patience = Patience { least: 5.0, most: 300.0 };

struct Trial {
    /// Its objective is CSDP's, if none is published.
    instance: Instance,
    run: Run,
    csdp_seconds: Option<Bounded>,
}

impl Trial {
    fn new(bench: &Bench, mut instance: Instance, limit: Duration, with_csdp: bool) -> Result<Self> {
        let run = ours::solve_within(bench, &instance.file, &[], limit)?;
        let limit = bench.options.peer_limit(PATIENCE, run.process_seconds);
        let time =
            |result: &Option<(Bounded, _)>| result.filter(|found| !found.0.is_lower_bound).map(|found| found.0.value);
        let race = || repeat::fastest(bench.options.repeats, || csdp(&instance.file, limit), time);
        let result = with_csdp.then(race).transpose()?.flatten();
        instance.objective = instance.objective.or(result.and_then(|(_, objective)| objective));
        Ok(Self { instance, run, csdp_seconds: result.map(|(seconds, _)| seconds) })
    }

    fn grade(&self) -> Grade {
        let is_beyond = |(bound, optimum): (f64, f64)| bound > optimum + TOLERANCE * optimum.abs().max(1.0);
        let has_false_bound = self.run.bound.zip(self.instance.objective).is_some_and(is_beyond);
        if has_false_bound { Grade::Wrong } else { Grade::of(&self.run, &self.instance, TOLERANCE) }
    }

    fn ratio(&self) -> Option<(String, Bounded)> {
        let ours = (self.grade() == Grade::Right).then_some(self.run.process_seconds);
        Some((self.instance.name.clone(), self.csdp_seconds?.over(ours)))
    }
}

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let with_csdp = peers::engage("CSDP", bench, part, install).is_some();
    let (mut sparse, mut sdplib) = (Vec::new(), Vec::new());
    for recipe in SPARSE.into_iter().filter(|recipe| bench.options.selects(&recipe.name())) {
        sparse.push(Trial::new(bench, recipe.write(bench)?.0, bench.options.cap, with_csdp)?);
    }
    for instance in instance::public("sdplib", bench, part)? {
        // CSDP reads only plain text.
        let file = bench.scratch.join(format!("{}.dat-s", instance.name));
        fs::write(&file, shell::read(Command::new("gzip").arg("-dcf").arg(&instance.file))? + "\n")?;
        let limit = if instance.is_optional { OPTIONAL_LIMIT } else { REQUIRED_LIMIT };
        sdplib.push(Trial::new(bench, Instance { file, ..instance }, limit, with_csdp)?);
    }
    if sparse.is_empty() && sdplib.is_empty() {
        return Ok(());
    }
    part.heading("Matrix inequalities");
    part.text(&format!(
        "{} On SDPLIB cutplane gets {} s for the problems with few variables or small blocks, and {} s for the others.",
        bench.options.peer_rule("CSDP", PATIENCE),
        REQUIRED_LIMIT.min(bench.options.cap).as_secs_f64(),
        OPTIONAL_LIMIT.min(bench.options.cap).as_secs_f64()
    ));
    part.table(&table(&sparse));
    part.folded("SDPLIB", &table(&sdplib));
    let ratios: Vec<_> = sparse.iter().chain(&sdplib).filter_map(Trial::ratio).collect();
    part.compare("Matrix inequalities against CSDP", "CSDP's time to cutplane's", &ratios);
    goals(&sparse, &sdplib, part);
    Ok(())
}

fn table(trials: &[Trial]) -> Table {
    let mut table = Table::new(&["instance", "cutplane, s", "status", "error", "oracle calls", "CSDP, s", "ratio"]);
    for trial @ Trial { instance, run, csdp_seconds } in trials {
        table.push([
            instance.name.clone(),
            figure(run.process_seconds),
            run.status.clone(),
            error(run.error(instance.objective)),
            run.oracle_calls.to_string(),
            or_absent(*csdp_seconds),
            or_absent(trial.ratio().map(|row| row.1)),
        ]);
    }
    table
}

fn goals(sparse: &[Trial], sdplib: &[Trial], part: &mut Part) {
    let ratios: Vec<Bounded> = sparse.iter().filter_map(Trial::ratio).map(|row| row.1).collect();
    if !ratios.is_empty() {
        let measured = listed(ratios.iter().map(|ratio| format!("{ratio}×")));
        part.goal(
            "10× CSDP's speed on sparse LMIs of order 2,000 or more",
            measured,
            Verdict::all_reaching(ratios, 10.0),
        );
    }
    if !sdplib.is_empty() {
        let count = |grade: Grade| sdplib.iter().filter(|trial| trial.grade() == grade).count();
        let required_are_right = sdplib.iter().all(|trial| trial.instance.is_optional || trial.grade() == Grade::Right);
        part.goal(
            format!("SDPLIB: the small problems right to {TOLERANCE:e}, and no wrong verdict or bound on any"),
            format!("{} of {} right, {} wrong", count(Grade::Right), sdplib.len(), count(Grade::Wrong)),
            Verdict::of(required_are_right && count(Grade::Wrong) == 0),
        );
    }
}

fn install() -> Result<((), String)> {
    system::ensure_installed(&[system::CSDP])?;
    // Without a file it prints its banner and its usage.
    let usage = Command::new("csdp").output()?.stdout;
    Ok((
        (),
        String::from_utf8_lossy(&usage)
            .lines()
            .find(|line| line.starts_with("CSDP"))
            .unwrap_or("CSDP")
            .trim()
            .to_owned(),
    ))
}

/// Runs CSDP at its defaults, and returns its time and its optimum, if it started. The whole process is timed, since
/// on a small problem all its lines can arrive at once.
fn csdp(file: &Path, limit: Duration) -> Result<Option<(Bounded, Option<f64>)>> {
    let mut command = Command::new("stdbuf");
    command.args(["-oL", "csdp"]).arg(file);
    let transcript = process::watch(command, Some(&Cue { ready: "CSDP", go: "", done: &[] }), limit)?;
    if transcript.solving_since.is_none() {
        return Ok(None);
    }
    if transcript.cut_off {
        return Ok(Some((Bounded::at_least(limit.as_secs_f64()), None)));
    }
    let objective =
        transcript.lines.iter().find_map(|line| line.text.strip_prefix("Dual objective value:")?.trim().parse().ok());
    Ok(Some((Bounded::exactly(transcript.seconds), objective)))
}
