//! `cutplane solve`: from a file to a report.

use std::time::{Duration, Instant};

use cutplane::formats::{Parsed, read_lp, write_solution};
use cutplane::{LinearProgram, LpSolution, Status, solve_lp};

use crate::arguments::SolveArguments;
use crate::console;
use crate::failure::Failure;
use crate::interrupt::Interrupt;
use crate::outputs::Outputs;
use crate::report::{Reading, Report, counts};

pub(crate) fn run(arguments: &SolveArguments) -> Result<Status, Failure> {
    let outputs = Outputs::check(&arguments.output, Some(&arguments.file))?;
    let interrupt = Interrupt::watch()?;

    let (file, format, started) = (arguments.file.clone(), arguments.format, Instant::now());
    let Some(Parsed { model, warnings, .. }) = interrupt.wait_for(move || read_lp(&file, format))?.transpose()? else {
        outputs.show(&interrupted_while_reading(arguments, started.elapsed()))?;
        return Ok(Status::Interrupted);
    };
    let reading = Reading { time: started.elapsed(), model: Some(describe(&model)), warnings };
    reading.warnings.iter().for_each(|warning| console::tell(&format!("warning: {warning}")));

    let options = outputs.observing(arguments.solver.options().with_interrupt(interrupt.flag()));
    let started = Instant::now();
    let solution = solve_lp(&model, &options)?;

    let report = Report::of_lp(reading, &solution, started.elapsed());
    let file_name = arguments.file.file_name().unwrap_or_default().to_string_lossy();
    let name = if model.name().is_empty() { &file_name } else { model.name() };

    // The failure of one output does not cost the user the other.
    let shown = outputs.show(&report);
    outputs.save(name, &report, |out| write_solution(out, &model, &solution))?;
    shown.map(|()| solution.status)
}

fn interrupted_while_reading(arguments: &SolveArguments, time: Duration) -> Report {
    let mut nothing = LpSolution::new(Status::Interrupted);
    nothing.method = arguments.solver.method().to_string();
    Report::of_lp(Reading { model: None, time, warnings: Vec::new() }, &nothing, Duration::ZERO)
}

fn describe(model: &LinearProgram) -> String {
    let size = counts([(model.rows(), "row"), (model.columns(), "column"), (model.matrix().entries(), "nonzero")]);
    if model.name().is_empty() { size } else { format!("{}: {size}", model.name()) }
}
