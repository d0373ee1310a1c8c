//! `cutplane solve`: from a file to a report.

use std::time::{Duration, Instant};

use cutplane::formats::{Parsed, read_lp, write_solution};
use cutplane::{LinearProgram, LpSolution, Status, solve_lp};

use crate::arguments::SolveArguments;
use crate::failure::Failure;
use crate::interrupt::Interrupt;
use crate::report::{Reading, Report, counts};
use crate::solution_target::SolutionTarget;
use crate::{console, live_table};

pub(crate) fn run(arguments: &SolveArguments) -> Result<Status, Failure> {
    let target = SolutionTarget::check(&arguments.output, &arguments.file)?;
    let interrupt = Interrupt::watch()?;
    let show =
        |report: Report| if target.leaves_room_for_report() { report.print(arguments.output.json) } else { Ok(()) };

    let (file, format, started) = (arguments.file.clone(), arguments.format, Instant::now());
    let Some(Parsed { model, warnings, .. }) = interrupt.wait_for(move || read_lp(&file, format))?.transpose()? else {
        show(interrupted_while_reading(arguments, started.elapsed()))?;
        return Ok(Status::Interrupted);
    };
    let reading = Reading { time: started.elapsed(), model: Some(describe(&model)), warnings };
    reading.warnings.iter().for_each(|warning| console::tell(&format!("warning: {warning}")));

    let options = live_table::attach(arguments.solver.options().with_interrupt(interrupt.flag()));
    let started = Instant::now();
    let solution = solve_lp(&model, &options)?;

    // The failure of one output does not cost the user the other.
    let shown = show(Report::of_lp(reading, &solution, started.elapsed()));
    target.write(|out| write_solution(out, &model, &solution))?;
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
