//! `cutplane example`: from a name to a report.

use std::time::Instant;

use cutplane::examples::{self, Example};
use cutplane::{Status, solve};

use crate::console;
use crate::failure::Failure;
use crate::flags::{OutputArguments, SolverArguments};
use crate::interrupt::Interrupt;
use crate::limits::at_most;
use crate::oracle_report::{conclude, describe};
use crate::outputs::Outputs;
use crate::report::{OracleFigures, Reading, Report};
use crate::timed_oracle::TimedOracle;

pub(crate) const EXAMPLES: &str = "\
Examples:
  cutplane example
  cutplane example maxquad --plot maxquad.svg
  cutplane example l1-fit --n 100 --seed 7 --method level --json

Exit status: 0 for optimal; 1 for any other status; 2 for bad usage or a failed oracle.";

#[derive(clap::Args)]
pub(crate) struct ExampleArguments {
    /// The example [default: list them]
    pub name: Option<String>,

    /// Its size, where the list says that it is free
    #[arg(long, value_name = "N", requires = "name", allow_negative_numbers = true)]
    pub n: Option<usize>,

    /// Allow sizes up to this [default: 5000; 500 for a semi-infinite program, 1e6 for separable]
    #[arg(long, value_name = "N", requires = "name", value_parser = at_most(u32::MAX.into()))]
    pub max_dimension: Option<u64>,

    /// For tan: only the points 0, 1/POINTS, ..., 1 [default: the whole interval]
    #[arg(long, value_name = "POINTS", requires = "name", allow_negative_numbers = true)]
    pub grid: Option<usize>,

    /// The seed of a seeded family [default: 0]
    #[arg(long, value_name = "S", requires = "name", allow_negative_numbers = true)]
    pub seed: Option<u64>,

    #[command(flatten)]
    pub solver: SolverArguments,

    #[command(flatten)]
    pub output: OutputArguments,

    #[command(flatten)]
    pub limits: crate::limits::LimitArguments,
}

pub(crate) fn run(name: &str, arguments: &ExampleArguments) -> Result<Status, Failure> {
    let outputs = Outputs::check(&arguments.output, &[], arguments.solver.warm.input())?;
    let interrupt = Interrupt::watch()?;

    let (options, started) = (arguments.solver.options(), Instant::now());
    let most = arguments.max_dimension.map(|most| most as usize);
    let Example { problem, oracle, optimum, caveat, .. } =
        examples::build_up_to(most, name, arguments.n, arguments.seed.unwrap_or(0), arguments.grid)?;
    let warnings = Vec::from_iter(caveat.into_iter().chain(options.ignored().map(|warning| warning.to_string())));
    warnings.iter().for_each(console::warn);
    let reading = Reading { time: started.elapsed(), model: Some(describe(name, &problem)), warnings };

    // The examples are oracles, so nothing else tells those of one size apart.
    let grid = arguments.grid.map(|steps| format!(" on a grid of {steps}")).unwrap_or_default();
    let label = format!("{name}{grid} with seed {}", arguments.seed.unwrap_or(0));
    let options = arguments.solver.warm.for_oracle(options, arguments.limits.limits())?.with_checkpoint_label(&label);
    let options = outputs.observing(options.with_interrupt(interrupt.flag()));
    let (mut oracle, started) = (TimedOracle::new(oracle), Instant::now());
    let result = solve(&problem, &mut oracle, &options);
    conclude(name, result, &outputs, |outcome| {
        let oracle_seconds = oracle.time.as_secs_f64();
        let figures = OracleFigures { oracle_seconds, residual: outcome.residual, sense: problem.sense(), optimum };
        Report::of_oracle(reading, outcome, figures, started.elapsed())
    })
}
