//! Steps towards the approximate centre for a given φ: section 6 of Andersen, Mitchell, Roos and Terlaky.

use cutplane_linalg::FactorError;
use cutplane_linalg::vector::max_abs;

use super::{Embedding, Point};

/// The share of the way to the boundary that a centring step may go.
const BOUNDARY_SHARE: f64 = 0.99;
/// A step that returns new columns to the path keeps μ within this factor of its target.
const GAP_RANGE: f64 = 2.0;
/// The relative error to which φ, μ and the residuals count as on target.
const ON_TARGET: f64 = 0.05;

/// The approximate centres for one φ: residuals φ times the initial ones, μ = φ, and every product at least θ·φ.
///
/// It presumes a start at which every product is one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Neighbourhood {
    /// The target φ.
    pub phi: f64,
    /// The least share θ of φ that a product may be.
    pub theta: f64,
}

impl Embedding {
    /// Whether the current point is one of the approximate centres of `target`.
    pub fn is_centred(&self, target: Neighbourhood) -> bool {
        let near = |value: f64| (value / target.phi - 1.0).abs() <= ON_TARGET;
        near(self.phi)
            && near(self.point.mu())
            && self.point.products().iter().all(|&product| product >= target.theta * target.phi)
            && self.is_on_path()
    }

    /// Takes one step towards the centre of `target`, with one factorisation, and returns its length.
    pub fn centring_step(&mut self, target: Neighbourhood) -> Result<f64, FactorError> {
        let (newton, restoring) = (self.newton()?, !self.is_on_path());
        let eta = (1.0 - target.phi / self.phi).max(0.0);
        let removal = self.removal(&newton.residuals, eta);
        let mut changes: Vec<f64> = self.point.products().iter().map(|product| target.phi - product).collect();
        let plain = self.direction(&newton, Some(&removal), &changes);
        changes.iter_mut().zip(plain.products()).for_each(|(change, second_order)| *change -= second_order);
        let corrected = self.direction(&newton, Some(&removal), &changes);

        let length_of = |direction: &Point| (BOUNDARY_SHARE * self.point.longest_step(direction)).min(1.0);
        let direction = if length_of(&corrected) >= length_of(&plain) { corrected } else { plain };
        let mut length = length_of(&direction);
        let in_range = |mu: f64| (target.phi / GAP_RANGE..=target.phi * GAP_RANGE).contains(&mu);
        let mu_after =
            |length| self.point.products_after(length, &direction).iter().sum::<f64>() / changes.len() as f64;
        while restoring && in_range(self.point.mu()) && !in_range(mu_after(length)) && length > 0.01 {
            length *= 0.8;
        }
        self.advance(length, &direction, eta)?;
        Ok(length)
    }

    /// Whether every column's dual residual is the path's, apart from rounding.
    fn is_on_path(&self) -> bool {
        let off_path = self.removal(&self.residuals(), 0.0).dual;
        max_abs(&off_path[self.point.free..]) <= ON_TARGET * self.phi + 1e-13 * max_abs(&self.point.y)
    }
}
