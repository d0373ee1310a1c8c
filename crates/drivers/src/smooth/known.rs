//! The separable part of the objective, `constant + linear·y + h(y)`, as if minimising, and its minimisers.

use std::sync::Arc;

use cutplane_core::{Problem, SmoothTerm};

use crate::dual::Least;

/// A slope that is this share of its terms is zero.
const ROUNDING: f64 = 1e-14;
const MAX_STEPS: usize = 80;

pub(super) struct Known {
    term: Option<Arc<dyn SmoothTerm>>,
    pub sign: f64,
    pub constant: f64,
    pub linear: Vec<f64>,
    /// Each variable's bounds within the term's domain.
    pub ranges: Vec<[f64; 2]>,
    /// The part of `ranges` that no barrier keeps: the term's domain, a singular end, or a fixed value.
    pub domains: Vec<[f64; 2]>,
}

impl Known {
    pub fn new(problem: &Problem) -> Self {
        let (term, sign) = (problem.smooth_term().cloned(), problem.sense().sign());
        let limits = |i: usize| {
            let domain = term.as_ref().map_or([f64::NEG_INFINITY, f64::INFINITY], |term| term.domain(i));
            let range = [problem.lower()[i].max(domain[0]), problem.upper()[i].min(domain[1])];
            // The term cannot be continued past a bound at which it is singular.
            let is_singular = |y: f64| {
                y.is_finite() && term.as_ref().is_some_and(|term| !term.at(i, y).iter().all(|value| value.is_finite()))
            };
            let end = |side: usize| if range[0] >= range[1] || is_singular(range[side]) { range } else { domain }[side];
            (range, [end(0), end(1)])
        };
        let (ranges, domains) = (0..problem.dimension()).map(limits).unzip();
        let linear = problem.linear().iter().map(|c| sign * c).collect();
        Self { term, sign, constant: sign * problem.constant(), linear, ranges, domains }
    }

    /// `hᵢ` and its derivatives. Past a bound it goes on as a parabola, so the term is never asked there.
    pub fn at(&self, i: usize, y: f64) -> [f64; 3] {
        let Some(term) = &self.term else { return [0.0; 3] };
        let inside = y.max(self.ranges[i][0]).min(self.ranges[i][1]);
        let ([value, slope, curvature], step) = (term.at(i, inside).map(|value| self.sign * value), y - inside);
        if step == 0.0 {
            return [value, slope, curvature];
        }
        [value + step * (slope + 0.5 * step * curvature), slope + step * curvature, curvature]
    }

    pub fn value(&self, point: &[f64]) -> f64 {
        self.constant + point.iter().enumerate().map(|(i, &y)| self.linear[i] * y + self.at(i, y)[0]).sum::<f64>()
    }

    pub fn clamped(&self, point: impl Iterator<Item = f64>) -> Vec<f64> {
        point.zip(&self.ranges).map(|(y, range)| y.max(range[0]).min(range[1])).collect()
    }

    /// The minimiser of each variable within its domain, under a proximal term of this `weight` around `anchor`.
    pub fn minimiser(&self, weight: f64, anchor: &[f64]) -> impl Fn(usize, f64, f64) -> Least {
        move |i, slope, guess| self.least(i, slope, [weight, anchor[i]], self.domains[i], guess)
    }

    /// Minimises `hᵢ(y) + slope·y + ½·weight·(y − anchor)²` over `ends`, by safeguarded Newton steps from `start`.
    pub fn least(&self, i: usize, slope: f64, [weight, anchor]: [f64; 2], ends: [f64; 2], start: f64) -> Least {
        let (mut bracket, mut is_tried, mut y) = (ends, [false; 2], start.max(ends[0]).min(ends[1]));
        let mut least = Least::default();
        for _ in 0..MAX_STEPS {
            let [value, rise, curvature] = self.at(i, y);
            let (derivative, curvature) = (rise + slope + weight * (y - anchor), curvature.max(0.0) + weight);
            let value = value + slope * y + 0.5 * weight * (y - anchor).powi(2);
            least = Least { point: y, value, inverse_hessian: curvature.recip(), doubt: 0.0 };
            // The minimiser lies towards this side. Where the slope is not a number, the point is at an end.
            let side = usize::from(derivative < 0.0 || (derivative.is_nan() && y == ends[0]));
            if derivative.is_finite() && derivative.abs() <= ROUNDING * (rise.abs() + slope.abs() + weight * y.abs()) {
                break;
            }
            if y == ends[side] {
                least.inverse_hessian = 0.0;
                break;
            }
            (bracket[1 - side], is_tried[1 - side]) = (y, true);
            let (room, step) = (bracket[side] - y, -derivative / curvature);
            least.doubt = (derivative * room).abs();
            let next = if step.abs() < room.abs() && step != 0.0 {
                y + step
            } else if room.is_infinite() {
                y + room.signum() * y.abs().max(1.0)
            } else if !is_tried[side] && self.holds_at(i, slope, [weight, anchor], bracket[side], side) {
                bracket[side]
            } else {
                // Newton's step in the logarithm of the room, which suits powers and logarithms.
                is_tried[side] = true;
                bracket[side]
                    - room * if step == 0.0 || !step.is_finite() { 0.5 } else { (-step / room).max(-20.0).exp() }
            };
            if (next - y).abs() <= f64::EPSILON * y.abs() {
                least.doubt = 0.0;
                break;
            }
            y = next;
        }
        least
    }

    /// Whether the function still descends at `end`, which is on that `side`.
    fn holds_at(&self, i: usize, slope: f64, [weight, anchor]: [f64; 2], end: f64, side: usize) -> bool {
        let derivative = self.at(i, end)[1] + slope + weight * (end - anchor);
        if side == 0 { derivative >= 0.0 } else { derivative <= 0.0 }
    }
}
