//! The cost of a call under `auto`, with many variables and with many components.

use std::time::Duration;

use anyhow::Result;

use super::trial::{Limits, Trial};
use crate::bench::Bench;
use crate::bench::report::{Part, Table, Verdict, figure};
use crate::bench::statistics::most;

const WIDE_EXAMPLES: [&str; 2] = ["max-affine", "chained-lq"];
const WIDE_LIMITS: Limits = Limits { calls: 300, time: Duration::from_secs(30) };
const COMPONENTS: [u32; 3] = [100, 1_000, 10_000];
const COMPONENT_LIMITS: Limits = Limits { calls: 1_000, time: Duration::from_secs(20) };

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let mut table = Table::new(&["example", "variables or components", "calls", "ms", "ms a call, without the oracle"]);
    let mut measure = |example: &str, size: u32, limits: Limits| -> Result<Trial> {
        let trial = Trial::run(bench, example, &["--n", &size.to_string()], limits)?;
        let [time, overhead] = [1e3 * trial.seconds, trial.overhead_milliseconds()].map(figure);
        table.push([example.to_owned(), size.to_string(), trial.marked(trial.calls.to_string()), time, overhead]);
        Ok(trial)
    };
    let wide = WIDE_EXAMPLES.into_iter().filter(|example| bench.options.selects(example));
    let wide = wide.map(|example| measure(example, 1_000, WIDE_LIMITS)).collect::<Result<Vec<_>>>()?;
    if !wide.is_empty() {
        let cost = most(wide.iter().map(Trial::overhead_milliseconds));
        let claim = format!("At dimension 1,000, under 100 ms over the first {} calls", WIDE_LIMITS.calls);
        part.goal(claim, format!("at most {} ms", figure(cost)), Verdict::of(cost < 100.0));
    }
    if bench.options.selects("separable") {
        let [few, some, many] = COMPONENTS.map(|count| measure("separable", count, COMPONENT_LIMITS));
        let (few, _, many) = (few?, some?, many?);
        let (growth, linear) = (many.seconds / few.seconds, f64::from(COMPONENTS[2] / COMPONENTS[0]));
        part.goal(
            "10,000 components cost no more than linear time",
            format!("{}× the time of 100", figure(growth)),
            Verdict::of(many.is_solved() && growth <= linear),
        );
    }
    if !table.is_empty() {
        part.heading("Many variables, and many components");
        part.table(&table);
    }
    Ok(())
}
