//! Solves an LP whose columns are all listed.

use cutplane_core::{Balance, Deadline, LinearProgram, LpSolution, Oracle, Outcome, Status, Tolerance};
use cutplane_oracles::Scales;
use ndarray::{Array1, s};

use super::band::{Band, fills_many_bounds, is_worth_a_sample};
use super::best_so_far::best_so_far;
use super::candidate::Candidate;
use super::check::checked;
use super::dual::Dual;
use super::elastic::elastic;
use super::far_bounds::without_far_bounds;
use super::formulation::{self, Figures, Source, check_options, settle_ray, tolerance};
use super::guess::Guess;
use super::loosened::within_allowance;
use super::presolve::Reduced;
use super::review::{invites_review, reviewed};
use super::scaling::balance;
use super::standard_form::{StandardForm, Start};
use crate::run::checkpoint::{Identity, Journal};
use crate::run::{Supervisor, is_limit};
use crate::{Method, Options, SolveError};

/// With this many columns for each row, pricing them costs less than carrying them all.
pub(super) const WIDE: usize = 8;
/// With this many rows for each column, the dual's normal equations are far the smaller.
const TALL: usize = 4;
/// A program of fewer entries has little work for a second thread.
const PARALLEL_ENTRIES: usize = 50_000;
/// An optimum that is open to doubt gets this many more steps, which cost far less than a second opinion.
const SHARPER_TRIES: usize = 3;
/// The log-barrier method factors dense matrices, of up to this order.
const MOST_DENSE_ORDER: usize = 5_000;

/// Solves a linear program, and checks the answer against it.
///
/// A wide program is solved by column generation, a tall one by row generation on its dual, and any other with all
/// its columns at once. Integer marks are ignored.
pub fn solve_lp(model: &LinearProgram, options: &Options) -> Result<LpSolution, SolveError> {
    if options.method == Method::LogBarrier { check_log_barrier(model, options) } else { check_options(options) }?;
    let guess = Guess::of(model, options)?;
    let solve = || {
        let mut supervisor = Supervisor::new(options, || Identity::of_linear("a linear program", model))?;
        let solution = verdict(model, guess.as_ref(), &mut supervisor)?;
        within_allowance(model, solution, tolerance(options), |loosened| verdict(loosened, None, &mut supervisor))
    };
    // From one of the pool's own threads, each parallel scan and factorisation starts without a system call.
    let is_parallel = model.matrix().entries() >= PARALLEL_ENTRIES;
    options.apply(|| {
        let deadline = Deadline::current();
        if !is_parallel {
            return solve();
        }
        rayon::scope(|scope| {
            // The check measures a row whose side is zero by the balance, which an idle thread can find meanwhile.
            if model.row_lower().iter().chain(model.row_upper()).any(|&side| side == 0.0) {
                scope.spawn(|_| Balance::of(model).prepare());
            }
            deadline.within(solve)
        })
    })
}

fn verdict(
    model: &LinearProgram,
    guess: Option<&Guess>,
    supervisor: &mut Supervisor<'_>,
) -> Result<LpSolution, SolveError> {
    let solution = solve_within(model, guess, true, supervisor)?;
    if solution.status != Status::Diverging {
        return Ok(reviewed(model, solution, supervisor));
    }
    let without_costs = model.clone().with_costs(vec![0.0; model.columns()])?;
    let mut search = solve_within(&without_costs, None, false, supervisor)?;
    // Only the costs give such a part a size, so the search's own check says nothing of it.
    let balance = Balance::of(model);
    let values = search.values.iter_mut().flat_map(|values| values.iter_mut().enumerate());
    values.filter(|(column, _)| balance.is_homogeneous(*column)).for_each(|(_, value)| *value = 0.0);
    let objective_at = |search: &LpSolution| Some(model.costs().dot(search.values.as_ref()?) + model.constant());
    Ok(reviewed(model, settle_ray(solution, search, objective_at), supervisor))
}

/// One way to put a model to the method.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Approach {
    dualised: bool,
    scaled: bool,
    start: Start,
}

/// The approach that suits the model's shape, then those to fall back on if it stalls.
fn approaches(model: &LinearProgram, method: Method) -> Vec<Approach> {
    if method == Method::LogBarrier {
        return log_barrier_approaches(model);
    }
    let dualised = model.rows() > TALL * model.columns();
    let (short, long) = if dualised { (model.columns(), model.rows()) } else { (model.rows(), model.columns()) };
    if method == Method::SelfDualPublished {
        return vec![Approach { dualised, scaled: true, start: Start::Published }];
    }
    let whole = Approach { dualised, scaled: true, start: Start::All };
    let generation = match long > WIDE * short {
        true if dualised || !fills_many_bounds(model) => Some(Approach { start: Start::Seeds, ..whole }),
        true if is_worth_a_sample(model) => Some(Approach { start: Start::Band, ..whole }),
        _ => None,
    };
    let unscaled = model.matrix().values().map(|_| Approach { scaled: false, ..whole });
    let other_side = (long <= TALL * short).then_some(Approach { dualised: !dualised, ..whole });
    [generation, Some(whole), unscaled, other_side].into_iter().flatten().collect()
}

/// The log-barrier method works on the duals, or on the model's own variables if `dualised`: first on the fewer.
///
/// A column or row with two bounds is no constraint on the duals, so it rules them out.
fn log_barrier_approaches(model: &LinearProgram) -> Vec<Approach> {
    let sides = [(model.row_lower(), model.row_upper()), (model.column_lower(), model.column_upper())];
    let is_range = |(lower, upper): (&f64, &f64)| lower < upper && (upper - lower).is_finite();
    let has_range = sides.iter().any(|(lower, upper)| lower.iter().zip(upper).any(is_range));
    let mut orders = vec![(model.rows(), false), (model.columns(), true)];
    orders.retain(|&(order, dualised)| order <= MOST_DENSE_ORDER && (dualised || !has_range));
    orders.sort_unstable();
    orders
        .into_iter()
        .map(|(_, dualised)| Approach { dualised, scaled: true, start: Start::SeedsAndViolated })
        .collect()
}

fn check_log_barrier(model: &LinearProgram, options: &Options) -> Result<(), SolveError> {
    if log_barrier_approaches(model).is_empty() {
        return Err(SolveError::BadOption(format!(
            "the method log-barrier needs an LP of at most {MOST_DENSE_ORDER} columns, or one of at most that many \
             rows in which no row or column has two bounds; solve this one with auto"
        )));
    }
    options.cutoff.map_or(Ok(()), |_| Err(SolveError::BadOption("a linear program takes no cutoff".into())))
}

/// Solves without the far bounds first, if there are any.
fn solve_within(
    model: &LinearProgram,
    guess: Option<&Guess>,
    show_figures: bool,
    supervisor: &mut Supervisor<'_>,
) -> Result<LpSolution, SolveError> {
    let Some(relaxed) = without_far_bounds(model)? else {
        return try_approaches(model, guess, show_figures, supervisor);
    };
    let LpSolution { status, values, duals, farkas_ray, method, work, .. } =
        try_approaches(&relaxed, guess, show_figures, supervisor)?;
    let (mut candidate, tolerance) =
        (Candidate { values, duals, farkas_ray, improving_ray: None }, tolerance(supervisor.options));
    let mut solution = match checked(model, &mut candidate, tolerance) {
        Some(solution) => solution,
        None if is_limit(status) => best_so_far(model, candidate, status, tolerance.relative),
        None => return try_approaches(model, guess, show_figures, supervisor),
    };
    (solution.method, solution.work) = (method, work);
    Ok(solution)
}

fn try_approaches(
    model: &LinearProgram,
    guess: Option<&Guess>,
    show_figures: bool,
    supervisor: &mut Supervisor<'_>,
) -> Result<LpSolution, SolveError> {
    let mut solution = LpSolution::new(Status::Stalled);
    if let Some(infeasible) = crossed_bounds(model, supervisor.options) {
        return Ok(infeasible);
    }
    let method = supervisor.options.method;
    let is_plain = matches!(method, Method::SelfDualPublished | Method::LogBarrier);
    let reduced = if is_plain { None } else { Reduced::of(model)? };
    // A presolve that was cut short would give the run another problem than a checkpoint holds.
    if let Some(limit) = Deadline::cut_short() {
        (solution.status, solution.method, solution.work) = (limit, method_name(method), supervisor.spent);
        return Ok(solution);
    }
    let first = reduced.as_ref().map(|reduced| (Some(reduced), approaches(&reduced.model, method)[0]));
    let rest = approaches(model, method).into_iter().map(|approach| (None, approach));
    let cold: Vec<_> = first.into_iter().chain(rest).map(|(reduced, approach)| (reduced, approach, None)).collect();
    // A warm start that stalls costs time, but no answer: every cold approach still follows.
    let warm = cold.first().zip(guess).map(|(&(reduced, approach, _), guess)| (reduced, approach, Some(guess)));
    for (reduced, approach, guess) in warm.into_iter().chain(cold) {
        let working = reduced.map_or(model, |reduced| &reduced.model);
        tracing::debug!(rows = working.rows(), columns = working.columns(), ?approach, "solving an LP");
        let dual = approach.dualised.then(|| Dual::of(working)).transpose()?;
        let oriented = dual.as_ref().map_or(working, |dual| &dual.model);
        let scales = if approach.scaled { balance(oriented.matrix()) } else { Scales::none(oriented.rows()) };
        let guess = guess.map(|guess| reduced.map_or_else(|| guess.clone(), |reduced| reduced.restrict(guess)));
        let guess = guess.map(|guess| dual.as_ref().map(|dual| dual.transpose(working, &guess)).unwrap_or(guess));
        let band = if approach.start == Start::Band { Band::of(oriented, &scales, supervisor)? } else { None };
        if approach.start == Start::Band && band.is_none() {
            continue;
        }
        let mut form = StandardForm::new(oriented, scales, approach.start, guess.as_ref(), band)?;
        let figures = Figures { sign: show_figures.then(|| oriented.sense().sign()), is_primal: approach.dualised };
        let (problem, start) = (form.problem.clone(), form.warm_start.take());
        let mut source = Listed {
            model,
            reduced,
            dual: dual.as_ref(),
            form,
            is_elastic: false,
            tolerance: tolerance(supervisor.options),
            doubted: Vec::new(),
        };
        solution = keep_best(model, solution, formulation::solve(&problem, start, &mut source, figures, supervisor)?);
        if solution.status != Status::Stalled {
            return Ok(solution);
        }
    }
    if solution.values.is_some() || is_plain {
        return Ok(solution);
    }
    let relaxed = elastic(model)?;
    let form = StandardForm::new(&relaxed, balance(relaxed.matrix()), Start::All, None, None)?;
    let (problem, figures) = (form.problem.clone(), Figures { sign: None, is_primal: false });
    let mut source = Listed {
        model,
        reduced: None,
        dual: None,
        form,
        is_elastic: true,
        tolerance: tolerance(supervisor.options),
        doubted: Vec::new(),
    };
    Ok(keep_best(model, solution, formulation::solve(&problem, None, &mut source, figures, supervisor)?))
}

fn method_name(method: Method) -> &'static str {
    if method == Method::Auto { Method::SelfDual } else { method }.name()
}

/// The verdict on a model in which the two bounds of a row or column cross.
pub(super) fn crossed_bounds(model: &LinearProgram, options: &Options) -> Option<LpSolution> {
    let sides = [(model.row_lower(), model.row_upper()), (model.column_lower(), model.column_upper())];
    sides.iter().any(|(lower, upper)| lower.iter().zip(upper).any(|(lower, upper)| lower > upper)).then(|| {
        let mut solution = LpSolution::new(Status::Infeasible);
        solution.farkas_ray = Some(Array1::zeros(model.rows()));
        solution.method = method_name(options.method);
        solution
    })
}

/// `later`, with the point and the bound of `earlier` where it ended without a verdict and those are better.
fn keep_best(model: &LinearProgram, earlier: LpSolution, mut later: LpSolution) -> LpSolution {
    if later.status.is_verdict() || later.status == Status::Diverging {
        return later;
    }
    let sign = model.sense().sign();
    if earlier.objective.is_some_and(|old| later.objective.is_none_or(|new| sign * old < sign * new)) {
        (later.objective, later.values) = (earlier.objective, earlier.values);
    }
    if earlier.bound.is_some_and(|old| later.bound.is_none_or(|new| sign * old > sign * new)) {
        (later.bound, later.duals, later.reduced_costs) = (earlier.bound, earlier.duals, earlier.reduced_costs);
    }
    later
}

struct Listed<'a> {
    model: &'a LinearProgram,
    reduced: Option<&'a Reduced<'a>>,
    dual: Option<&'a Dual>,
    form: StandardForm<'a>,
    /// Whether the form is that of the model's elastic relaxation.
    is_elastic: bool,
    tolerance: Tolerance,
    /// The optima that passed their check, but were held back for a sharper one.
    doubted: Vec<LpSolution>,
}

impl Listed<'_> {
    fn candidate(&self, outcome: &Outcome) -> Candidate {
        let mut candidate = self.form.candidate(outcome, 0, |column| column);
        if self.is_elastic {
            let values = candidate.values.map(|values| values.slice_move(s![..self.model.columns()]));
            candidate = Candidate { values, farkas_ray: candidate.duals, ..Candidate::default() };
        }
        if let Some(dual) = self.dual {
            candidate = dual.restore(candidate);
        }
        if let Some(reduced) = self.reduced {
            candidate = reduced.restore(candidate);
        }
        candidate.clipped(self.model)
    }
}

impl Source for Listed<'_> {
    fn oracle(&mut self) -> &mut dyn Oracle {
        &mut self.form.columns
    }

    fn oracle_ref(&self) -> &dyn Oracle {
        &self.form.columns
    }

    fn check(
        &mut self,
        outcome: &Outcome,
        _: &mut Supervisor<'_>,
        _: &mut Journal,
    ) -> Result<Option<LpSolution>, SolveError> {
        let Some(solution) = checked(self.model, &mut self.candidate(outcome), self.tolerance) else {
            return Ok(self.doubted.pop());
        };
        let can_wait = solution.status == Status::Optimal && self.doubted.len() < SHARPER_TRIES;
        if can_wait && invites_review(self.model, &solution, self.tolerance.relative) {
            self.doubted.push(solution);
            return Ok(None);
        }
        Ok(Some(solution))
    }

    fn best_so_far(&mut self, outcome: &Outcome, status: Status) -> Result<LpSolution, SolveError> {
        Ok(self
            .doubted
            .pop()
            .unwrap_or_else(|| best_so_far(self.model, self.candidate(outcome), status, self.tolerance.relative)))
    }
}
