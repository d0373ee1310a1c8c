//! `cutplane run`: an oracle in another process.

mod arguments;
mod oracle;
mod pipes;

use std::path::Path;
use std::time::{Duration, Instant};

use cutplane::{Options, SolveError, Status, find_point, oracle_vertex, solve};

use crate::console;
use crate::failure::Failure;
use crate::interrupt::Interrupt;
use crate::oracle_report::{conclude, describe};
use crate::outputs::Outputs;
use crate::report::{OracleFigures, Reading, Report};
use crate::target::Input;
pub(crate) use arguments::{EXAMPLES, RunArguments};
use oracle::{ChildOracle, Patience};

pub(crate) fn run(arguments: &RunArguments) -> Result<Status, Failure> {
    // Any word of the command may name the oracle's code or its data.
    let files = arguments.command.iter().map(Path::new).filter(|path| path.is_file());
    let inputs = files.map(|path| Input { name: "the oracle's command", path, successor: None });
    let outputs = Outputs::check(&arguments.output, &[], inputs.chain(arguments.solver.warm.input()))?;
    let (problem, interrupt) = (arguments.problem()?, Interrupt::watch()?);
    let options = arguments.solver.warm.for_oracle(arguments.solver.options(), arguments.limits.limits())?;
    let options = outputs.observing(options.with_interrupt(interrupt.flag()));

    let (program, started) = (&arguments.command[0], Instant::now());
    let name = program.to_string_lossy();
    let deadline = arguments.solver.time_limit().and_then(|limit| started.checked_add(limit));
    let patience = Patience { interrupt: interrupt.flag(), timeout: arguments.oracle_timeout, deadline };
    let mut oracle = ChildOracle::start(program, &arguments.command[1..], patience)
        .map_err(|cause| Failure::NoOracle(name.to_string(), cause))?;
    let mut result = if arguments.find_point {
        find_point(&problem, &mut oracle, arguments.radius, &options)
    } else {
        solve(&problem, &mut oracle, &options).and_then(|outcome| {
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            let options = left.into_iter().fold(options.clone(), Options::with_time_limit);
            if arguments.vertex { oracle_vertex(&problem, &mut oracle, outcome, &options) } else { Ok(outcome) }
        })
    };
    let (solve_time, oracle_seconds) = (started.elapsed(), oracle.time.as_secs_f64());

    let mut warnings = Vec::from_iter(options.ignored().map(|warning| warning.to_string()));
    match (&mut result, oracle.abandoned) {
        (Ok(_), _) => warnings.extend(oracle.dismiss().map_err(|trouble| Failure::Oracle(trouble.into()))?),
        (Err(error), abandoned) => {
            drop(oracle);
            if let (SolveError::Run(stopped), Some(status)) = (error, abandoned)
                && let Some(mut so_far) = stopped.outcome.take()
            {
                so_far.status = status;
                result = Ok(*so_far);
            }
        }
    }
    warnings.iter().for_each(console::warn);
    let reading = Reading { time: Duration::ZERO, model: Some(describe(&name, &problem)), warnings };
    conclude(&name, result, &outputs, |outcome| {
        let (residual, sense) = (outcome.residual, problem.sense());
        let figures = OracleFigures { oracle_seconds, residual, sense, optimum: None };
        Report::of_oracle(reading, outcome, figures, solve_time)
    })
}
