//! A proximal interior-point method that treats a separable smooth term exactly, and works in the space of the cuts.

mod bundle;
mod known;
mod master;
mod planner;
mod proof;
mod saved;

use cutplane_core::{Cut, CutKind, Outcome, Problem, Progress, Query, Reply, Snapshot, Status, Tag, Work};

use crate::cutting::consistency::{ConsistencyCheck, Reading, Sample};
use crate::cutting::horizon;
use crate::driver::State;
use crate::gap::GapRule;
use crate::proximal::WeightControl;
use crate::{CuttingPlaneSettings, Driver, Fault, Feature, Method, RestoreError, Step, Unsupported, audit};
use bundle::Bundle;
use known::Known;
use master::{Candidate, Master};
use proof::Proof;

const NAME: &str = "proximal-smooth";

/// Optimises `linear·y + h(y) + Σ fₖ(y)`, with cuts for the components only.
///
/// Each query is an approximate minimiser of the smooth term, the cuts and a proximal term. No matrix of the order of
/// the variables is formed unless that pays, so it also suits many variables and sparse cuts without a smooth term.
/// Of the settings it ignores the method and the restart.
pub struct ProximalSmooth {
    settings: CuttingPlaneSettings,
    gap: GapRule,
    master: Master,
    control: WeightControl,
    consistency: ConsistencyCheck,
    /// The components' bounds. They join the bundle with each reply, so that none stays deleted.
    flat_cuts: Vec<Cut>,
    /// The best point with an exact value, and its objective as if minimising.
    incumbent: Option<(Sample, f64)>,
    proof: Option<Proof>,
    /// Whether a proof may leave more than rounding along an open direction: the oracle's slopes are no better.
    takes_inexact: bool,
    next: State<Candidate>,
    /// The calls in a row that brought neither a cut nor a better point.
    fruitless: usize,
    /// A function that still descends this far out is diverging.
    horizon: f64,
    work: Work,
}

impl ProximalSmooth {
    /// Starts on `problem`.
    pub fn new(problem: &Problem, settings: CuttingPlaneSettings) -> Result<Self, Unsupported> {
        Method::Auto.require(Feature::of(problem)).map_err(|refusal| Unsupported { method: NAME, ..refusal })?;
        let known = Known::new(problem);
        let point = known.clamped(problem.start().iter().copied());
        let mut driver = Self {
            settings,
            gap: settings.gap_rule(),
            consistency: ConsistencyCheck::new(problem.components(), known.sign, &settings),
            master: Master::new(known, Bundle::new(problem), point.clone()),
            flat_cuts: problem.flat_cuts(),
            control: WeightControl::default(),
            incumbent: None,
            proof: None,
            takes_inexact: settings.trusts_oracle,
            next: State::Asking(Candidate {
                point: point.clone(),
                estimate: f64::NAN,
                proximal: f64::NAN,
                is_admitted: true,
            }),
            fruitless: 0,
            horizon: horizon(&point),
            work: Work::default(),
        };
        if driver.master.known.ranges.iter().any(|range| range[0] > range[1]) {
            driver.next = State::Ended(Status::Infeasible);
        } else if !driver.master.bundle.admits(&point, driver.master.bundle.known) {
            driver.next = driver.plan(&point, 1.0).unwrap_or(State::Ended(Status::Stalled));
        }
        Ok(driver)
    }

    /// Refuses a `reply` that is malformed or contradicts the others.
    fn check(&self, reply: &Reply, point: &[f64], call: usize) -> Result<Reading, Fault> {
        let (bundle, best) = (&self.master.bundle, self.incumbent.as_ref().map(|(best, _)| best));
        audit::check_form(reply, point.len(), bundle.groups.len())?;
        let (mut reading, sample) = self.consistency.check_reply(best, reply, point, call, &self.gap)?;
        if let Some(sample) = sample {
            reading.is_noisy |= self.consistency.check_component_bounds(&self.flat_cuts, reply, &sample, &self.gap)?;
            let top = |group: &Vec<usize>| {
                group.iter().map(|&j| (bundle.height(j, point), j)).max_by(|a, b| a.0.total_cmp(&b.0))
            };
            let (mut estimate, mut terms, mut latest) = (0.0, 0.0, 0);
            for top in bundle.groups.iter().map(top) {
                estimate += top.map_or(f64::NEG_INFINITY, |(height, _)| height);
                terms += top.map_or(0.0, |(_, j)| bundle.records[j].offset.abs());
                latest = top.map_or(latest, |(_, j)| bundle.histories[j].call.max(latest));
            }
            let slopes = bundle.groups.iter().filter_map(|group| group.last());
            let terms = terms + slopes.map(|&j| bundle.magnitude(j, point)).sum::<f64>();
            reading.is_noisy |= self.consistency.compare(estimate, terms, latest, &sample, &self.gap)?;
        }
        let mut is_cut: Vec<bool> = bundle.groups.iter().map(|group| !group.is_empty()).collect();
        for cut in reply.cuts.iter().chain(&self.flat_cuts) {
            if let CutKind::Optimality { component, .. } = cut.kind {
                is_cut[component] = true;
            }
        }
        match is_cut.iter().position(|is_cut| !is_cut) {
            Some(component) if reading.is_feasible => Err(ConsistencyCheck::uncovered(component)),
            _ => Ok(reading),
        }
    }

    /// Lets the gap rule learn the objective's size from the newest cuts, at the new best `point`.
    fn measure_objective(&mut self, point: &[f64]) {
        let Master { known, bundle, .. } = &self.master;
        let rise = |i: usize| Some(known.at(i, point[i])[1].abs()).filter(|rise| rise.is_finite()).unwrap_or(0.0);
        let sum = |lengths: &[f64]| {
            let cuts = bundle.groups.iter().filter_map(|group| group.last()).map(|&j| bundle.magnitude(j, lengths));
            cuts.chain(lengths.iter().enumerate().map(|(i, y)| (known.linear[i].abs() + rise(i)) * y.abs())).sum()
        };
        self.gap.measure(self.best().map_or(0.0, f64::abs).max(sum(point)), sum(&vec![1.0; point.len()]));
    }

    fn best(&self) -> Option<f64> {
        self.incumbent.as_ref().map(|(_, objective)| *objective)
    }
}

impl Driver for ProximalSmooth {
    fn ask(&self) -> Step {
        match &self.next {
            State::Asking(candidate) => Step::Ask(Query::at(candidate.point.clone())),
            State::Ended(status) => Step::Done(*status),
        }
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        let State::Asking(Candidate { point, estimate, .. }) = &self.next else { return Ok(()) };
        let (point, estimate, call) = (point.clone(), *estimate, self.work.oracle_calls + 1);
        let mut reading = self.check(&reply, &point, call)?;
        let offered = self.consistency.better_offer(
            (&reply, &point),
            call,
            self.best(),
            &self.master,
            &self.gap,
            &mut reading,
        )?;
        (self.work.oracle_calls, self.work.iterations) = (call, call);

        let (before, Master { known, bundle, .. }) = (self.best(), &mut self.master);
        let is_exact_value = reading.is_feasible && reply.exhaustive && bundle.admits(&point, bundle.known);
        let value = reply.value.map(|value| known.sign * value).or(bundle.groups.is_empty().then_some(0.0));
        self.flat_cuts.iter().for_each(|cut| _ = bundle.admit(cut.clone(), &point, known.sign, call));
        let fresh = bundle.admit_all(reply.cuts, &point, known.sign, call);
        bundle.retire_idle(call);
        // The master takes no incumbent before each component has a cut, so the oracle is asked there, though not twice
        // in a row.
        let is_covered = bundle.groups.iter().all(|group| !group.is_empty());
        if let Some((offered, _)) = offered.as_ref().filter(|_| !is_covered && self.fruitless == 0) {
            (self.work.cuts, self.fruitless) = (self.work.cuts + fresh, 1);
            self.next = State::Asking(self.master.candidate_at(offered.point.clone()));
            return Ok(());
        }
        self.incumbent = offered.filter(|_| is_covered).or(self.incumbent.take());
        let worth = value.filter(|_| is_exact_value).map(|value| (value, known.value(&point) + value));
        if let Some((value, objective)) = worth.filter(|(_, objective)| objective.is_finite()) {
            let sample = Sample { call, point: point.clone(), value };
            if self.incumbent.as_ref().is_none_or(|(_, best)| objective < *best) {
                self.incumbent = Some((sample.clone(), objective));
            }
            self.consistency.remember(sample);
        }
        if reading.is_noisy {
            let samples = self.consistency.samples(self.incumbent.as_ref().map(|(best, _)| best));
            samples.for_each(|sample| self.master.bundle.give_way(&sample.point, sample.value));
            (self.proof, self.takes_inexact) = (None, true);
        }
        if self.best() != before {
            self.measure_objective(&point);
        }
        self.work.cuts += fresh;
        self.fruitless = if fresh > 0 || self.best() != before { 0 } else { self.fruitless + 1 };
        let gap = self.adapt(&point, before, worth.map(|(_, objective)| objective), estimate);
        self.next = self.plan(&point, gap)?;
        Ok(())
    }

    fn progress(&self) -> Progress {
        let (mut progress, sign) = (Progress::default(), self.master.known.sign);
        let bound = self.proof.as_ref().filter(|proof| proof.bound.is_finite());
        progress.bound = bound.map(|proof| sign * proof.bound.min(self.best().unwrap_or(f64::INFINITY)));
        (progress.objective, progress.work) = (self.best().map(|best| sign * best), self.work);
        let expected = self.next.query().zip(self.best()).filter(|_| self.proof.is_none());
        progress.estimate =
            expected.map(|(next, best)| sign * next.estimate.min(best)).filter(|value| value.is_finite());
        progress.work.factorizations = self.master.dual.factorizations;
        progress
    }

    fn outcome(&self, status: Status) -> Outcome {
        let point = self.incumbent.as_ref().map_or(&self.master.anchor, |(best, _)| &best.point);
        let (mut outcome, progress) = (Outcome::new(status, NAME, point.clone().into()), self.progress());
        (outcome.objective, outcome.bound, outcome.work) = (progress.objective, progress.bound, progress.work);
        outcome.estimate = progress.estimate;
        if let Some(proof) = &self.proof {
            outcome.residual = Some(proof.residual);
            outcome.constraint_weights = proof.constraint_weights.clone().into();
            outcome.cut_weights = proof.cut_weights.iter().map(|(tag, weight)| (Tag::clone(tag), *weight)).collect();
        }
        outcome
    }

    fn sharpen(&mut self) -> bool {
        let (point, gap) = (self.master.anchor.clone(), self.allowed_gap());
        if self.next.status() != Some(Status::Optimal) || !self.gap.sharpen() {
            return false;
        }
        self.proof = None;
        self.next = self.plan(&point, gap).unwrap_or(State::Ended(Status::Stalled));
        true
    }

    fn snapshot(&self) -> Option<Snapshot> {
        Some(self.save())
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        self.load(snapshot)
    }
}
