//! Netlib's LPs: a test of robustness, with `cutplane verify` as the judge and Clp as the yardstick.

use std::fs;

use anyhow::Result;

use crate::bench::bounded::Bounded;
use crate::bench::grade::Grade;
use crate::bench::instance::{self, Instance};
use crate::bench::options::Patience;
use crate::bench::ours::{self, Run};
use crate::bench::race::{self, Rival};
use crate::bench::report::{Part, Table, Verdict, escape, figure, listed, or_absent};
use crate::bench::{Bench, peers};
use crate::setup::python::Python;

/// The relative error up to which an optimum counts as right.
const TOLERANCE: f64 = 1e-6;
const COLLECTIONS: [&str; 2] = ["netlib", "netlib-infeasible"];
const PATIENCE: Patience = Patience { least: 2.0, most: 15.0 };

struct Trial {
    instance: Instance,
    run: Run,
    grade: Grade,
    is_verified: bool,
    clp: Option<Rival>,
}

impl Trial {
    fn ratio(&self) -> Option<Bounded> {
        Some(self.clp.as_ref()?.seconds().over((self.grade == Grade::Right).then_some(self.run.solve_seconds)))
    }
}

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let mut trials = Vec::new();
    for collection in COLLECTIONS {
        for instance in instance::public(collection, bench, part)? {
            trials.push(solve_and_verify(bench, instance)?);
        }
    }
    if !trials.is_empty() {
        race_clp(bench, part, &mut trials)?;
        report(&trials, part);
    }
    Ok(())
}

fn solve_and_verify(bench: &Bench, instance: Instance) -> Result<Trial> {
    let solution = bench.scratch.join("solution.json");
    // A run that writes none must not be judged by its predecessor's.
    fs::write(&solution, "")?;
    let run = ours::solve(bench, &instance.file, &[format!("--solution={}", solution.display())])?;
    let mut verify = bench.cutplane();
    verify.arg("verify").args([&instance.file, &solution]).arg("--json");
    let is_verified =
        run.has_verdict() && ours::report_of(verify, bench.options.cap, &instance.name)?.0["accepted"] == true;
    Ok(Trial { grade: Grade::of(&run, &instance, TOLERANCE), instance, run, is_verified, clp: None })
}

fn race_clp(bench: &Bench, part: &mut Part, trials: &mut [Trial]) -> Result<()> {
    let mut clp = peers::clp(bench, part);
    clp.retain(|algorithm| algorithm.name() == "Clp default");
    if clp.is_empty() {
        return Ok(());
    }
    let python = Python::prepare()?;
    for Trial { instance, run, clp: rival, .. } in trials.iter_mut().filter(|one| one.instance.status == "optimal") {
        let (file, limit) =
            (peers::as_mps(instance, &python, bench)?, bench.options.peer_limit(PATIENCE, run.solve_seconds));
        *rival = race::run(&mut clp, &file, instance.objective, None, limit, bench.options.repeats)?.rival;
    }
    part.text(&bench.options.peer_rule("Clp", PATIENCE));
    Ok(())
}

fn report(trials: &[Trial], part: &mut Part) {
    let titles =
        ["collection", "instances", "right", "verified", "time in all, s", "the slowest", "Clp's time over cutplane's"];
    let mut summary = Table::new(&titles);
    for collection in COLLECTIONS {
        let own: Vec<&Trial> = trials.iter().filter(|trial| trial.instance.collection == Some(collection)).collect();
        let Some(slowest) = own.iter().max_by(|a, b| a.run.solve_seconds.total_cmp(&b.run.solve_seconds)) else {
            continue;
        };
        let right = own.iter().filter(|trial| trial.grade == Grade::Right).count();
        let verified = own.iter().filter(|trial| trial.is_verified).count();
        summary.push([
            collection.to_owned(),
            own.len().to_string(),
            right.to_string(),
            verified.to_string(),
            figure(own.iter().map(|trial| trial.run.solve_seconds).sum()),
            format!("{}, {} s", slowest.instance.name, figure(slowest.run.solve_seconds)),
            or_absent(Bounded::mean(own.iter().filter_map(|trial| trial.ratio()))),
        ]);
        part.goal(
            format!("All of {collection} right, and each solution accepted by verify"),
            format!("{right} right and {verified} accepted of {}", own.len()),
            Verdict::of(right.min(verified) == own.len()),
        );
    }
    part.table(&summary);
    let names = |keep: fn(&Trial) -> bool| escape(&listed(trials.iter().filter(|t| keep(t)).map(|t| &t.instance.name)));
    part.text(&format!(
        "Wrong: {}. Without a verdict: {}. Rejected by `verify`: {}.",
        names(|trial| trial.grade == Grade::Wrong),
        names(|trial| trial.grade == Grade::NoVerdict),
        names(|trial| trial.run.has_verdict() && !trial.is_verified)
    ));

    let mut table = Table::new(&["instance", "cutplane, s", "error", "factorisations", "Clp, s", "ratio"]);
    for trial @ Trial { instance, run, clp, .. } in trials {
        table.push([
            instance.name.clone(),
            figure(run.solve_seconds),
            run.error_cell(instance.objective),
            run.factorizations.to_string(),
            or_absent(clp.as_ref().map(Rival::seconds)),
            or_absent(trial.ratio()),
        ]);
    }
    part.folded("Every instance", &table);
    let ratios: Vec<_> =
        trials.iter().filter_map(|trial| Some((trial.instance.name.clone(), trial.ratio()?))).collect();
    part.compare("Netlib against Clp", "Clp's time to cutplane's", &ratios);
}
