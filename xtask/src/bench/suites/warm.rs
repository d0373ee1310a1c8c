//! Warm solves against cold ones, after a small change of costs or one branching bound.

use std::ffi::OsString;
use std::process::Command;

use anyhow::{Context, Result};
use cutplane_benches::CrewShape;

use super::oracle::Listing;
use crate::bench::Bench;
use crate::bench::bounded::Bounded;
use crate::bench::instance::{self, Instance};
use crate::bench::programs::Program;
use crate::bench::report::{Part, Table, Verdict, escape, figure, listed};
use crate::bench::statistics::{geometric_mean, relative_error};
use crate::shell;

/// The wide LP that is solved when the public ones are absent.
const STAND_IN: CrewShape = CrewShape::partition(70, 10_000);
/// To keep the suite short, models with more rows are left out, or with larger files if their rows are not listed.
const MOST_ROWS: usize = 1200;
const MOST_BYTES: u64 = 50_000;
/// The two optima must agree to this, which is twice the tolerance for oracles.
const AGREEMENT: f64 = 2e-6;

/// One solve of a changed model.
struct Solve {
    status: String,
    objective: f64,
    calls: f64,
    factorizations: f64,
}

/// The cold and the warm solve after one change.
struct Pair {
    name: String,
    change: String,
    cold: Solve,
    warm: Solve,
}

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let mut wide = small_files(bench, part, &["orlib", "wide"])?;
    if !instance::is_present("orlib") && bench.options.selects(&STAND_IN.name()) {
        wide.push((STAND_IN.name(), instance::crew(STAND_IN, bench)?.file.into()));
    }
    let examples = Listing::read(bench)?.examples.into_iter().filter(|(name, _)| bench.options.selects(name));
    let examples = examples.map(|(name, _)| (name.clone(), name.into())).collect();
    let groups = [("wide LPs", wide), ("Netlib", small_files(bench, part, &["netlib"])?), ("oracles", examples)];

    let (mut table, mut all) = (Table::new(&["models", "change", "solves", "oracle calls", "factorisations"]), vec![]);
    let mut refused = Vec::new();
    for (group, models) in groups {
        let mut pairs = Vec::new();
        for (name, argument) in models {
            eprintln!("{name}");
            match shell::read(Command::new(bench.programs.path(Program::WarmStarts)?).arg(argument)) {
                Ok(text) => {
                    let parsed = text.lines().map(|line| Pair::parse(&name, line)).collect::<Option<Vec<_>>>();
                    pairs.extend(parsed.with_context(|| format!("cannot read \"{text}\""))?);
                }
                Err(error) => {
                    eprintln!("{error:#}");
                    refused.push(name);
                }
            }
        }
        summarise(&mut table, group, &pairs);
        all.append(&mut pairs);
    }
    if all.is_empty() && refused.is_empty() {
        return Ok(());
    }
    summarise(&mut table, "all", &all);
    part.text(&format!(
        "LPs of over {MOST_ROWS} rows are left out, or of over {MOST_BYTES} bytes if no rows are listed."
    ));
    part.table(&table);
    report(&all, &refused, part);
    Ok(())
}

fn small_files(bench: &Bench, part: &mut Part, collections: &[&'static str]) -> Result<Vec<(String, OsString)>> {
    let found = collections.iter().map(|name| instance::public(name, bench, part)).collect::<Result<Vec<_>>>()?;
    let is_small = |instance: &Instance| match instance.size {
        Some((rows, _)) => rows <= MOST_ROWS,
        None => instance.file.metadata().is_ok_and(|file| file.len() <= MOST_BYTES),
    };
    Ok(found.into_iter().flatten().filter(is_small).map(|one| (one.name, one.file.into())).collect())
}

/// The number of solves after one kind of change, and the means of warm over cold calls and factorisations.
fn means(pairs: &[Pair], change: &str) -> Option<(usize, [f64; 2])> {
    let is_chosen = |pair: &&Pair| pair.cold.has_verdict() && (pair.change == "costs") == (change == "costs");
    let mean = |which: usize| geometric_mean(pairs.iter().filter(is_chosen).map(|pair| pair.shares()[which]));
    Some((pairs.iter().filter(is_chosen).count(), [mean(0)?, mean(1)?]))
}

fn summarise(table: &mut Table, group: &str, pairs: &[Pair]) {
    for change in ["costs", "a branch"] {
        if let Some((count, [calls, factorizations])) = means(pairs, change) {
            table.push([group.into(), change.into(), count.to_string(), figure(calls), figure(factorizations)]);
        }
    }
}

fn report(pairs: &[Pair], refused: &[String], part: &mut Part) {
    let judged = || pairs.iter().filter(|pair| pair.cold.has_verdict());
    part.text(&escape(&format!(
        "No verdict from the cold solve: {}. Another answer from the warm solve: {}. Ended in an error: {}.",
        listed(pairs.iter().filter(|pair| !pair.cold.has_verdict()).map(Pair::title)),
        listed(judged().filter(|pair| !pair.agrees()).map(Pair::title)),
        listed(refused)
    )));
    let ratio = |pair: &Pair| Bounded::exactly(1.0).over(pair.agrees().then(|| pair.shares()[1]));
    let ratios: Vec<_> = judged().map(|pair| (pair.title(), ratio(pair))).collect();
    part.compare("Warm solves against cold ones", "cold factorisations to warm ones", &ratios);
    for (change, claim) in [("costs", "After a 1% change of costs"), ("a branch", "After one branching bound")] {
        if let Some((_, [calls, factorizations])) = means(pairs, change) {
            part.goal(
                format!("{claim}, a warm solve takes half the calls or factorisations"),
                format!("{} of the calls, {} of the factorisations", figure(calls), figure(factorizations)),
                Verdict::of(calls.min(factorizations) <= 0.5),
            );
        }
    }
}

impl Solve {
    fn parse(fields: &[&str]) -> Option<Self> {
        let [status, objective, calls, factorizations] = fields else { return None };
        let [objective, calls, factorizations] = [objective, calls, factorizations].map(|field| field.parse().ok());
        Some(Self { status: (*status).into(), objective: objective?, calls: calls?, factorizations: factorizations? })
    }

    fn has_verdict(&self) -> bool {
        ["optimal", "infeasible", "unbounded"].contains(&self.status.as_str())
    }
}

impl Pair {
    fn parse(name: &str, line: &str) -> Option<Self> {
        let fields: Vec<&str> = line.split('\t').collect();
        let (cold, warm) = (Solve::parse(fields.get(2..6)?)?, Solve::parse(fields.get(6..)?)?);
        Some(Self { name: name.into(), change: fields[1].into(), cold, warm })
    }

    fn title(&self) -> String {
        format!("{} {}", self.name, self.change)
    }

    /// The warm solve's calls and factorisations over the cold one's.
    fn shares(&self) -> [f64; 2] {
        let work = [(self.warm.calls, self.cold.calls), (self.warm.factorizations, self.cold.factorizations)];
        work.map(|(warm, cold)| warm.max(1.0) / cold.max(1.0))
    }

    fn agrees(&self) -> bool {
        let is_close = relative_error(self.warm.objective, self.cold.objective) <= AGREEMENT;
        self.warm.status == self.cold.status && (is_close || self.cold.status != "optimal")
    }
}
