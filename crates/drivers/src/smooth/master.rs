//! The proximal master: minimises the known part, the cuts and `½·proximal_weight·‖y − anchor‖²`, by following the
//! central path of its [dual](crate::dual).

use cutplane_linalg::FactorError;

use super::bundle::Bundle;
use super::known::Known;
use crate::cutting::claims::Held;
use crate::cutting::consistency::Height;
use crate::dual::{DualMaster, Kind, Least, LinearSolver, Program, Record, Side};

/// The most Newton steps for one query.
const MAX_STEPS: usize = 60;
/// A warm start gives a tight cut at least this much of its component's weight, or of an even share among many.
const FRESH_WEIGHT: f64 = 0.1;
/// It gives no more than moves the dual by the square of this, times the barrier parameter.
const FRESH_CURVE: f64 = 1.0;
/// The barrier parameter aims at this share of the mean complementarity after a full step.
const REDUCTION: f64 = 0.15;
/// But in all it stays above this share of the true duality gap, short of rising.
const GAP_SHARE: f64 = 0.1;

pub(super) struct Master {
    pub known: Known,
    pub bundle: Bundle,
    pub proximal_weight: f64,
    pub anchor: Vec<f64>,
    pub dual: DualMaster,
}

/// Where a solve of the master ended.
pub(super) struct Candidate {
    pub point: Vec<f64>,
    /// The objective there as the cuts have it, without and with the proximal term.
    pub estimate: f64,
    pub proximal: f64,
    /// Whether it satisfies all constraints so far.
    pub is_admitted: bool,
}

impl Master {
    pub fn new(known: Known, bundle: Bundle, anchor: Vec<f64>) -> Self {
        let mut sides = Vec::new();
        for (variable, (range, domain)) in known.ranges.iter().zip(&known.domains).enumerate() {
            for (end, sign) in [(0, -1.0), (1, 1.0)].into_iter().filter(|&(end, _)| range[end] != domain[end]) {
                sides.push(Side { variable, sign, limit: range[end], weight: 0.0, slack: 0.0 });
            }
        }
        let dual = DualMaster::new(&anchor, sides, LinearSolver::Iterative(Box::default()));
        Self { known, bundle, proximal_weight: 1.0, anchor, dual }
    }

    /// The solver, and the program for it.
    fn parts(&mut self) -> (&mut DualMaster, Program<'_, impl Fn(usize, f64, f64) -> Least>) {
        let Bundle { normals, records, groups, constraints, .. } = &mut self.bundle;
        let minimiser = self.known.minimiser(self.proximal_weight, &self.anchor);
        (&mut self.dual, Program { normals, records, groups, constraints, linear: &self.known.linear, minimiser })
    }

    /// The weights that a barrier keeps positive, with their slacks. A component's only cut has weight one.
    fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        let shared = self.bundle.groups.iter().filter(|group| group.len() > 1).flatten();
        let records = shared.chain(&self.bundle.constraints).map(|&j| &self.bundle.records[j]);
        let cuts = records.filter(|record| record.kind != Kind::Equation).map(|record| (record.weight, record.slack));
        cuts.chain(self.dual.sides.iter().map(|side| (side.weight, side.slack)))
    }

    /// Makes all weights and slacks positive, with a complementarity of about `gap` in all, around the last `query`.
    pub fn warm_up(&mut self, query: &[f64], gap: f64) {
        let (mu, proximal_weight) = (gap / self.pairs().count().max(1) as f64, self.proximal_weight);
        let mut inverse_hessian: Vec<f64> = self.dual.least.iter().map(|least| least.inverse_hessian).collect();
        for side in self.dual.sides.iter().filter(|side| side.slack > 0.0) {
            inverse_hessian[side.variable] /= 1.0 + inverse_hessian[side.variable] * side.weight / side.slack;
        }
        let Bundle { normals, records, groups, constraints, .. } = &mut self.bundle;
        for group in groups.iter() {
            group.iter().for_each(|&j| records[j].slack = -records[j].offset - normals.dot(j, query));
            let lowest = group.iter().map(|&j| records[j].slack).fold(f64::INFINITY, f64::min);
            let fresh = FRESH_WEIGHT.min((group.len() as f64).recip());
            for &j in group {
                let curvature: f64 = normals.entries(j).map(|(i, a)| inverse_hessian[i] * a * a).sum();
                let fresh = fresh.min(FRESH_CURVE * (mu / curvature).sqrt());
                records[j].slack -= lowest;
                records[j].weight = records[j].weight.max(fresh.min(mu / records[j].slack));
            }
            let total: f64 = group.iter().map(|&j| records[j].weight).sum();
            for &j in group {
                records[j].weight /= total;
                records[j].slack = records[j].slack.max(mu / records[j].weight);
            }
        }
        // A weight λ on a normal a moves the dual by λ²·‖a‖²/proximal_weight, which should be about μ.
        let lift = |weight: f64, slack: f64, squared_norm: f64| {
            let weight =
                weight.max((mu * proximal_weight / squared_norm).sqrt().min(mu / slack.max(f64::MIN_POSITIVE)));
            (weight, slack.max(mu / weight))
        };
        for &j in constraints.iter() {
            let (record, values) = (&mut records[j], normals.column(j).1);
            let squared_norm = if values.is_empty() { 1.0 } else { values.iter().map(|value| value * value).sum() };
            if record.kind == Kind::Inequality {
                (record.weight, record.slack) =
                    lift(record.weight, -record.offset - normals.dot(j, query), squared_norm);
            }
        }
        for side in &mut self.dual.sides {
            (side.weight, side.slack) = lift(side.weight, side.sign * (side.limit - query[side.variable]), 1.0);
        }
    }

    fn dual_value(&self) -> f64 {
        let cuts: f64 = self.bundle.records.iter().map(|record| record.weight * record.offset).sum();
        let sides: f64 = self.dual.sides.iter().map(|side| side.weight * side.sign * side.limit).sum();
        self.known.constant + cuts - sides + self.dual.least.iter().map(|least| least.value).sum::<f64>()
    }

    fn candidate(&self) -> Candidate {
        self.candidate_at(self.known.clamped(self.dual.least.iter().map(|least| least.point)))
    }

    pub fn candidate_at(&self, point: Vec<f64>) -> Candidate {
        let cuts = if self.bundle.groups.iter().any(Vec::is_empty) { 0.0 } else { self.bundle.estimate(&point) };
        let estimate = self.known.value(&point) + cuts;
        let squared_step: f64 = point.iter().zip(&self.anchor).map(|(y, anchor)| (y - anchor).powi(2)).sum();
        let is_admitted = self.bundle.admits(&point, self.bundle.constraints.len());
        Candidate { point, estimate, proximal: estimate + 0.5 * self.proximal_weight * squared_step, is_admitted }
    }

    /// Takes Newton steps until the duality gap is at most `allowed(D)`.
    pub fn solve(&mut self, allowed: impl Fn(f64) -> f64) -> Result<Candidate, FactorError> {
        let (solver, program) = self.parts();
        solver.start(&program);
        drop(program);
        let mut length: f64 = 0.7;
        for _ in 0..MAX_STEPS {
            let (candidate, dual) = (self.candidate(), self.dual_value());
            let (gap, allowed) = (candidate.proximal - dual, allowed(dual));
            if candidate.is_admitted && gap <= allowed {
                return Ok(candidate);
            }
            let (count, sum) =
                self.pairs().fold((0, 0.0), |(count, sum), (weight, slack)| (count + 1, sum + weight * slack));
            let target = (REDUCTION.max((1.0 - length).powi(2)) * sum).max(0.3 * allowed.min(sum));
            let target = target.max((GAP_SHARE * gap).min(sum));
            let (solver, mut program) = self.parts();
            length = solver.step(&mut program, target / f64::from(count.max(1)), target.max(0.3 * allowed))?.length;
            if length == 0.0 {
                break;
            }
        }
        Ok(self.candidate())
    }
}

impl Held for Master {
    fn known_part(&self, point: &[f64]) -> Option<f64> {
        let is_within_bounds = self.known.clamped(point.iter().copied()) == point;
        (is_within_bounds && self.bundle.admits(point, self.bundle.known)).then(|| self.known.value(point))
    }

    fn heights(&self, point: &[f64]) -> Vec<Height> {
        let height = |(j, record): (usize, &Record)| {
            let component = if let Kind::Component(k) = record.kind { Some(k) } else { None };
            Height::new(component, record.offset, self.bundle.normals.entries(j), &[], point)
        };
        self.bundle.records.iter().enumerate().skip(self.bundle.known).map(height).collect()
    }
}
