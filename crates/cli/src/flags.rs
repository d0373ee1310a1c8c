//! The flags that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use cutplane::formats::{Format, ModelFiles};
use cutplane::model::ModelOptions;
use cutplane::stochastic::Cvar;
use cutplane::{Backend, LinkCost, Method, Options, Restart};

use crate::limits::{at_most, parse_seconds};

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
pub(crate) struct SampleArguments {
    /// Take this many sampled scenarios of a stochastic program
    #[arg(long, value_name = "N")]
    samples: Option<NonZeroUsize>,
    /// The seed of the sample [default: 0]
    #[arg(long, value_name = "S", requires = "samples")]
    seed: Option<u64>,
    /// Give the CVaR of a stochastic program's cost this weight in its objective, from 0 to 1
    #[arg(long, value_name = "WEIGHT", allow_hyphen_values = true)]
    cvar: Option<f64>,
    /// The CVaR is the mean over the worst 1 - LEVEL of the outcomes [default: 0.95]
    #[arg(long, value_name = "LEVEL", requires = "cvar", allow_hyphen_values = true)]
    cvar_level: Option<f64>,
}

impl SampleArguments {
    pub fn added_to(&self, mut choices: ModelOptions) -> ModelOptions {
        choices.sample = self.samples.map(|size| (size.get(), self.seed.unwrap_or(0)));
        choices.cvar = self.cvar.map(|weight| Cvar { weight, level: self.cvar_level.unwrap_or(Cvar::LEVEL) });
        choices
    }
}

/// The values of `--link-cost`.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Cost {
    /// Beckmann's integral of the BPR time: the user equilibrium
    Bpr,
    /// Kleinrock's delay, flow / (capacity - flow)
    Kleinrock,
    /// The free-flow time, up to the capacity
    Linear,
}

#[derive(Args)]
pub(crate) struct NetworkArguments {
    /// What flow on a link of a network costs [default: bpr]
    #[arg(long, value_name = "C", ignore_case = true)]
    link_cost: Option<Cost>,

    /// The cost of a unit of a link's toll [default: the file's, or 0]
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = parse_factor)]
    toll_factor: Option<f64>,

    /// The cost of a unit of a link's length [default: the file's, or 0]
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = parse_factor)]
    distance_factor: Option<f64>,
}

fn parse_factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|factor: &f64| factor.is_finite()).ok_or("it must be a finite number")
}

impl NetworkArguments {
    pub fn added_to(&self, mut choices: ModelOptions) -> ModelOptions {
        choices.link_cost = self.link_cost.map(|cost| match cost {
            Cost::Bpr => LinkCost::Bpr,
            Cost::Kleinrock => LinkCost::Kleinrock,
            Cost::Linear => LinkCost::Linear,
        });
        choices.toll_factor = self.toll_factor;
        choices.distance_factor = self.distance_factor;
        choices
    }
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

    /// Who factors dense matrices: auto, tiled, faer or openblas [default: auto]
    #[arg(long, value_name = "NAME")]
    backend: Option<Backend>,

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
        let options = self.backend.into_iter().fold(options, Options::with_backend);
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
