//! Curved constraints in the barrier: `min c·x` over linear rows, second-order cones, sums of exponentials and matrix
//! inequalities.
//!
//! It follows the central path of the homogeneous self-dual model, so it needs neither an interior point nor a box.
//!
//! ```
//! use cutplane_barrier::conic::{Affine, Answer, Cone, Goal, minimize};
//!
//! // min x with ‖(3, 4)‖ ≤ x
//! let rows = [Affine::new([(0, 1.0)], 0.0), Affine::new([], 3.0), Affine::new([], 4.0)];
//! let goal = Goal { residual: 1e-9, gap: &mut |_| 1e-9, is_centred: false };
//! let Answer::Solved(solution) = minimize(&[1.0], &[&Cone::SecondOrder(rows.into())], goal)?.0 else { panic!() };
//! assert!((solution.point[0] - 5.0).abs() < 1e-8);
//! # Ok::<(), cutplane_linalg::FactorError>(())
//! ```

mod balance;
mod cone;
mod iterate;
mod newton;
mod part;
mod rows;
mod schur;
mod second_order;
mod semidefinite;
mod sums;

use cutplane_linalg::FactorError;
use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::{dot, max_abs};

use balance::Balance;
pub use cone::{Affine, Block, Cone, Entries};
use iterate::Iterate;
use newton::System;

/// The most steps, and the most in a row that bring neither a solution nor a certificate nearer.
const MAX_STEPS: usize = 200;
const PATIENCE: usize = 15;
/// Once the complementarity is small enough, steps that gain nothing only add rounding.
const PATIENCE_AT_THE_END: usize = 4;
/// `τ/κ` at which a certificate is as good as doubles allow, and the most at which a stalled run offers one.
const CERTAIN: f64 = 1e-15;
const LIKELY: f64 = 1e-7;
/// Once `τ` and `κ` are both this small, all that is left is rounding.
const VANISHED: f64 = 1e-14;
/// Centring converges quadratically, so this many steps do.
const CENTRING_STEPS: usize = 3;

/// When to stop.
pub struct Goal<'a> {
    /// The largest residual, with rows and variables in balanced units.
    pub residual: f64,
    /// The largest duality gap at a point.
    pub gap: &'a mut dyn FnMut(&[f64]) -> f64,
    /// Whether to end on the central path, where the point has as many digits as the objective.
    pub is_centred: bool,
}

/// What the cones allow. A matrix inequality's weight `Y` is given as `W` with `Y = W·Wᵀ`, and any other cone's as a
/// column with an entry for each row.
#[derive(Debug, Clone)]
pub enum Answer {
    /// The most accurate point that was reached.
    Solved(Solution),
    /// Nothing: under these weights the cones contradict each other.
    Infeasible(Vec<Matrix>),
    /// A direction of descent that no cone blocks, whose largest magnitude is one.
    Ray(Vec<f64>),
    /// The solve ran out of time, or was interrupted, at this point.
    CutShort(Vec<f64>),
}

/// A point and weights near the optimum.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// `x`.
    pub point: Vec<f64>,
    /// Each cone's weight.
    pub weights: Vec<Matrix>,
    /// The dual objective less `Σ|rᵢxᵢ|`, where `r` is what the weighted cones leave of the costs.
    pub bound: f64,
    /// The largest `|rᵢ|`, in balanced units.
    pub residual: f64,
    /// The largest violation of a cone, likewise.
    pub violation: f64,
    /// The largest of the gap and the residuals, each as a multiple of its goal.
    pub error: f64,
}

/// Minimises `costs·x` until the `goal` is met, or rounding ends progress. Also counts factorisations.
///
/// The only error is a lack of memory.
pub fn minimize(costs: &[f64], cones: &[&Cone], mut goal: Goal<'_>) -> Result<(Answer, usize), FactorError> {
    let balance = Balance::of(costs, cones);
    let mut iterate = Iterate::initial(costs, cones, &balance);
    let mut system = System::new(cones, &balance);
    match follow(&mut iterate, &mut system, &balance, &mut goal) {
        Err(FactorError::CutShort) => Ok((Answer::CutShort(iterate.point()), system.factorizations)),
        answer => Ok((answer?, system.factorizations)),
    }
}

fn follow(
    iterate: &mut Iterate<'_>,
    system: &mut System<'_>,
    balance: &Balance,
    goal: &mut Goal<'_>,
) -> Result<Answer, FactorError> {
    match system.free_descent(iterate) {
        Ok(Some(ray)) => return Ok(unit_ray(&ray)),
        Ok(None) | Err(FactorError::NotFinite) => {}
        Err(error) => return Err(error),
    }
    let (mut best, mut patience) = (measure(iterate, balance, goal).0, PATIENCE);
    best.weights = iterate.weights(balance.cost / iterate.tau);
    let (mut last_gain, mut least_ratio, mut milestone) = (0, 1.0, 1.0);
    for step in 1..=MAX_STEPS {
        if !iterate.advance(system, goal.residual, false)? {
            break;
        }
        let (solution, is_complementary) = measure(iterate, balance, goal);
        let (Solution { bound, residual, violation, error, .. }, Iterate { tau, kappa, .. }) = (&solution, &*iterate);
        tracing::trace!(step, bound, residual, violation, error, tau, kappa, "conic step");
        if solution.error < best.error {
            (best, last_gain) = (Solution { weights: iterate.weights(balance.cost / iterate.tau), ..solution }, step);
        }
        if iterate.tau / iterate.kappa < least_ratio {
            (least_ratio, last_gain) = (iterate.tau / iterate.kappa, step);
        }
        // The errors may grow for long while τ falls towards a large solution.
        if (VANISHED..0.5 * milestone).contains(&iterate.infeasibility) && patience == PATIENCE {
            (milestone, last_gain) = (iterate.infeasibility, step);
        }
        patience = if is_complementary { PATIENCE_AT_THE_END } else { patience };
        if best.error <= 1.0
            || least_ratio <= CERTAIN
            || iterate.tau + iterate.kappa <= VANISHED
            || step >= last_gain + patience
        {
            break;
        }
    }
    if best.error > 1.0 && iterate.tau / iterate.kappa <= LIKELY {
        // With τ = 0, κ is the dual objective less c·x: the larger part names the certificate.
        let is_ray = -dot(&iterate.costs, &iterate.x) > iterate.kappa / 2.0;
        return Ok(if is_ray {
            unit_ray(&iterate.x)
        } else {
            Answer::Infeasible(iterate.weights(1.0 / iterate.kappa))
        });
    }
    for _ in 0..if goal.is_centred { CENTRING_STEPS } else { 0 } {
        let has_moved = iterate.advance(system, goal.residual, true)?;
        let solution = measure(iterate, balance, goal).0;
        if has_moved && solution.error <= 2.0 * best.error.max(1.0) {
            best = Solution { weights: iterate.weights(balance.cost / iterate.tau), ..solution };
        }
    }
    Ok(Answer::Solved(best))
}

/// The iterate divided by `τ`, as yet without weights, and whether its complementarity meets the goal.
fn measure(iterate: &Iterate<'_>, balance: &Balance, goal: &mut Goal<'_>) -> (Solution, bool) {
    let (point, scale) = (iterate.point(), balance.cost / iterate.tau.powi(2));
    let doubt: f64 = iterate.residuals.iter().zip(&iterate.x).map(|(r, x)| (r * x).abs()).sum();
    // With the true slack Z, the dual objective is c·x + r·x − Z·Y.
    let gap = scale * (dot(&iterate.slack, &iterate.spectrum) - dot(&iterate.residuals, &iterate.x) + doubt);
    let bound = balance.cost * dot(&iterate.costs, &point) - gap;
    let (complementarity, allowed) = (scale * dot(&iterate.spectrum, &iterate.spectrum), (goal.gap)(&point));
    let (residual, violation) = (balance.largest(&iterate.residuals) / iterate.tau, iterate.violation());
    let error =
        max_abs(&[gap / allowed, complementarity / allowed, residual / goal.residual, violation / goal.residual]);
    (Solution { point, weights: Vec::new(), bound, residual, violation, error }, complementarity <= allowed)
}

fn unit_ray(direction: &[f64]) -> Answer {
    let largest = max_abs(direction);
    Answer::Ray(direction.iter().map(|entry| entry / largest).collect())
}
