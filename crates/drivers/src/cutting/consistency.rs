//! Catches an oracle that contradicts itself: a wrong sign, a function that is not convex, a cut that does not cut.
//!
//! A contradiction within the tolerance is noise, and ends no run.

use std::collections::VecDeque;

use cutplane_core::{Cut, CutKind, Reply};

use super::model::{Kind, Model};
use super::pool::sums;
use crate::gap::GapRule;
use crate::{CuttingPlaneSettings, Fault};

/// New cuts are checked against the best point and this many of the latest.
const REMEMBERED: usize = 3;
/// Sums may be off by this share of their terms before that is noise, and by single precision's before it is a fault.
const ROUNDING: f64 = 1e-14;
const NOISE: f64 = f32::EPSILON as f64;
/// A feasibility cut passes through a point that is this near it, as a share of its terms.
const TOUCHING: f64 = 1e-11;
/// Noise below this share of the tolerance cannot harm the result.
const HARMLESS: f64 = 0.1;

/// A point that the oracle called feasible, and the exact value of `Σ fₖ` there, as if minimising.
#[derive(Debug, Clone)]
pub(crate) struct Sample {
    pub call: usize,
    pub point: Vec<f64>,
    pub value: f64,
}

/// What a reply that is no fault amounts to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    /// Whether it says that the point is feasible.
    pub is_feasible: bool,
    /// Whether it disagrees with other replies, so that some cuts must give way.
    pub is_noisy: bool,
}

/// What one cut makes of one point, as if minimising.
pub(crate) struct Height {
    /// `None` for a feasibility cut, whose height is its violation.
    pub component: Option<usize>,
    pub height: f64,
    /// The magnitudes that went into that, and those of the normal alone.
    terms: f64,
    norm: f64,
}

impl Height {
    /// That of `value + normal·(y − from)` at `y = to`. An empty `from` is zero.
    pub fn new(
        component: Option<usize>,
        value: f64,
        normal: impl Iterator<Item = (usize, f64)>,
        from: &[f64],
        to: &[f64],
    ) -> Self {
        let (mut rise, mut terms, mut norm) = (0.0, value.abs(), 0.0);
        for (i, entry) in normal {
            let from = from.get(i).unwrap_or(&0.0);
            rise += entry * (to[i] - from);
            terms += entry.abs() * (to[i].abs() + from.abs());
            norm += entry.abs();
        }
        Self { component, height: value + rise, terms, norm }
    }
}

#[derive(Debug)]
pub(crate) struct ConsistencyCheck {
    pub(super) components: usize,
    pub(super) sign: f64,
    tolerance: f64,
    trusts_oracle: bool,
    latest: VecDeque<Sample>,
}

impl ConsistencyCheck {
    pub fn new(components: usize, sign: f64, settings: &CuttingPlaneSettings) -> Self {
        let CuttingPlaneSettings { tolerance, trusts_oracle, .. } = *settings;
        Self { components, sign, tolerance, trusts_oracle, latest: VecDeque::new() }
    }

    pub fn remember(&mut self, sample: Sample) {
        self.latest.truncate(REMEMBERED - 1);
        self.latest.push_front(sample);
    }

    /// The `best` sample and the latest ones.
    pub fn samples<'a>(&'a self, best: Option<&'a Sample>) -> impl Iterator<Item = &'a Sample> {
        best.into_iter().chain(&self.latest)
    }

    /// The part of the check of a `reply` at `point` that needs no earlier cuts. It also returns the sample that the
    /// reply makes, if any.
    pub fn check_reply(
        &self,
        best: Option<&Sample>,
        reply: &Reply,
        point: &[f64],
        call: usize,
        gap: &GapRule,
    ) -> Result<(Reading, Option<Sample>), Fault> {
        let mut reading = Reading { is_feasible: self.is_feasible(reply, point)?, is_noisy: false };
        let now = reply.value.filter(|_| reading.is_feasible).map(|value| Sample {
            call,
            point: point.to_vec(),
            value: self.sign * value,
        });
        for sample in now.iter().chain(self.samples(best)) {
            let heights = self.heights(reply, point, &sample.point);
            reading.is_noisy |= self.check_feasibility_cuts(&heights, call, sample)?;
            let (height, terms) = self.estimate(&heights);
            reading.is_noisy |= self.compare(height, terms, call, sample, gap)?;
        }
        Ok((reading, now))
    }

    /// Until every component has a cut, nothing bounds the objective from below.
    pub(super) fn check_coverage(&self, model: &Model, reply: &Reply) -> Result<(), Fault> {
        let mut tops = model.lifted(&model.relative(&model.origin)).split_off(model.dimension);
        for cut in &reply.cuts {
            if let CutKind::Optimality { component, .. } = cut.kind {
                tops[component] = 0.0;
            }
        }
        tops.iter().position(|top| top.is_infinite()).map_or(Ok(()), |component| Err(Self::uncovered(component)))
    }

    pub fn uncovered(component: usize) -> Fault {
        Fault::BadReply(format!("the first reply at a feasible point needs a cut for component {component} too"))
    }

    fn is_feasible(&self, reply: &Reply, point: &[f64]) -> Result<bool, Fault> {
        let mut deepest: Option<(f64, f64)> = None;
        for cut in &reply.cuts {
            if let CutKind::Feasibility { rhs, weight_limit, .. } = cut.kind {
                if weight_limit.is_finite() {
                    return Err(Fault::BadReply("only the self-dual method takes cuts with a weight limit".into()));
                }
                let (sum, terms) = sums(cut, point);
                let noise = TOUCHING * (terms + rhs.abs());
                deepest =
                    deepest.filter(|(depth, allowed)| depth + allowed > sum - rhs + noise).or(Some((sum - rhs, noise)));
            }
        }
        let has_objective =
            reply.value.is_some() || reply.cuts.iter().any(|cut| matches!(cut.kind, CutKind::Optimality { .. }));
        match deepest {
            // A cut that the point satisfies is still a valid cut, and says nothing against the point.
            Some((depth, noise)) if depth < -noise && self.components == 0 => Ok(true),
            Some((depth, noise)) if depth < -noise && !has_objective && reply.exhaustive && !self.trusts_oracle => {
                Err(Fault::BadReply(format!(
                    "the oracle gave no value, and its feasibility cut does not cut: the point satisfies \
                     normal·y ≤ rhs with {:.1e} to spare. Is its sign right?",
                    -depth
                )))
            }
            Some((depth, noise)) => Ok(has_objective && depth <= noise),
            None if self.components > 0 && !has_objective && reply.exhaustive => {
                Err(Fault::BadReply("the oracle gave neither a value nor a cut".into()))
            }
            None => Ok(has_objective || self.components == 0),
        }
    }

    /// The heights at `to` of the cuts of a `reply` at `point`.
    pub(super) fn heights(&self, reply: &Reply, point: &[f64], to: &[f64]) -> Vec<Height> {
        let height = |cut: &Cut| match cut.kind {
            CutKind::Optimality { component, value, .. } => {
                let slope = cut.normal.entries().map(|(i, entry)| (i, self.sign * entry));
                Some(Height::new(Some(component), self.sign * value, slope, point, to))
            }
            CutKind::Feasibility { rhs, .. } => Some(Height::new(None, -rhs, cut.normal.entries(), &[], to)),
            _ => None,
        };
        reply.cuts.iter().filter_map(height).collect()
    }

    /// No feasibility cut may exclude `sample`, at which the cuts have these `heights`. Returns whether one does so by
    /// noise.
    pub(super) fn check_feasibility_cuts(
        &self,
        heights: &[Height],
        call: usize,
        sample: &Sample,
    ) -> Result<bool, Fault> {
        let mut is_noisy = false;
        for Height { height, terms, norm, .. } in heights.iter().filter(|cut| cut.component.is_none()) {
            let size = terms.max(*norm);
            if *height > self.tolerance.max(NOISE) * size && !self.trusts_oracle {
                return Err(Fault::BadReply(format!(
                    "the oracle's feasibility cut at call {call} excludes, by {height:.1e}, the point that it accepted \
                     at call {}: is the cut's sign right, and the set convex?",
                    sample.call
                )));
            }
            is_noisy |= *height > (HARMLESS * self.tolerance).max(TOUCHING) * size;
        }
        Ok(is_noisy)
    }

    /// What cuts of these `heights` make of `Σ fₖ`, and the magnitudes that went into that.
    pub(super) fn estimate(&self, heights: &[Height]) -> (f64, f64) {
        let (mut tops, mut terms) = (vec![f64::NEG_INFINITY; self.components], 0.0);
        for (component, cut) in heights.iter().filter_map(|cut| Some((cut.component?, cut))) {
            tops[component] = tops[component].max(cut.height);
            terms += cut.terms;
        }
        (tops.iter().sum(), terms)
    }

    /// No earlier cut may lie above the new `sample`. Returns whether one does so by noise.
    pub(super) fn check_value(&self, model: &Model, sample: &Sample, gap: &GapRule) -> Result<bool, Fault> {
        let z = model.lifted(&model.relative(&sample.point));
        let estimate: f64 = z[model.dimension..].iter().zip(&model.heights).map(|(t, height)| t + height).sum();
        if estimate <= sample.value {
            return Ok(false);
        }
        let (mut terms, mut call) = (0.0, 0);
        for j in model.cuts().filter(|&j| matches!(model.records[j].kind, Kind::Optimality(_))) {
            let size = model.records[j].terms + model.magnitude(j, &z) + model.magnitude(j, &sample.point);
            if model.rhs[j] - model.matrix.dot(j, &z) <= ROUNDING * size {
                (terms, call) = (terms + size, call.max(model.records[j].call));
            }
        }
        self.compare(estimate, terms, call, sample, gap)
    }

    /// Cuts of call number `call` may not have a `height` above the value of `sample`. Returns whether they do by noise.
    pub fn compare(&self, height: f64, terms: f64, call: usize, sample: &Sample, gap: &GapRule) -> Result<bool, Fault> {
        let excess = height - sample.value;
        if excess > NOISE * terms + gap.leeway(sample.value) && !self.trusts_oracle {
            let (side, shape) = if self.sign > 0.0 { ("above", "convex") } else { ("below", "concave") };
            if call == 0 {
                return Err(Fault::BadReply(format!(
                    "a saved cut lies {excess:.1e} {side} the oracle's value at call {}: if the oracle has changed, \
                     start from the point alone",
                    sample.call
                )));
            }
            return Err(Fault::BadReply(format!(
                "the oracle's cut at call {call} lies {excess:.1e} {side} the value it gave at call {}: is the \
                 subgradient's sign right, and the function {shape}?",
                sample.call
            )));
        }
        Ok(excess > ROUNDING * terms + HARMLESS * gap.allowed(sample.value))
    }
}
