//! Every public instance: our time, error and oracle calls, beside the calls of Kelley's method.

use anyhow::Result;

use super::{KELLEY_PATIENCE, TOLERANCE, calls_cell, kelley};
use crate::bench::Bench;
use crate::bench::bounded::Bounded;
use crate::bench::instance::{self, Instance, Recipe};
use crate::bench::ours::{self, Run};
use crate::bench::report::{Part, Profile, Table, Verdict, figure, or_absent};
use crate::bench::statistics::{geometric_mean, most};

/// Each collection, and the flags that its files need.
const FAMILIES: [(&str, &[&str]); 5] = [
    ("smps", &[]),
    ("traffic", &[]),
    ("tsplib", &[]),
    ("cutting-stock", &["--format", "cutting-stock"]),
    ("gap", &["--format", "gap"]),
];
/// What is solved when the public instances are absent.
const STAND_INS: [Recipe; 4] =
    [Recipe::Roads(80, 200), Recipe::Roads(300, 600), Recipe::Blocks(50, 10), Recipe::Blocks(200, 30)];
const GOAL_SECONDS: f64 = 120.0;

struct Trial {
    instance: Instance,
    ours: Run,
    kelley: Option<Run>,
}

impl Trial {
    fn new(bench: &Bench, instance: Instance, flags: &[String]) -> Result<Self> {
        let ours = ours::solve(bench, &instance.file, flags)?;
        Ok(Self { kelley: kelley(bench, &instance.file, flags, &ours)?, ours, instance })
    }

    fn family(&self) -> &'static str {
        self.instance.collection.unwrap_or("generated")
    }

    /// The calls of a run that is right.
    fn calls(&self, run: &Run) -> Option<f64> {
        run.seconds_if_right(self.instance.objective, TOLERANCE).map(|_| run.oracle_calls as f64)
    }

    /// A figure of Kelley's run, which is a lower bound if that stopped short.
    fn kelleys(&self, of: fn(&Run) -> f64) -> Option<Bounded> {
        self.kelley.as_ref().map(|run| Bounded { value: of(run), is_lower_bound: run.optimum().is_none() })
    }

    /// Kelley's calls over ours.
    fn ratio(&self) -> Option<Bounded> {
        Some(self.kelleys(|run| run.oracle_calls as f64)?.over(self.calls(&self.ours)))
    }
}

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let mut trials = Vec::new();
    for (family, flags) in FAMILIES {
        for instance in instance::public(family, bench, part)? {
            trials.push(Trial::new(bench, instance, &ours::with(&[], flags))?);
        }
    }
    if !FAMILIES.iter().any(|(family, _)| instance::is_present(family)) {
        for recipe in STAND_INS.into_iter().filter(|recipe| bench.options.selects(&recipe.name())) {
            let (instance, flags) = recipe.write(bench)?;
            trials.push(Trial::new(bench, instance, &flags)?);
        }
    }
    if !trials.is_empty() {
        part.heading("Against Kelley's method");
        part.text(&bench.options.peer_rule("Kelley's method", KELLEY_PATIENCE));
        report(&trials, part);
        goals(&trials, part);
    }
    Ok(())
}

fn report(trials: &[Trial], part: &mut Part) {
    let titles =
        ["family", "right", "mean time, s", "longest, s", "mean calls", "Kelley finished", "its calls over ours"];
    let mut families = Table::new(&titles);
    for family in trials.chunk_by(|a, b| a.family() == b.family()) {
        families.push(summary(family[0].family(), family));
    }
    families.push(summary("all", trials));
    part.table(&families);

    let mut costs = vec![("cutplane".to_owned(), trials.iter().map(|trial| trial.calls(&trial.ours)).collect())];
    if trials.iter().any(|trial| trial.kelley.is_some()) {
        costs.push(("Kelley".to_owned(), trials.iter().map(|trial| trial.calls(trial.kelley.as_ref()?)).collect()));
    }
    part.profile("decomposition", "Oracle calls on the decompositions", &Profile::new(costs));

    let mut table = Table::new(&["instance", "time, s", "error", "calls", "Kelley's calls", "its time, s", "ratio"]);
    for trial in trials {
        table.push([
            trial.instance.name.clone(),
            figure(trial.ours.solve_seconds),
            trial.ours.error_cell(trial.instance.objective),
            calls_cell(&trial.ours),
            or_absent(trial.kelley.as_ref().map(calls_cell)),
            or_absent(trial.kelleys(|run| run.solve_seconds)),
            or_absent(trial.ratio()),
        ]);
    }
    part.folded("Every instance", &table);
    let ratios: Vec<_> =
        trials.iter().filter_map(|trial| Some((trial.instance.name.clone(), trial.ratio()?))).collect();
    part.compare("Decompositions against Kelley's calls", "Kelley's calls to cutplane's", &ratios);
}

fn summary(name: &str, trials: &[Trial]) -> [String; 7] {
    let right = || trials.iter().filter(|trial| trial.calls(&trial.ours).is_some());
    let mean = |of: fn(&Run) -> f64| or_absent(geometric_mean(right().map(|trial| of(&trial.ours))).map(figure));
    let finished = trials.iter().filter_map(|trial| trial.kelley.as_ref()?.optimum()).count();
    [
        name.to_owned(),
        format!("{}/{}", right().count(), trials.len()),
        mean(|run| run.solve_seconds),
        figure(most(trials.iter().map(|trial| trial.ours.solve_seconds))),
        mean(|run| run.oracle_calls as f64),
        format!("{finished}/{}", trials.iter().filter(|trial| trial.kelley.is_some()).count()),
        or_absent(Bounded::mean(trials.iter().filter_map(Trial::ratio))),
    ]
}

fn goals(trials: &[Trial], part: &mut Part) {
    if trials.iter().all(|trial| trial.instance.objective.is_some()) {
        let right = trials.iter().filter(|trial| trial.calls(&trial.ours).is_some()).count();
        let longest = most(trials.iter().map(|trial| trial.ours.read_seconds + trial.ours.solve_seconds));
        part.goal(
            format!("Every public file right to {TOLERANCE:e}, each within two minutes"),
            format!("{right} of {}, within {} s", trials.len(), figure(longest)),
            Verdict::of(right == trials.len() && longest <= GOAL_SECONDS),
        );
    }
    if let Some(mean) = Bounded::mean(trials.iter().filter_map(Trial::ratio)) {
        let claim = "Kelley's method needs twice the oracle calls, in the geometric mean";
        part.goal(claim, format!("{mean}×"), Verdict::reaching(mean, 2.0));
    }
    let mean = |family: &[Trial]| Some((family[0].family(), Bounded::mean(family.iter().filter_map(Trial::ratio))?));
    let means = Vec::from_iter(trials.chunk_by(|a, b| a.family() == b.family()).filter_map(mean));
    if !means.is_empty() {
        part.goal(
            "On each family alone, Kelley's method needs at least as many calls",
            Vec::from_iter(means.iter().map(|(family, mean)| format!("{family} {mean}×"))).join(", "),
            Verdict::all_reaching(means.iter().map(|family| family.1), 1.0),
        );
    }
}
