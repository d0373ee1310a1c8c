//! The one door for a model of any family.

mod answer;
mod options;
mod warning;

use std::time::Instant;

use cutplane_core::{Status, WarmStart};
use cutplane_formats::{MatchedStart, Model};

use crate::integer::KIND;
use crate::run::checkpoint::Identity;
use crate::{Options, SolveError};
pub use answer::{Answer, Summary, counts};
pub use options::{ModelOptions, Structure};
pub use warning::Warning;

/// What a family of models does at the door.
pub(crate) trait Family {
    /// The names of the [`ModelOptions`] that mean something for it.
    fn takes(&self) -> &'static [&'static str] {
        &[]
    }

    /// That of its data and its blocks, if it has blocks that ranks can share, in a search or else.
    fn shared_identity(&self, _choices: &ModelOptions, _is_search: bool) -> Result<Option<Identity>, SolveError> {
        Ok(None)
    }

    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError>;
}

fn family(model: &Model) -> Result<&dyn Family, SolveError> {
    Ok(match model {
        Model::Linear(model) => model.as_ref(),
        Model::Geometric(model) => model.as_ref(),
        Model::Lmi(model) => model.as_ref(),
        Model::TwoStage(model) => model.as_ref(),
        Model::Multistage(model) => model.as_ref(),
        Model::Network(model) => model.as_ref(),
        Model::Cities(model) => model.as_ref(),
        Model::CuttingStock(model) => model.as_ref(),
        Model::Assignment(model) => model.as_ref(),
        _ => return Err(SolveError::BadOption("there is no solver for a model of this kind".into())),
    })
}

/// Solves a model of any family, as `cutplane solve` does.
///
/// ```
/// use cutplane_core::LpSolution;
/// use cutplane_solve::{ModelOptions, Options, solve_model};
///
/// let text = "min\n 2 oats + 3 milk\nst\n iron: oats + milk >= 4\nend\n";
/// let model = cutplane_formats::read_model_from(text.as_bytes(), "diet.lp", None)?.model;
/// let answer = solve_model(&model, &ModelOptions::default(), &Options::default())?;
/// assert!((answer.summary.objective.unwrap() - 8.0).abs() < 1e-6);
/// assert!(answer.solution::<LpSolution>().unwrap().duals.is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve_model<'a>(model: &'a Model, choices: &ModelOptions, options: &Options) -> Result<Answer<'a>, SolveError> {
    choices.check(model)?;
    let mut job = Job {
        choices,
        options: options.clone(),
        started: Instant::now(),
        warnings: Vec::new(),
        is_search: choices.searches(model),
    };
    if job.is_search
        && !choices.integer
        && options.checkpoints.resumed_problem().is_some_and(|problem| !problem.starts_with(KIND))
    {
        job.is_search = false;
        job.warn(Warning::ResumedRelaxation);
    }
    if let Some(start) = job.saved_start(model)? {
        job.options = job.options.with_warm_start(start);
    }
    if let Some(warning) = options.ignored() {
        job.warn(warning);
    }
    let mut answer = family(model)?.answer(&mut job)?;
    (answer.warnings, answer.summary.relaxed) = (job.warnings, !job.is_search && options::has_marks(model));
    answer.summary.nodes = job.is_search.then_some(answer.summary.work.iterations);
    let flags = &mut answer.flags;
    (flags.toll_factor, flags.distance_factor) = (choices.toll_factor, choices.distance_factor);
    (flags.cvar, flags.integer) = (choices.cvar, job.is_search);
    Ok(answer)
}

/// What [`solve_model`] is to the ranks of a cluster but the leader: evaluates this rank's blocks until the leader has
/// finished. Of a linear program with linking columns, it keeps nothing but those blocks.
pub fn serve_model(model: Model, choices: &ModelOptions, options: &Options) -> Result<(), SolveError> {
    let served = match model {
        Model::Linear(model) => options.apply(|| choices.decomposition(*model, options).map(drop)),
        model => solve_model(&model, &ModelOptions { warm_start: None, on_warning: None, ..choices.clone() }, options)
            .map(drop),
    };
    served.or_else(|error| if matches!(error, SolveError::Served) { Ok(()) } else { Err(error) })
}

/// One solve at the door.
pub(crate) struct Job<'a> {
    pub choices: &'a ModelOptions,
    pub options: Options,
    /// Whether it looks for a whole point.
    pub is_search: bool,
    started: Instant,
    warnings: Vec<Warning>,
}

impl Job<'_> {
    pub fn warn(&mut self, warning: Warning) {
        self.choices.tell(&warning);
        self.warnings.push(warning);
    }

    /// The options, with what is left of the time.
    pub fn options_left(&self) -> Options {
        let time_limit = self.options.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
        Options { time_limit, ..self.options.clone() }
    }

    /// Lets `purify` have `solution`, if a vertex is wanted.
    pub fn vertex<S>(
        &self,
        solution: S,
        purify: impl FnOnce(S, &Options) -> Result<S, SolveError>,
    ) -> Result<S, SolveError> {
        if self.choices.vertex && !self.is_search { purify(solution, &self.options_left()) } else { Ok(solution) }
    }

    /// The start that the chosen solution file holds for `model`.
    fn saved_start(&mut self, model: &Model) -> Result<Option<WarmStart>, SolveError> {
        let Some(file) = self.choices.warm_start.clone() else { return Ok(None) };
        let saved = self.choices.limits.read_solution(&file)?;
        match saved.warm_start_for(model) {
            Some(MatchedStart { start, added, removed, .. }) => {
                if added + removed > 0 {
                    self.warn(Warning::StartDiffers { file, added, removed });
                }
                Ok(Some(start))
            }
            None if saved.flags.integer
                || (saved.status != Status::Optimal && saved.objective.is_none() && saved.bound.is_none()) =>
            {
                self.warn(Warning::ColdStart { file, status: saved.status });
                Ok(None)
            }
            None => Err(SolveError::ForeignSolution(file)),
        }
    }
}
