//! Keeps the best bounds, and decides when a proof is worth its factorisations.

use super::model::Model;
use super::proof::{Aggregate, Proof};

/// The weights must cancel to this share of the tolerance.
const RESIDUAL_SHARE: f64 = 1e-3;
/// Weights that leave more than this share of the slope are not worth purifying.
const WORTH_PURIFYING: f64 = 0.3;
/// A proof is renewed when it could shrink the gap by this factor.
const WORTH_RENEWING: f64 = 10.0;
/// After a failure, the calls must grow by this factor before another try that cannot end the run.
const PAUSE: f64 = 1.2;
/// A proof takes about a cut for each variable, so a try that might end the run skips a call for each so many of them.
const VARIABLES_PER_SKIPPED_CALL: usize = 64;
/// The most purifications for a proof that would end the run, and for another.
const DECISIVE_ROUNDS: usize = 6;
const OTHER_ROUNDS: usize = 2;

/// Bounds on the objective, as if minimising.
#[derive(Debug)]
pub(super) struct Bounds {
    pub proof: Option<Proof>,
    pub factorizations: usize,
    allowed_residual: f64,
    /// Whether a proof may leave more than rounding along an open direction: the oracle's slopes are no better.
    pub takes_inexact: bool,
    /// The best such proof, while they are not taken. The box grows along its leftover, and the oracle is asked there.
    doubtful: Option<Proof>,
    /// The best bound within the box, and the region's count of changes when it was found.
    boxed: (f64, usize),
    next_try: usize,
}

fn allowed_residual(tolerance: f64) -> f64 {
    (RESIDUAL_SHARE * tolerance).clamp(1e-13, 1e-8)
}

impl Bounds {
    pub fn new(tolerance: f64, takes_inexact: bool) -> Self {
        Self {
            proof: None,
            factorizations: 0,
            allowed_residual: allowed_residual(tolerance),
            takes_inexact,
            doubtful: None,
            boxed: (f64::NEG_INFINITY, 0),
            next_try: 0,
        }
    }

    /// The proof that `aggregate` gives after up to `rounds` purifications towards the `wanted` bound.
    pub fn prove(&mut self, model: &Model, aggregate: Aggregate, wanted: f64, rounds: usize) -> Option<Proof> {
        let proof = aggregate.prove(model, self.allowed_residual, wanted, rounds, &mut self.factorizations)?;
        if proof.is_exact || self.takes_inexact {
            return Some(proof);
        }
        if self.doubtful.as_ref().is_none_or(|old| old.bound < proof.bound) {
            self.doubtful = Some(proof);
        }
        None
    }

    /// Takes note that the oracle is noisy, and that the columns with these ids were `lowered` by so much.
    pub fn allow_for_noise(&mut self, lowered: &[(u64, f64)]) {
        if let Some(doubtful) = self.doubtful.take().filter(|doubtful| doubtful.bound > self.proven()) {
            self.proof = Some(doubtful);
        }
        self.takes_inexact = true;
        if let Some(proof) = &mut self.proof {
            let drop = |id: u64| lowered.binary_search_by_key(&id, |pair| pair.0).map_or(0.0, |at| lowered[at].1);
            proof.bound -= proof.weights.iter().map(|&(id, weight)| weight * drop(id)).sum::<f64>();
        }
        if !lowered.is_empty() {
            self.boxed.0 = f64::NEG_INFINITY;
        }
    }

    /// Gives up what a feasible point with this `objective` shows to be no bound, and so no mere noise.
    pub fn refute(&mut self, objective: f64) {
        self.doubtful.take_if(|doubtful| doubtful.bound > objective);
    }

    /// Gives up a proof that is not yet taken, since its cuts may go.
    pub fn drop_doubtful(&mut self) {
        self.doubtful = None;
    }

    /// Holds the proofs, the present one too, to a finer `tolerance`.
    pub fn tighten(&mut self, tolerance: f64) {
        (self.allowed_residual, self.next_try) = (allowed_residual(tolerance), 0);
        self.proof.take_if(|proof| proof.residual > self.allowed_residual);
        self.drop_doubtful();
    }

    pub fn proven(&self) -> f64 {
        self.proof.as_ref().map_or(f64::NEG_INFINITY, |proof| proof.bound)
    }

    /// The best bound that holds within the present box.
    pub fn within_box(&self, model: &Model) -> f64 {
        if self.boxed.1 == model.region.changes { self.boxed.0.max(self.proven()) } else { self.proven() }
    }

    /// Takes the bound that `aggregate` gives within the box, and returns it.
    pub fn offer_within_box(&mut self, model: &Model, aggregate: &Aggregate) -> f64 {
        let lower = model.base + aggregate.least(model, 0.0);
        self.boxed = (self.within_box(model).max(lower), model.region.changes);
        lower
    }

    /// Takes what `aggregate` shows after `calls` calls. A bound of `decisive` or more would end the run.
    pub fn offer(&mut self, model: &Model, aggregate: &Aggregate, decisive: f64, calls: usize) {
        let lower = self.offer_within_box(model, aggregate);
        // Were the slope cancelled at no cost, the bound would be this.
        let hope = model.base + aggregate.offset;
        if hope <= self.proven() {
            return;
        }
        // Fewer cuts than open directions cancel only by luck, which in many variables is dear to try for.
        let may_decide = lower >= decisive || (hope >= decisive && calls >= self.next_try);
        if model.has_many_variables() && !may_decide && model.facts().len() < aggregate.leaks(model).len() {
            return;
        }
        let residual = aggregate.residual(model);
        let is_due = calls >= self.next_try && WORTH_RENEWING * (model.base - hope) < model.base - self.proven();
        let is_hopeful = hope >= decisive && calls.is_multiple_of(1 + model.dimension / VARIABLES_PER_SKIPPED_CALL);
        let rounds = if lower >= decisive {
            DECISIVE_ROUNDS
        } else if residual < WORTH_PURIFYING && (is_hopeful || is_due) {
            OTHER_ROUNDS
        } else if residual <= self.allowed_residual {
            0
        } else {
            return;
        };
        let wanted = if lower >= decisive { decisive } else { f64::NEG_INFINITY };
        match self.prove(model, aggregate.clone(), wanted, rounds) {
            Some(proof) if proof.bound > self.proven() => self.proof = Some(proof),
            _ => self.next_try = (PAUSE * calls as f64) as usize + 2,
        }
    }
}
