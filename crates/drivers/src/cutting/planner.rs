//! Decides, after each reply, whether the run has ended and otherwise where to ask.

use cutplane_core::{Deadline, Snapshot, Status};
use cutplane_linalg::FactorError;

use super::CuttingPlane;
use super::ball::largest_ball;
use super::master::Master;
use super::outside::Approach;
use super::pool::Pool;
use super::proof::Aggregate;
use super::step_limit::StepLimit;
use super::vertex::vertex_weights;
use crate::Fault;
use crate::driver::State;

/// The run has stalled after this many calls, and this many more for each variable, without progress.
const PATIENCE: usize = 300;
const PATIENCE_PER_VARIABLE: usize = 30;
/// A gain or a rise of the bound is progress if it is this share of the gap.
const PROGRESS: f64 = 0.01;
/// A rule without weights has its bound computed each time that the calls have grown by this factor.
const REVIEW_GROWTH: f64 = 1.1;
/// After this many infeasible queries in a row, every other one goes only halfway from the best point.
const INFEASIBLE_STREAK: usize = 4;
/// The box is exhausted once the cuts fall by less than this share of the tolerance within it.
const EXHAUSTED: f64 = 0.3;
/// A query is futile if it changed the cuts and the best value by less than this share of the tolerance. After this
/// many in a row the cuts' minimiser is asked, and after twice as many the box grows.
const FUTILE: f64 = 1e-3;
const FUTILE_STREAK: usize = 4;
/// How often the box may grow between two calls.
const MAX_GROWTHS: usize = 40;
/// A step onward is this many times the way so far, so it gains a digit of distance.
const ONWARD: f64 = 9.0;
/// A ball whose radius is within this many units of zero may still be a point of a flat set.
const FLAT: f64 = 1e-10;
/// The most purifications for a contradiction.
const CONTRADICTION_ROUNDS: usize = 6;

/// The next query's point, and whether its reply must be exact.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Request {
    pub point: Vec<f64>,
    pub is_exact: bool,
}

pub(super) type Next = State<Request>;

impl Next {
    pub(super) fn exact(point: Vec<f64>) -> Self {
        Self::Asking(Request { point, is_exact: true })
    }
}

/// How the run has been going.
#[derive(Debug, Default)]
pub(super) struct Pace {
    /// The decrease that the cuts predict at the next query.
    pub expected_gain: f64,
    /// The objective and the bound within the box at the last progress, and the call that made it.
    milestone: Option<(f64, f64)>,
    last_progress: usize,
    next_review: usize,
    infeasible_streak: usize,
    /// Queries in a row, since the box last grew, that told nothing new.
    futile_streak: usize,
    /// The origin that the oracle was last asked to confirm.
    confirmed: Vec<f64>,
    ball_radius: Option<f64>,
    step_limit: StepLimit,
    pub approach: Approach,
    /// The call after which the simplex method last looked for a proof.
    last_pivoting: usize,
}

impl Pace {
    /// Forgets what was judged by a coarser tolerance.
    pub fn begin_again(&mut self, calls: usize) {
        *self = Self { last_progress: calls, ball_radius: self.ball_radius, ..Self::default() };
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        let (upper, lower) = self.milestone.unzip();
        for (name, value) in [
            ("expected_gain", Some(self.expected_gain)),
            ("milestone_objective", upper),
            ("milestone_bound", lower),
            ("last_progress", Some(self.last_progress as f64)),
            ("next_review", Some(self.next_review as f64)),
            ("infeasible_streak", Some(self.infeasible_streak as f64)),
            ("futile_streak", Some(self.futile_streak as f64)),
            ("ball_radius", self.ball_radius),
            ("leash", self.step_limit.length),
        ] {
            value.into_iter().for_each(|value| snapshot.set_scalar(name, value));
        }
        self.approach.save(snapshot);
        snapshot.set_vector("confirmed", self.confirmed.clone());
    }

    pub fn load(&mut self, snapshot: &Snapshot) {
        let calls = snapshot.work.oracle_calls;
        let count = |name: &str, most: usize| snapshot.scalar(name).map(|count| (count as usize).min(most));
        let length = |name: &str| snapshot.scalar(name).filter(|length| *length > 0.0);
        let lower = snapshot.scalar("milestone_bound").unwrap_or(f64::NEG_INFINITY);
        *self = Self {
            expected_gain: length("expected_gain").unwrap_or(0.0),
            milestone: snapshot.scalar("milestone_objective").map(|upper| (upper, lower)),
            last_progress: count("last_progress", calls).unwrap_or(calls),
            next_review: count("next_review", 2 * calls + 5).unwrap_or(0),
            infeasible_streak: count("infeasible_streak", calls).unwrap_or(0),
            futile_streak: count("futile_streak", calls).unwrap_or(0),
            confirmed: snapshot.vector("confirmed", snapshot.centre.len()).unwrap_or_default().to_vec(),
            ball_radius: length("ball_radius"),
            approach: Approach::load(snapshot),
            last_pivoting: 0,
            step_limit: StepLimit { length: length("leash") },
        };
    }
}

impl CuttingPlane {
    /// Works out the next query or the end. If the deadline cuts that short, the best point is asked again.
    pub(super) fn advance(&mut self) -> Result<(), Fault> {
        self.next = match self.plan() {
            Ok(next) if next != Next::Ended(Status::Stalled) => next,
            _ if Deadline::cut_short().is_some() => Next::exact(self.model.origin.clone()),
            Err(FactorError::OutOfMemory(order)) => {
                self.next = Next::Ended(Status::Stalled);
                return Err(Fault::OutOfMemory(order));
            }
            _ => self.onward().map_or_else(|| Next::Ended(self.last_word()), Next::exact),
        };
        Ok(())
    }

    /// A query further along the way from the start, for a run without a bound that gained to the last. Towards an
    /// infimum that is not attained the slopes never cancel, but they may round to zero.
    fn onward(&self) -> Option<Vec<f64>> {
        let model = &self.model;
        let point =
            model.absolute(&model.relative(&model.region.start).iter().map(|z| -ONWARD * z).collect::<Vec<_>>());
        let z = model.relative(&point);
        let is_open = self.bounds.proof.is_none() && self.news.gain > 0.0 && !model.region.has_escaped(&point);
        (is_open && model.admits(&z) && model.heeds_cuts(&z)).then_some(point)
    }

    /// How a run ends that can get no further.
    fn last_word(&self) -> Status {
        let is_closed = |objective: f64| objective - self.bounds.proven() <= self.gap.allowed_at_last(objective);
        if self.incumbent.as_ref().is_some_and(|best| is_closed(best.1)) { Status::Optimal } else { Status::Stalled }
    }

    fn plan(&mut self) -> Result<Next, FactorError> {
        if self.model.region.has_escaped(&self.model.origin) && self.bounds.proof.is_none() {
            return Ok(Next::Ended(Status::Diverging));
        }
        if self.has_stalled() {
            return Ok(Next::Ended(Status::Stalled));
        }
        let is_futile = self.news.value.is_some() && self.news.gain.max(self.news.surprise) < FUTILE * self.tolerance();
        self.pace.futile_streak = if is_futile { self.pace.futile_streak + 1 } else { 0 };
        let most = self.rule.most_cuts(&self.model).filter(|_| self.model.components == 1);
        let merged = most.map(|most| Pool::surplus(&self.model, most)).unwrap_or_default();
        let superseded = if merged.is_empty() { Pool::superseded(&self.model) } else { Vec::new() };
        if Pool::is_full(&self.model) || !merged.is_empty() || !superseded.is_empty() {
            let ids: Vec<u64> = self.news.columns.iter().map(|&j| self.model.records[j].id).collect();
            self.archive_proof();
            self.pool.delete(&mut self.model, &superseded);
            self.pool.aggregate(&mut self.model, &merged);
            self.pool.retire_idle(&mut self.model, self.work.oracle_calls);

            self.news.columns = ids.into_iter().filter_map(|id| self.model.column_of(id)).collect();
        }
        self.offer_flat_reply();
        for growths in 0..MAX_GROWTHS {
            let next =
                if self.is_anchored { self.seek_optimum(2 * growths < MAX_GROWTHS)? } else { self.seek_feasibility()? };
            if let Some(next) = next {
                return Ok(next);
            }
        }
        Ok(Next::Ended(Status::Stalled))
    }

    /// The gap at which the run ends. It leaves a margin for the rounding of the figures that are reported.
    pub(super) fn tolerance(&self) -> f64 {
        0.999 * self.gap.allowed(self.model.base)
    }

    pub(super) fn verdict(&self) -> Option<Status> {
        let (objective, bound) = (self.incumbent.as_ref().map(|(_, objective)| *objective), self.bounds.proven());
        if objective.is_some_and(|objective| objective - bound <= self.gap.allowed(objective)) {
            return Some(Status::Optimal);
        }
        self.settings.cutoff.is_some_and(|cutoff| bound >= self.sign * cutoff).then_some(Status::Cutoff)
    }

    pub(super) fn offer(&mut self, aggregate: &Aggregate) {
        let cutoff = self.settings.cutoff.map_or(f64::INFINITY, |cutoff| self.sign * cutoff);
        let decisive = cutoff.min(self.model.base - self.tolerance());
        self.bounds.offer(&self.model, aggregate, decisive, self.work.oracle_calls);
        Pool::note_weights(&mut self.model, &aggregate.weights);
    }

    /// A reply without any slope is a proof by itself. Interior weights would mix it with cuts that nothing cancels.
    fn offer_flat_reply(&mut self) {
        if self.bounds.proof.is_some() || self.news.value.is_none() {
            return;
        }
        let mut slope = self.model.linear.clone();
        self.news.columns.iter().for_each(|&j| self.model.matrix.add_to(j, 1.0, &mut slope));
        if slope[..self.model.dimension].iter().all(|&slope| slope == 0.0) {
            let mut weights = vec![0.0; self.model.len()];
            self.news.columns.iter().for_each(|&j| weights[j] = 1.0);
            self.offer(&Aggregate::new(&self.model, &weights));
        }
    }

    /// `None` if the box has grown, and the rule should choose again. It makes way for a minimum while there `has_time`.
    fn seek_optimum(&mut self, has_time: bool) -> Result<Option<Next>, FactorError> {
        if let Some(next) = self.ending() {
            return Ok(Some(next));
        }
        let (calls, tolerance) = (self.work.oracle_calls, self.tolerance());
        (self.news.lower, self.news.tolerance) = (self.bounds.within_box(&self.model) - self.model.base, tolerance);
        (self.news.is_bounded, self.news.call) = (self.bounds.proof.is_some(), calls);
        self.pace.step_limit.learn(&self.model, &self.news);
        let proposal = self.rule.propose(&self.model, &self.news)?;
        if let Some(aggregate) = &proposal.aggregate {
            self.offer(aggregate);
        }
        if let Some(next) = self.ending() {
            return Ok(Some(next));
        }
        let fall = self.model.base - self.bounds.within_box(&self.model);
        if let Some(minimum) = proposal.minimum.as_ref().filter(|_| has_time) {
            let lead =
                if self.bounds.proof.is_some() { self.model.absolute(minimum) } else { self.model.origin.clone() };
            if self.model.region.surround(&lead) {
                self.model.refresh();
                return Ok(None);
            }
        }
        let is_stuck = self.pace.futile_streak >= FUTILE_STREAK;
        let z =
            proposal.z.filter(|z| !is_stuck && fall > EXHAUSTED * tolerance && z.iter().all(|value| value.is_finite()));
        if let Some(z) = z.as_ref().filter(|_| proposal.aggregate.is_some() || calls < self.pace.next_review) {
            return Ok(Some(self.query_at(z)));
        }

        self.pace.next_review = (REVIEW_GROWTH * calls as f64) as usize + 5;
        let initial_complementarity = fall.clamp(tolerance, self.model.sizes[self.model.len() - 1].max(tolerance));
        let minimum = self.master.minimum(&self.model, initial_complementarity, 0.02, 0.02 * tolerance)?;
        self.offer(&minimum.aggregate);
        if let Some(next) = self.ending() {
            return Ok(Some(next));
        }
        // The value has settled, and only the weights fall short of a proof.
        if -self.model.estimate(&minimum.z) <= tolerance
            && std::mem::replace(&mut self.pace.last_pivoting, calls) != calls
            && let Some(aggregate) = vertex_weights(&self.model, tolerance)
        {
            self.offer(&aggregate);
            if let Some(next) = self.ending() {
                return Ok(Some(next));
            }
        }
        let fall = self.model.base - self.bounds.within_box(&self.model);
        if fall > EXHAUSTED * tolerance && self.pace.futile_streak < 2 * FUTILE_STREAK {
            let z = z.unwrap_or(minimum.z);
            return Ok(Some(self.query_at(&z)));
        }
        Ok((!self.widen(&minimum.aggregate)).then_some(Next::Ended(Status::Stalled)))
    }

    /// The verdict; or, if only an inexact oracle's word for the origin is missing, a query for it.
    fn ending(&mut self) -> Option<Next> {
        if let Some(status) = self.verdict() {
            return Some(Next::Ended(status));
        }
        let is_closed = self.model.base - self.bounds.proven() <= 0.9 * self.tolerance();
        is_closed.then(|| {
            let is_new = std::mem::replace(&mut self.pace.confirmed, self.model.origin.clone()) != self.model.origin;
            if is_new { Next::exact(self.model.origin.clone()) } else { Next::Ended(Status::Stalled) }
        })
    }

    fn query_at(&mut self, z: &[f64]) -> Next {
        if self.rule.keeps_queries() {
            self.pace.futile_streak = 0;
            return Next::exact(self.model.absolute(z));
        }
        // Points that only ever approach the set from outside would never improve the incumbent.
        self.pace.infeasible_streak = if self.news.value.is_some() { 0 } else { self.pace.infeasible_streak + 1 };
        let streak = self.pace.infeasible_streak;
        let share = if streak >= INFEASIBLE_STREAK && streak.is_multiple_of(2) { 0.5 } else { 1.0 };
        let z: Vec<f64> = z.iter().map(|value| share * value).collect();
        self.pace.expected_gain = self.model.estimate(&z).abs().max(self.tolerance());
        let z = self.pace.step_limit.hold(&self.model, z, self.pace.expected_gain / self.tolerance());
        Next::Asking(Request { point: self.model.absolute(&z), is_exact: self.model.components == 0 })
    }

    /// Moves out the sides that the bound leans on most. Returns whether any moved.
    fn widen(&mut self, aggregate: &Aggregate) -> bool {
        self.pace.futile_streak = 0;
        let leaks = aggregate.leaks(&self.model);
        let largest = leaks.iter().fold(0.0, |most: f64, leak| most.max(leak.2));
        let mut has_grown = false;
        for (side, i, _) in leaks.into_iter().filter(|leak| leak.2 >= 1e-3 * largest) {
            has_grown |= self.model.region.stretch(side, i);
        }
        self.model.measure_again();
        self.model.refresh();
        has_grown
    }

    /// Asks at the centre of the largest ball that the constraints so far leave. `None` if the box has grown.
    fn seek_feasibility(&mut self) -> Result<Option<Next>, FactorError> {
        if let Some(point) = self.outer_minimum()? {
            return Ok(Some(Next::exact(point)));
        }
        self.master = Master::after(&self.master);
        let ball = largest_ball(&mut self.master, &self.model, None, self.pace.ball_radius.unwrap_or(1.0), 0.1 * FLAT)?;
        self.pace.ball_radius = Some(ball.radius.abs().max(FLAT));
        let aggregate = Aggregate::with_objective_weight(&self.model, &ball.weights, 0.0);
        Pool::note_weights(&mut self.model, &aggregate.weights);
        // A small ball against the box's side is more likely the box's doing than the set's.
        let leaked = aggregate.leak(&self.model);
        let is_cramped = ball.radius > FLAT && leaked > 100.0 * aggregate.least(&self.model, 0.0).abs();
        if ball.radius > -FLAT && self.model.admits(&ball.z) && !(is_cramped && self.widen(&aggregate)) {
            let point = self.model.absolute(&ball.z);
            self.model.move_origin(&point);
            self.master = Master::after(&self.master);
            return Ok(Some(Next::exact(point)));
        }
        let proof = self.bounds.prove(&self.model, aggregate.clone(), f64::MIN_POSITIVE, CONTRADICTION_ROUNDS);
        self.bounds.drop_doubtful();
        if let Some(proof) = proof.filter(|proof| proof.bound > 0.0) {
            self.bounds.proof = Some(proof);
            return Ok(Some(Next::Ended(Status::Infeasible)));
        }
        Ok((!self.widen(&aggregate)).then_some(Next::Ended(Status::Stalled)))
    }

    fn has_stalled(&mut self) -> bool {
        let (upper, lower, calls) = (self.model.base, self.bounds.within_box(&self.model), self.work.oracle_calls);
        let (upper, lower) =
            if self.is_anchored { (upper, lower) } else { (self.pace.ball_radius.unwrap_or(1.0), 0.0) };
        let is_progress = self.pace.milestone.is_none_or(|(old_upper, old_lower)| {
            let needed = PROGRESS * (upper - lower).min(100.0 * self.tolerance());
            old_upper - upper > needed || lower - old_lower > PROGRESS * (upper - lower) || lower < old_lower
        });
        if is_progress {
            (self.pace.milestone, self.pace.last_progress) = (Some((upper, lower)), calls);
        }
        calls - self.pace.last_progress > PATIENCE + PATIENCE_PER_VARIABLE * self.model.dimension
    }
}
