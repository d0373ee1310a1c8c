//! A model of any kind that the command solves, from a file or from arrays.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use cutplane::formats::{Destination, Limit, Limits, Model, ModelFiles};
use cutplane::model::{self, ModelOptions, Structure, solve_model};
use cutplane::stochastic::Cvar;
use cutplane::{GpSolution, LinkCost, LmiSolution, LpSolution, Names, Partition};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::caller::wait_for;
use crate::failure::{Failure, bad_value};
use crate::models::{PlainProgram, geometric_cuts};
use crate::run::{Fields, Run, warner};
use crate::settings::{Settings, named};

/// A word or a file, or else the structure itself.
#[derive(FromPyObject)]
enum PlainStructure<T> {
    Word(PathBuf),
    Given(T),
}

impl<T> PlainStructure<T> {
    fn build<U>(self, convert: impl FnOnce(T) -> U) -> Structure<U> {
        match self {
            Self::Word(word) => word.into(),
            Self::Given(given) => Structure::Given(convert(given)),
        }
    }
}

#[derive(FromPyObject)]
#[expect(clippy::large_enum_variant, reason = "there is one for each solve")]
enum Source {
    File(PathBuf),
    Program(PlainProgram),
}

/// The attributes of `cutplane._request.Request`, named as the command's flags are.
#[derive(FromPyObject)]
pub(crate) struct Request {
    source: Source,
    format: Option<String>,
    time: Option<PathBuf>,
    stoch: Option<PathBuf>,
    trips: Option<PathBuf>,
    blocks: Option<PlainStructure<Vec<Option<usize>>>>,
    benders: Option<PlainStructure<Vec<usize>>>,
    relax: bool,
    integer: bool,
    cuts: Option<String>,
    /// A solution file of the command.
    warm_start: Option<PathBuf>,
    samples: Option<usize>,
    seed: Option<u64>,
    cvar: Option<f64>,
    cvar_level: Option<f64>,
    information: bool,
    confidence: bool,
    link_cost: Option<String>,
    toll_factor: Option<f64>,
    distance_factor: Option<f64>,
    limits: Vec<(String, u64)>,
}

/// A model, and what the request says of it.
pub(crate) struct Loaded {
    pub model: Model,
    pub choices: ModelOptions,
    format: Option<&'static str>,
    warnings: Vec<String>,
}

impl Request {
    /// Reads the model, and issues the reader's warnings. Those of the solve will be issued as they arise.
    pub fn load(self, py: Python<'_>, run: &Run, checkpoint: Option<&Path>) -> PyResult<Loaded> {
        let (mut choices, warn) = (ModelOptions::default(), warner(Arc::clone(&run.caller)));
        choices.blocks = self.blocks.map(|blocks| blocks.build(Partition::new));
        choices.benders = self.benders.map(|columns| columns.build(|columns| columns));
        (choices.relax, choices.integer, choices.vertex) = (self.relax, self.integer, run.wants_vertex);
        choices.cuts = geometric_cuts(self.cuts.as_deref())?;
        choices.sample = self.samples.map(|size| (size, self.seed.unwrap_or(0)));
        choices.cvar = self.cvar.map(|weight| Cvar { weight, level: self.cvar_level.unwrap_or(Cvar::LEVEL) });
        (choices.information, choices.confidence) = (self.information, self.confidence);
        choices.link_cost = self.link_cost.as_deref().map(link_cost).transpose()?;
        choices.toll_factor = self.toll_factor;
        choices.distance_factor = self.distance_factor;
        choices.warm_start = self.warm_start;
        choices.limits = limits(&self.limits)?;
        choices.on_warning = Some(Arc::new(move |warning| warn(&warning.to_string())));
        let mut inputs =
            Vec::from_iter(choices.structure_files().map(Path::to_owned).chain(choices.warm_start.clone()));
        let (model, format, warnings) = match self.source {
            Source::Program(program) => (Model::Linear(Box::new(py.detach(|| program.build())?)), None, Vec::new()),
            Source::File(model) => {
                let (format, limits) = (named(self.format.as_deref())?, choices.limits);
                let files = ModelFiles { model, format, time: self.time, stoch: self.stoch, trips: self.trips };
                inputs.extend(files.inputs());
                let parsed = wait_for(py, move || Ok(limits.read_files(&files)?))?;
                let (format, (model, warnings)) = (parsed.format, choices.admit(parsed).map_err(Failure::from)?);
                (model, Some(format.name()), warnings)
            }
        };
        choices.check(&model).map_err(Failure::from)?;
        let place = checkpoint.and_then(Destination::file_at);
        if let Some(input) = inputs.iter().find(|input| place.is_some() && Destination::file_at(input) == place) {
            return Err(bad_value(format!("the checkpoint would overwrite {}", input.display())));
        }
        for warning in &warnings {
            py.import("cutplane._errors")?.call_method1("warn", (warning,))?;
        }
        Ok(Loaded { model, choices, format, warnings })
    }
}

fn link_cost(name: &str) -> PyResult<LinkCost> {
    let cost = [LinkCost::Bpr, LinkCost::Kleinrock, LinkCost::Linear].into_iter().find(|cost| cost.name() == name);
    cost.ok_or_else(|| bad_value(format!("link_cost must be bpr, kleinrock or linear, not {name:?}")))
}

fn limits(given: &[(String, u64)]) -> PyResult<Limits> {
    let names: Vec<String> = Limit::ALL.iter().map(Limit::to_string).collect();
    given.iter().try_fold(Limits::default(), |limits, (name, most)| {
        match names.iter().position(|known| known == name).map(|place| Limit::ALL[place]) {
            Some(limit) if *most <= limit.ceiling() => Ok(limits.with(limit, *most)),
            Some(limit) => Err(bad_value(format!("the {limit} limit can be at most {}", limit.ceiling()))),
            None => Err(bad_value(format!("there is no limit {name:?}; choose from {}", names.join(", ")))),
        }
    })
}

/// An answer, and the warnings of its model's reader.
struct Answered<'a>(model::Answer<'a>, &'a [String]);

impl Answer for Answered<'_> {
    /// A solution of a type that has no arrays here crosses as the command's solution file.
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        let Self(answer, read) = self;
        if let Some(solution) = answer.solution::<LpSolution>() {
            solution.clone().fill(fields)?;
        } else if let Some(solution) = answer.solution::<GpSolution>() {
            solution.clone().fill(fields)?;
        } else if let Some(solution) = answer.solution::<LmiSolution>() {
            solution.clone().fill(fields)?;
        } else {
            let mut document = Vec::new();
            answer.write(&mut document, "")?;
            answer.summary.fill(fields).and(fields.set_item("document", document))?;
        }
        fields.set_item("relaxed", answer.summary.relaxed)?;
        fields.set_item("nodes", answer.summary.nodes)?;
        answer.measures.iter().try_for_each(|(name, value)| fields.set_item(name, value))?;
        fields.set_item("description", &answer.description)?;
        fields.set_item(
            "warnings",
            Vec::from_iter(read.iter().cloned().chain(answer.warnings.iter().map(ToString::to_string))),
        )
    }
}

/// Reads a model if it is in a file, and solves it.
#[pyfunction]
pub(crate) fn solve_request(py: Python<'_>, request: Request, settings: Settings) -> PyResult<Fields<'_>> {
    let checkpoint = settings.checkpoint.clone();
    let (run, started) = (Run::of_model(py, settings)?, Instant::now());
    let Loaded { model, choices, format, warnings } = request.load(py, &run, checkpoint.as_deref())?;
    let read_seconds = started.elapsed().as_secs_f64();
    let solve =
        || Ok(Answered(solve_model(&model, &choices, &run.options).map_err(Failure::without_outcome)?, &warnings));
    let fields = run.apart(py, solve)?;
    let Some(format) = format else { return Ok(fields) };
    fields.set_item("format", format)?;
    fields.set_item("read_seconds", read_seconds)?;
    if let Some(model) = model.linear() {
        fields.set_item("names", listed(model.column_names(), model.columns()))?;
        fields.set_item("row_names", listed(model.row_names(), model.rows()))?;
    } else if let Model::Geometric(model) = &model {
        fields.set_item("names", listed(model.variable_names(), model.variables()))?;
        fields.set_item("row_names", listed(model.constraint_names(), model.constraints()))?;
    }
    Ok(fields)
}

pub(crate) fn listed(names: &Names, count: usize) -> Vec<String> {
    (0..count).map(|index| names.get(index).into_owned()).collect()
}
