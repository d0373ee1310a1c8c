//! Weights under which the true rows cancel, and what they prove.

use cutplane_core::{Outcome, Status};
use cutplane_linalg::{Columns, NormalEquations};
use ndarray::ArrayView1;

use super::sides::{Side, Sides, Source, size};

/// The share of its own terms that may be left in any variable's coefficient.
const RESIDUAL: f64 = 1e-12;
/// The share of its terms that rounding may have changed in a slack.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
const MAX_PROJECTIONS: usize = 20;
/// A weight that one projection shrinks to this share of itself is on its way to zero.
const VANISHING: f64 = 1e-3;
/// An equation's weight is free, so it yields this many times more readily than the largest other.
const FREEDOM: f64 = 100.0;

/// Weights x, free on the equations and nonnegative elsewhere, with Σ xᵢaᵢ = 0.
///
/// The centre y of a ball of radius r in the set has aᵢ·y + r ≤ cᵢ, so r·Σ xᵢ ≤ Σ xᵢcᵢ.
#[derive(Debug)]
pub(super) struct Certificate {
    /// The equations' weights, then the inequalities'.
    weights: Vec<f64>,
    residual: f64,
    /// Σ xᵢcᵢ, rounded up.
    value: f64,
    /// Σ xᵢ over the inequalities.
    mass: f64,
}

impl Certificate {
    /// Turns weights that nearly cancel into ones that do, if it can. `point` is where slacks are measured.
    pub fn near(sides: &Sides, mut weights: Vec<f64>, point: ArrayView1<'_, f64>) -> Option<Self> {
        let mut normals = Columns::new(point.len());
        rows(sides).for_each(|side| normals.push(side.row.normal.iter().copied()));
        let mut equations = NormalEquations::new();
        for _ in 0..MAX_PROJECTIONS {
            let (sums, residual) = leftover(sides, &weights, point.len());
            if residual <= RESIDUAL {
                let slack = |side: &Side, x: f64| {
                    x * side.row.slack(point) + (residual + ROUNDING) * x.abs() * size(&side.row, point)
                };
                let value = rows(sides).zip(&weights).map(|(side, &x)| slack(side, x)).sum();
                let mass = weights[sides.equations.len()..].iter().sum();
                return Some(Self { weights, residual, value, mass });
            }
            project(&mut equations, &normals, sides.equations.len(), sums, &mut weights)?;
        }
        None
    }

    /// What it proves about balls of `radius`, if anything.
    pub fn verdict(&self, radius: f64) -> Option<Status> {
        if self.value < 0.0 {
            Some(Status::Infeasible)
        } else {
            (self.value < radius * self.mass).then_some(Status::NoInterior)
        }
    }

    /// Writes the weights of the rows as the caller gave them.
    pub fn report(&self, sides: &Sides, outcome: &mut Outcome) {
        let total: f64 = self.weights.iter().map(|weight| weight.abs()).sum();
        outcome.residual = Some(self.residual);
        for (side, weight) in rows(sides).zip(&self.weights).filter(|pair| *pair.1 != 0.0) {
            let weight = weight / total / side.scale;
            match &side.source {
                Source::Constraint(index) => outcome.constraint_weights[*index] = weight,
                Source::Cut(Some(tag)) => outcome.cut_weights.push((tag.clone(), weight)),
                Source::Cut(None) | Source::Bound => {}
            }
        }
    }
}

fn rows(sides: &Sides) -> impl Iterator<Item = &Side> {
    sides.equations.iter().chain(&sides.inequalities)
}

/// Σ xᵢaᵢ, and the largest share of its own terms that is left in any entry.
fn leftover(sides: &Sides, weights: &[f64], dimension: usize) -> (Vec<f64>, f64) {
    let (mut sums, mut sizes) = (vec![0.0; dimension], vec![0.0; dimension]);
    for (side, weight) in rows(sides).zip(weights) {
        for &(variable, value) in &side.row.normal {
            sums[variable] += weight * value;
            sizes[variable] += (weight * value).abs();
        }
    }
    let shares = sums.iter().zip(sizes).filter(|pair| pair.1 != 0.0).map(|(sum, size)| sum.abs() / size);
    let residual = shares.fold(0.0, |most: f64, share| if share.is_nan() { f64::INFINITY } else { most.max(share) });
    (sums, residual)
}

/// x ← x − X²Aᵀ(A·X²·Aᵀ)⁻¹·A·x, after which weights that vanish or change sign become zero.
fn project(
    equations: &mut NormalEquations,
    normals: &Columns,
    free: usize,
    mut sums: Vec<f64>,
    weights: &mut [f64],
) -> Option<()> {
    let largest = weights.iter().fold(0.0, |most: f64, weight| most.max(weight.abs()));
    let scale = |(index, weight): (usize, &f64)| if index < free { FREEDOM * largest } else { *weight }.powi(2);
    let scaling: Vec<f64> = weights.iter().enumerate().map(scale).collect();
    equations.factor(normals, &scaling).ok()?;
    equations.solve(&mut sums);
    for (index, weight) in weights.iter_mut().enumerate() {
        let next = *weight - scaling[index] * normals.dot(index, &sums);
        let stays = if index < free {
            next.abs() > (VANISHING * weight.abs()).max(ROUNDING * largest)
        } else {
            next > VANISHING * *weight
        };
        *weight = if stays { next } else { 0.0 };
    }
    Some(())
}
