//! Solves a geometric program: settle what happens at infinity, cut the rest, and check the answer.

mod balance;
mod check;
mod formulation;
mod recession;
mod reduced;

use cutplane_core::{GeometricProgram, GpSolution, Status};
use cutplane_drivers::CurvedCuts;
use cutplane_formats::write_gp_solution;
use cutplane_oracles::{GeometricCuts, Tangent};
use ndarray::Array1;

use crate::model::{Answer, Family, Job, Summary, Warning, counts};
use crate::run::checkpoint::{Digest, Identity};
use crate::run::{Supervisor, is_limit};
use crate::{Method, Options, SolveError};
use check::Checker;
use formulation::keep_best;
use recession::Recession;
use reduced::Reduced;

/// The default tolerance of the interior-point methods, and that of the others.
const INTERIOR_TOLERANCE: f64 = 1e-8;
const CUTTING_TOLERANCE: f64 = 1e-6;
/// With more terms than this for each variable, a variable for each term makes a step too dear to be the first choice.
const MANY_TERMS: usize = 50;
/// The cuts of a method other than the self-dual ones.
const POSYNOMIALS: GeometricCuts = GeometricCuts::Posynomials(Tangent::AtBoundary);

/// Solves a geometric program, and checks the answer against it.
///
/// The tolerance bounds the gap and the violations in logarithms. An infimum that is not attained is `Optimal`, with a
/// warning; an infimum of zero is `Unbounded`. By default each posynomial enters the barrier whole. If that
/// stalls, the methods on linear cuts follow.
///
/// ```
/// use cutplane_core::{GeometricProgram, Monomial};
/// use cutplane_solve::{Options, solve_gp};
///
/// // The least x + y with x·y ≥ 9
/// let (x, y) = (Monomial::variable(0), Monomial::variable(1));
/// let model = GeometricProgram::minimize(2, [x.clone(), y.clone()]).at_most([Monomial::constant(9.0)], x * y).build()?;
/// let solution = solve_gp(&model, &Options::default())?;
/// assert!((solution.objective().unwrap() - 6.0).abs() < 1e-7);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn solve_gp(model: &GeometricProgram, options: &Options) -> Result<GpSolution, SolveError> {
    let attempts: &[GeometricCuts] = match options.method {
        Method::Auto if model.terms() > MANY_TERMS * model.variables() => {
            &[GeometricCuts::Whole, POSYNOMIALS, GeometricCuts::Terms]
        }
        Method::Auto => &[GeometricCuts::Whole, GeometricCuts::Terms, POSYNOMIALS],
        method if method.is_self_dual() => &[GeometricCuts::Terms],
        _ => &[POSYNOMIALS],
    };
    solve_in_turn(model, attempts, options)
}

/// Like [`solve_gp`], with a choice of `cuts`.
pub fn solve_gp_with(
    model: &GeometricProgram,
    cuts: GeometricCuts,
    options: &Options,
) -> Result<GpSolution, SolveError> {
    solve_in_turn(model, &[cuts], options)
}

fn solve_in_turn(
    model: &GeometricProgram,
    attempts: &[GeometricCuts],
    options: &Options,
) -> Result<GpSolution, SolveError> {
    if options.cutoff.is_some() {
        return Err(SolveError::BadOption("a geometric program takes no cutoff".into()));
    }
    let start = options.warm_point("a geometric program", model.variables())?;
    if start.iter().flatten().any(|&value| value <= 0.0) {
        return Err(SolveError::BadOption("a geometric program's warm start must be positive".into()));
    }
    if attempts[0] == GeometricCuts::Whole && options.method != Method::Auto {
        return Err(SolveError::BadOption(format!(
            "the method {} takes no whole posynomials: choose other cuts",
            options.method
        )));
    }
    options.apply(|| {
        let mut supervisor = Supervisor::new(options, || identity(model))?;
        // A checkpoint goes on with the kind of cuts that it holds.
        let mark = supervisor.aside("whole posynomials");
        let has_linear_work = supervisor.has_saved_runs() && mark.saved::<bool>().is_none();
        let attempts = if has_linear_work && attempts.len() > 1 { &attempts[1..] } else { attempts };
        if attempts[0] == GeometricCuts::Whole {
            mark.save(&true);
        }
        let mut solution = match overfull_constraint(model) {
            Some(mut infeasible) => {
                infeasible.method = method_name(options, attempts[0]);
                infeasible
            }
            None => attempt_all(model, attempts, start.map(|values| values.mapv(f64::ln)), &mut supervisor)?,
        };
        solution.work = supervisor.spent;
        Ok(solution)
    })
}

/// The first verdict of the `attempts`, or else the best that they found.
fn attempt_all(
    model: &GeometricProgram,
    attempts: &[GeometricCuts],
    start: Option<Array1<f64>>,
    supervisor: &mut Supervisor<'_>,
) -> Result<GpSolution, SolveError> {
    let options = supervisor.options;
    let (tolerance, absolute_tolerance) =
        (tolerance(options, method_for(options, attempts[0])), options.absolute_tolerance);
    let without_interior = options.tolerance.is_none().then_some(CUTTING_TOLERANCE);
    let mut checker =
        Checker { model, recession: Recession::none(model), tolerance, absolute_tolerance, without_interior };
    let mut solution = GpSolution::new(Status::Stalled);
    solution.method = method_name(options, attempts[0]);
    // The search for vanishing terms costs as much as a solve by curved cuts, and few programs have any.
    let mut curved = GpSolution::new(Status::Stalled);
    if attempts[0] == GeometricCuts::Whole {
        curved = formulation::solve_whole(&checker, &Reduced::of_all(model, start.clone())?, supervisor)?;
        if curved.status != Status::Stalled && !checker.may_be_a_limit(&curved) {
            return Ok(curved);
        }
    }
    match Recession::of(model, supervisor)? {
        Ok(recession) if curved.status == Status::Optimal && !recession.vanishes.contains(&true) => return Ok(curved),
        Err(_) if curved.status == Status::Optimal => return Ok(curved),
        Ok(recession) => checker.recession = recession,
        Err(limit) => solution.status = limit,
    }
    solution = keep_best(curved, solution);
    // If the attempt from the user's point stalls, all those from the usual one follow.
    let cold = attempts.iter().map(|&cuts| (cuts, Array1::zeros(model.variables())));
    let mut starts = start.map(|origin| (attempts[0], origin)).into_iter().chain(cold);
    while let Some((cuts, origin)) = starts.next().filter(|_| solution.status == Status::Stalled) {
        solution =
            keep_best(solution, formulation::solve(&checker, cuts, method_for(options, cuts), origin, supervisor)?);
        solution.method = method_name(options, cuts);
    }
    Ok(solution)
}

impl Family for GeometricProgram {
    fn takes(&self) -> &'static [&'static str] {
        &["cuts"]
    }

    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError> {
        let solution = match job.choices.cuts {
            Some(cuts) => solve_gp_with(self, cuts, &job.options)?,
            None => solve_gp(self, &job.options)?,
        };
        solution.warnings.iter().for_each(|text| job.warn(Warning::Solution(text.clone())));
        let size = counts([(self.variables(), "variable"), (self.constraints(), "constraint"), (self.terms(), "term")]);
        let summary = Summary::from(&solution);
        Ok(Answer::new(summary, size, solution, |out, name, solution| write_gp_solution(out, name, self, solution)))
    }
}

fn identity(model: &GeometricProgram) -> Identity {
    let sizes = [("variables", model.variables()), ("terms", model.terms())];
    Identity::new("a geometric program", &sizes, |digest| digested(digest, model))
}

fn digested<'a>(digest: &'a mut Digest, model: &GeometricProgram) -> &'a mut Digest {
    let sums = (0..model.constraints()).map(|k| [model.constraint_terms(k).len(), usize::from(model.is_equality(k))]);
    digest.counts(sums.flatten()).numbers(&[model.sense().sign()]);
    digest.matrix(model.exponents()).numbers(model.log_coefficients())
}

fn method_for(options: &Options, cuts: GeometricCuts) -> Method {
    match (options.method, cuts) {
        (Method::Auto, GeometricCuts::Terms) => Method::SelfDual,
        (Method::Auto, GeometricCuts::Posynomials(_)) => Method::LogBarrier,
        (chosen, _) => chosen,
    }
}

fn method_name(options: &Options, cuts: GeometricCuts) -> &'static str {
    if cuts == GeometricCuts::Whole { <CurvedCuts>::NAME } else { method_for(options, cuts).name() }
}

fn tolerance(options: &Options, method: Method) -> f64 {
    let is_interior =
        method.is_self_dual() || matches!(method, Method::Auto | Method::LogBarrier | Method::LogBarrierPublished);
    options.tolerance.unwrap_or(if is_interior { INTERIOR_TOLERANCE } else { CUTTING_TOLERANCE })
}

/// The verdict on a model with a constraint such as `1 + x ≤ 1`, which fails by less than any tolerance.
fn overfull_constraint(model: &GeometricProgram) -> Option<GpSolution> {
    let mut sums =
        (0..model.constraints()).map(|k| model.constraint_terms(k)).filter(|terms| terms.len() > 1).flatten();
    let full = sums.find(|&term| model.exponents().column(term).len() == 0 && model.log_coefficients()[term] >= 0.0)?;
    let mut solution = GpSolution::new(Status::Infeasible);
    solution.term_weights = Some(Array1::from_shape_fn(model.terms(), |term| f64::from(term == full)));
    Some(solution)
}
