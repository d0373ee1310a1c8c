//! Warm solves against cold ones, after a small change of costs or one branching bound.

use std::ffi::OsString;
use std::process::Command;

use anyhow::{Context, Result};

use super::oracle::Listing;
use crate::bench::Bench;
use crate::bench::instance::{self, Instance};
use crate::bench::statistics::{geometric_mean, relative_error};
use crate::bench::table::{Table, figure};
use crate::shell;

/// The program among the command's examples that changes a model and solves it both ways.
const PROGRAM: &str = "warm_starts";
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

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n## Warm starts");
    println!(
        "\nEach cost changes by up to 1%, or the most fractional variable is bounded from either side. The figures are \
         geometric means of the warm solve's work over the cold one's, wherever the cold one reached a verdict."
    );
    let program = bench.product.build_example(&bench.options.profile, PROGRAM)?;
    let files = |collections: &[&'static str]| -> Result<Vec<(String, OsString)>> {
        let found =
            collections.iter().map(|name| instance::public(name, &bench.options)).collect::<Result<Vec<_>>>()?;
        let is_small = |instance: &Instance| match instance.size {
            Some((rows, _)) => rows <= MOST_ROWS,
            None => instance.file.metadata().is_ok_and(|file| file.len() <= MOST_BYTES),
        };
        Ok(found.into_iter().flatten().flatten().filter(is_small).map(|one| (one.name, one.file.into())).collect())
    };
    let examples = Listing::read(bench)?.examples.into_iter().filter(|(name, _)| bench.options.selects(name));
    let examples = examples.map(|(name, _)| (name.clone(), name.into())).collect();
    let groups = [("wide LPs", files(&["orlib", "wide"])?), ("Netlib", files(&["netlib"])?), ("oracles", examples)];

    let (mut table, mut all) = (Table::new(&["models", "change", "solves", "oracle calls", "factorisations"]), vec![]);
    for (group, models) in groups {
        let mut pairs = Vec::new();
        for (name, argument) in models {
            eprintln!("{name}");
            let text = shell::read(Command::new(&program).arg(argument))?;
            let parsed = text.lines().map(|line| Pair::parse(&name, line)).collect::<Option<Vec<_>>>();
            pairs.extend(parsed.with_context(|| format!("cannot read \"{text}\""))?);
        }
        summarise(&mut table, group, &pairs);
        all.append(&mut pairs);
    }
    summarise(&mut table, "all", &all);
    println!("\n{table}");
    let names = |is_listed: fn(&Pair) -> bool| {
        let names: Vec<_> =
            all.iter().filter(|pair| is_listed(pair)).map(|p| format!("{} ({})", p.name, p.change)).collect();
        if names.is_empty() { "none".to_owned() } else { names.join(", ") }
    };
    println!("- No verdict from the cold solve: {}.", names(|pair| !pair.cold.has_verdict()));
    println!("- Another answer from the warm solve: {}.", names(|pair| pair.cold.has_verdict() && !pair.agrees()));
    Ok(())
}

fn summarise(table: &mut Table, group: &str, pairs: &[Pair]) {
    for (change, is_costs) in [("costs", true), ("branch", false)] {
        let chosen = || pairs.iter().filter(|pair| pair.cold.has_verdict() && (pair.change == "costs") == is_costs);
        let mean = |work: fn(&Solve) -> f64| {
            let ratios = chosen().map(|pair| work(&pair.warm).max(1.0) / work(&pair.cold).max(1.0));
            figure(geometric_mean(ratios).unwrap_or(f64::NAN))
        };
        let count = chosen().count().to_string();
        table.push([group.into(), change.into(), count, mean(|solve| solve.calls), mean(|solve| solve.factorizations)]);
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

    fn agrees(&self) -> bool {
        let is_close = relative_error(self.warm.objective, self.cold.objective) <= AGREEMENT;
        self.warm.status == self.cold.status && (is_close || self.cold.status != "optimal")
    }
}
