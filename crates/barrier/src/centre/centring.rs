//! Newton's methods for the centre.

use std::f64::consts::FRAC_1_SQRT_2;

use super::direction::Direction;
use super::error::require;
use super::line_search::{line_search, step_to_boundary};
use super::{CentreError, Region};

/// The share of the way to the boundary that a step may go while there are residuals.
const STEP_SHARE: f64 = 0.9;
/// A step this short shows that the iterate is jammed against the boundary.
const JAMMED: f64 = 1e-12;
/// The longest step of a line search. A step of length α multiplies rounding errors in the residuals by α − 1.
const LONGEST_STEP: f64 = 8.0;

/// Which variables Newton's method works on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Newton {
    /// Point and multipliers together, from any start. Its measure is [`Region::proximity`].
    #[default]
    PrimalDual,
    /// The same steps, measured by [`Region::homogenized_proximity`].
    Homogenized,
    /// The multipliers, so the point may start outside. Its measure is the Newton decrement.
    Primal,
    /// The point, which must start inside. Its measure is the Newton decrement.
    Dual,
}

/// How to centre, and how well.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Centring {
    /// The method.
    pub newton: Newton,
    /// The value of the method's measure that is near enough. The default, 0.25, is the homogenized paper's θ.
    pub tolerance: f64,
    /// The most Newton steps. The default, 100, is far more than a region with an interior takes.
    pub max_steps: usize,
}

impl Default for Centring {
    fn default() -> Self {
        Self { newton: Newton::default(), tolerance: 0.25, max_steps: 100 }
    }
}

impl Centring {
    /// Sets the method.
    pub fn with_newton(self, newton: Newton) -> Self {
        Self { newton, ..self }
    }

    /// Sets the tolerance.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the most Newton steps.
    pub fn with_max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }
}

impl Region {
    /// Moves the iterate to an approximate centre, and returns the number of Newton steps.
    ///
    /// After an error the iterate is wherever the last step left it.
    pub fn centre(&mut self, centring: &Centring) -> Result<usize, CentreError> {
        require(centring.tolerance > 0.0, "the tolerance of a centring must be positive")?;
        let steps = match centring.newton {
            Newton::PrimalDual => self.centre_primal_dual(centring, false),
            Newton::Homogenized => self.centre_primal_dual(centring, true),
            Newton::Primal => self.centre_primal(centring),
            Newton::Dual => self.centre_dual(centring),
        }?;
        if self.has_clearance() { Ok(steps) } else { Err(CentreError::NoCentre) }
    }

    fn centre_primal_dual(&mut self, centring: &Centring, homogenized: bool) -> Result<usize, CentreError> {
        let mut interior = self.is_interior();
        let mut balanced = interior && self.is_balanced();
        for steps in 0..=centring.max_steps {
            let proximity = if homogenized { self.homogenized_proximity() } else { self.proximity() };
            if interior && balanced && proximity <= centring.tolerance {
                return Ok(steps);
            } else if steps == centring.max_steps {
                break;
            }
            let direction = self.newton_direction()?;
            let (mut point_length, mut multiplier_length) = self.lengths_inside(&direction);
            if interior && balanced && proximity > FRAC_1_SQRT_2 {
                point_length = self.least_potential(&direction, homogenized);
                multiplier_length = point_length;
            }
            if point_length.max(multiplier_length) < JAMMED {
                break;
            }
            self.advance(&direction, point_length, multiplier_length);
            interior |= point_length == 1.0;
            balanced |= multiplier_length == 1.0;
        }
        Err(CentreError::NoCentre)
    }

    /// Full steps if they stay well inside. A proximal term ties the point to the multipliers, and so their lengths.
    fn lengths_inside(&self, direction: &Direction) -> (f64, f64) {
        let length = |ratios: &[f64]| (STEP_SHARE * step_to_boundary(ratios.iter().copied())).min(1.0);
        let (point, multipliers) = (length(&direction.slack_ratios), length(&direction.multiplier_ratios));
        if self.proximal.is_empty() { (point, multipliers) } else { (point.min(multipliers), point.min(multipliers)) }
    }

    /// The step that minimises Ψ, whose slope is −4δ² and whose term xᵀs has the curvature 2·ΔyᵀQ·Δy.
    fn least_potential(&self, direction: &Direction, homogenized: bool) -> f64 {
        let ratios = direction.slack_ratios.iter().chain(&direction.multiplier_ratios);
        let mut terms: Vec<(f64, f64)> = self.weights.iter().cycle().copied().zip(ratios.copied()).collect();
        let (mut proximity, kappa) = (self.proximity(), self.kappa());
        if homogenized && kappa > 0.0 {
            terms.push((1.0, (1.0 - kappa) / kappa));
            proximity = self.homogenized_proximity();
        }
        line_search(-4.0 * proximity * proximity, 2.0 * direction.curvature, &terms, 1.0)
    }

    fn centre_dual(&mut self, centring: &Centring) -> Result<usize, CentreError> {
        require(self.is_interior(), "the dual Newton method must start inside the region")?;
        for steps in 1..=centring.max_steps {
            self.multipliers = self.weights.iter().zip(&self.slacks).map(|(w, s)| w / s).collect();
            let direction = self.newton_direction()?;
            match self.damped_length(&direction, &direction.slack_ratios, centring, LONGEST_STEP) {
                Some(length) => self.advance(&direction, length, 0.0),
                None => {
                    self.advance(&direction, 1.0, 1.0);
                    return Ok(steps);
                }
            }
        }
        Err(CentreError::NoCentre)
    }

    fn centre_primal(&mut self, centring: &Centring) -> Result<usize, CentreError> {
        for steps in 1..=centring.max_steps {
            self.slacks = self.weights.iter().zip(&self.multipliers).map(|(w, x)| w / x).collect();
            let direction = self.newton_direction()?;
            let limit = if self.is_balanced() { LONGEST_STEP } else { 1.0 };
            match self.damped_length(&direction, &direction.multiplier_ratios, centring, limit) {
                // Without a proximal term the point is only a by-product. Its slacks are set afresh above.
                Some(length) if self.proximal.is_empty() => self.advance(&direction, 0.0, length),
                Some(length) => {
                    let slacks = self.slacks.clone();
                    self.advance(&direction, length, length);
                    self.slacks = slacks;
                }
                None => {
                    self.advance(&direction, 1.0, 1.0);
                    return Ok(steps);
                }
            }
        }
        Err(CentreError::NoCentre)
    }

    /// The best step for a barrier in one set of variables, or none if a full step ends the centring.
    ///
    /// The decrement is λ² = Σ w·ρ² + ΔyᵀQ·Δy, and the barrier's slope is −λ².
    fn damped_length(&self, direction: &Direction, ratios: &[f64], centring: &Centring, limit: f64) -> Option<f64> {
        let terms: Vec<(f64, f64)> = self.weights.iter().copied().zip(ratios.iter().copied()).collect();
        let squared = direction.curvature + terms.iter().map(|(w, ratio)| w * ratio * ratio).sum::<f64>();
        let near = squared.sqrt() <= centring.tolerance && ratios.iter().all(|ratio| ratio.abs() <= STEP_SHARE);
        (!near).then(|| line_search(-squared, direction.curvature, &terms, limit))
    }
}
