//! Second-order models of smooth functions, which make each query a Newton step.
//!
//! A model is no valid cut. So it lasts for one master, its tangent stays as a safeguard, and the proof rests on that.

use cutplane_barrier::conic::{Affine, Cone, Entries};
use cutplane_core::{Curve, Cut};
use cutplane_linalg::spectral::{Matrix, SparseSymmetric, eigenpairs};
use cutplane_linalg::vector::max_abs;

use super::held::{Held, paraboloid, paraboloid_multiplier};
use super::known;

/// The trust region shrinks to this share of a step that the models misjudged, and grows by this factor after any other.
const SHRINKAGE: f64 = 0.25;
const GROWTH: f64 = 2.0;

/// Takes the Hessian out of a `cut` that has one.
pub(super) fn take(cut: &mut Cut) -> Option<Entries> {
    match *cut.curve.take_if(|curve| matches!(**curve, Curve::Hessian(_)))? {
        Curve::Hessian(entries) => Some(entries),
        _ => None,
    }
}

/// `½·dᵀHd ≤` the slack of a tangent, where `d` is the step from the point that it touches.
#[derive(Debug)]
pub(super) struct Model {
    tangent: usize,
    /// Their squares add up to `½·dᵀHd`.
    rows: Vec<Affine>,
}

impl Model {
    /// For the held cut of this index, with `H = sign·hessian` at `point`, unless that has no positive part.
    pub fn new(tangent: usize, sign: f64, hessian: &Entries, point: &[f64]) -> Option<Self> {
        let mut support =
            Vec::from_iter(hessian.iter().filter(|entry| entry.0 != entry.1).flat_map(|entry| [entry.0, entry.1]));
        support.sort_unstable();
        support.dedup();
        let (mut coupled, mut axes) = (Vec::new(), Vec::new());
        for &(row, column, value) in hessian {
            match (support.binary_search(&row), support.binary_search(&column)) {
                (Ok(i), Ok(j)) => coupled.push((i.min(j), i.max(j), sign * value)),
                _ => axes.push((sign * value, Affine::new([(row, 1.0)], 0.0))),
            }
        }
        let pairs = if coupled.is_empty() {
            None
        } else {
            eigenpairs(&SparseSymmetric::new(support.len(), coupled).to_dense())
        };
        if let Some(pairs) = pairs {
            let axis =
                |k: usize| Affine::new(support.iter().copied().zip(pairs.vectors.column(k).iter().copied()), 0.0);
            axes.extend(pairs.values.iter().enumerate().map(|(k, &value)| (value, axis(k))));
        }
        let row =
            |(value, axis): &(f64, Affine)| axis.scaled((0.5 * value).sqrt(), -(0.5 * value).sqrt() * axis.at(point));
        let rows = Vec::from_iter(axes.iter().filter(|axis| axis.0 > 0.0).map(row));
        (!rows.is_empty()).then_some(Self { tangent, rows })
    }

    /// Its cone and that cone's scale, with the `margin` of its tangent among the `cuts`.
    fn cone(&self, cuts: &Held, margin: f64) -> (Cone, f64) {
        paraboloid(self.rows.clone(), &cuts.get(self.tangent).tightened(margin).rows()[0])
    }

    /// `½·dᵀHd`.
    fn bend(&self, point: &[f64]) -> f64 {
        self.rows.iter().map(|row| row.at(point).powi(2)).sum()
    }
}

/// The models of one reply, and the box around its query in which they are trusted.
#[derive(Debug, Default)]
pub(super) struct Models {
    all: Vec<Model>,
    centre: Vec<f64>,
    /// How far the centre violates the constraints.
    violation: f64,
    pub radius: f64,
}

impl Models {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn clear(&mut self) {
        self.all.clear();
    }

    /// Quarters their curvature.
    pub fn flatten(&mut self) {
        self.all.iter_mut().flat_map(|model| &mut model.rows).for_each(|row| *row = row.scaled(0.5, 0.0));
    }

    pub fn cones(&self, cuts: &Held, margin: f64) -> Vec<Cone> {
        self.all.iter().map(|model| model.cone(cuts, margin).0).collect()
    }

    pub fn region(&self) -> Option<Vec<Cone>> {
        (!self.is_empty()).then(|| known::cube(&self.centre, self.radius))
    }

    fn distance(&self, point: &[f64]) -> f64 {
        max_abs(&Vec::from_iter(point.iter().zip(&self.centre).map(|(y, centre)| y - centre)))
    }

    pub fn is_beyond(&self, point: &[f64]) -> bool {
        !self.is_empty() && self.distance(point) > self.radius
    }

    /// Moves to the `fresh` models at `point`, unless its objective `is_worse` or its `violation` has grown by more than
    /// any model bends on the way there.
    pub fn renew(&mut self, fresh: Vec<Model>, point: &[f64], violation: f64, is_worse: bool) {
        let foreseen = self.all.iter().map(|model| model.bend(point)).fold(self.violation, f64::max);
        if !self.is_empty() && (is_worse || violation > foreseen) {
            self.radius = SHRINKAGE * self.distance(point);
        } else {
            let radius =
                if self.is_empty() { max_abs(point).max(1.0) } else { self.radius.max(GROWTH * self.distance(point)) };
            *self = Self { all: fresh, centre: point.to_vec(), violation, radius };
        }
    }

    /// Moves the `weights` of their cones to their tangents' `multipliers`. Returns what that costs the bound at the
    /// master's `point`: `Σ λ·½·dᵀHd`, and the slope `Σ λ·H·d` that is left over, times each variable's size or one.
    pub fn transfer(
        &self,
        (cuts, margin): (&Held, f64),
        weights: &[Matrix],
        point: &[f64],
        multipliers: &mut [f64],
    ) -> (f64, f64) {
        let (mut excess, mut slope) = (0.0, vec![0.0; point.len()]);
        for (model, weight) in self.all.iter().zip(weights) {
            let multiplier = paraboloid_multiplier(weight, model.cone(cuts, margin).1);
            multipliers[model.tangent] += multiplier;
            excess += multiplier * model.bend(point);
            for row in &model.rows {
                let factor = 2.0 * multiplier * row.at(point);
                row.entries.iter().for_each(|&(variable, entry)| slope[variable] += factor * entry);
            }
        }
        (excess, slope.iter().zip(point).map(|(slope, y)| slope.abs() * y.abs().max(1.0)).sum())
    }
}
