//! `cutplane solve`: from a file to a report. Each kind of model has a module of its own.

mod combinatorial;
mod decomposed;
mod geometric;
mod linear;
mod lmi;
mod network;
mod two_stage;
mod vertex;

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use cutplane::formats::{Flags, Format, Model, Parsed};
use cutplane::{Cluster, LpSolution, Options, SolveError, Status};

use crate::arguments::SolveArguments;
use crate::failure::Failure;
use crate::interrupt::Interrupt;
use crate::outputs::Outputs;
use crate::report::{Reading, Report, figures};
use crate::{console, ranks};
pub(crate) use decomposed::{BlockArguments, RELAXED};
pub(crate) use geometric::Cuts;
pub(crate) use network::{NetworkArguments, priced};
pub(crate) use two_stage::SampleArguments;
use vertex::Vertex;

/// What the command needs back from a model of any kind.
struct Solved<'a> {
    status: Status,
    /// What the outputs call the model.
    name: &'a str,
    report: Report,
    write_solution: Box<SolutionWriter<'a>>,
}

type SolutionWriter<'a> = dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a;

pub(crate) fn run(arguments: &SolveArguments, cluster: Option<Arc<dyn Cluster>>) -> Result<Status, Failure> {
    let mut inputs = arguments.files().inputs();
    inputs.extend(arguments.blocks.file().map(Into::into));
    let outputs = Outputs::check(&arguments.output, &inputs, arguments.solver.warm.input())?;
    let interrupt = Interrupt::watch()?;

    let (files, started) = (arguments.files(), Instant::now());
    let limits = arguments.limits.limits();
    let Some(parsed) = interrupt.wait_for(move || limits.read_files(&files))?.transpose()? else {
        outputs.show(&interrupted_while_reading(arguments, started.elapsed()))?;
        return Ok(Status::Interrupted);
    };
    let Parsed { model, format, warnings, .. } = parsed;
    if arguments.cuts.is_some() && !matches!(model, Model::Geometric(_)) {
        return Err(Failure::FlagIsFor("--cuts", "geometric programs"));
    }
    arguments.blocks.check(&model)?;
    arguments.network.check(&model)?;
    arguments.samples.check(&model)?;
    if !arguments.scenario.is_empty() && !matches!(model, Model::TwoStage(_)) {
        return Err(Failure::FlagIsFor("--scenario", "stochastic programs"));
    }
    Vertex(arguments).check(&model)?;
    let mut reading = Reading { time: started.elapsed(), model: None, warnings: arguments.blocks.amend(warnings) };
    warn(&reading.warnings);

    let options = arguments.solver.warm.for_model(&model, arguments.solver.options(), limits, &mut reading.warnings)?;
    reading.time = started.elapsed();
    let options = outputs.observing(options.with_interrupt(interrupt.flag()));
    let file_name = arguments.file.file_name().unwrap_or_default().to_string_lossy();
    let block_time = Arc::new(Mutex::new(None));
    let mut options = timing_blocks(options, Arc::clone(&block_time));
    if let Some(cluster) = cluster
        && ranks::summon(cluster.as_ref(), &model, arguments)?
    {
        options = options.with_cluster(cluster);
    }
    let Solved { status, name, mut report, write_solution } =
        solve(&model, format, arguments, &file_name, reading, &options)?;
    report.block_seconds = *block_time.lock().unwrap_or_else(PoisonError::into_inner);

    // The failure of one output does not cost the user the other.
    let shown = outputs.show(&report);
    let flags = arguments.network.added_to(Flags::of(&arguments.files()));
    outputs.save(name, &report, |out| write_solution(&mut flags.recording(out)))?;
    shown.map(|()| status)
}

/// What [`run`] is to the other ranks. They read nothing unless the leader has blocks for them.
pub(crate) fn follow(arguments: &SolveArguments, cluster: Arc<dyn Cluster>) -> Result<(), Failure> {
    // A launcher signals every rank. This one stays, so that the leader can finish its call and report.
    Interrupt::watch()?;
    let Parsed { model, format, .. } = ranks::read_when_summoned(cluster.as_ref(), arguments)?;
    let reading = Reading { time: Duration::ZERO, model: None, warnings: Vec::new() };
    match solve(&model, format, arguments, "", reading, &arguments.solver.options().with_cluster(cluster)) {
        Ok(_) | Err(Failure::Solve(SolveError::Served)) => Ok(()),
        Err(failure) => Err(failure),
    }
}

fn solve<'a>(
    model: &'a Model,
    format: Format,
    arguments: &'a SolveArguments,
    file_name: &'a str,
    reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    crate::heap::keep_freed_memory();
    let vertex = Vertex(arguments);
    Ok(match model {
        Model::Linear(model) if arguments.blocks.are_wanted() => {
            decomposed::solve(model, &arguments.blocks, arguments.limits.limits(), vertex, file_name, reading, options)?
        }
        Model::Linear(model) => linear::solve(model, vertex, file_name, reading, options)?,
        Model::Geometric(model) => geometric::solve(model, arguments.cuts, file_name, reading, options)?,
        Model::Lmi(model) => lmi::solve(model, file_name, reading, options)?,
        Model::TwoStage(model) => two_stage::solve(model, arguments, file_name, reading, options)?,
        Model::Network(model) => network::solve(model, &arguments.network, file_name, reading, options)?,
        Model::Cities(model) => combinatorial::held_karp(model, file_name, reading, options)?,
        Model::CuttingStock(model) => combinatorial::cutting_stock(model, vertex, file_name, reading, options)?,
        Model::Assignment(model) => combinatorial::assignment(model, vertex, file_name, reading, options)?,
        _ => return Err(Failure::NoSolver(format)),
    })
}

/// `options` that add the time spent in blocks to `seconds`.
fn timing_blocks(options: Options, seconds: Arc<Mutex<Option<f64>>>) -> Options {
    options.with_block_observer(move |time| {
        *seconds.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(0.0) += time.as_secs_f64();
    })
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| console::tell(&format!("warning: {warning}")));
}

fn interrupted_while_reading(arguments: &SolveArguments, time: Duration) -> Report {
    let mut nothing = LpSolution::new(Status::Interrupted);
    nothing.method = arguments.solver.method().name();
    Report::new(Reading { model: None, time, warnings: Vec::new() }, figures!(nothing), Duration::ZERO)
}
