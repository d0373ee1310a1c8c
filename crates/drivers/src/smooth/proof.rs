//! What the master's weights prove once the proximal term and the barriers are left out.

use std::sync::Arc;

use cutplane_core::Tag;
use cutplane_linalg::{Columns, NormalEquations};

use super::bundle::Bundle;
use super::master::Master;
use crate::cancellation::{is_rounding, leftover_share};
use crate::dual::Kind;

/// A contradiction's weighted constraints must cancel, and its margin must exceed, this share of their terms.
const CONTRADICTION: f64 = 1e-9;
/// The most corrections of a bound's weights.
const PURIFICATIONS: usize = 3;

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

/// What weights make of the objective.
struct Bound {
    value: f64,
    residual: f64,
    /// Whether no more than rounding is left of the slope along any open direction.
    is_exact: bool,
    /// The variables without curvature or two bounds whose slopes nearly cancel, and what is left of those.
    leftovers: Vec<(usize, f64)>,
}

impl Master {
    fn weights(&self) -> Vec<f64> {
        self.bundle.records.iter().map(|record| record.weight).collect()
    }

    fn sum(&self, weights: &[f64], start: &[f64], wanted: impl Fn(Kind) -> bool) -> Sum {
        let mut sum = Sum { offset: 0.0, slopes: start.to_vec(), terms: start.iter().map(|c| c.abs()).collect() };
        for (j, record) in self.bundle.records.iter().enumerate().filter(|(_, record)| wanted(record.kind)) {
            sum.offset += weights[j] * record.offset;
            for (i, value) in self.bundle.normals.entries(j) {
                sum.slopes[i] += weights[j] * value;
                sum.terms[i] += (weights[j] * value).abs();
            }
        }
        sum
    }

    fn proof(&self, weights: &[f64], bound: f64, residual: f64, wanted: impl Fn(Kind) -> bool) -> Proof {
        let cuts = (self.bundle.known..weights.len()).filter(|&j| wanted(self.bundle.records[j].kind));
        let cut_weights = cuts.filter_map(|j| Some((self.bundle.histories[j].tag.clone()?, weights[j]))).collect();
        Proof { bound, residual, constraint_weights: weights[..self.bundle.known].to_vec(), cut_weights }
    }

    /// The bound `Σ λⱼ·offsetⱼ + Σᵢ min_y hᵢ(y) + gᵢ·y`, if it is above `known_bound`. Along a variable that has no such
    /// minimum, the slope at `point` must be at most the `allowed` share of its terms; and unless the method
    /// `takes_inexact` proofs, the weights must then be able to cancel it to rounding.
    pub fn prove_bound(&mut self, point: &[f64], allowed: f64, known_bound: f64, takes_inexact: bool) -> Option<Proof> {
        if self.bundle.groups.iter().any(Vec::is_empty) {
            return None;
        }
        let mut weights = self.weights();
        for _ in 0..=PURIFICATIONS {
            let bound = self.bound(&weights, point, allowed).filter(|bound| bound.value > known_bound)?;
            if bound.is_exact || takes_inexact {
                return Some(self.proof(&weights, bound.value, bound.residual, |_| true));
            }
            self.dual.factorizations += 1;
            self.purify(&mut weights, &bound.leftovers)?;
        }
        None
    }

    fn bound(&self, weights: &[f64], point: &[f64], allowed: f64) -> Option<Bound> {
        let Sum { offset, slopes, terms } = self.sum(weights, &self.known.linear, |_| true);
        let own = self.sum(weights, &self.known.linear, |kind| matches!(kind, Kind::Component(_))).terms;
        let rises = point.iter().enumerate().map(|(i, &y)| self.known.at(i, y)[1].abs());
        let steepest = own.iter().zip(rises).fold(0.0, |most: f64, (own, rise)| most.max(own + rise));
        let offsets = self.bundle.records.iter().zip(weights).map(|(record, weight)| (weight * record.offset).abs());
        let summed: f64 = offsets.chain(terms.iter().zip(point).map(|(terms, y)| terms * y.abs())).sum();
        let value = self.known.constant + offset - 4.0 * f64::EPSILON * summed;
        let mut bound = Bound { value, residual: 0.0, is_exact: true, leftovers: vec![] };
        for (i, (&y, &slope)) in point.iter().zip(&slopes).enumerate() {
            let ([value, rise, curvature], range) = (self.known.at(i, y), self.known.ranges[i]);
            let share = leftover_share(rise + slope, terms[i] + rise.abs(), steepest);
            if curvature == 0.0 && share <= allowed && range.iter().any(|end| end.is_infinite()) {
                bound.leftovers.push((i, rise + slope));
                if range[usize::from(rise + slope < 0.0)].is_infinite() {
                    (bound.value, bound.residual) = (bound.value + value + slope * y, bound.residual.max(share));
                    bound.is_exact &= is_rounding(rise + slope, terms[i] + rise.abs());
                    continue;
                }
            }
            let least = self.known.least(i, slope, [0.0; 2], range, y);
            bound.value += Some(least.value - least.doubt).filter(|value| value.is_finite())?;
        }
        Some(bound)
    }

    /// The least change of `weights`, in the metric of their entropy, that cancels the `leftovers` and keeps each component's sum.
    fn purify(&self, weights: &mut [f64], leftovers: &[(usize, f64)]) -> Option<()> {
        let Bundle { normals, records, groups, .. } = &self.bundle;
        let mut places = vec![None; self.anchor.len()];
        leftovers.iter().enumerate().for_each(|(place, &(variable, _))| places[variable] = Some(place));
        let mut matrix = Columns::new(leftovers.len() + groups.len());
        for (j, record) in records.iter().enumerate() {
            let entries = normals.entries(j).filter_map(|(row, value)| Some((places[row]?, value)));
            let sum = if let Kind::Component(k) = record.kind { Some((leftovers.len() + k, 1.0)) } else { None };
            matrix.push(entries.chain(sum));
        }
        let imbalance: Vec<f64> = leftovers.iter().map(|(_, slope)| -slope).chain(vec![0.0; groups.len()]).collect();
        let mut equations = NormalEquations::new();
        equations.factor(&matrix, &weights.iter().map(|weight| weight.abs()).collect::<Vec<_>>()).ok()?;
        let (changes, _) = equations.solve_augmented(&matrix, &imbalance, &vec![0.0; records.len()], 0.0);
        for ((weight, change), record) in weights.iter_mut().zip(changes).zip(records) {
            *weight = if record.kind == Kind::Equation { *weight + change } else { (*weight + change).max(0.0) };
        }
        for group in groups {
            let total: f64 = group.iter().map(|&j| weights[j]).sum();
            group.iter().for_each(|&j| weights[j] /= total);
        }
        Some(())
    }

    /// The constraints' weights, if their weighted sum is violated everywhere within the bounds.
    pub fn prove_contradiction(&self) -> Option<Proof> {
        let is_constraint = |kind| !matches!(kind, Kind::Component(_));
        let weights = self.weights();
        let Sum { offset, slopes, terms } = self.sum(&weights, &vec![0.0; self.anchor.len()], is_constraint);
        let records = self.bundle.constraints.iter().map(|&j| &self.bundle.records[j]);
        let mut size: f64 = records.map(|record| (record.weight * record.offset).abs()).sum();
        let (mut margin, mut residual, largest) = (offset, 0.0_f64, cutplane_linalg::vector::max_abs(&terms));
        for (i, &slope) in slopes.iter().enumerate().filter(|(_, slope)| **slope != 0.0) {
            let end = self.known.ranges[i][usize::from(slope < 0.0)];
            let y = if end.is_finite() { end } else { self.dual.least[i].point };
            if end.is_infinite() {
                residual = residual.max(slope.abs() / terms[i].max(f64::EPSILON / CONTRADICTION * largest));
            }
            (margin, size) = (margin + slope * y, size + terms[i] * y.abs());
        }
        (residual <= CONTRADICTION && margin > CONTRADICTION * size)
            .then(|| self.proof(&weights, f64::INFINITY, residual, is_constraint))
    }
}
