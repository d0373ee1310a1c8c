//! The cuts that the method holds, each as a cone of the barrier.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use cutplane_barrier::conic::{Affine, Block, Cone, Entries};
use cutplane_core::{Curve, Cut, CutKind, Normal, Problem};
use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::dot;
use ndarray::{Array1, ArrayView1};

#[derive(Debug)]
pub(super) struct HeldCone {
    /// As a reply at the origin would state it.
    pub cut: Cut,
    pub cone: Cone,
    /// For a quadratic cut, the size of its norm.
    scale: Option<f64>,
    pub size: f64,
}

impl HeldCone {
    /// By how much a `margin`, which is a share of its size, lowers its right-hand side. Only a constraint has one.
    pub fn tightening(&self, margin: f64) -> f64 {
        if matches!(self.cut.kind, CutKind::Feasibility { .. }) { margin * self.size } else { 0.0 }
    }

    /// Its cone, with that margin.
    pub fn tightened(&self, margin: f64) -> Cow<'_, Cone> {
        let (amount, mut cone) = (self.tightening(margin), Cow::Borrowed(&self.cone));
        match (amount > 0.0).then(|| cone.to_mut()) {
            Some(Cone::Nonnegative(row)) => row.constant -= amount,
            Some(Cone::LogSum(rows)) => rows.iter_mut().for_each(|row| row.constant += amount),
            Some(Cone::SecondOrder(rows)) => match self.scale {
                Some(scale) => rows[..2].iter_mut().for_each(|row| row.constant -= amount / scale),
                None => rows[0].constant -= amount,
            },
            _ => {}
        }
        cone
    }

    /// The Lagrange multiplier that its cone's `weight` amounts to; for a matrix, the trace.
    pub fn multiplier(&self, weight: &Matrix) -> f64 {
        match (&self.cone, self.scale) {
            (Cone::Semidefinite(_), _) => dot(weight.values(), weight.values()),
            (Cone::LogSum(_), _) => weight.values().iter().sum(),
            (_, Some(scale)) => paraboloid_multiplier(weight, scale),
            (_, None) => weight[(0, 0)],
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Held {
    cuts: Vec<HeldCone>,
    /// Where each cone is, by a hash of its numbers, and where each slot's is.
    places: HashMap<u64, usize>,
    slots: HashMap<usize, usize>,
    /// Whether a cut has taken the place of another.
    pub has_replaced: bool,
}

impl Held {
    pub fn iter(&self) -> std::slice::Iter<'_, HeldCone> {
        self.cuts.iter()
    }

    pub fn get(&self, index: usize) -> &HeldCone {
        &self.cuts[index]
    }

    pub fn supports(&self, wanted: usize) -> bool {
        self.cuts
            .iter()
            .any(|held| matches!(held.cut.kind, CutKind::Optimality { component, .. } if component == wanted))
    }

    pub fn least_size(&self) -> f64 {
        self.cuts.iter().map(|held| held.size).reduce(f64::min).unwrap_or(0.0)
    }

    /// The cuts as a reply at `point` would state them.
    pub fn stated_at(&self, point: ArrayView1<'_, f64>) -> impl Iterator<Item = Cut> {
        self.cuts.iter().map(move |held| held.cut.clone().moved_by(point))
    }

    /// Adds a well-formed `cut` of a reply at `point`, in place of the last in its slot. Returns its index, and whether
    /// it is new.
    pub fn admit(&mut self, cut: Cut, point: &Array1<f64>, problem: &Problem) -> (usize, bool) {
        let cut = if matches!(cut.kind, CutKind::Optimality { .. }) { cut.moved_by((-point).view()) } else { cut };
        let (cone, scale) = cone_of(&cut, problem);
        let slot = if let CutKind::Semidefinite { slot, .. } = cut.kind { Some(slot) } else { None };
        let key = fingerprint(&cone, slot);
        if let Some(&index) = self.places.get(&key).filter(|&&index| self.cuts[index].cone == cone) {
            return (index, false);
        }
        let held = HeldCone { cut, size: cone.size() * scale.unwrap_or(1.0), cone, scale };
        let index = slot.map_or(self.cuts.len(), |slot| *self.slots.entry(slot).or_insert(self.cuts.len()));
        match self.cuts.get_mut(index) {
            Some(old) => (*old, self.has_replaced) = (held, true),
            None => self.cuts.push(held),
        }
        self.places.insert(key, index);
        (index, true)
    }
}

/// What a linear cut leaves of its right-hand side, or of its component's height. The heights follow the variables.
pub(super) fn slack_of(cut: &Cut, problem: &Problem) -> Affine {
    let negated = |factor: f64| cut.normal.entries().map(move |(variable, value)| (variable, -factor * value));
    match cut.kind {
        CutKind::Optimality { component, value, .. } => {
            let sign = problem.sense().sign();
            Affine::new(negated(sign).chain([(problem.dimension() + component, 1.0)]), -sign * value)
        }
        CutKind::Feasibility { rhs, .. } => Affine::new(negated(1.0), rhs),
        _ => Affine::new([], 0.0),
    }
}

fn cone_of(cut: &Cut, problem: &Problem) -> (Cone, Option<f64>) {
    if let CutKind::Semidefinite { order, .. } = cut.kind {
        return (Cone::Semidefinite(block_of(order, &cut.normal)), None);
    }
    let (slack, curve) = (slack_of(cut, problem), cut.curve.as_deref());
    let rows = curve.into_iter().flat_map(Curve::rows).map(|(normal, offset)| Affine::new(normal.entries(), *offset));
    match curve {
        Some(Curve::Norm(_)) => (Cone::SecondOrder([slack].into_iter().chain(rows).collect()), None),
        Some(Curve::Squares(_)) => {
            let (cone, scale) = paraboloid(rows.collect(), &slack);
            (cone, Some(scale))
        }
        Some(Curve::LogSum(_)) => {
            let less_slack = |mut row: Affine| {
                row.entries.extend(slack.entries.iter().map(|&(variable, value)| (variable, -value)));
                row.constant -= slack.constant;
                row
            };
            (Cone::LogSum(rows.map(less_slack).collect()), None)
        }
        _ => (Cone::Nonnegative(slack), None),
    }
}

/// `‖rows‖² ≤ slack` as `‖(slack/σ − σ, 2·rows)‖ ≤ slack/σ + σ`, and that `σ`, whose square is the constants' size.
pub(super) fn paraboloid(rows: Vec<Affine>, slack: &Affine) -> (Cone, f64) {
    let offsets = rows.iter().filter(|_| !slack.entries.is_empty()).map(|row| row.constant.powi(2));
    let size = offsets.sum::<f64>().max(slack.constant.abs());
    let scale = if size.is_normal() { size.sqrt() } else { 1.0 };
    let sides = [scale, -scale].map(|shift| slack.scaled(scale.recip(), shift));
    (Cone::SecondOrder(sides.into_iter().chain(rows.iter().map(|row| row.scaled(2.0, 0.0))).collect()), scale)
}

/// The multiplier of such a constraint, from its cone's `weight`.
pub(super) fn paraboloid_multiplier(weight: &Matrix, scale: f64) -> f64 {
    (weight[(0, 0)] + weight[(1, 0)]) / scale
}

fn block_of(order: usize, normal: &Normal) -> Block {
    let triangle = |values: &[f64]| -> Entries {
        let places = (0..order).flat_map(|row| (row..order).map(move |column| (row, column)));
        let entries = places.map(|(i, j)| (i, j, values[i * order + j].midpoint(values[j * order + i])));
        entries.filter(|entry| entry.2 != 0.0).collect()
    };
    match normal {
        Normal::Matrices { terms, constant } => {
            let terms = terms.iter().map(|(variable, values)| (*variable, triangle(values))).collect();
            Block { order, terms, constant: triangle(constant) }
        }
        Normal::SparseMatrices { terms, constant } => Block { order, terms: terms.clone(), constant: constant.clone() },
        _ => Block { order, terms: Vec::new(), constant: Vec::new() },
    }
}

/// A slot holds one cut at a time, so its number will do.
fn fingerprint(cone: &Cone, slot: Option<usize>) -> u64 {
    let (mut hasher, rows) = (DefaultHasher::new(), cone.rows());
    slot.hash(&mut hasher);
    for row in rows {
        row.entries.iter().for_each(|(variable, value)| (variable, value.to_bits()).hash(&mut hasher));
        row.constant.to_bits().hash(&mut hasher);
    }
    hasher.finish()
}
