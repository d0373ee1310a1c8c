//! Runs a method until what it proposes passes the check, or it can do no more.

use cutplane_core::{LpSolution, Oracle, Outcome, Problem, Progress, Status, Tolerance, WarmStart};
use cutplane_drivers::{Driver, PrimalDual, SelfDualSettings};

use super::recall::Recall;
use crate::budget::{Budget, is_limit};
use crate::checkpoint::Journal;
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
    options.refuse_cutoff()
}

/// Where the columns of an LP come from, and who checks the answer.
pub(super) trait Source {
    fn oracle(&mut self) -> &mut dyn Oracle;

    /// Whether a call of the oracle is worth several factorisations.
    fn is_costly(&self) -> bool {
        false
    }

    /// The checked solution that `outcome` amounts to, if any.
    fn judge(
        &mut self,
        outcome: &Outcome,
        budget: &mut Budget<'_>,
        journal: &mut Journal,
    ) -> Result<Option<LpSolution>, SolveError>;

    /// What can still be vouched for, under the given `status`.
    fn salvage(&mut self, outcome: &Outcome, status: Status) -> Result<LpSolution, SolveError>;
}

/// How the figures of the problem on the duals become those of the user's model.
#[derive(Clone, Copy)]
pub(super) struct Figures {
    /// The factor on both; `None` if they say nothing of the user's objective.
    pub sign: Option<f64>,
    /// Whether the problem's point is the model's point, as in row generation, rather than its duals.
    pub is_primal: bool,
}

impl Figures {
    fn restate(self, progress: &mut Progress) {
        if !self.is_primal {
            std::mem::swap(&mut progress.objective, &mut progress.bound);
        }
        for figure in [&mut progress.objective, &mut progress.bound] {
            *figure = figure.zip(self.sign).map(|(figure, sign)| figure * sign);
        }
    }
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

pub(super) fn pursue(
    problem: &Problem,
    start: Option<WarmStart>,
    source: &mut dyn Source,
    figures: Figures,
    budget: &mut Budget<'_>,
) -> Result<LpSolution, SolveError> {
    let mut driver = driver(problem, start, source.is_costly(), budget.options)?;
    // The notes of the log-barrier method's oracle have a form of their own.
    let recalls = budget.options.method == Method::LogBarrier;
    let journal = &mut budget.journal(problem, |form| form.word(recalls.into()));
    loop {
        let restate = |progress: &mut Progress| figures.restate(progress);
        let outcome = match budget.options.method {
            Method::LogBarrier => budget.run(journal, driver.as_mut(), &mut Recall::new(source.oracle()), restate)?,
            _ => budget.run(journal, driver.as_mut(), source.oracle(), restate)?,
        };
        let at_limit = is_limit(outcome.status);
        let checked = if at_limit { None } else { source.judge(&outcome, budget, journal)? };
        let mut solution = match checked {
            Some(solution) => solution,
            None if at_limit => source.salvage(&outcome, outcome.status)?,
            None if driver.sharpen() => continue,
            None => source.salvage(&outcome, Status::Stalled)?,
        };
        budget.spent = budget.spent + outcome.work;
        (solution.method, solution.work) = (outcome.method, budget.spent);
        return Ok(solution);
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
