//! The proximal program of one component, solved on the weights of its cuts.
//!
//! For weights `λ` that sum to one, the dual is `D(λ) = −Σ λⱼ·rhsⱼ + Σᵢ min_z gᵢ·z + ½·qᵢ·z²` over the box, with
//! `g = linear + Σ λⱼ·aⱼ`. Each minimum has a closed form, so Newton's method on `D(λ) + μ·Σ ln λⱼ` needs no unknown
//! for a variable or a bound.

use cutplane_linalg::vector::{add_scaled, dot, max_abs, steepest_fall};
use cutplane_linalg::{Backend, FactorError, Gram, Layout, NormalEquations};

use super::model::Model;

const MAX_STEPS: usize = 50;
/// The weights are central once a full step would gain this share of the barrier's gap.
const CENTRAL: f64 = 0.02;
/// The share of the way to the boundary that a step may go.
const BOUNDARY_SHARE: f64 = 0.95;
/// A step must gain this share of what its slope predicts. If not it is halved, at most so often.
const ARMIJO: f64 = 0.1;
const MAX_HALVINGS: usize = 30;
/// In the space of the variables, one that a side holds is taken to be this many times stiffer than a free one.
const HELD: f64 = 1e8;
/// There, the step must balance to this share of the aggregate's slope.
const BALANCE: f64 = 1e-6;

/// One sequence of such programs.
#[derive(Debug, Default)]
pub(crate) struct DualMaster {
    pub factorizations: usize,
    gram: Gram,
    /// A dense layout has no plan that a deletion could spoil.
    equations: Option<NormalEquations>,
}

/// The minimisers at some weights.
struct Response {
    /// `Σ λⱼ·aⱼ`.
    mean: Vec<f64>,
    z: Vec<f64>,
    /// `−dzᵢ/dgᵢ`.
    inverse_hessian: Vec<f64>,
    /// The dual's value with its barriers.
    merit: f64,
}

struct Program<'a> {
    model: &'a Model,
    /// `q`.
    curvatures: Vec<f64>,
    /// The barrier's parameter for a cut, and for a bound.
    mu: f64,
    bound_mu: f64,
}

impl DualMaster {
    /// Moves the `weights` of the cuts to the central ones at this duality `gap`, and returns their `z`.
    ///
    /// The proximal term is `½·weight·Σ(zᵢ/unitᵢ)²`. A cut without a weight is new.
    pub fn centre(
        &mut self,
        model: &Model,
        weight: f64,
        gap: f64,
        weights: &mut Vec<f64>,
    ) -> Result<Vec<f64>, FactorError> {
        let curvatures = model.region.units.iter().map(|unit| weight / unit.powi(2)).collect();
        let (mu, bound_mu) = (gap / weights.len() as f64, gap / model.dimension as f64);
        let program = Program { model, curvatures, mu, bound_mu };
        program.warm_up(weights, gap);
        let (mut response, mut slacks) = (program.respond(weights), Vec::new());
        for _ in 0..MAX_STEPS {
            let heights: Vec<f64> = model.cuts().map(|j| model.matrix.dot(j, &response.z) - model.rhs[j]).collect();
            if slacks.is_empty() {
                let top = heights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                slacks = heights.iter().zip(&*weights).map(|(height, x)| (top - height).max(mu / x)).collect();
            }
            let level = dot(&heights, weights) + gap;
            let slope: Vec<f64> = heights.iter().zip(&*weights).map(|(height, x)| height + mu / x - level).collect();
            let diagonal: Vec<f64> = slacks.iter().zip(&*weights).map(|(s, x)| s / x).collect();
            let direction = match self.direction(&program, &response, &diagonal, &slope) {
                Err(FactorError::NotFinite) => break,
                result => result?,
            };
            let gain = dot(&direction, &slope);
            let Some((length, moved, next)) = program.search(weights, &direction, response.merit, gain) else { break };
            for ((s, x), change) in slacks.iter_mut().zip(&*weights).zip(&direction) {
                *s = (*s + length * ((mu - *s * change) / x - *s)).max((1.0 - BOUNDARY_SHARE) * *s);
            }
            (*weights, response) = (moved, next);
            if gain <= CENTRAL * gap {
                break;
            }
        }
        Ok(response.z)
    }

    /// Solves `(diagonal + AᵀC·A)·Δλ + t = slope` with `ΣΔλ = 0`, in the smaller of the two spaces.
    fn direction(
        &mut self,
        Program { model, curvatures, .. }: &Program<'_>,
        response: &Response,
        diagonal: &[f64],
        slope: &[f64],
    ) -> Result<Vec<f64>, FactorError> {
        self.factorizations += 1;
        if slope.len() <= model.dimension {
            return self.gram.solve(&model.matrix, &response.mean, &response.inverse_hessian, diagonal, slope);
        }
        let mut scaling: Vec<f64> = response
            .inverse_hessian
            .iter()
            .zip(curvatures)
            .map(|(inverse_hessian, q)| inverse_hessian.recip().min(HELD * q))
            .collect();
        scaling.resize(model.cuts().start, 0.0);
        scaling.extend(diagonal.iter().map(|entry| entry.recip()));
        let mut heights = vec![0.0; model.cuts().start];
        heights.extend(slope.iter().map(|entry| -entry));
        let equations =
            self.equations.get_or_insert_with(|| NormalEquations::with_layout(Layout::Dense, Backend::default()));
        equations.factor(&model.matrix, &scaling)?;
        let left: Vec<f64> = model.linear.iter().zip(&response.mean).map(|(c, a)| c + a).collect();
        let accuracy = BALANCE * max_abs(&left);
        let (mut changes, _) =
            equations.solve_augmented(&model.matrix, &vec![0.0; model.matrix.rows()], &heights, accuracy);
        Ok(changes.split_off(model.cuts().start))
    }
}

impl Program<'_> {
    /// Gives each new cut an even share, or less if that would move the dual by more than the `gap`.
    fn warm_up(&self, weights: &mut [f64], gap: f64) {
        let even = (weights.len() as f64).recip();
        for (j, weight) in self.model.cuts().zip(weights.iter_mut()).filter(|(_, weight)| **weight <= 0.0) {
            let mut slope = self.model.linear.clone();
            self.model.matrix.add_to(j, 1.0, &mut slope);
            let curvature: f64 = slope.iter().zip(&self.curvatures).map(|(g, q)| g * g / q).sum();
            *weight = even.min((gap / curvature).sqrt()).max(f64::MIN_POSITIVE.powf(0.25));
        }
        normalise(weights);
    }

    /// A step along `direction` that raises the `merit` by a share of the predicted `gain`: its length, weights and response.
    fn search(&self, weights: &[f64], direction: &[f64], merit: f64, gain: f64) -> Option<(f64, Vec<f64>, Response)> {
        let longest = (BOUNDARY_SHARE / steepest_fall(weights, direction)).min(1.0);
        let lengths = std::iter::successors(Some(longest), |length| Some(0.5 * length));
        lengths.take(if gain > 0.0 { MAX_HALVINGS } else { 0 }).find_map(|length| {
            let mut moved = weights.to_vec();
            add_scaled(&mut moved, length, direction);
            normalise(&mut moved);
            let response = self.respond(&moved);
            (response.merit >= merit + ARMIJO * length * gain).then_some((length, moved, response))
        })
    }

    fn respond(&self, weights: &[f64]) -> Response {
        let (model, zeros) = (self.model, vec![0.0; self.model.matrix.rows()]);
        let mut response = Response { mean: zeros.clone(), z: zeros.clone(), inverse_hessian: zeros, merit: 0.0 };
        for (j, &weight) in model.cuts().zip(weights) {
            model.matrix.add_to(j, weight, &mut response.mean);
            response.merit += self.mu * weight.ln() - weight * model.rhs[j];
        }
        for i in 0..model.dimension {
            let [z, inverse_hessian, value] = self.least(i, model.linear[i] + response.mean[i]);
            (response.z[i], response.inverse_hessian[i]) = (z, inverse_hessian);
            response.merit += value;
        }
        response
    }

    /// The minimiser of variable `i` at this `slope`, its compliance and its value.
    ///
    /// The nearer of the user's bounds has a barrier, which spares Newton's method a kink where many variables sit.
    fn least(&self, i: usize, slope: f64) -> [f64; 3] {
        let (model, q, mu) = (self.model, self.curvatures[i], self.bound_mu);
        let rooms = [0, 1].map(|side| model.rhs[model.side_column(side, i)]);
        let is_bound = [0, 1].map(|side| !model.region.is_artificial(side, i));
        // From here on, z points away from the side that may have a barrier.
        let side = usize::from(is_bound[1] && (!is_bound[0] || rooms[1] < rooms[0]));
        let (sign, near, far) = ([1.0, -1.0][side], rooms[side], rooms[1 - side]);
        let g = sign * slope;
        let value = |z: f64| z * (g + 0.5 * q * z);
        if !is_bound[side] || near + far <= 0.0 {
            let z = (-g / q).max(-near).min(far);
            return [sign * z, if z == -g / q { q.recip() } else { 0.0 }, value(z)];
        }
        // The slack s = z + near solves q·s² + force·s = μ.
        let force = g - q * near;
        let root = (force * force + 4.0 * q * mu).sqrt();
        let slack = if force > 0.0 { 2.0 * mu / (root + force) } else { (root - force) / (2.0 * q) };
        if slack >= near + far {
            return [sign * far, 0.0, value(far) - mu * (near + far).ln()];
        }
        [sign * (slack - near), slack / root, value(slack - near) - mu * slack.ln()]
    }
}

fn normalise(weights: &mut [f64]) {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
}
