//! Reading a solution back.

use std::collections::BTreeMap;
use std::io::{BufReader, Read};
use std::path::Path;

use cutplane_core::{DualBlock, HeldCut, LinkCost, Names, Status, Tag};
use ndarray::Array1;
use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::guard::Guarded;
use super::read_combinatorial::{Edge, Pattern, Relaxation, Rolls};
use super::read_flows::{Flows, SavedLink, SavedRoute, Unreachable};
use super::read_two_stage::{SavedExtensive, SavedSecondStage, SecondStages};
use super::read_vectors::{Block, Ray, Vector};
use super::{FORMAT, Flags, VERSION};
use crate::error::{Fault, ReadError, quoted};
use crate::input;
use crate::limits::Limits;
use crate::meter::Appetite;

/// What a solution file held. It stands by itself: nothing in it has been checked against a model.
///
/// The fields mean what those of [`LpSolution`](cutplane_core::LpSolution) do, from `log_objective` on, those
/// of [`GpSolution`](cutplane_core::GpSolution), and from `residual` on, those of [`Outcome`](cutplane_core::Outcome).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SavedSolution {
    /// The model's name, which may be empty.
    pub model: String,
    /// How the run ended.
    pub status: Status,
    /// The objective at `values`.
    pub objective: Option<f64>,
    /// The bound that `duals` prove.
    pub bound: Option<f64>,
    /// The value of each column, or of each variable of a geometric program, where it may be infinite.
    pub values: Option<NamedValues>,
    /// The reduced cost of each column.
    pub reduced_costs: Option<NamedValues>,
    /// The activity of each row at `values`.
    pub activities: Option<NamedValues>,
    /// The dual value of each row.
    pub duals: Option<NamedValues>,
    /// The multiplier of each row in a proof of infeasibility.
    pub farkas_ray: Option<NamedValues>,
    /// The share of each column in a direction of endless improvement.
    pub improving_ray: Option<NamedValues>,
    /// The logarithm of a geometric program's objective.
    pub log_objective: Option<f64>,
    /// The logarithm of its bound.
    pub log_bound: Option<f64>,
    /// The logarithm of each of its variables.
    pub log_values: Option<NamedValues>,
    /// Its `ray`, a direction in those logarithms.
    pub log_ray: Option<NamedValues>,
    /// The sensitivity of its optimum to each constraint.
    pub sensitivities: Option<NamedValues>,
    /// The weight of each of its terms.
    pub term_weights: Option<Array1<f64>>,
    /// The blocks of the dual matrix of matrix inequalities.
    pub dual: Option<Vec<DualBlock>>,
    /// How well the weighted cuts behind `bound` cancel.
    pub residual: Option<f64>,
    /// The best point of a run on an oracle or on matrix inequalities.
    pub point: Option<Array1<f64>>,
    /// A direction from it along which the objective improves.
    pub ray: Option<Array1<f64>>,
    /// The weight of each known constraint.
    pub constraint_weights: Option<Array1<f64>>,
    /// The weight of each tagged cut.
    pub cut_weights: Vec<(Tag, f64)>,
    /// The cuts that the method held, as a reply at `point` would state them.
    pub cuts: Vec<HeldCut>,
    /// The multipliers of a Lagrangian bound.
    pub multipliers: Option<Array1<f64>>,
    /// The price of each link of a network.
    pub link_prices: Option<Array1<f64>>,
    /// What flow on its links costs.
    pub link_cost: Option<LinkCost>,
    /// How many scenarios a two-stage program had.
    pub scenarios: Option<usize>,
    /// Their number and seed, if they were a sample.
    pub sample: Option<(usize, u64)>,
    /// What proves the figures and the verdict of a two-stage program.
    pub extensive: Option<SavedExtensive>,
    /// The second stages that were asked for, by their scenarios.
    pub second_stages: BTreeMap<usize, SavedSecondStage>,
    /// The further flags that shaped the model.
    pub flags: Flags,
    pub(super) flows: Flows,
    pub(super) relaxation: Relaxation,
}

/// A number for each of some rows or columns, in the order of the file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NamedValues {
    /// The name that goes with each number.
    pub names: Names,
    /// The numbers.
    pub values: Array1<f64>,
}

/// Reads the solution file at `path`, compressed or not; `-` is standard input.
pub fn read_solution(path: &Path) -> Result<SavedSolution, ReadError> {
    Limits::default().read_solution(path)
}

/// Like [`read_solution`], from a `reader`, which needs no buffering. The `name` stands for the file's in messages.
pub fn read_solution_from(reader: impl Read, name: &str) -> Result<SavedSolution, ReadError> {
    Limits::default().read_solution_from(reader, name)
}

impl Limits {
    /// [`read_solution`] within these limits.
    pub fn read_solution(&self, path: &Path) -> Result<SavedSolution, ReadError> {
        let (stream, name) = input::open_within(path, self)?;
        self.read_solution_from(stream, &name)
    }

    /// [`read_solution_from`] within these limits.
    pub fn read_solution_from(&self, reader: impl Read, name: &str) -> Result<SavedSolution, ReadError> {
        let text = input::text_of(Box::new(reader), *self, Appetite::Hungry);
        parse(Guarded::new(text.map_err(|error| Fault::Io(error).at(name, None))?, *self), name)
    }
}

fn parse(text: Guarded<'_>, name: &str) -> Result<SavedSolution, ReadError> {
    let file: SolutionFile = serde_json::from_reader(BufReader::new(text)).map_err(|error| locate(error, name))?;
    let named = |vector: Option<Vector>| vector.map(|vector| vector.0);
    let values = file.values.map(|vector| vector.0);
    if let Some(values) = values.as_ref().filter(|_| file.log_values.is_none())
        && let Some(index) = values.values.iter().position(|value| value.is_infinite())
    {
        let cause = format!("cannot be read as a solution: the value of {} is null", quoted(&*values.names.get(index)));
        return Err(Fault::Invalid(cause).at(name, None));
    }
    let (ray, log_ray) = match file.ray {
        Some(Ray::Plain(ray)) => (Some(ray), None),
        Some(Ray::Named(ray)) => (None, Some(ray)),
        None => (None, None),
    };
    Ok(SavedSolution {
        model: file.model,
        status: file.status,
        objective: file.objective,
        bound: file.bound,
        values,
        reduced_costs: named(file.reduced_costs),
        activities: named(file.activities),
        duals: named(file.duals),
        farkas_ray: named(file.farkas_ray),
        improving_ray: named(file.improving_ray),
        log_objective: file.log_objective,
        log_bound: file.log_bound,
        log_values: named(file.log_values),
        log_ray,
        sensitivities: named(file.sensitivities),
        term_weights: file.term_weights.map(Array1::from),
        dual: file.dual.map(|blocks| blocks.into_iter().map(|block| block.0).collect()),
        residual: file.residual,
        point: file.point.map(Array1::from),
        ray,
        constraint_weights: file.constraint_weights.map(Array1::from),
        cut_weights: file.cut_weights.into_iter().map(|cut| (cut.tag, cut.weight)).collect(),
        cuts: file.cuts,
        multipliers: file.multipliers.map(Array1::from),
        link_prices: file.links.as_ref().and_then(|links| links.iter().map(|link| link.price).collect()),
        link_cost: file.link_cost,
        scenarios: file.scenarios,
        sample: file.samples.map(|count| (count, file.seed.unwrap_or(0))),
        extensive: file.extensive,
        second_stages: file.second_stages.0,
        flags: file.flags,
        flows: Flows {
            links: file.links,
            routes: file.routes,
            unreachable: file.unreachable,
            overload_lengths: file.overload_lengths,
        },
        relaxation: Relaxation {
            violation: file.violation,
            farkas_multipliers: file.farkas_multipliers,
            edges: file.edges,
            patterns: file.patterns,
            sizes: file.sizes,
            rolls: file.rolls,
            plan: file.plan,
        },
    })
}

fn locate(error: serde_json::Error, file: &str) -> ReadError {
    if error.is_io() {
        return Fault::Io(error.into()).at(file, None);
    }
    let (message, position) = (error.to_string(), format!(" at line {} column {}", error.line(), error.column()));
    let cause = message.strip_suffix(&position).unwrap_or(&message);
    Fault::Invalid(format!("cannot be read as a solution: {cause}")).at(file, Some(error.line() as u64))
}

/// The file's fields. Others are passed over, so that a later writer can add some.
#[derive(Deserialize)]
#[serde(expecting = "a JSON object")]
struct SolutionFile {
    #[serde(rename = "format", deserialize_with = "check_format")]
    _format: (),
    #[serde(rename = "version", deserialize_with = "check_version")]
    _version: (),
    #[serde(default)]
    model: String,
    status: Status,
    objective: Option<f64>,
    bound: Option<f64>,
    values: Option<Vector<true>>,
    reduced_costs: Option<Vector>,
    activities: Option<Vector>,
    duals: Option<Vector>,
    farkas_ray: Option<Vector>,
    improving_ray: Option<Vector>,
    log_objective: Option<f64>,
    log_bound: Option<f64>,
    log_values: Option<Vector>,
    sensitivities: Option<Vector>,
    term_weights: Option<Vec<f64>>,
    dual: Option<Vec<Block>>,
    residual: Option<f64>,
    point: Option<Vec<f64>>,
    ray: Option<Ray>,
    constraint_weights: Option<Vec<f64>>,
    #[serde(default)]
    cut_weights: Vec<CutWeight>,
    #[serde(default)]
    cuts: Vec<HeldCut>,
    multipliers: Option<Vec<f64>>,
    links: Option<Vec<SavedLink>>,
    #[serde(default, deserialize_with = "super::read_flows::link_cost")]
    link_cost: Option<LinkCost>,
    routes: Option<Vec<SavedRoute>>,
    unreachable: Option<Unreachable>,
    overload_lengths: Option<Vec<f64>>,
    violation: Option<f64>,
    farkas_multipliers: Option<Vec<f64>>,
    edges: Option<Vec<Edge>>,
    patterns: Option<Vec<Pattern>>,
    sizes: Option<Vec<u64>>,
    rolls: Option<u64>,
    plan: Option<Vec<Rolls>>,
    scenarios: Option<usize>,
    samples: Option<usize>,
    seed: Option<u64>,
    extensive: Option<SavedExtensive>,
    #[serde(flatten)]
    second_stages: SecondStages,
    #[serde(default)]
    flags: Flags,
}

#[derive(Deserialize)]
struct CutWeight {
    tag: Tag,
    weight: f64,
}

fn check_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
    match String::deserialize(deserializer)?.as_str() {
        FORMAT => Ok(()),
        other => Err(D::Error::custom(format_args!("its format is {}, not {FORMAT:?}", quoted(other)))),
    }
}

fn check_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
    // A tool that has passed the file on may have written 1 as 1.0.
    match f64::deserialize(deserializer)? {
        version if version == VERSION as f64 => Ok(()),
        other => {
            Err(D::Error::custom(format_args!("it has version {other}, but this release reads version {VERSION}")))
        }
    }
}
