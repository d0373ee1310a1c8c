//! The model in a file, of any kind that the command solves.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use cutplane::formats::{self, Destination, Limit, Limits, Model, ModelFiles, Parsed};
use cutplane::{DantzigWolfe, GpSolution, LinearProgram, LinkCost, LmiSolution, LpSolution, Names, Network};
use cutplane::{Options, SolveError, TwoStageProgram, WarmStart};
use pyo3::prelude::*;

use crate::answer::{Answer, Figures, figures};
use crate::caller::wait_for;
use crate::failure::{Failure, bad_value};
use crate::models::solve_geometric;
use crate::run::{Fields, Run};
use crate::settings::{Settings, named};

/// The attributes of `cutplane._file.Request`, named as the command's flags are.
#[derive(FromPyObject)]
pub(crate) struct Request {
    path: PathBuf,
    format: Option<String>,
    time: Option<PathBuf>,
    stoch: Option<PathBuf>,
    trips: Option<PathBuf>,
    blocks: Option<PathBuf>,
    cuts: Option<String>,
    /// A solution file of the command.
    warm_start: Option<PathBuf>,
    samples: Option<usize>,
    seed: Option<u64>,
    link_cost: Option<String>,
    toll_factor: Option<f64>,
    distance_factor: Option<f64>,
    limits: Vec<(String, u64)>,
}

enum Solved {
    Linear(LpSolution),
    Geometric(GpSolution),
    Lmi(LmiSolution),
    /// The other kinds cross as the command's solution file.
    Written(Figures, Vec<u8>),
}

impl Answer for Solved {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        match self {
            Self::Linear(solution) => solution.fill(fields),
            Self::Geometric(solution) => solution.fill(fields),
            Self::Lmi(solution) => solution.fill(fields),
            Self::Written(figures, document) => figures.fill(fields).and(fields.set_item("document", document)),
        }
    }
}

fn written(figures: Figures, write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<Solved, Failure> {
    let mut document = Vec::new();
    write(&mut document).map_err(PyErr::from)?;
    Ok(Solved::Written(figures, document))
}

/// Reads and solves a file. The reader's warnings go to `warn` before the solve begins.
#[pyfunction]
pub(crate) fn solve_file<'py>(request: Request, warn: Bound<'py, PyAny>, settings: Settings) -> PyResult<Fields<'py>> {
    let checkpoint = settings.checkpoint.clone();
    let (py, mut run, started) = (warn.py(), Run::new(settings)?, Instant::now());
    let (files, limits) = (request.files()?, request.limits()?);
    let Parsed { model, format, mut warnings, .. } = wait_for(py, move || Ok(limits.read_files(&files)?))?;
    let read_seconds = started.elapsed().as_secs_f64();
    request.check(&model, run.wants_vertex)?;
    checkpoint.iter().try_for_each(|checkpoint| request.spare_inputs(checkpoint))?;
    if let Some(path) = &request.warm_start {
        let start = py.detach(|| saved_start(path, &model, limits, &mut warnings))?;
        run.options = run.options.with_warm_start(start);
    }
    warn.call1((warnings,))?;

    let mut notes = Vec::new();
    let fields = run.apart(py, || request.solve(&model, &run, &mut notes).map_err(Failure::without_outcome))?;
    fields.set_item("format", format.name())?;
    fields.set_item("read_seconds", read_seconds)?;
    if !notes.is_empty() {
        fields.set_item("warnings", notes)?;
    }
    let set_names = |field: &str, names: &Names, count: usize| {
        fields.set_item(field, (0..count).map(|index| names.get(index)).collect::<Vec<_>>())
    };
    if let Model::Linear(model) = &model {
        set_names("names", model.column_names(), model.columns())?;
        set_names("row_names", model.row_names(), model.rows())?;
    } else if let Model::Geometric(model) = &model {
        set_names("names", model.variable_names(), model.variables())?;
        set_names("row_names", model.constraint_names(), model.constraints())?;
    }
    Ok(fields)
}

impl Request {
    fn files(&self) -> PyResult<ModelFiles> {
        let [time, stoch, trips] = [&self.time, &self.stoch, &self.trips].map(Clone::clone);
        Ok(ModelFiles { model: self.path.clone(), format: named(self.format.as_deref())?, time, stoch, trips })
    }

    fn limits(&self) -> PyResult<Limits> {
        let names: Vec<String> = Limit::ALL.iter().map(Limit::to_string).collect();
        self.limits.iter().try_fold(Limits::default(), |limits, (name, most)| {
            match names.iter().position(|known| known == name).map(|place| Limit::ALL[place]) {
                Some(limit) if *most <= limit.ceiling() => Ok(limits.with(limit, *most)),
                Some(limit) => Err(bad_value(format!("the {limit} limit can be at most {}", limit.ceiling()))),
                None => Err(bad_value(format!("there is no limit {name:?}; choose from {}", names.join(", ")))),
            }
        })
    }

    /// Refuses arguments that mean nothing for `model`.
    fn check(&self, model: &Model, wants_vertex: bool) -> PyResult<()> {
        let has_vertex = matches!(model, Model::Linear(_) | Model::CuttingStock(_) | Model::Assignment(_));
        let keeps_marks =
            self.blocks.is_some() && matches!(model, Model::Linear(lp) if !lp.integer_columns().is_empty());
        let is_network = matches!(model, Model::Network(_));
        let arguments = [
            ("blocks", self.blocks.is_some(), "linear programs", matches!(model, Model::Linear(_))),
            ("vertex", wants_vertex, "linear programs, cutting stock and assignment", has_vertex),
            ("vertex", wants_vertex, "blocks without integer marks", !keeps_marks),
            ("cuts", self.cuts.is_some(), "geometric programs", matches!(model, Model::Geometric(_))),
            ("samples", self.samples.is_some(), "stochastic programs", matches!(model, Model::TwoStage(_))),
            ("link_cost", self.link_cost.is_some(), "networks", is_network),
            ("toll_factor", self.toll_factor.is_some(), "networks", is_network),
            ("distance_factor", self.distance_factor.is_some(), "networks", is_network),
        ];
        let stray = arguments.into_iter().find(|&(_, is_given, _, fits)| is_given && !fits);
        stray.map_or(Ok(()), |(name, _, kind, _)| Err(bad_value(format!("{name} is for {kind} only"))))
    }

    /// Refuses a `checkpoint` that is one of the files which the solve reads.
    fn spare_inputs(&self, checkpoint: &Path) -> PyResult<()> {
        let Some(place) = Destination::file_at(checkpoint) else { return Ok(()) };
        let mut inputs = self.files()?.inputs();
        inputs.extend(self.blocks.iter().filter(|path| path.as_os_str() != "auto").chain(&self.warm_start).cloned());
        match inputs.iter().find(|input| Destination::file_at(input).as_ref() == Some(&place)) {
            Some(input) => Err(bad_value(format!("the checkpoint would overwrite {}", input.display()))),
            None => Ok(()),
        }
    }

    fn solve(&self, model: &Model, run: &Run, notes: &mut Vec<String>) -> Result<Solved, Failure> {
        let options = &run.options;
        match model {
            Model::Linear(model) => {
                let solution = match &self.blocks {
                    Some(blocks) => decomposed(model, blocks, self.limits()?, options, notes)?,
                    None => cutplane::solve_lp(model, options)?,
                };
                run.vertex(solution, |inner, options| cutplane::lp_vertex(model, inner, options)).map(Solved::Linear)
            }
            Model::Geometric(model) => Ok(Solved::Geometric(solve_geometric(model, self.cuts.as_deref(), options)?)),
            Model::Lmi(model) => Ok(Solved::Lmi(cutplane::solve_lmi(model, options)?)),
            Model::TwoStage(model) => {
                let model = self.sampled(TwoStageProgram::clone(model))?;
                notes.extend(model.sample_caveat());
                let solution = cutplane::solve_two_stage(&model, options)?;
                notes.extend(solution.was_solved_whole.then(|| cutplane::SOLVED_WHOLE.to_owned()));
                written(figures!(solution).with_estimate(solution.estimate), |out| {
                    formats::write_two_stage_solution(out, &model, &solution, &[])
                })
            }
            Model::Network(network) => {
                let network = self.priced(Network::clone(network))?;
                let solution = cutplane::solve_flows(&network, options)?;
                written(figures!(solution), |out| formats::write_flow_solution(out, "", &network, &solution))
            }
            Model::Cities(model) => {
                let solution = cutplane::solve_held_karp(model, options)?;
                written(figures!(solution), |out| formats::write_tour_solution(out, "", &solution))
            }
            Model::CuttingStock(model) => {
                let solution = cutplane::solve_cutting_stock(model, options)?;
                let solution =
                    run.vertex(solution, |inner, options| cutplane::cutting_stock_vertex(model, inner, options))?;
                written(figures!(solution.relaxation), |out| formats::write_cutting_solution(out, "", model, &solution))
            }
            Model::Assignment(model) => {
                let solution = cutplane::solve_assignment(model, options)?;
                let solution =
                    run.vertex(solution, |inner, options| cutplane::assignment_vertex(model, inner, options))?;
                written(figures!(solution), |out| formats::write_assignment_solution(out, "", &solution))
            }
            _ => Err(bad_value("this package cannot solve a model of this kind").into()),
        }
    }

    fn sampled(&self, model: TwoStageProgram) -> Result<TwoStageProgram, SolveError> {
        let Some(count) = self.samples else { return Ok(model) };
        Ok(model.sampled(count, self.seed.unwrap_or(0))?)
    }

    fn priced(&self, network: Network) -> PyResult<Network> {
        let network = self.toll_factor.into_iter().fold(network, Network::with_toll_factor);
        let network = self.distance_factor.into_iter().fold(network, Network::with_distance_factor);
        let Some(name) = &self.link_cost else { return Ok(network) };
        let cost = [LinkCost::Bpr, LinkCost::Kleinrock, LinkCost::Linear].into_iter().find(|cost| cost.name() == name);
        let unknown = || bad_value(format!("link_cost must be bpr, kleinrock or linear, not {name:?}"));
        Ok(network.with_cost(cost.ok_or_else(unknown)?))
    }
}

/// The solution in the file at `path`, matched by name with `model`.
fn saved_start(path: &Path, model: &Model, limits: Limits, warnings: &mut Vec<String>) -> Result<WarmStart, Failure> {
    let (saved, file) = (limits.read_solution(path)?, path.display());
    let matched =
        saved.warm_start_for(model).ok_or_else(|| bad_value(format!("{file} holds no start for this model")))?;
    let (added, removed) = (matched.added, matched.removed);
    if added + removed > 0 {
        warnings.push(format!("of the rows and columns, {added} are not in {file}, and {removed} there are gone"));
    }
    Ok(matched.start)
}

/// By Dantzig–Wolfe decomposition into the `blocks` of a file, or with `auto` into those that are detected.
fn decomposed(
    model: &LinearProgram,
    blocks: &Path,
    limits: Limits,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<LpSolution, Failure> {
    let partition = if blocks.as_os_str() == "auto" {
        cutplane::detect_blocks(model)
    } else {
        let parsed = limits.read_blocks(blocks, model)?;
        notes.extend(parsed.warnings);
        Some(parsed.partition)
    };
    let Some(partition) = partition else {
        notes.push("no blocks were found, so the linear program is solved whole".into());
        return Ok(cutplane::solve_lp(model, options)?);
    };
    let answer = DantzigWolfe::new(model, &partition).solve(options)?;
    if answer.was_solved_whole {
        notes.push(cutplane::SOLVED_WHOLE.into());
    }
    Ok(answer.solution)
}
