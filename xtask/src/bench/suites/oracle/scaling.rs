//! The cost of a call under `auto`, with many variables and with many components.

use std::time::Duration;

use anyhow::Result;

use super::trial::{Limits, Trial};
use crate::bench::Bench;
use crate::bench::table::figure;

const WIDE_EXAMPLES: [&str; 2] = ["max-affine", "chained-lq"];
const WIDE_LIMITS: Limits = Limits { calls: 300, time: Duration::from_secs(30) };
const COMPONENTS: [u32; 3] = [100, 1_000, 10_000];
const COMPONENT_LIMITS: Limits = Limits { calls: 1_000, time: Duration::from_secs(20) };

pub fn lines(bench: &Bench) -> Result<Vec<String>> {
    let wide = WIDE_EXAMPLES.into_iter().filter(|example| bench.options.selects(example));
    let components = bench.options.selects("separable").then(|| many_components(bench));
    wide.map(|example| many_variables(bench, example)).chain(components).collect()
}

fn many_variables(bench: &Bench, example: &str) -> Result<String> {
    let trial = Trial::run(bench, example, &["--n", "1000"], WIDE_LIMITS)?;
    let (overhead, calls) = (figure(trial.overhead_milliseconds()), trial.calls);
    Ok(format!("A call's overhead at dimension 1,000: {overhead} ms ({example}, the first {calls} calls)."))
}

fn many_components(bench: &Bench) -> Result<String> {
    let measure = |count: u32| {
        let trial = Trial::run(bench, "separable", &["--n", &count.to_string()], COMPONENT_LIMITS)?;
        let [total, each] = [1.0, f64::from(count)].map(|share| trial.marked(figure(1e3 * trial.seconds / share)));
        Ok(format!("{count} in {total} ms and {} calls, or {each} ms each", trial.calls))
    };
    Ok(format!("Components: {}.", COMPONENTS.map(measure).into_iter().collect::<Result<Vec<_>>>()?.join("; ")))
}
