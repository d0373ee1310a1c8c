//! Small semidefinite blocks in the barrier: `min c·x` with `Σ xᵢAᵢ ⪰ B` in each.
//!
//! It follows the central path of the homogeneous self-dual model with Nesterov–Todd directions, so it needs neither
//! an interior point nor a box. A linear inequality is a block of order one.
//!
//! ```
//! use cutplane_barrier::semidefinite::{Answer, Block, minimize};
//! use cutplane_linalg::spectral::Matrix;
//!
//! // min x with [x 1; 1 x] ⪰ 0
//! let constant = Matrix::from_values(2, 2, vec![0.0, -1.0, -1.0, 0.0]);
//! let block = Block { terms: vec![(0, Matrix::scaled_identity(2, 1.0))], constant };
//! let Answer::Solved(solution) = minimize(&[1.0], &[&block], 1e-9).0 else { panic!() };
//! assert!((solution.point[0] - 1.0).abs() < 1e-8);
//! ```

mod block;
mod iterate;
mod newton;

use cutplane_linalg::deadline;
use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::{dot, max_abs};

pub use block::Block;
use iterate::Iterate;

/// The most steps, and the most in a row that bring neither a solution nor a certificate nearer.
const MAX_STEPS: usize = 200;
const PATIENCE: usize = 15;
/// `τ/κ` at which a certificate is as good as doubles allow, and the most at which a stalled run offers one.
const CERTAIN: f64 = 1e-15;
const LIKELY: f64 = 1e-7;

/// What the blocks allow. Each weight `Y` is given as `W` with `Y = W·Wᵀ`.
#[derive(Debug, Clone)]
pub enum Answer {
    /// The most accurate point that was reached.
    Solved(Solution),
    /// Nothing: these weights have `Σ tr(AᵢY) = 0` and `Σ tr(BY) > 0`.
    Infeasible(Vec<Matrix>),
    /// A direction with `Σ dᵢAᵢ ⪰ 0` and `c·d < 0`, whose largest magnitude is one.
    Ray(Vec<f64>),
    /// No answer: the solve ran out of time, or was interrupted.
    CutShort,
}

/// A point and weights near the optimum.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// `x`.
    pub point: Vec<f64>,
    /// The factor of each block's weight.
    pub weights: Vec<Matrix>,
    /// `Σ tr(BY) − Σᵢ|rᵢxᵢ|`, with `rᵢ = cᵢ − Σ tr(AᵢY)`.
    pub bound: f64,
    /// The largest `|rᵢ|`, as a share of the largest cost.
    pub residual: f64,
    /// The largest of the relative gap and the relative residuals.
    pub error: f64,
}

/// Minimises `costs·x` until the error is at most `accuracy`, or rounding ends progress. Also counts factorisations.
pub fn minimize(costs: &[f64], blocks: &[&Block], accuracy: f64) -> (Answer, usize) {
    let unit = Some(max_abs(costs)).filter(|&largest| largest > 0.0).unwrap_or(1.0);
    let costs: Vec<f64> = costs.iter().map(|cost| cost / unit).collect();
    let mut iterate = Iterate::initial(costs.len(), blocks);
    let mut best = read_solution(&iterate, &costs, unit, blocks);
    let (mut steps, mut last_gain, mut least_ratio) = (0, 0, 1.0);
    let entries: usize = blocks.iter().map(|block| block.constant.values().len()).sum();
    let step_flops = entries as f64 * (costs.len() as f64).powi(2);
    while best.error > accuracy && least_ratio > CERTAIN && steps < MAX_STEPS.min(last_gain + PATIENCE) {
        if deadline::stops(step_flops) {
            return (Answer::CutShort, steps);
        }
        steps += 1;
        let Some(next) = iterate.advanced(&costs, blocks) else { break };
        iterate = next;
        let solution = read_solution(&iterate, &costs, unit, blocks);
        if solution.error < best.error {
            (best, last_gain) = (solution, steps);
        }
        if iterate.tau / iterate.kappa < least_ratio {
            (least_ratio, last_gain) = (iterate.tau / iterate.kappa, steps);
        }
    }
    let has_certificate = best.error > accuracy && iterate.tau / iterate.kappa <= LIKELY;
    (if has_certificate { read_certificate(&iterate, &costs) } else { Answer::Solved(best) }, steps)
}

/// The iterate divided by `τ`, for costs that are `unit` times the given ones.
fn read_solution(iterate: &Iterate, costs: &[f64], unit: f64, blocks: &[&Block]) -> Solution {
    let point: Vec<f64> = iterate.x.iter().map(|x| x / iterate.tau).collect();
    let weights: Vec<Matrix> =
        iterate.scalings.iter().map(|scaling| scaling.weight_factor(unit / iterate.tau)).collect();
    let mut residuals: Vec<f64> = costs.iter().map(|cost| unit * cost).collect();
    let (objective, mut bound) = (dot(&residuals, &point), 0.0);
    for (block, factor) in blocks.iter().zip(&weights) {
        let weight = factor.times(&factor.transposed());
        bound += dot(block.constant.values(), weight.values());
        block.terms.iter().for_each(|(variable, matrix)| residuals[*variable] -= dot(matrix.values(), weight.values()));
    }
    bound -= residuals.iter().zip(&point).map(|(r, x)| (r * x).abs()).sum::<f64>();
    let gap = (objective - bound).abs().max(unit * iterate.complementarity() / iterate.tau.powi(2));
    let residual = max_abs(&residuals) / unit;
    let error = max_abs(&[gap / objective.abs().max(unit.min(1.0)), residual, iterate.infeasibility / iterate.tau]);
    Solution { point, weights, bound, residual, error }
}

/// With `τ = 0`, `κ = tr(BY) − c·x`: the larger part names the certificate.
fn read_certificate(iterate: &Iterate, costs: &[f64]) -> Answer {
    if -dot(costs, &iterate.x) > iterate.kappa / 2.0 {
        let largest = max_abs(&iterate.x);
        Answer::Ray(iterate.x.iter().map(|x| x / largest).collect())
    } else {
        Answer::Infeasible(
            iterate.scalings.iter().map(|scaling| scaling.weight_factor(iterate.kappa.recip())).collect(),
        )
    }
}
