//! The reduced program in logarithms, as a problem for a method.

use cutplane_core::{GpSolution, Oracle, Outcome, Progress, Status, Tolerance};
use cutplane_drivers::{CurvedCuts, Driver};
use cutplane_oracles::{GeometricCuts, GeometricOracle};
use ndarray::Array1;

use super::check::Checker;
use super::digested;
use super::reduced::Reduced;
use crate::oracle::driver;
use crate::run::{Decision, Formulation, Run, Stop, Supervisor};
use crate::{Method, Options, SolveError};

/// The oracle accepts violations of this share of the method's tolerance.
const VIOLATION_SHARE: f64 = 0.01;
/// How often the self-dual method is asked to go on after an answer that fails the check.
const MAX_SHARPENINGS: usize = 30;
/// Tangents may keep the self-dual method busy long after its answer would pass the check. So that is tried at these
/// iterations too, and a run that fails the last of them has stalled.
const FIRST_REVIEW: usize = 125;
const REVIEW_INTERVAL: usize = 25;
const LAST_REVIEW: usize = 600;
/// A method sees only logarithms, so under an absolute tolerance its answer is tried this often.
const BRIEF_INTERVAL: usize = 5;
/// A run that stalls is followed by one from its last point, up to this many in all.
const MAX_RUNS: usize = 3;
/// If the method had thought that point optimal, its tolerance is first cut by this factor.
const TIGHTENING: f64 = 0.1;

pub(super) fn solve(
    checker: &Checker<'_>,
    cuts: GeometricCuts,
    method: Method,
    mut origin: Array1<f64>,
    supervisor: &mut Supervisor<'_>,
) -> Result<GpSolution, SolveError> {
    let mut tolerance = checker.tolerance;
    let mut best = GpSolution::new(Status::Stalled);
    if cuts == GeometricCuts::Whole {
        let reduced = Reduced::of(checker.model, &checker.recession, origin)?;
        return solve_whole(checker, &reduced, supervisor);
    }
    for _ in 0..MAX_RUNS {
        let reduced = Reduced::of(checker.model, &checker.recession, origin.clone())?;
        let (claim, point, solution) = solve_reduced(checker, &reduced, (cuts, method), tolerance, supervisor)?;
        best = keep_best(best, solution);
        if best.status != Status::Stalled {
            break;
        }
        // A point that has run off towards infinity is no better an origin than the last.
        if claim == Status::Optimal || point.iter().all(|y| y.abs() < f64::MAX.ln()) {
            origin = point;
        }
        if claim == Status::Optimal {
            tolerance *= TIGHTENING;
        }
    }
    Ok(best)
}

/// One run of the method for curved cuts.
pub(super) fn solve_whole(
    checker: &Checker<'_>,
    reduced: &Reduced,
    supervisor: &mut Supervisor<'_>,
) -> Result<GpSolution, SolveError> {
    let (problem, oracle) = GeometricOracle::of(&reduced.model).with_cuts(GeometricCuts::Whole).build()?;
    let gap = Tolerance { relative: 0.0, absolute: Some(checker.tolerance) };
    let driver = Box::new(<CurvedCuts>::new(&problem, checker.tolerance)?.with_gap(gap).trusting_oracle());
    let run = supervisor.begin(driver, &problem, |form| digested(form, &reduced.model));
    let (method, review, interval) = (Method::Auto, usize::MAX, 0);
    let mut solution = supervisor
        .solve(&mut Logarithmic { checker, reduced, oracle, method, review, interval, sharpenings: 0 }, run)?
        .2;
    solution.method = <CurvedCuts>::NAME;
    Ok(solution)
}

/// `later`; but if it is no verdict, with the point and the bound of `earlier` where it has none.
pub(super) fn keep_best(earlier: GpSolution, mut later: GpSolution) -> GpSolution {
    if !later.status.is_verdict() && later.log_values.is_none() {
        (later.log_values, later.log_objective) = (earlier.log_values, earlier.log_objective);
    }
    if !later.status.is_verdict() && later.log_bound.is_none() {
        (later.log_bound, later.term_weights) = (earlier.log_bound, earlier.term_weights);
        later.sensitivities = earlier.sensitivities;
    }
    later
}

/// The method's own status, its last point, and what of that holds.
type Ending = (Status, Array1<f64>, GpSolution);

fn solve_reduced(
    checker: &Checker<'_>,
    reduced: &Reduced,
    (cuts, method): (GeometricCuts, Method),
    tolerance: f64,
    supervisor: &mut Supervisor<'_>,
) -> Result<Ending, SolveError> {
    let builder = GeometricOracle::of(&reduced.model).with_cuts(cuts);
    let (problem, oracle) = if method.is_self_dual() {
        builder.with_epigraph().build()?
    } else {
        builder.with_tolerance(VIOLATION_SHARE * tolerance).build()?
    };
    // A gap between logarithms is relative already.
    let closed = Tolerance { relative: tolerance, absolute: Some(tolerance) };
    let options = Options { trusts_oracle: true, ..supervisor.options.restarted(None) };
    let driver = driver(&problem, &options.with_method(method).with_gap_tolerance(closed))?;
    let (review, interval) = match checker.absolute_tolerance {
        Some(_) => (BRIEF_INTERVAL, BRIEF_INTERVAL),
        None => (if method == Method::SelfDual { FIRST_REVIEW } else { usize::MAX }, REVIEW_INTERVAL),
    };
    let by_terms = cuts == GeometricCuts::Terms;
    let run = supervisor.begin(driver, &problem, |form| digested(form, &reduced.model).word(by_terms.into()));
    supervisor.solve(&mut Logarithmic { checker, reduced, oracle, method, review, interval, sharpenings: 0 }, run)
}

struct Logarithmic<'a> {
    checker: &'a Checker<'a>,
    reduced: &'a Reduced,
    oracle: GeometricOracle<'a>,
    method: Method,
    /// The iteration of the next early check, and the distance to the one after it.
    review: usize,
    interval: usize,
    sharpenings: usize,
}

impl Formulation for Logarithmic<'_> {
    type Solution = Ending;

    fn oracle(&mut self) -> &mut dyn Oracle {
        &mut self.oracle
    }

    fn wants_check(&self, driver: &dyn Driver) -> bool {
        driver.progress().work.iterations >= self.review
    }

    fn check(
        &mut self,
        stop: Stop,
        outcome: Outcome,
        _: &mut Run,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Decision<Ending>, SolveError> {
        let point = self.oracle.log_values(&outcome) + &self.reduced.origin;
        let weights = self.reduced.original_weights(&self.oracle.term_weights(&outcome));
        let mut solution =
            self.checker.solution(outcome.status, point.clone(), weights, &mut supervisor.spent.factorizations);
        if matches!(stop, Stop::Early) && !solution.status.is_verdict() {
            self.review = outcome.work.iterations + self.interval;
            if self.method != Method::SelfDual || outcome.work.iterations < LAST_REVIEW {
                return Ok(Decision::GoOn);
            }
            solution.status = Status::Stalled;
        }
        self.sharpenings += 1;
        let sharpens = solution.status == Status::Stalled && self.sharpenings <= MAX_SHARPENINGS;
        Ok(if sharpens { Decision::Sharpen } else { Decision::Accept }((outcome.status, point, solution)))
    }

    /// From the reduced program's `log g₀` to the user's objective.
    fn restate(&self, progress: &mut Progress) {
        let Checker { model, recession, .. } = self.checker;
        for figure in [&mut progress.objective, &mut progress.bound] {
            let value = figure.map(|logarithm| (model.sense().sign() * (logarithm + self.reduced.log_unit)).exp());
            *figure = value.filter(|value| value.is_finite() && !recession.empties_objective(model));
        }
    }
}
