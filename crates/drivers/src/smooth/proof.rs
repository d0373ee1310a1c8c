//! What the master's weights prove once the proximal term and the barriers are left out.

use std::sync::Arc;

use cutplane_core::Tag;

use super::bundle::Kind;
use super::master::Master;
use crate::cancellation::leftover_share;

/// A contradiction's weighted constraints must cancel, and its margin must exceed, this share of their terms.
const CONTRADICTION: f64 = 1e-9;

pub(super) struct Proof {
    pub bound: f64,
    pub residual: f64,
    pub constraint_weights: Vec<f64>,
    pub cut_weights: Vec<(Arc<Tag>, f64)>,
}

/// The weighted sum of some cuts, `offset + slopes·y`, with the magnitudes that went into each slope.
struct Sum {
    offset: f64,
    slopes: Vec<f64>,
    terms: Vec<f64>,
}

impl Master {
    fn sum(&self, start: &[f64], wanted: impl Fn(Kind) -> bool) -> Sum {
        let mut sum = Sum { offset: 0.0, slopes: start.to_vec(), terms: start.iter().map(|c| c.abs()).collect() };
        for (j, record) in self.bundle.records.iter().enumerate().filter(|(_, record)| wanted(record.kind)) {
            sum.offset += record.weight * record.offset;
            let (rows, values) = self.bundle.normals.column(j);
            for (&i, value) in rows.iter().zip(values) {
                sum.slopes[i as usize] += record.weight * value;
                sum.terms[i as usize] += (record.weight * value).abs();
            }
        }
        sum
    }

    fn proof(&self, bound: f64, residual: f64, wanted: impl Fn(Kind) -> bool) -> Proof {
        let (known, cuts) = self.bundle.records.split_at(self.bundle.known);
        let tagged = cuts.iter().filter(|cut| wanted(cut.kind)).filter_map(|cut| Some((cut.tag.clone()?, cut.weight)));
        let constraint_weights = known.iter().map(|record| record.weight).collect();
        Proof { bound, residual, constraint_weights, cut_weights: tagged.collect() }
    }

    /// The bound `Σ λⱼ·offsetⱼ + Σᵢ min_y hᵢ(y) + gᵢ·y`, if it is above `known_bound`. Along a variable that has no such
    /// minimum, the slope at `point` must be at most the `allowed` share of its terms.
    pub fn prove_bound(&self, point: &[f64], allowed: f64, known_bound: f64) -> Option<Proof> {
        if self.bundle.groups.iter().any(Vec::is_empty) {
            return None;
        }
        let Sum { offset, slopes, terms } = self.sum(&self.known.linear, |_| true);
        let own = self.sum(&self.known.linear, |kind| matches!(kind, Kind::Component(_))).terms;
        let rises = point.iter().enumerate().map(|(i, &y)| self.known.at(i, y)[1].abs());
        let steepest = own.iter().zip(rises).fold(0.0, |most: f64, (own, rise)| most.max(own + rise));
        let (mut bound, mut residual) = (self.known.constant + offset, 0.0_f64);
        for (i, (&y, &slope)) in point.iter().zip(&slopes).enumerate() {
            let ([value, rise, curvature], range) = (self.known.at(i, y), self.known.ranges[i]);
            let share = leftover_share(rise + slope, terms[i] + rise.abs(), steepest);
            if curvature == 0.0 && share <= allowed && range[usize::from(rise + slope < 0.0)].is_infinite() {
                (bound, residual) = (bound + value + slope * y, residual.max(share));
                continue;
            }
            let least = self.known.least(i, slope, [0.0; 2], range, y);
            bound += Some(least.value - least.doubt).filter(|value| value.is_finite())?;
        }
        (bound > known_bound).then(|| self.proof(bound, residual, |_| true))
    }

    /// The constraints' weights, if their weighted sum is violated everywhere within the bounds.
    pub fn prove_contradiction(&self) -> Option<Proof> {
        let is_constraint = |kind| !matches!(kind, Kind::Component(_));
        let Sum { offset, slopes, terms } = self.sum(&vec![0.0; self.anchor.len()], is_constraint);
        let records = self.bundle.constraints.iter().map(|&j| &self.bundle.records[j]);
        let mut size: f64 = records.map(|record| (record.weight * record.offset).abs()).sum();
        let (mut margin, mut residual, largest) = (offset, 0.0_f64, cutplane_linalg::vector::max_abs(&terms));
        for (i, &slope) in slopes.iter().enumerate().filter(|(_, slope)| **slope != 0.0) {
            let end = self.known.ranges[i][usize::from(slope < 0.0)];
            let y = if end.is_finite() { end } else { self.least[i].point };
            if end.is_infinite() {
                residual = residual.max(slope.abs() / terms[i].max(f64::EPSILON / CONTRADICTION * largest));
            }
            (margin, size) = (margin + slope * y, size + terms[i] * y.abs());
        }
        (residual <= CONTRADICTION && margin > CONTRADICTION * size)
            .then(|| self.proof(f64::INFINITY, residual, is_constraint))
    }
}
