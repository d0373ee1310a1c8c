//! Catches an oracle that contradicts itself: a wrong sign, a function that is not convex, a cut that does not cut.

use std::collections::VecDeque;

use cutplane_core::{CutKind, Reply};

use super::model::{Kind, Model};
use super::pool::sums;
use crate::Fault;

/// New cuts are checked against the best point and this many of the latest.
const REMEMBERED: usize = 3;
/// Sums may be off by this share of their terms before that is a contradiction.
const ROUNDING: f64 = 1e-11;

/// A point that the oracle called feasible, and the value of `Σ fₖ` that it vouched for there, as if minimising.
#[derive(Debug, Clone)]
pub(crate) struct Sample {
    pub call: usize,
    pub point: Vec<f64>,
    pub value: f64,
}

#[derive(Debug)]
pub(crate) struct Witness {
    sign: f64,
    /// Contradictions below this share of the objective cannot harm the result.
    leeway: f64,
    latest: VecDeque<Sample>,
}

impl Witness {
    pub fn new(sign: f64, tolerance: f64) -> Self {
        Self { sign, leeway: 0.1 * tolerance, latest: VecDeque::new() }
    }

    pub fn remember(&mut self, sample: Sample) {
        self.latest.truncate(REMEMBERED - 1);
        self.latest.push_front(sample);
    }

    /// Checks the `reply` of call number `call` at `point`, and returns whether it says that the point is feasible.
    pub(super) fn check(
        &self,
        model: &Model,
        best: Option<&Sample>,
        reply: &Reply,
        point: &[f64],
        call: usize,
    ) -> Result<bool, Fault> {
        let (is_feasible, now) = self.check_reply(model.components, best, reply, point, call)?;
        if let Some(sample) = &now {
            self.check_value(model, sample)?;
        }
        Ok(is_feasible)
    }

    /// The part of the check that needs no earlier cuts. It also returns the sample that the reply makes, if any.
    pub fn check_reply(
        &self,
        components: usize,
        best: Option<&Sample>,
        reply: &Reply,
        point: &[f64],
        call: usize,
    ) -> Result<(bool, Option<Sample>), Fault> {
        let is_feasible = self.is_feasible(components, reply, point)?;
        let now = reply.value.filter(|_| is_feasible).map(|value| Sample {
            call,
            point: point.to_vec(),
            value: self.sign * value,
        });
        for sample in now.iter().chain(best).chain(&self.latest) {
            self.check_cuts(components, reply, point, call, sample)?;
        }
        Ok((is_feasible, now))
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

    fn is_feasible(&self, components: usize, reply: &Reply, point: &[f64]) -> Result<bool, Fault> {
        let mut deepest: Option<(f64, f64)> = None;
        for cut in &reply.cuts {
            if let CutKind::Feasibility { rhs, weight_limit, .. } = cut.kind {
                if weight_limit.is_finite() {
                    return Err(Fault::BadReply("only the self-dual method takes cuts with a weight limit".into()));
                }
                let (sum, terms) = sums(cut, point);
                let noise = ROUNDING * (terms + rhs.abs());
                deepest =
                    deepest.filter(|(depth, allowed)| depth + allowed > sum - rhs + noise).or(Some((sum - rhs, noise)));
            }
        }
        let has_objective =
            reply.value.is_some() || reply.cuts.iter().any(|cut| matches!(cut.kind, CutKind::Optimality { .. }));
        match deepest {
            Some((depth, noise)) if depth < -noise && !has_objective => Err(Fault::BadReply(format!(
                "the oracle's feasibility cut does not cut: the point satisfies normal·y ≤ rhs with {:.1e} to spare. \
                 Is its sign right?",
                -depth
            ))),
            Some((depth, noise)) => Ok(has_objective && depth <= noise),
            None if components > 0 && !has_objective && reply.exhaustive => {
                Err(Fault::BadReply("the oracle gave neither a value nor a cut".into()))
            }
            None => Ok(has_objective || components == 0),
        }
    }

    /// No new cut may exclude `sample`, or lie above its value.
    fn check_cuts(
        &self,
        components: usize,
        reply: &Reply,
        point: &[f64],
        call: usize,
        sample: &Sample,
    ) -> Result<(), Fault> {
        let step: Vec<f64> = sample.point.iter().zip(point).map(|(to, from)| to - from).collect();
        let reach: Vec<f64> = sample.point.iter().zip(point).map(|(to, from)| to.abs() + from.abs()).collect();
        let (mut tops, mut terms) = (vec![f64::NEG_INFINITY; components], 0.0);
        for cut in &reply.cuts {
            match cut.kind {
                CutKind::Optimality { component, value, .. } => {
                    tops[component] = tops[component].max(self.sign * (value + sums(cut, &step).0));
                    terms += value.abs() + sums(cut, &reach).1;
                }
                CutKind::Feasibility { rhs, .. } => {
                    let (sum, terms) = sums(cut, &sample.point);
                    if sum - rhs
                        > self.leeway.max(ROUNDING) * (terms + rhs.abs()).max(sums(cut, &vec![1.0; point.len()]).1)
                    {
                        return Err(Fault::BadReply(format!(
                            "the oracle's feasibility cut at call {call} excludes, by {:.1e}, the point that it accepted \
                             at call {}: is the cut's sign right, and the set convex?",
                            sum - rhs,
                            sample.call
                        )));
                    }
                }
                _ => {}
            }
        }
        self.compare(tops.iter().sum(), terms, call, sample)
    }

    /// No earlier cut may lie above the new `sample`.
    pub(super) fn check_value(&self, model: &Model, sample: &Sample) -> Result<(), Fault> {
        let z = model.lifted(&model.relative(&sample.point));
        let estimate: f64 = z[model.dimension..].iter().zip(&model.heights).map(|(t, height)| t + height).sum();
        if estimate <= sample.value {
            return Ok(());
        }
        let (mut terms, mut call) = (0.0, 0);
        for j in model.cuts().filter(|&j| matches!(model.records[j].kind, Kind::Optimality(_))) {
            let size = model.records[j].terms + model.magnitude(j, &z) + model.magnitude(j, &sample.point);
            if model.rhs[j] - model.matrix.dot(j, &z) <= 1e-3 * ROUNDING * size {
                (terms, call) = (terms + size, call.max(model.records[j].call));
            }
        }
        self.compare(estimate, terms, call, sample)
    }

    pub fn compare(&self, height: f64, terms: f64, call: usize, sample: &Sample) -> Result<(), Fault> {
        let excess = height - sample.value;
        if excess > ROUNDING * terms + self.leeway * sample.value.abs().max(1.0) {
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
        Ok(())
    }
}
