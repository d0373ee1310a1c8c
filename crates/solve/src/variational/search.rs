//! Runs a method on the gap function, and tries the mean point of its cut weights whenever they improve.
//!
//! The queries of a merely monotone operator need not approach a solution, but those means do.

use cutplane_core::{Oracle, OracleError, Outcome, Problem, Progress, Query, Reply, Status, Tag, Tolerance};
use cutplane_drivers::{CuttingPlaneSettings, Driver, Step};
use cutplane_oracles::{Gap, OperatorOracle};
use ndarray::{Array1, ArrayView1};

use super::VariationalSolution;
use super::fence::Fence;
use crate::budget::{Budget, is_limit};
use crate::checkpoint::{Identity, Journal};
use crate::oracle::driver;
use crate::{Method, Options, SolveError};

/// The method works to this share of the tolerance, since a mean point's own gap can exceed that of its weights.
const INNER_SHARE: f64 = 1e-3;
/// A mean point is tried once the gap of its weights is this share of the last one's.
const WORTH_TRYING: f64 = 0.5;
/// Secant steps go on while each leaves at most this share of the gap.
const SECANT_GAIN: f64 = 0.7;
/// The fence is in the way once the gap without it is this many times the gap within it.
const CRAMPED: f64 = 5.0;

struct Search<'a> {
    oracle: OperatorOracle<'a>,
    budget: Budget<'a>,
    journal: Journal,
    tolerance: f64,
    best: Option<Gap>,
    /// The gap of the weights whose mean was last tried.
    tried: f64,
}

pub(super) fn run<'a>(
    problem: &Problem,
    mut oracle: OperatorOracle<'a>,
    options: &'a Options,
) -> Result<VariationalSolution, SolveError> {
    let tolerance = options.tolerance.unwrap_or(CuttingPlaneSettings::default().tolerance);
    // The usual default needs values to judge its steps by, and a gap function has none.
    let method = if options.method == Method::Auto { Method::ProximalAccpm } else { options.method };
    // The gap function's least value is zero, so it has no digits to get right.
    let closed = Tolerance { relative: tolerance, absolute: Some(tolerance) }.times(INNER_SHARE);
    let inner = options.clone().with_method(method).with_gap_tolerance(closed);
    let budget = Budget::new(options, || Identity::variational(problem))?;
    budget.aside("recheck").recheck_notes(|notes| oracle.confirm(notes, tolerance))?;
    let mut search =
        Search { oracle, budget, journal: Journal::default(), tolerance, best: None, tried: f64::INFINITY };

    let unfenced = driver(problem, &inner)?;
    let mut fence = match unfenced.ask() {
        Step::Ask(first) => Fence::around(first.point),
        Step::Done(status) => return search.conclude(unfenced.outcome(status)),
    };
    loop {
        let fenced = fence.enclose(problem)?;
        let is_open = (fenced.lower(), fenced.upper()) != (problem.lower(), problem.upper());
        // The best gap and the points that are tried depend on every step. Tags count the calls of all runs.
        let calls = search.budget.spent.oracle_calls;
        search.journal = search.budget.journal(&fenced, |form| form.counts([calls])).without_snapshots();
        match search.within_fence(driver(&fenced, &inner)?.as_mut(), &fenced, is_open)? {
            Ending::Final(outcome) => return search.conclude(outcome),
            Ending::Cramped(mut outcome, point) => {
                if !fence.grow(point) {
                    outcome.status = Status::Diverging;
                    return search.conclude(outcome);
                }
                (search.budget.spent, search.tried) = (search.budget.spent + outcome.work, f64::INFINITY);
                search.oracle.replay();
            }
        }
    }
}

/// How a method's run within one fence ended.
enum Ending {
    Final(Outcome),
    /// This point nearly solves the fenced inequality, but not the user's.
    Cramped(Outcome, Array1<f64>),
}

impl Search<'_> {
    fn within_fence(&mut self, driver: &mut dyn Driver, fenced: &Problem, is_open: bool) -> Result<Ending, SolveError> {
        loop {
            let gap = self.best.as_ref().map(Gap::relative);
            let restate = |progress: &mut Progress| (progress.objective, progress.bound) = (gap, Some(0.0));
            let pause = driver.progress().work.iterations + 1;
            let outcome = self.budget.run_until(Some(pause), &mut self.journal, driver, &mut self.oracle, restate)?;
            let multipliers = outcome.constraint_weights.view();
            self.offer(self.oracle.last_gap(multipliers, self.tolerance));
            let mean = self.oracle.mean_gap(&outcome.cut_weights, multipliers, self.tolerance);
            if self.oracle.is_multivalued() {
                self.offer(mean.clone());
            }
            if let Some(mean) = mean.filter(|_| !self.is_over(&outcome)) {
                let fenced_gap = outcome.bound.map_or(f64::INFINITY, f64::abs);
                if mean.relative() > self.tolerance && mean.absolute > CRAMPED * fenced_gap && is_open {
                    return Ok(Ending::Cramped(outcome, mean.point));
                }
                self.try_mean(mean, fenced, &outcome)?;
            }
            if self.is_over(&outcome) || outcome.status != Status::IterationLimit {
                return Ok(Ending::Final(outcome));
            }
        }
    }

    fn offer(&mut self, gap: Option<Gap>) {
        self.best = self.best.take().into_iter().chain(gap).min_by(|a, b| a.relative().total_cmp(&b.relative()));
    }

    fn is_solved(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.relative() <= self.tolerance)
    }

    /// Whether there is a solution, or a limit of the user's has been reached rather than the pause after each call.
    fn is_over(&self, outcome: &Outcome) -> bool {
        match outcome.status {
            _ if self.is_solved() => true,
            Status::IterationLimit => self.budget.is_exhausted_by(outcome.work),
            status => is_limit(status),
        }
    }

    /// Tries the `mean` if it has improved enough, and then secant steps for as long as they pay.
    fn try_mean(&mut self, mean: Gap, fenced: &Problem, outcome: &Outcome) -> Result<(), SolveError> {
        let is_last = outcome.status != Status::IterationLimit;
        if !(is_last || mean.absolute < WORTH_TRYING * self.tried) {
            return Ok(());
        }
        self.tried = mean.absolute;
        let mut base = self.try_point(mean.point, outcome.constraint_weights.view(), outcome)?;
        while let Some(from) = base.filter(|_| !self.is_over(outcome) && !self.oracle.is_multivalued()) {
            let Some((point, multipliers)) = self.oracle.secant_step(&from) else { break };
            if !is_within(fenced, &point) {
                break;
            }
            let reached = self.try_point(point, multipliers.view(), outcome)?;
            base = reached.filter(|gap| gap.absolute < SECANT_GAIN * from.absolute);
        }
        Ok(())
    }

    /// Calls the operator outside the method's run, which has come to `outcome`.
    fn try_point(
        &mut self,
        point: Array1<f64>,
        multipliers: ArrayView1<'_, f64>,
        outcome: &Outcome,
    ) -> Result<Option<Gap>, SolveError> {
        let call = (outcome.work + self.budget.spent).oracle_calls + 1;
        self.journal.consult(&mut Sampler(&mut self.oracle), &Query::at(point), call)?;
        self.budget.spent.iterations += 1;
        self.budget.spent.oracle_calls += 1;
        let gap = self.oracle.last_gap(multipliers, self.tolerance);
        self.offer(gap.clone());
        Ok(gap)
    }

    fn conclude(self, outcome: Outcome) -> Result<VariationalSolution, SolveError> {
        let status = match outcome.status {
            _ if self.is_solved() => Status::Optimal,
            Status::Optimal => Status::Stalled,
            status => status,
        };
        // A gap by a point's own value holds for any operator. All else needs a monotone one.
        let needs_monotonicity = self.oracle.is_multivalued() || matches!(status, Status::Stalled | Status::Diverging);
        if let Some((earlier, later)) = self.oracle.contradiction().filter(|_| needs_monotonicity) {
            return Err(SolveError::NotMonotone(earlier, later));
        }
        let Outcome { point, constraint_weights: multipliers, method, work, .. } = outcome;
        let work = work + self.budget.spent;
        let unchecked = VariationalSolution {
            status,
            point,
            value: None,
            multipliers,
            gap: None,
            relative_gap: None,
            method,
            work,
        };
        Ok(match self.best.filter(|_| status != Status::Infeasible) {
            Some(best) => VariationalSolution {
                gap: Some(best.absolute),
                relative_gap: Some(best.relative()),
                point: best.point,
                value: Some(best.value),
                multipliers: best.multipliers,
                ..unchecked
            },
            None => unchecked,
        })
    }
}

/// Calls the operator, and keeps its cut for the method's next query.
struct Sampler<'a, 'o>(&'a mut OperatorOracle<'o>);

impl Oracle for Sampler<'_, '_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        self.0.sample(query.point.view()).map(|()| Reply::cuts([]))
    }

    fn note(&self, reply: &Reply) -> Result<Option<Tag>, OracleError> {
        self.0.note(reply)
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        self.0.recall(note)
    }
}

fn is_within(fenced: &Problem, point: &Array1<f64>) -> bool {
    point.iter().zip(fenced.lower()).zip(fenced.upper()).all(|((x, lower), upper)| lower <= x && x <= upper)
}
