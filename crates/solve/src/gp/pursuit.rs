//! Runs a method until what it proposes passes the check, or it can do no more.

use cutplane_core::{GpSolution, Progress, Status, Tolerance};
use cutplane_oracles::{GeometricCuts, GeometricOracle};
use ndarray::Array1;

use super::judge::Judge;
use super::reduced::Reduced;
use crate::budget::Budget;
use crate::oracle::driver;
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

pub(super) fn pursue(
    judge: &Judge<'_>,
    cuts: GeometricCuts,
    method: Method,
    mut origin: Array1<f64>,
    budget: &mut Budget<'_>,
) -> Result<GpSolution, SolveError> {
    let mut tolerance = judge.tolerance;
    let mut best = GpSolution::new(Status::Stalled);
    for _ in 0..MAX_RUNS {
        let reduced = Reduced::of(judge.model, &judge.recession, origin.clone())?;
        let (claim, point, solution) = Run { judge, reduced, cuts, method, tolerance }.finish(budget)?;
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

struct Run<'a> {
    judge: &'a Judge<'a>,
    reduced: Reduced,
    cuts: GeometricCuts,
    method: Method,
    tolerance: f64,
}

impl Run<'_> {
    /// The method's own status, its last point, and what can be vouched for.
    fn finish(&self, budget: &mut Budget<'_>) -> Result<(Status, Array1<f64>, GpSolution), SolveError> {
        let builder = GeometricOracle::of(&self.reduced.model).with_cuts(self.cuts);
        let (problem, mut oracle) = if self.method.is_self_dual() {
            builder.with_epigraph().build()?
        } else {
            builder.with_tolerance(VIOLATION_SHARE * self.tolerance).build()?
        };
        // A gap between logarithms is relative already.
        let closed = Tolerance { relative: self.tolerance, absolute: Some(self.tolerance) };
        let options = Options { trusts_oracle: true, ..budget.options.restarted(None) };
        let mut driver = driver(&problem, &options.with_method(self.method).with_gap_tolerance(closed))?;
        let (mut sharpenings, mut pause, interval) = match self.judge.absolute_tolerance {
            Some(_) => (0, Some(BRIEF_INTERVAL), BRIEF_INTERVAL),
            None => (0, (self.method == Method::SelfDual).then_some(FIRST_REVIEW), REVIEW_INTERVAL),
        };
        let by_terms = self.cuts == GeometricCuts::Terms;
        let journal = &mut budget.journal(&problem, |form| form.geometric(&self.reduced.model).word(by_terms.into()));
        loop {
            let outcome =
                budget.run_until(pause, journal, driver.as_mut(), &mut oracle, |progress| self.restate(progress))?;
            let point = oracle.log_values(&outcome) + &self.reduced.origin;
            let weights = self.reduced.original_weights(&oracle.term_weights(&outcome));
            let mut solution =
                self.judge.solution(outcome.status, point.clone(), weights, &mut budget.spent.factorizations);
            let goes_on = if solution.status == Status::IterationLimit && !budget.is_exhausted_by(outcome.work) {
                (solution.status, pause) = (Status::Stalled, Some(outcome.work.iterations + interval));
                self.method != Method::SelfDual || outcome.work.iterations < LAST_REVIEW
            } else {
                sharpenings += 1;
                solution.status == Status::Stalled && sharpenings <= MAX_SHARPENINGS && driver.sharpen()
            };
            if !goes_on {
                budget.spent = budget.spent + outcome.work;
                return Ok((outcome.status, point, solution));
            }
        }
    }

    /// From the reduced program's `log g₀` to the user's objective.
    fn restate(&self, progress: &mut Progress) {
        let Judge { model, recession, .. } = self.judge;
        for figure in [&mut progress.objective, &mut progress.bound] {
            let value = figure.map(|logarithm| (model.sense().sign() * (logarithm + self.reduced.log_unit)).exp());
            *figure = value.filter(|value| value.is_finite() && !recession.empties_objective(model));
        }
    }
}
