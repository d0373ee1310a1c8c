//! Adapts the proximal term to what the last call showed, and decides between another query and a verdict.

use cutplane_core::Status;
use cutplane_linalg::FactorError;
use cutplane_linalg::vector::{dot, max_abs};

use super::ProximalSmooth;
use super::master::Candidate;
use super::proof::Proof;
use crate::Fault;
use crate::driver::State;
use crate::proximal::{Thresholds, Trial};

/// The first step would, on the first cuts alone, change the objective by this many times its size.
const FIRST_STEP: f64 = 30.0;
/// The proximal weight falls by this factor while the cuts predict too little for a query.
const WEAKEN: f64 = 10.0;
/// The master is solved to this share of the descent that it predicts, and at best to this share of the tolerance.
const MASTER_SHARE: f64 = 0.005;
const FINEST_SHARE: f64 = 0.1;
/// A warm start takes this share of the last surprise as its duality gap.
const WARM_SHARE: f64 = 0.3;
/// A surprise counts as at least this share of what was expected.
const LEAST_SURPRISE: f64 = 0.3;
/// A query must predict this share of the tolerance. Otherwise the master is solved again, at most so often.
const WORTH_ASKING: f64 = 0.2;
const CLOSING_ROUNDS: usize = 8;
/// The weighted cuts must cancel to this share of the tolerance, where no curvature or bound takes up the rest.
const RESIDUAL_SHARE: f64 = 0.1;
/// The run has stalled after this many calls in a row that bring nothing.
const MAX_FRUITLESS: usize = 5;

impl ProximalSmooth {
    /// The gap at which the run ends.
    pub(super) fn allowed_gap(&self) -> f64 {
        self.gap.allowed(self.best().unwrap_or(0.0))
    }

    /// Sets the proximal term after a call at `point` that found the objective `worth`, where the best was `before` and
    /// the master expected `estimate`. Returns the duality gap from which to start the master.
    pub(super) fn adapt(&mut self, point: &[f64], before: Option<f64>, worth: Option<f64>, estimate: f64) -> f64 {
        let master = &mut self.master;
        let Some((best, objective)) = &self.incumbent else {
            point.clone_into(&mut master.anchor);
            return 1.0;
        };
        master.anchor.clone_from(&best.point);
        let Some(before) = before else {
            let mut slopes = master.known.linear.clone();
            for &j in master.bundle.groups.iter().filter_map(|group| group.last()) {
                master.bundle.normals.add_to(j, 1.0, &mut slopes);
            }
            for (i, slope) in slopes.iter_mut().enumerate() {
                *slope += Some(master.known.at(i, point[i])[1]).filter(|rise| rise.is_finite()).unwrap_or(0.0);
                *slope = if point[i] == master.known.ranges[i][usize::from(*slope < 0.0)] { 0.0 } else { *slope };
            }
            let size = objective.abs().max(self.gap.size());
            master.proximal_weight = Some(dot(&slopes, &slopes) / (FIRST_STEP * size))
                .filter(|proximal_weight| proximal_weight.is_normal())
                .unwrap_or(1.0);
            return WARM_SHARE * size;
        };
        let expected = before - estimate;
        let gained = worth.map_or(0.0, |worth| before - worth);
        if worth.is_some() {
            let error = best.value - master.bundle.height_of_call(self.work.oracle_calls, &best.point);
            let trial = Trial { predicted: expected, actual: gained, error };
            master.proximal_weight = self.control.adapt(master.proximal_weight, trial, Thresholds::MINIMISER);
        }
        let surprise = (expected - gained).max(LEAST_SURPRISE * expected).min(objective.abs().max(self.gap.size()));
        (WARM_SHARE * surprise).max(FINEST_SHARE * self.allowed_gap())
    }

    fn verdict(&self) -> Option<Status> {
        let bound = self.proof.as_ref()?.bound;
        if self.best().is_some_and(|best| best - bound <= self.allowed_gap()) {
            return Some(Status::Optimal);
        }
        self.settings.cutoff.is_some_and(|cutoff| bound >= self.master.known.sign * cutoff).then_some(Status::Cutoff)
    }

    /// The next query or the verdict, from a warm start around the last `query` with this duality `gap`.
    pub(super) fn plan(&mut self, query: &[f64], gap: f64) -> Result<State<Candidate>, Fault> {
        if let Some(status) = self.verdict() {
            return Ok(State::Ended(status));
        }
        if self.incumbent.is_some() && max_abs(&self.master.anchor) > self.horizon {
            return Ok(State::Ended(Status::Diverging));
        }
        self.master.warm_up(query, gap);
        let (best, tolerance) = (self.best(), self.allowed_gap());
        let (mut finest, mut rounds) = (FINEST_SHARE * tolerance, 0);
        loop {
            let allowed = |dual: f64| (MASTER_SHARE * best.map_or(dual.abs().max(1.0), |best| best - dual)).max(finest);
            let candidate = match self.master.solve(allowed) {
                Ok(candidate) => candidate,
                Err(FactorError::OutOfMemory(order)) => return Err(Fault::OutOfMemory(order)),
                Err(FactorError::CutShort) => return Ok(State::Asking(self.master.candidate_at(query.to_vec()))),
                Err(_) => return Ok(State::Ended(self.without_query())),
            };
            if !candidate.is_admitted && best.is_none() && self.without_query() == Status::Infeasible {
                return Ok(State::Ended(Status::Infeasible));
            }
            let known_bound = self.proof.as_ref().map_or(f64::NEG_INFINITY, |proof| proof.bound);
            let residual = RESIDUAL_SHARE * self.gap.relative();
            let proof = self.master.prove_bound(&candidate.point, residual, known_bound, self.takes_inexact);
            self.proof = proof.or(self.proof.take());
            if let Some(status) = self.verdict() {
                return Ok(State::Ended(status));
            }
            if self.fruitless > MAX_FRUITLESS || !max_abs(&candidate.point).is_finite() {
                return Ok(State::Ended(self.last_word()));
            }
            if rounds == CLOSING_ROUNDS || best.is_none_or(|best| best - candidate.estimate > WORTH_ASKING * tolerance)
            {
                return Ok(State::Asking(candidate));
            }
            // The cuts predict nothing nearby, so the proximal term is all that keeps their weights from a proof.
            (self.master.anchor, self.master.proximal_weight) = (candidate.point, self.master.proximal_weight / WEAKEN);
            (finest, rounds) = (0.5 * finest, rounds + 1);
        }
    }

    /// How a run ends that can get no further.
    fn last_word(&self) -> Status {
        let is_closed = |(best, proof): (f64, &Proof)| best - proof.bound <= self.gap.allowed_at_last(best);
        if self.best().zip(self.proof.as_ref()).is_some_and(is_closed) { Status::Optimal } else { Status::Stalled }
    }

    /// How the run ends if the master yields no point.
    fn without_query(&mut self) -> Status {
        let Some(proof) = self.master.prove_contradiction().filter(|_| self.incumbent.is_none()) else {
            return self.last_word();
        };
        self.proof = Some(proof);
        Status::Infeasible
    }
}
