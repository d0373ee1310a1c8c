//! A linear program as a problem on its duals, whether its columns are listed or generated.

use cutplane_core::{
    LpSolution, Oracle, OracleError, Outcome, Problem, Progress, Query, Reply, Status, Tag, Tolerance, WarmStart,
};
use cutplane_drivers::{Driver, PrimalDual, SelfDualSettings};

use super::recall::Recall;
use crate::run::checkpoint::Journal;
use crate::run::{Decision, Formulation, Run, Stop, Supervisor, is_limit};
use crate::{Method, Options, SolveError};

const DEFAULT_TOLERANCE: f64 = 1e-8;
/// The log-barrier method aims for this share of the tolerance, which leaves room for the check's own measure.
const LOG_BARRIER_MARGIN: f64 = 0.1;

pub(crate) fn tolerance(options: &Options) -> Tolerance {
    options.gap_tolerance(DEFAULT_TOLERANCE)
}

/// Refuses options that belong to other methods.
pub(super) fn check_options(options: &Options) -> Result<(), SolveError> {
    if options.method != Method::Auto && !options.method.is_self_dual() {
        let method = options.method;
        return Err(SolveError::BadOption(format!(
            "the method {method} is for oracles; solve an LP with auto, self-dual or, if it is listed, log-barrier"
        )));
    }
    Ok(Method::SelfDual.require(options.cutoff.map(|_| cutplane_drivers::Feature::Cutoff))?)
}

/// Where the columns of an LP come from, and who checks the answer.
pub(super) trait Source {
    fn oracle(&mut self) -> &mut dyn Oracle;

    fn oracle_ref(&self) -> &dyn Oracle;

    /// Whether a call of the oracle is worth several factorisations.
    fn is_costly(&self) -> bool {
        false
    }

    /// The checked solution that `outcome` amounts to, if any.
    fn check(
        &mut self,
        outcome: &Outcome,
        supervisor: &mut Supervisor<'_>,
        journal: &mut Journal,
    ) -> Result<Option<LpSolution>, SolveError>;

    /// What of `outcome` still holds, under the given `status`.
    fn best_so_far(&mut self, outcome: &Outcome, status: Status) -> Result<LpSolution, SolveError>;
}

/// How the figures of the problem on the duals become those of the user's model.
#[derive(Clone, Copy)]
pub(super) struct Figures {
    /// The factor on both; `None` if they say nothing of the user's objective.
    pub sign: Option<f64>,
    /// Whether the problem's point is the model's point, as in row generation, rather than its duals.
    pub is_primal: bool,
}

fn driver(
    problem: &Problem,
    start: Option<WarmStart>,
    is_costly: bool,
    options: &Options,
) -> Result<Box<dyn Driver>, SolveError> {
    let (method, share) = match options.method {
        Method::Auto if is_costly => {
            let mut settings = SelfDualSettings::default();
            Tolerance { relative: settings.tolerance, absolute: settings.absolute_tolerance } = tolerance(options);
            return Ok(Box::new(PrimalDual::new(problem, settings, start.as_ref())?));
        }
        Method::LogBarrier => (Method::LogBarrier, LOG_BARRIER_MARGIN),
        Method::SelfDualPublished => (Method::SelfDualPublished, 1.0),
        _ => (Method::SelfDual, 1.0),
    };
    let tolerance = tolerance(options).times(share);
    crate::oracle::driver(
        problem,
        &Options::default().restarted(start).with_method(method).with_gap_tolerance(tolerance),
    )
}

pub(super) fn solve(
    problem: &Problem,
    start: Option<WarmStart>,
    source: &mut dyn Source,
    figures: Figures,
    supervisor: &mut Supervisor<'_>,
) -> Result<LpSolution, SolveError> {
    let driver = driver(problem, start, source.is_costly(), supervisor.options)?;
    // The notes of the log-barrier method's oracle have a form of their own.
    let recalls = supervisor.options.method == Method::LogBarrier;
    let run = supervisor.begin(driver, problem, |form| form.word(recalls.into()));
    let mut linear = Linear { source, figures, recall: recalls.then(Recall::default) };
    let (checked, outcome) = supervisor.solve(&mut linear, run)?;
    let status = if is_limit(outcome.status) { outcome.status } else { Status::Stalled };
    let mut solution = checked.map_or_else(|| source.best_so_far(&outcome, status), Ok)?;
    (solution.method, solution.work) = (outcome.method, supervisor.work());
    Ok(solution)
}

struct Linear<'a> {
    source: &'a mut dyn Source,
    figures: Figures,
    recall: Option<Recall>,
}

impl Oracle for Linear<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let mut reply = self.source.oracle().query(query)?;
        self.recall.iter_mut().for_each(|recall| recall.add_violated(query, &mut reply));
        Ok(reply)
    }

    fn note(&self, reply: &Reply) -> Result<Option<Tag>, OracleError> {
        match &self.recall {
            Some(recall) => recall.note(self.source.oracle_ref()).map(Some),
            None => self.source.oracle_ref().note(reply),
        }
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        match &mut self.recall {
            Some(recall) => recall.take_note(note, self.source.oracle()),
            None => self.source.oracle().recall(note),
        }
    }
}

impl Formulation for Linear<'_> {
    /// The checked solution, if any, and the outcome that it came from.
    type Solution = (Option<LpSolution>, Outcome);

    fn oracle(&mut self) -> &mut dyn Oracle {
        self
    }

    fn restate(&self, progress: &mut Progress) {
        if !self.figures.is_primal {
            std::mem::swap(&mut progress.objective, &mut progress.bound);
        }
        for figure in [&mut progress.objective, &mut progress.bound] {
            *figure = figure.zip(self.figures.sign).map(|(figure, sign)| figure * sign);
        }
    }

    fn check(
        &mut self,
        _: Stop,
        outcome: Outcome,
        run: &mut Run,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Decision<Self::Solution>, SolveError> {
        let checked =
            if is_limit(outcome.status) { None } else { self.source.check(&outcome, supervisor, &mut run.journal)? };
        Ok(if checked.is_some() { Decision::Accept } else { Decision::Sharpen }((checked, outcome)))
    }
}

/// Joins an improving ray with the `search` for a feasible point that followed it.
pub(super) fn settle_ray(
    ray: LpSolution,
    mut search: LpSolution,
    objective_at: impl Fn(&LpSolution) -> Option<f64>,
) -> LpSolution {
    (search.objective, search.bound, search.duals, search.reduced_costs) = (objective_at(&search), None, None, None);
    if search.values.is_some() {
        (search.status, search.improving_ray) = (Status::Unbounded, ray.improving_ray);
    }
    search
}
