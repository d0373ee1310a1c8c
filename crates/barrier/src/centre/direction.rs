//! The Newton direction towards the centre.

use cutplane_linalg::vector::add_scaled;

use super::{CentreError, Region};

/// A direction whose energy is more than this many times what its system allows comes from an unsound factor.
const UNSOUND: f64 = 2.0;

/// A step, with the changes of slacks and multipliers as shares of their values.
pub(super) struct Direction {
    pub point: Vec<f64>,
    /// Δs/s.
    pub slack_ratios: Vec<f64>,
    /// Δx/x.
    pub multiplier_ratios: Vec<f64>,
    /// ΔyᵀQ·Δy, the proximal term's curvature along the step.
    pub curvature: f64,
}

impl Region {
    /// r = c − Aᵀy − s.
    pub(super) fn residual(&self, index: usize) -> f64 {
        self.rhs[index] - self.columns.dot(self.column_of(index), &self.point) - self.slacks[index]
    }

    /// Where normals are nearly dependent, rounding can ruin the factor. It is then damped and made again.
    pub(super) fn newton_direction(&mut self) -> Result<Direction, CentreError> {
        loop {
            match self.sound_direction()? {
                Some(direction) => return Ok(direction),
                None if self.ellipsoid.damp() => {}
                None => return Err(CentreError::NoCentre),
            }
        }
    }

    /// H·Δy + E·u = −Q(y − ȳ) − A·S⁻¹(w − X·r), then Δs = r − AᵀΔy and S·Δx + X·Δs = w − X·s.
    ///
    /// With x = w/s this is the dual direction, and with s = w/x the primal one.
    fn sound_direction(&mut self) -> Result<Option<Direction>, CentreError> {
        self.ellipsoid()?;
        let (x, s, w) = (&self.multipliers, &self.slacks, &self.weights);
        let r: Vec<f64> = (0..self.len()).map(|i| self.residual(i)).collect();
        let mut point = vec![0.0; self.dimension()];
        for term in &self.proximal {
            point[term.variable] = term.weight * (term.anchor - self.point[term.variable]);
        }
        (0..self.len()).for_each(|i| self.columns.add_to(self.column_of(i), (x[i] * r[i] - w[i]) / s[i], &mut point));
        let gaps = self.equation_rhs.iter().enumerate().map(|(k, rhs)| rhs - self.columns.dot(k, &self.point));
        let allowed = self.ellipsoid.solve(&mut point, &gaps.collect::<Vec<_>>());
        let slack_ratios: Vec<f64> =
            (0..self.len()).map(|i| (r[i] - self.columns.dot(self.column_of(i), &point)) / s[i]).collect();
        let multiplier_ratios: Vec<f64> =
            (0..self.len()).map(|i| w[i] / (x[i] * s[i]) - 1.0 - slack_ratios[i]).collect();
        let curvature: f64 = self.proximal.iter().map(|term| term.weight * point[term.variable].powi(2)).sum();
        let energy =
            curvature + (0..self.len()).map(|i| x[i] * s[i] * (r[i] / s[i] - slack_ratios[i]).powi(2)).sum::<f64>();
        let is_finite = point.iter().chain(&multiplier_ratios).all(|value| value.is_finite());
        let is_sound = is_finite && energy <= UNSOUND * allowed + 1.0;
        Ok(is_sound.then_some(Direction { point, slack_ratios, multiplier_ratios, curvature }))
    }

    /// Moves the point and slacks by one length, and the multipliers by another.
    pub(super) fn advance(&mut self, direction: &Direction, point_length: f64, multiplier_length: f64) {
        add_scaled(&mut self.point, point_length, &direction.point);
        self.slacks.iter_mut().zip(&direction.slack_ratios).for_each(|(s, ratio)| *s *= 1.0 + point_length * ratio);
        for (x, ratio) in self.multipliers.iter_mut().zip(&direction.multiplier_ratios) {
            *x *= 1.0 + multiplier_length * ratio;
        }
    }
}
