//! `cutplane example`: from a name to a report.

use std::time::Instant;

use cutplane::examples::{self, Example};
use cutplane::{Status, solve};

use crate::arguments::ExampleArguments;
use crate::console;
use crate::failure::Failure;
use crate::interrupt::Interrupt;
use crate::oracle_report::{conclude, describe};
use crate::outputs::Outputs;
use crate::report::{OracleFigures, Reading, Report};
use crate::timed_oracle::TimedOracle;

pub(crate) fn run(name: &str, arguments: &ExampleArguments) -> Result<Status, Failure> {
    let outputs = Outputs::check(&arguments.output, &[], arguments.solver.warm.input())?;
    let interrupt = Interrupt::watch()?;

    let (options, started) = (arguments.solver.options(), Instant::now());
    let most = arguments.max_dimension.map(|most| most as usize);
    let Example { problem, oracle, optimum, caveat, .. } =
        examples::build_up_to(most, name, arguments.n, arguments.seed.unwrap_or(0), arguments.grid)?;
    caveat.iter().for_each(|caveat| console::tell(&format!("warning: {caveat}")));
    let warnings = Vec::from_iter(caveat);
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
