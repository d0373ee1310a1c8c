//! `cutplane solve`: from a file to a report.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use cutplane::formats::{Format, ModelFiles};
use cutplane::model::{ModelOptions, Structure, serve_model, solve_model};
use cutplane::{Cluster, GeometricCuts, LpSolution, Options, Status, Tangent};

use crate::failure::Failure;
use crate::flags::{
    CompanionArguments, NetworkArguments, OutputArguments, SampleArguments, SolverArguments, format_parser,
};
use crate::interrupt::Interrupt;
use crate::limits::LimitArguments;
use crate::outputs::Outputs;
use crate::report::{Reading, Report, Sample};
use crate::{console, ranks};

pub(crate) const EXAMPLES: &str = "\
Examples:
  cutplane solve crew.mps.gz
  cutplane solve rail507 --json --solution rail507.json
  cutplane solve grid.lp --benders auto
  make-model | cutplane solve - --format orlib-spp --time-limit 60

Exit status: 0 for optimal, infeasible or unbounded; 1 for any other status; 2 for bad usage or input.";

#[derive(clap::Args)]
pub(crate) struct SolveArguments {
    /// The model, compressed or not; - is standard input
    file: PathBuf,

    /// The file's format [default: by its name and content]
    #[arg(long, value_name = "F", ignore_case = true, value_parser = format_parser())]
    format: Option<Format>,

    #[command(flatten)]
    companions: CompanionArguments,

    /// What the cuts of a geometric program approximate [default: by the method]
    #[arg(long, value_name = "C")]
    cuts: Option<Cuts>,

    /// Drop the integer marks, except inside the blocks of --blocks
    #[arg(long)]
    relax: bool,

    /// Solve the integer problem of a format that has no marks: OR-Library, gap or cutting-stock
    #[arg(long, conflicts_with = "relax")]
    integer: bool,

    /// Move the interior optimum of a linear program, cutting stock or assignment to a vertex
    #[arg(long)]
    vertex: bool,

    /// Decompose a linear program into the blocks of a .dec or .blk file, or with auto into those that are detected
    #[arg(long, value_name = "FILE|auto")]
    blocks: Option<PathBuf>,

    /// Decompose a linear program by the linking columns that a file names, one a line, or that are detected
    #[arg(long, value_name = "FILE|auto", conflicts_with = "blocks")]
    benders: Option<PathBuf>,

    #[command(flatten)]
    samples: SampleArguments,

    /// Report the value of the stochastic solution, and that of perfect information
    #[arg(long)]
    information: bool,

    /// Try a sample's plan on 30 fresh samples, for 95% limits on its expected cost and on its distance from the optimum
    #[arg(long, requires = "samples")]
    confidence: bool,

    /// Add the second stage of these scenarios, counted from 0, to the solution file
    #[arg(long, value_name = "K,...", value_delimiter = ',', requires = "solution")]
    scenario: Vec<usize>,

    #[command(flatten)]
    network: NetworkArguments,

    #[command(flatten)]
    solver: SolverArguments,

    #[command(flatten)]
    output: OutputArguments,

    #[command(flatten)]
    limits: LimitArguments,
}

/// The values of `--cuts`.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Cuts {
    /// Nothing: each posynomial enters whole, with its curvature
    Whole,
    /// Each term, by a variable of its own
    Terms,
    /// Each posynomial, by its tangent at the query
    Query,
    /// Each posynomial, by its tangent where a line search meets the boundary
    Boundary,
}

impl SolveArguments {
    fn files(&self) -> ModelFiles {
        self.companions.beside(&self.file, self.format)
    }

    fn choices(&self) -> Result<ModelOptions, Failure> {
        let mut choices = self.samples.added_to(self.network.added_to(ModelOptions::default()));
        choices.blocks = self.blocks.clone().map(Structure::from);
        choices.benders = self.benders.clone().map(Structure::from);
        (choices.relax, choices.integer, choices.vertex) = (self.relax, self.integer, self.vertex);
        choices.cuts = self.cuts.map(|cuts| match cuts {
            Cuts::Whole => GeometricCuts::Whole,
            Cuts::Terms => GeometricCuts::Terms,
            Cuts::Query => GeometricCuts::Posynomials(Tangent::AtQuery),
            Cuts::Boundary => GeometricCuts::Posynomials(Tangent::AtBoundary),
        });
        (choices.information, choices.confidence) = (self.information, self.confidence);
        choices.scenarios.clone_from(&self.scenario);
        choices.wants_proof = self.output.solution.is_some();
        choices.warm_start = self.solver.warm.for_model()?;
        choices.limits = self.limits.limits();
        choices.on_warning = Some(Arc::new(|warning| console::warn(warning)));
        Ok(choices)
    }
}

pub(crate) fn run(arguments: &SolveArguments, cluster: Option<Arc<dyn Cluster>>) -> Result<Status, Failure> {
    let (files, choices) = (arguments.files(), arguments.choices()?);
    let inputs = Vec::from_iter(files.inputs().into_iter().chain(choices.structure_files().map(Into::into)));
    let outputs = Outputs::check(&arguments.output, &inputs, arguments.solver.warm.input())?;
    let (interrupt, started) = (Interrupt::watch()?, Instant::now());
    let (limits, to_read) = (choices.limits, files.clone());
    let Some(parsed) = interrupt.wait_for(move || limits.read_files(&to_read))?.transpose()? else {
        let mut nothing = LpSolution::new(Status::Interrupted);
        nothing.method = arguments.solver.method().name();
        let reading = Reading { model: None, time: started.elapsed(), warnings: Vec::new() };
        return outputs.show(&Report::new(reading, (&nothing).into(), Duration::ZERO)).map(|()| Status::Interrupted);
    };
    let (model, mut warnings) = choices.admit(parsed)?;
    warnings.iter().for_each(console::warn);
    let (time, block_time) = (started.elapsed(), Arc::new(Mutex::new(None)));

    let options = outputs.observing(arguments.solver.options().with_interrupt(interrupt.flag()));
    let mut options = timing_blocks(options, Arc::clone(&block_time));
    if let Some(cluster) = cluster
        && ranks::summon(cluster.as_ref(), &model, &choices)?
    {
        options = options.with_cluster(cluster);
    }
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    crate::heap::keep_freed_memory();
    let started = Instant::now();
    let mut answer = solve_model(&model, &choices, &options)?;

    warnings.extend(answer.warnings.iter().map(ToString::to_string));
    let reading = Reading { model: Some(answer.description.clone()), time, warnings };
    let mut report = Report::new(reading, answer.summary, started.elapsed());
    report.sample = choices.sample.map(|(size, seed)| Sample { size, seed });
    report.measures = answer.measures.iter().copied().collect();
    report.detection_seconds = answer.detection_time.map(|time| time.as_secs_f64());
    report.block_seconds = *block_time.lock().unwrap_or_else(PoisonError::into_inner);
    // The failure of one output does not cost the user the other.
    let (shown, file_name) = (outputs.show(&report), arguments.file.file_name().unwrap_or_default().to_string_lossy());
    let name = answer.name.unwrap_or(&file_name);
    answer.flags = answer.flags.with_files(&files);
    outputs.save(name, &report, |out| answer.write(out, name))?;
    shown.map(|()| answer.summary.status)
}

/// What [`run`] is to the other ranks. They read nothing unless the leader has blocks for them.
pub(crate) fn follow(arguments: &SolveArguments, cluster: Arc<dyn Cluster>) -> Result<(), Failure> {
    // A launcher signals every rank. This one stays, so that the leader can finish its call and report.
    Interrupt::watch()?;
    let choices = arguments.choices()?;
    let model = ranks::read_when_summoned(cluster.as_ref(), &arguments.files(), &choices)?;
    Ok(serve_model(model, &choices, &arguments.solver.options().with_cluster(cluster))?)
}

/// `options` that add the time spent in blocks to `seconds`.
fn timing_blocks(options: Options, seconds: Arc<Mutex<Option<f64>>>) -> Options {
    options.with_block_observer(move |time| {
        *seconds.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(0.0) += time.as_secs_f64();
    })
}
