//! The command line.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use cutplane::formats::{Format, ModelFiles};
use cutplane::{Method, Options, Restart};

use crate::limits::at_most;

const SOLVE_EXAMPLES: &str = "\
Examples:
  cutplane solve crew.mps.gz
  cutplane solve rail507 --json --solution rail507.json
  make-model | cutplane solve - --format orlib-spp --time-limit 60

Exit status: 0 for optimal, infeasible or unbounded; 1 for any other status; 2 for bad usage or input.";

const EXAMPLE_EXAMPLES: &str = "\
Examples:
  cutplane example
  cutplane example maxquad --plot maxquad.svg
  cutplane example l1-fit --n 100 --seed 7 --method level --json

Exit status: 0 for optimal; 1 for any other status; 2 for bad usage or a failed oracle.";

/// Interior-point cutting-plane solvers
#[derive(Parser)]
#[command(name = "cutplane", version, max_term_width = 120)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Solve the model in a file
    #[command(after_help = SOLVE_EXAMPLES)]
    Solve(SolveArguments),
    /// Write a linear program, or the extensive form of a stochastic one, in another format
    Convert(crate::convert::ConvertArguments),
    /// Solve a built-in nonsmooth problem, or list them
    #[command(after_help = EXAMPLE_EXAMPLES)]
    Example(ExampleArguments),
    /// Optimise through an oracle in any language, which exchanges lines of JSON
    #[command(after_help = crate::run::EXAMPLES)]
    Run(crate::run::RunArguments),
    /// Check a solution or certificate against its model
    #[command(after_help = crate::verify::EXAMPLES)]
    Verify(crate::verify::VerifyArguments),
}

#[derive(Args)]
pub(crate) struct SolveArguments {
    /// The model, compressed or not; - is standard input
    pub file: PathBuf,

    /// The file's format [default: by its name and content]
    #[arg(long, value_name = "F", ignore_case = true, value_parser = format_parser())]
    pub format: Option<Format>,

    #[command(flatten)]
    pub companions: CompanionArguments,

    /// What the cuts of a geometric program approximate [default: by the method and the model's size]
    #[arg(long, value_name = "C")]
    pub cuts: Option<crate::solve::Cuts>,

    /// Move the interior optimum of a linear program, cutting stock or assignment to a vertex
    #[arg(long)]
    pub vertex: bool,

    #[command(flatten)]
    pub blocks: crate::solve::BlockArguments,

    #[command(flatten)]
    pub samples: crate::solve::SampleArguments,

    /// Add the second stage of these scenarios, counted from 0, to the solution file
    #[arg(long, value_name = "K,...", value_delimiter = ',', requires = "solution")]
    pub scenario: Vec<usize>,

    #[command(flatten)]
    pub network: crate::solve::NetworkArguments,

    #[command(flatten)]
    pub solver: SolverArguments,

    #[command(flatten)]
    pub output: OutputArguments,

    #[command(flatten)]
    pub limits: crate::limits::LimitArguments,
}

impl SolveArguments {
    pub fn files(&self) -> ModelFiles {
        self.companions.beside(&self.file, self.format)
    }
}

/// The further files of a model, where their names do not follow from its own.
#[derive(Args)]
pub(crate) struct CompanionArguments {
    /// The time file of a stochastic program [default: X.tim beside X.cor]
    #[arg(long, value_name = "FILE")]
    time: Option<PathBuf>,

    /// The stochastic file of a stochastic program [default: X.sto beside X.cor]
    #[arg(long, value_name = "FILE")]
    stoch: Option<PathBuf>,

    /// The trips of a network [default: X_trips.tntp beside X_net.tntp]
    #[arg(long, value_name = "FILE")]
    trips: Option<PathBuf>,
}

impl CompanionArguments {
    pub fn beside(&self, model: &Path, format: Option<Format>) -> ModelFiles {
        let [time, stoch, trips] = [&self.time, &self.stoch, &self.trips].map(Clone::clone);
        ModelFiles { model: model.to_owned(), format, time, stoch, trips }
    }
}

#[derive(Args)]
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

/// How to solve, whatever the problem's source.
#[derive(Args)]
pub(crate) struct SolverArguments {
    /// The method [default: auto]
    #[arg(long, value_name = "M", value_parser = method_parser())]
    method: Option<Method>,

    /// The largest relative gap and violation that a verdict may have [default: 1e-8 for LPs, 1e-6 for oracles]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,

    /// A gap this small is closed; --tolerance is then purely relative
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    absolute_tolerance: Option<f64>,

    /// How an analytic centre method gets back inside after cuts arrive [default: infeasible-newton]
    #[arg(long, value_name = "R", value_parser = restart_parser())]
    restart: Option<Restart>,

    /// Stop once the bound has passed this value
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    cutoff: Option<f64>,

    /// Stop after this much solving time, with the best so far
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_seconds)]
    time_limit: Option<f64>,

    /// Stop after this many iterations, with the best so far
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_iterations: Option<usize>,

    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<usize>,

    /// The most memory for a dense matrix, such as 4G [default: what is free]
    #[arg(long, value_name = "BYTES", value_parser = at_most(u64::MAX))]
    max_memory: Option<u64>,

    #[command(flatten)]
    pub warm: crate::warm_start::WarmArguments,
}

/// Where the answer goes, whatever the problem's source.
#[derive(Args)]
pub(crate) struct OutputArguments {
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,

    /// Write the solution as JSON; - is standard output, in place of the summary
    #[arg(long, value_name = "OUT")]
    pub solution: Option<PathBuf>,

    /// Write the objective, bound and work of each iteration, one JSON object a line
    #[arg(long, value_name = "OUT.jsonl")]
    pub trace: Option<PathBuf>,

    /// Draw the objective, bound and gap against oracle calls
    #[arg(long, value_name = "OUT.svg")]
    pub plot: Option<PathBuf>,

    #[command(flatten)]
    pub checkpoints: crate::checkpoint::CheckpointArguments,
}

impl OutputArguments {
    pub fn names_a_file(&self) -> bool {
        self.solution.is_some() || self.trace.is_some() || self.plot.is_some() || self.checkpoints.names_a_file()
    }
}

impl SolverArguments {
    /// The library's defaults, changed by the flags that were given.
    pub fn options(&self) -> Options {
        // Memory is one budget for the whole process.
        cutplane::set_memory_limit(self.max_memory);
        let options = Options::default();
        let options = self.method.into_iter().fold(options, Options::with_method);
        let options = self.restart.into_iter().fold(options, Options::with_restart);
        let options = self.cutoff.into_iter().fold(options, Options::with_cutoff);
        let options = self.tolerance.into_iter().fold(options, Options::with_tolerance);
        let options = self.absolute_tolerance.into_iter().fold(options, Options::with_absolute_tolerance);
        let options = self.time_limit().into_iter().fold(options, Options::with_time_limit);
        let options = self.max_iterations.into_iter().fold(options, Options::with_max_iterations);
        self.threads.into_iter().fold(options, Options::with_threads)
    }

    /// A time too long for a `Duration` is no limit.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
    }

    pub fn method(&self) -> Method {
        self.method.unwrap_or_default()
    }
}

pub(crate) fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())).try_map(|name| name.parse::<Format>())
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name())).try_map(|name| name.parse::<Method>())
}

fn restart_parser() -> impl TypedValueParser<Value = Restart> {
    PossibleValuesParser::new(Restart::ALL.iter().map(|restart| restart.name())).try_map(|name| name.parse::<Restart>())
}

pub(crate) fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds| *seconds >= 0.0).ok_or("it must be a number of seconds, zero or more")
}
