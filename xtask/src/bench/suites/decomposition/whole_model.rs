//! Stochastic and block-angular programs, against HiGHS on the model that is not decomposed.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::TOLERANCE;
use crate::bench::Bench;
use crate::bench::bounded::Bounded;
use crate::bench::instance::{self, Recipe};
use crate::bench::options::Patience;
use crate::bench::ours::{self, Run};
use crate::bench::peers::{self, Algorithms};
use crate::bench::programs::Program;
use crate::bench::race::{self, RaceResult, Rival};
use crate::bench::report::{Part, Table, Verdict, figure, or_absent};
use crate::workspace;

/// A name, a file of the collection `smps`, and the size of its sample if it needs one.
const STOCHASTIC: [(&str, &str, Option<&str>); 6] = [
    ("env_1200", "env_1200.cor", None),
    ("lands3 × 1000", "large/lands3.cor", Some("1000")),
    ("lands3 × 20000", "large/lands3.cor", Some("20000")),
    ("storm × 1000", "large/storm.cor", Some("1000")),
    ("20term × 1000", "large/20term.cor", Some("1000")),
    ("ssn × 1000", "large/ssn.cor", Some("1000")),
];
const MILLION: (&str, &str) = ("lands3 whole", "large/lands3.cor");
const BLOCK_ANGULAR: [Recipe; 2] = [Recipe::Blocks(500, 20), Recipe::Blocks(4_000, 50)];
const PATIENCE: Patience = Patience { least: 5.0, most: 20.0 };

struct Trial {
    name: String,
    run: Run,
    highs: RaceResult,
    kelley: Option<Run>,
}

impl Trial {
    /// Solves `file` by our method and by Kelley's, and races `highs` on the `whole` model.
    fn new(
        bench: &Bench,
        name: &str,
        (file, flags): (&Path, &[String]),
        highs: &mut Algorithms,
        whole: &Path,
    ) -> Result<Self> {
        let run = ours::solve(bench, file, flags)?;
        let kelley = super::kelley(bench, file, flags, &run)?;
        let limit = bench.options.peer_limit(PATIENCE, run.solve_seconds);
        let highs = race::run(highs, whole, None, run.optimum(), limit, bench.options.repeats)?;
        Ok(Self { name: name.to_owned(), run, highs, kelley })
    }

    fn ratio(&self) -> Option<Bounded> {
        Some(self.highs.rival.as_ref()?.seconds().over(self.run.seconds_if_right(self.highs.reference, TOLERANCE)))
    }
}

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let (mut highs, smps) = (peers::highs(bench, part), workspace::data().join("smps"));
    let is_chosen = |name: &str| instance::is_present("smps") && bench.options.selects(name);
    let mut trials = Vec::new();
    for (name, file, samples) in STOCHASTIC.into_iter().filter(|case| is_chosen(case.0)) {
        let flags: Vec<String> = samples.iter().map(|count| format!("--samples={count}")).collect();
        let whole = extensive_form(bench, &smps.join(file), samples)?;
        trials.push(Trial::new(bench, name, (&smps.join(file), &flags), &mut highs, &whole)?);
        fs::remove_file(whole)?;
    }
    let speed_ups: Vec<Bounded> = trials.iter().filter_map(Trial::ratio).collect();
    if let Some(mean) = Bounded::mean(speed_ups.iter().copied()) {
        let solved = speed_ups.iter().filter(|&&ratio| ratio != Bounded::UNSOLVED).count();
        part.goal(
            "At 1,000 scenarios or more, 5× HiGHS's best in the geometric mean",
            format!("{mean}× over {solved} of {} models", trials.len()),
            Verdict::reaching(mean, 5.0).max(Verdict::of(solved == speed_ups.len())),
        );
    }
    for recipe in BLOCK_ANGULAR.into_iter().filter(|recipe| bench.options.selects(&recipe.name())) {
        let (instance, flags) = recipe.write(bench)?;
        trials.push(Trial::new(bench, &instance.name, (&instance.file, &flags), &mut highs, &instance.file)?);
    }
    if !trials.is_empty() {
        part.heading("Against HiGHS on the whole model");
        part.text(&bench.options.peer_rule("Each of HiGHS's algorithms", PATIENCE));
        report(&trials, part);
    }
    if is_chosen(MILLION.0) {
        report_million(&ours::solve(bench, &smps.join(MILLION.1), &[])?, part);
    }
    Ok(())
}

fn extensive_form(bench: &Bench, core: &Path, samples: Option<&str>) -> Result<PathBuf> {
    let mps = bench.scratch.join("extensive.mps");
    let mut command = Command::new(bench.programs.path(Program::ExtensiveForm)?);
    let status = command.arg(core).args(samples).stdout(File::create(&mps)?).status()?;
    ensure!(status.success(), "the extensive form of {} could not be written", core.display());
    Ok(mps)
}

fn report(trials: &[Trial], part: &mut Part) {
    let mut table = Table::new(&[
        "instance",
        "cutplane, s",
        "MB",
        "error",
        "calls",
        "Kelley's",
        "HiGHS's best",
        "its time, s",
        "ratio",
    ]);
    for trial @ Trial { name, run, highs, kelley } in trials {
        table.push([
            name.clone(),
            figure(run.solve_seconds),
            figure(run.megabytes),
            run.error_cell(highs.reference),
            super::calls_cell(run),
            or_absent(kelley.as_ref().map(super::calls_cell)),
            or_absent(highs.rival.as_ref().map(Rival::name)),
            or_absent(highs.rival.as_ref().map(Rival::seconds)),
            or_absent(trial.ratio()),
        ]);
    }
    part.table(&table);
    let ratios: Vec<_> = trials.iter().filter_map(|trial| Some((trial.name.clone(), trial.ratio()?))).collect();
    part.compare("Decompositions against HiGHS on the whole model", "HiGHS's time to cutplane's", &ratios);
}

fn report_million(run: &Run, part: &mut Part) {
    let (seconds, objective) = (run.read_seconds + run.solve_seconds, run.objective.map(|value| format!("{value:.4}")));
    let cost = format!("{} s and {} MB", figure(seconds), figure(run.megabytes));
    part.heading("A million scenarios");
    part.text(&format!(
        "All of LandS ends `{}` at {}, after {} calls, {cost}, reading included. Linderoth, Shapiro and Wright estimate \
         225.624 ± 0.005 by sampling.",
        run.status,
        or_absent(objective),
        run.oracle_calls
    ));
    let is_met = run.optimum().is_some() && seconds < 60.0 && run.megabytes < 1_000.0;
    let measured = if run.optimum().is_some() { cost } else { run.status.clone() };
    part.goal("A million scenarios of LandS in under a minute and 1 GB", measured, Verdict::of(is_met));
}
