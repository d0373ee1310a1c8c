//! The flags of `cutplane run`, and the problem that they describe.

use std::ffi::OsString;
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use cutplane::{Problem, Sense, SolveError};

use crate::failure::Failure;
use crate::flags::{OutputArguments, SolverArguments};

pub(crate) const EXAMPLES: &str = r#"The oracle reads {"point": [...]}, one a line, and answers each with one line, which it flushes:
  {"value": 3.5, "subgradient": [...]}
  {"feasibility_cuts": [{"normal": [...], "rhs": 1.0}]}     if the point is not allowed: normal·y <= rhs

Examples:
  cutplane run --dimension 20 --lower -10 --upper 10 -- python3 oracle.py
  cutplane run --dimension 3 --maximize --lower 0 --oracle-timeout 60 --solution best.json -- ./bound model.dat

Exit status: 0 for optimal, feasible or infeasible; 1 for any other status; 2 for bad usage or a failed oracle."#;

#[derive(clap::Args)]
pub(crate) struct RunArguments {
    /// The number of variables
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = count_from(1))]
    dimension: usize,

    /// Allow so many variables or components
    #[arg(long, value_name = "N", default_value = "1e6", value_parser = crate::limits::at_most(u32::MAX.into()))]
    max_dimension: u64,

    /// A lower bound for every variable, or a comma-separated one for each; -inf is none
    #[arg(long, value_name = "L", allow_hyphen_values = true, value_parser = parse_numbers)]
    lower: Option<Numbers>,

    /// Upper bounds, likewise
    #[arg(long, value_name = "U", allow_hyphen_values = true, value_parser = parse_numbers)]
    upper: Option<Numbers>,

    /// Where to begin, likewise [default: 0]
    #[arg(long, value_name = "Y", allow_hyphen_values = true, value_parser = parse_numbers)]
    start: Option<Numbers>,

    /// The coefficients of a known linear term, which the oracle's values leave out [default: 0]
    #[arg(long, value_name = "C", allow_hyphen_values = true, value_parser = parse_numbers)]
    linear: Option<Numbers>,

    /// A constant term of the objective
    #[arg(long, value_name = "V", allow_hyphen_values = true, default_value_t = 0.0)]
    constant: f64,

    /// Maximise a concave function
    #[arg(long, alias = "maximise")]
    maximize: bool,

    /// The functions in the oracle's sum, each with cuts of its own; with 0 it gives only feasibility cuts
    #[arg(long, value_name = "K", allow_negative_numbers = true, value_parser = count_from(0), default_value_t = 1)]
    components: usize,

    /// A floor under every component, or a comma-separated one for each; a ceiling when maximising; inf is none
    #[arg(long, value_name = "B", allow_hyphen_values = true, value_parser = parse_numbers)]
    component_bounds: Option<Numbers>,

    /// Move the optimum to a vertex of the cuts, or else exactly onto the bounds that hold it
    #[arg(long)]
    pub vertex: bool,

    /// Search for any point that the oracle allows
    #[arg(long, conflicts_with_all = ["linear", "constant", "maximize", "components", "component_bounds", "vertex", "cutoff"])]
    pub find_point: bool,

    /// End that search as no_interior once no ball of this radius can fit
    #[arg(long, value_name = "R", allow_hyphen_values = true, requires = "find_point", default_value = "1e-6")]
    pub radius: f64,

    /// Fail if one reply takes longer than this; the first includes the oracle's start [default: no limit]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_timeout)]
    pub oracle_timeout: Option<Duration>,

    #[command(flatten)]
    pub solver: SolverArguments,

    #[command(flatten)]
    pub output: OutputArguments,

    /// The oracle and its arguments; no shell reads them
    #[arg(last = true, required = true)]
    pub command: Vec<OsString>,

    #[command(flatten)]
    pub limits: crate::limits::LimitArguments,
}

#[derive(Clone)]
struct Numbers(Vec<f64>);

impl RunArguments {
    pub fn problem(&self) -> Result<Problem, Failure> {
        for (flag, count) in [("--dimension", self.dimension), ("--components", self.components)] {
            if count as u64 > self.max_dimension {
                return Err(Failure::OverDimension(flag, count, self.max_dimension));
            }
        }
        let spread =
            |flag, given: &Option<Numbers>, default, (count, what)| match given.as_ref().map(|given| &given.0[..]) {
                None => Ok(vec![default; count]),
                Some(&[all]) => Ok(vec![all; count]),
                Some(list) if list.len() == count => Ok(list.to_vec()),
                Some(list) => Err(Failure::ListLength(flag, list.len(), count, what)),
            };
        let each = |flag, given, default| spread(flag, given, default, (self.dimension, "variables"));
        let components = if self.find_point { 0 } else { self.components };
        let component_bounds =
            spread("--component-bounds", &self.component_bounds, f64::INFINITY, (components, "components"))?;
        let lower = each("--lower", &self.lower, f64::NEG_INFINITY)?;
        let upper = each("--upper", &self.upper, f64::INFINITY)?;
        let (start, linear) = (each("--start", &self.start, 0.0)?, each("--linear", &self.linear, 0.0)?);
        let problem = Problem::new(self.dimension)
            .with_sense(if self.maximize { Sense::Maximize } else { Sense::Minimize })
            .with_components(components)
            .with_bounds(lower, upper)
            .and_then(|problem| problem.with_component_bounds(component_bounds))
            .and_then(|problem| problem.with_start(start)?.with_linear(linear, self.constant));
        Ok(problem.map_err(SolveError::from)?)
    }
}

fn count_from(least: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..)
}

fn parse_numbers(text: &str) -> Result<Numbers, String> {
    let parse = |word: &str| {
        word.trim().parse().ok().filter(|number: &f64| !number.is_nan()).ok_or(format!("{word:?} is not a number"))
    };
    text.split(',').map(parse).collect::<Result<_, _>>().map(Numbers)
}

fn parse_timeout(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.parse().ok().filter(|seconds| *seconds > 0.0).ok_or("it must be a positive number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
