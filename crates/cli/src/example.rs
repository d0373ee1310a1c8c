//! `cutplane example`: from a name to a report.

use std::time::Instant;

use cutplane::examples::{self, Example};
use cutplane::formats::write_outcome;
use cutplane::{Outcome, Problem, Sense, SolveError, Status, solve};

use crate::arguments::ExampleArguments;
use crate::console;
use crate::failure::Failure;
use crate::interrupt::Interrupt;
use crate::outputs::Outputs;
use crate::report::{OracleFigures, Reading, Report, counts};
use crate::timed_oracle::TimedOracle;

pub(crate) fn run(name: &str, arguments: &ExampleArguments) -> Result<Status, Failure> {
    let outputs = Outputs::check(&arguments.output, None)?;
    let interrupt = Interrupt::watch()?;

    let started = Instant::now();
    let Example { problem, oracle, optimum, caveat, .. } = match arguments.grid {
        Some(steps) => examples::build_on_grid(name, arguments.n, steps)?,
        None => examples::build(name, arguments.n, arguments.seed.unwrap_or(0))?,
    };
    caveat.iter().for_each(|caveat| console::tell(&format!("warning: {caveat}")));
    let warnings = Vec::from_iter(caveat);
    let reading = Reading { time: started.elapsed(), model: Some(describe(name, &problem)), warnings };

    let options = arguments.solver.warm.for_oracle(arguments.options())?;
    let options = outputs.observing(options.with_interrupt(interrupt.flag()));
    let (mut oracle, started) = (TimedOracle::new(oracle), Instant::now());
    let result = solve(&problem, &mut oracle, &options);
    let report = |outcome: &Outcome| {
        let oracle_seconds = oracle.time.as_secs_f64();
        let figures = OracleFigures { oracle_seconds, residual: outcome.residual, sense: problem.sense(), optimum };
        Report::of_oracle(reading, outcome, figures, started.elapsed())
    };
    let save = |report: &Report, outcome| outputs.save(name, report, |out| write_outcome(out, name, outcome));
    match result {
        Ok(outcome) => {
            let report = report(&outcome);
            let shown = outputs.show(&report);
            save(&report, &outcome).and(shown).map(|()| outcome.status)
        }
        Err(error) => {
            if let SolveError::Run(failed) = &error
                && let Some(so_far) = failed.outcome.as_deref()
                && let Err(unsaved) = save(&report(so_far), so_far)
            {
                unsaved.tell();
            }
            Err(error.into())
        }
    }
}

fn describe(name: &str, problem: &Problem) -> String {
    let size = counts([(problem.dimension(), "variable"), (problem.components(), "component")]);
    format!("{name}: {size}{}", if problem.sense() == Sense::Maximize { ", maximised" } else { "" })
}
