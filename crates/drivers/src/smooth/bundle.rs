//! The cuts `offset + normal·y ≤ tₖ` and constraints `offset + normal·y ≤ 0`, each with its weight.

use std::sync::Arc;

use cutplane_core::{Cut, CutKind, Problem, Tag, WeightRange};
use cutplane_linalg::Columns;

use crate::dual::{Kind, Record};

/// A cut is deleted after it has been idle for this many calls, but only among more than so many spare ones.
const IDLE_CALLS: usize = 4;
const SPARE_CUTS: usize = 100;
/// The cuts that are passed over hold at most this share of what a reply adds to the estimate.
const NEGLIGIBLE: f64 = 0.02;
/// A bundle is crowded from this many spare cuts for each variable.
const CROWDED: usize = 2;
/// A constraint holds if it is violated by no more than this share of its terms.
const HOLDS: f64 = 1e-9;

/// Where a record came from.
#[derive(Debug, Clone)]
pub(super) struct History {
    /// The oracle call that gave it last, and the last call at which it mattered.
    pub call: usize,
    pub used: usize,
    pub tag: Option<Arc<Tag>>,
}

pub(super) struct Bundle {
    pub normals: Columns,
    pub records: Vec<Record>,
    pub histories: Vec<History>,
    /// The columns of each component.
    pub groups: Vec<Vec<usize>>,
    /// The columns of the constraints, the `known` ones first.
    pub constraints: Vec<usize>,
    pub known: usize,
}

impl Bundle {
    pub fn new(problem: &Problem) -> Self {
        let (known, groups) = (problem.constraints(), vec![Vec::new(); problem.components()]);
        let normals = Columns::new(problem.dimension());
        let mut bundle = Self {
            normals,
            records: Vec::new(),
            histories: Vec::new(),
            groups,
            constraints: Vec::new(),
            known: known.rhs().len(),
        };
        for (j, range) in known.ranges().iter().enumerate() {
            let kind = if *range == WeightRange::Free { Kind::Equation } else { Kind::Inequality };
            bundle.normals.push(known.normals().column(j));
            bundle.record(kind, -known.rhs()[j], 0, None);
        }
        bundle
    }

    fn peers(&mut self, kind: Kind) -> &mut Vec<usize> {
        if let Kind::Component(k) = kind { &mut self.groups[k] } else { &mut self.constraints }
    }

    fn record(&mut self, kind: Kind, offset: f64, call: usize, tag: Option<Tag>) {
        let column = self.records.len();
        self.peers(kind).push(column);
        self.records.push(Record::new(kind, offset, 0.0));
        self.histories.push(History { call, used: call, tag: tag.map(Arc::new) });
    }

    /// Adds the `cuts` that were made at `point`, and returns how many were new.
    ///
    /// Near-ties are the bulk of a large reply and only burden the master, so a crowded bundle passes them over.
    pub fn admit_all(&mut self, cuts: Vec<Cut>, point: &[f64], sign: f64, call: usize) -> usize {
        let is_crowded = self.spare_cuts() > SPARE_CUTS.max(CROWDED * point.len());
        let rise = |cut: &Cut| match cut.kind {
            CutKind::Optimality { component, value, .. } if is_crowded => sign * value - self.top(component, point),
            _ => f64::INFINITY,
        };
        let rises: Vec<f64> = cuts.iter().map(rise).collect();
        let mut finite: Vec<f64> = rises.iter().copied().filter(|rise| rise.is_finite() && *rise > 0.0).collect();
        finite.sort_by(f64::total_cmp);
        let mut spare = NEGLIGIBLE * finite.iter().sum::<f64>();
        let least = finite.into_iter().find(|rise| {
            spare -= rise;
            spare < 0.0
        });
        let wanted = cuts.into_iter().zip(rises).filter(|(_, rise)| least.is_none_or(|least| *rise >= least));
        wanted.map(|(cut, _)| usize::from(self.admit(cut, point, sign, call))).sum()
    }

    /// The cuts beyond one for each component.
    fn spare_cuts(&self) -> usize {
        self.records.len().saturating_sub(self.known + self.groups.len())
    }

    /// Adds a `cut` that was made at `point`. Returns false if it repeats one.
    pub fn admit(&mut self, cut: Cut, point: &[f64], sign: f64, call: usize) -> bool {
        let (kind, factor, height) = match cut.kind {
            CutKind::Optimality { component, value, .. } => (Kind::Component(component), sign, sign * value),
            CutKind::Feasibility { rhs, .. } => (Kind::Inequality, 1.0, -rhs),
            _ => return false,
        };
        let fresh = self.records.len();
        self.normals.push(cut.normal.entries().map(|(i, value)| (i, factor * value)));
        let offset = if kind == Kind::Inequality { height } else { height - self.normals.dot(fresh, point) };
        let peers = if let Kind::Component(k) = kind { &self.groups[k] } else { &self.constraints[self.known..] };
        let Some(&twin) = peers.iter().find(|&&j| self.normals.column(j) == self.normals.column(fresh)) else {
            self.record(kind, offset, call, cut.tag);
            return true;
        };
        self.normals.truncate(fresh);
        let (record, history) = (&mut self.records[twin], &mut self.histories[twin]);
        let is_tighter = offset - record.offset > 1e-13 * (offset.abs() + height.abs());
        if is_tighter {
            record.offset = offset;
            history.tag = cut.tag.map(Arc::new);
        }
        (history.call, history.used) = (call, call);
        is_tighter
    }

    /// Goes back to the known constraints alone.
    pub fn forget_cuts(&mut self) {
        self.normals.truncate(self.known);
        self.records.truncate(self.known);
        self.histories.truncate(self.known);
        self.constraints.truncate(self.known);
        self.groups.iter_mut().for_each(Vec::clear);
    }

    /// Deletes the cuts that have been idle for a while, as of call number `call`.
    pub fn retire_idle(&mut self, call: usize) {
        (0..self.records.len()).filter(|&j| !self.records[j].is_idle).for_each(|j| self.histories[j].used = call);
        if self.spare_cuts() <= SPARE_CUTS {
            return;
        }
        let keep = |j: usize| j < self.known || self.histories[j].used + IDLE_CALLS > call;
        self.normals = self.normals.filtered(keep);
        let kept = (0..self.records.len()).filter(|&j| keep(j));
        (self.records, self.histories) = kept.map(|j| (self.records[j].clone(), self.histories[j].clone())).unzip();
        self.groups.iter_mut().chain([&mut self.constraints]).for_each(Vec::clear);
        (0..self.records.len()).for_each(|j| self.peers(self.records[j].kind).push(j));
    }

    pub fn height(&self, column: usize, point: &[f64]) -> f64 {
        self.records[column].offset + self.normals.dot(column, point)
    }

    /// `Σᵢ|aᵢ·pointᵢ|` for the normal of `column`.
    pub fn magnitude(&self, column: usize, point: &[f64]) -> f64 {
        self.normals.entries(column).map(|(i, value)| (value * point[i]).abs()).sum()
    }

    /// Weakens the cuts until they admit `point`, and lie no higher there than the `value` of `Σ fₖ`.
    pub fn give_way(&mut self, point: &[f64], value: f64) {
        let part = (self.estimate(point) - value).max(0.0) / self.groups.len().max(1) as f64;
        let ceilings: Vec<f64> = (0..self.groups.len()).map(|component| self.top(component, point) - part).collect();
        for j in self.known..self.records.len() {
            let ceiling = if let Kind::Component(k) = self.records[j].kind { ceilings[k] } else { 0.0 };
            self.records[j].offset -= (self.height(j, point) - ceiling).max(0.0);
        }
    }

    /// The cuts' estimate of `Σ fₖ` at `point`.
    pub fn estimate(&self, point: &[f64]) -> f64 {
        (0..self.groups.len()).map(|component| self.top(component, point)).sum()
    }

    /// The same by the cuts of call number `call` alone, for the components that it gave one.
    pub fn height_of_call(&self, call: usize, point: &[f64]) -> f64 {
        let top = |(component, group): (usize, &Vec<usize>)| {
            let heights = group.iter().filter(|&&j| self.histories[j].call == call).map(|&j| self.height(j, point));
            heights.reduce(f64::max).unwrap_or_else(|| self.top(component, point))
        };
        self.groups.iter().enumerate().map(top).sum()
    }

    fn top(&self, component: usize, point: &[f64]) -> f64 {
        self.groups[component].iter().map(|&j| self.height(j, point)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Whether `point` satisfies the first `count` constraints.
    pub fn admits(&self, point: &[f64], count: usize) -> bool {
        self.constraints[..count].iter().all(|&j| {
            let (values, height, terms) = (self.normals.column(j).1, self.height(j, point), self.magnitude(j, point));
            match self.records[j].kind {
                _ if j >= self.known => height <= 0.0 || height <= 1e-3 * HOLDS * terms,
                Kind::Equation => height.abs() <= HOLDS * terms.max(cutplane_linalg::vector::max_abs(values)),
                _ => height <= HOLDS * terms.max(cutplane_linalg::vector::max_abs(values)),
            }
        })
    }
}
