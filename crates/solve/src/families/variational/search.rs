//! Runs a method on the gap function, and tries the mean point of its cut weights whenever they improve.
//!
//! The queries of a merely monotone operator need not approach a solution, but those means do.

use cutplane_core::{Oracle, OracleError, Outcome, Problem, Progress, Query, Reply, Status, Tag, Tolerance};
use cutplane_drivers::{CuttingPlaneSettings, Driver, Step};
use cutplane_oracles::{Gap, OperatorOracle};
use ndarray::{Array1, ArrayView1};

use super::VariationalSolution;
use super::artificial_box::ArtificialBox;
use crate::oracle::driver;
use crate::run::checkpoint::{Identity, Journal};
use crate::run::{Decision, Formulation, Run, Stop, Supervisor, is_limit};
use crate::{Method, Options, SolveError};

/// The method works to this share of the tolerance, since a mean point's own gap can exceed that of its weights.
const INNER_SHARE: f64 = 1e-3;
/// A mean point is tried once the gap of its weights is this share of the last one's.
const WORTH_TRYING: f64 = 0.5;
/// Secant steps go on while each leaves at most this share of the gap.
const SECANT_GAIN: f64 = 0.7;
/// The box is in the way once the gap without it is this many times the gap within it.
const CRAMPED: f64 = 5.0;

struct Search<'a> {
    oracle: OperatorOracle<'a>,
    problem: &'a Problem,
    /// The box, and the problem within it.
    sides: ArtificialBox,
    boxed: Problem,
    /// Those of the method.
    options: Options,
    tolerance: f64,
    best: Option<Gap>,
    /// The gap of the weights whose mean was last tried.
    tried: f64,
}

pub(super) fn solve<'a>(
    problem: &'a Problem,
    mut oracle: OperatorOracle<'a>,
    options: &Options,
) -> Result<VariationalSolution, SolveError> {
    let tolerance = options.tolerance.unwrap_or(CuttingPlaneSettings::default().tolerance);
    // The usual default needs values to judge its steps by, and a gap function has none.
    let method = if options.method == Method::Auto { Method::ProximalAccpm } else { options.method };
    // The gap function's least value is zero, so it has no digits to get right.
    let closed = Tolerance { relative: tolerance, absolute: Some(tolerance) }.times(INNER_SHARE);
    let mut supervisor = Supervisor::new(options, || Identity::of_problem("a variational inequality", problem))?;
    supervisor.aside("recheck").recheck_notes(|notes| oracle.confirm(notes, tolerance))?;

    let options = options.clone().with_method(method).with_gap_tolerance(closed);
    let unboxed = driver(problem, &options)?;
    let (first, end) = match unboxed.ask() {
        Step::Ask(first) => (first.point, None),
        Step::Done(status) => (problem.start().to_owned(), Some(unboxed.outcome(status))),
    };
    let (sides, boxed) = (ArtificialBox::around(first), problem.clone());
    let mut search = Search { oracle, problem, sides, boxed, options, tolerance, best: None, tried: f64::INFINITY };
    let outcome = end.map(Ok).unwrap_or_else(|| {
        let run = search.begin(&supervisor)?;
        supervisor.solve(&mut search, run).map(|mut outcome| {
            outcome.work = supervisor.work();
            outcome
        })
    })?;
    search.conclude(outcome)
}

impl Formulation for Search<'_> {
    type Solution = Outcome;

    fn oracle(&mut self) -> &mut dyn Oracle {
        &mut self.oracle
    }

    fn restate(&self, progress: &mut Progress) {
        (progress.objective, progress.bound) = (self.best.as_ref().map(Gap::relative), Some(0.0));
    }

    fn wants_check(&self, _: &dyn Driver) -> bool {
        true
    }

    fn check(
        &mut self,
        stop: Stop,
        mut outcome: Outcome,
        run: &mut Run,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Decision<Outcome>, SolveError> {
        let (multipliers, is_last) = (outcome.constraint_weights.view(), !matches!(stop, Stop::Early));
        self.offer(self.oracle.last_gap(multipliers, self.tolerance));
        let mean = self.oracle.mean_gap(&outcome.cut_weights, multipliers, self.tolerance);
        if self.oracle.is_multivalued() {
            self.offer(mean.clone());
        }
        if let Some(mean) = mean.filter(|_| !(self.is_solved() || (is_last && is_limit(outcome.status)))) {
            let is_open = (self.boxed.lower(), self.boxed.upper()) != (self.problem.lower(), self.problem.upper());
            let boxed_gap = outcome.bound.map_or(f64::INFINITY, f64::abs);
            // The mean nearly solves the inequality within the box, but not the user's.
            if mean.relative() > self.tolerance && mean.absolute > CRAMPED * boxed_gap && is_open {
                if !self.sides.grow(mean.point) {
                    outcome.status = Status::Diverging;
                    return Ok(Decision::Accept(outcome));
                }
                self.oracle.replay();
                return self.begin(supervisor).map(Decision::Restart);
            }
            if is_last || mean.absolute < WORTH_TRYING * self.tried {
                self.try_mean(mean, multipliers, &mut run.journal, supervisor)?;
            }
        }
        Ok(if is_last || self.is_solved() { Decision::Accept(outcome) } else { Decision::GoOn })
    }
}

impl Search<'_> {
    fn begin(&mut self, supervisor: &Supervisor<'_>) -> Result<Run, SolveError> {
        self.boxed = self.sides.enclose(self.problem)?;
        self.tried = f64::INFINITY;
        // The best gap and the points that are tried depend on every step. Tags count the calls of all runs.
        let calls = supervisor.work().oracle_calls;
        let run = supervisor.begin(driver(&self.boxed, &self.options)?, &self.boxed, |form| form.counts([calls]));
        Ok(Run { journal: run.journal.without_snapshots(), ..run })
    }

    fn offer(&mut self, gap: Option<Gap>) {
        self.best = self.best.take().into_iter().chain(gap).min_by(|a, b| a.relative().total_cmp(&b.relative()));
    }

    fn is_solved(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.relative() <= self.tolerance)
    }

    /// Tries the `mean`, and then secant steps for as long as they pay.
    fn try_mean(
        &mut self,
        mean: Gap,
        multipliers: ArrayView1<'_, f64>,
        journal: &mut Journal,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<(), SolveError> {
        self.tried = mean.absolute;
        let mut base = self.try_point(mean.point, multipliers, journal, supervisor)?;
        while let Some(from) =
            base.filter(|_| !self.is_solved() && supervisor.limit().is_none() && !self.oracle.is_multivalued())
        {
            let Some((point, multipliers)) =
                self.oracle.affine_step(&from).map_err(|error| SolveError::BadOption(error.to_string()))?
            else {
                break;
            };
            if !is_within(&self.boxed, &point) {
                break;
            }
            let reached = self.try_point(point, multipliers.view(), journal, supervisor)?;
            base = reached.filter(|gap| gap.absolute < SECANT_GAIN * from.absolute);
        }
        Ok(())
    }

    /// Calls the operator outside the method's run.
    fn try_point(
        &mut self,
        point: Array1<f64>,
        multipliers: ArrayView1<'_, f64>,
        journal: &mut Journal,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Option<Gap>, SolveError> {
        journal.consult(&mut Sampler(&mut self.oracle), &Query::at(point), supervisor.work().oracle_calls + 1)?;
        supervisor.spent.iterations += 1;
        supervisor.spent.oracle_calls += 1;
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

fn is_within(boxed: &Problem, point: &Array1<f64>) -> bool {
    point.iter().zip(boxed.lower()).zip(boxed.upper()).all(|((x, lower), upper)| lower <= x && x <= upper)
}
