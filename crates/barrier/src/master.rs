//! Primal-dual steps, from any start, on the small quadratic programs that cutting-plane methods pose.
//!
//! The program is `min linear·z` over the columns `aⱼ` of a matrix, each in one [`Role`]. It may change between
//! steps, so a method can go on from its last iterate after cuts arrive.
//!
//! ```
//! use cutplane_barrier::master::{Iterate, Program, Role};
//! use cutplane_linalg::{Columns, NormalEquations};
//!
//! // The point of {z ≥ 0, Σz = 1} nearest (1, 0.5, −1) is (0.75, 0.25, 0). The start lies outside.
//! let mut matrix = Columns::new(3);
//! matrix.push((0..3).map(|i| (i, 1.0)));
//! [1.0, -1.0].into_iter().for_each(|sign| (0..3).for_each(|i| matrix.push([(i, sign)])));
//! let roles = [[Role::Equation].as_slice(), &[Role::Proximal(1.0); 3], &[Role::Inequality; 3]].concat();
//! let rhs = [1.0, 1.0, 0.5, -1.0, 0.0, 0.0, 0.0];
//! let program = Program { matrix: &matrix, rhs: &rhs, roles: &roles, sizes: &[1.0; 7], linear: &[0.0; 3] };
//! let positive = vec![0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
//! let mut iterate = Iterate { point: vec![-5.0; 3], weights: positive.clone(), slacks: positive };
//! let mut equations = NormalEquations::new();
//! while iterate.complementarity() > 1e-9 {
//!     program.step(&mut equations, &mut iterate, 0.0)?;
//! }
//! assert!(iterate.point.iter().zip([0.75, 0.25, 0.0]).all(|(z, exact)| (z - exact).abs() < 1e-7));
//! # Ok::<(), cutplane_linalg::FactorError>(())
//! ```

use cutplane_linalg::vector::{add_scaled, max_abs};
use cutplane_linalg::{Columns, FactorError, NormalEquations};

/// The share of the way to the boundary that a step may go.
const BOUNDARY_SHARE: f64 = 0.99;
/// An equation weighs this many times as much as the heaviest inequality would at its size.
const EQUATION_WEIGHT: f64 = 1e3;
/// Centrality correctors are tried, up to this many, while the step is shorter than this.
const CORRECTORS: usize = 2;
const LONG_ENOUGH: f64 = 0.9;

/// What a column `a` with right-hand side `h` stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Role {
    /// `a·z ≤ h`.
    Inequality,
    /// `a·z = h`.
    Equation,
    /// The term `½·weight·(a·z − h)²` in the objective. At a weight of zero the column is idle.
    Proximal(f64),
}

/// A program, borrowed. `linear` has one entry for each row of the matrix, and the others one for each column. Like
/// indexing, a step panics if a length is wrong.
#[derive(Debug, Clone, Copy)]
pub struct Program<'a> {
    /// The columns `aⱼ`.
    pub matrix: &'a Columns,
    /// Their right-hand sides.
    pub rhs: &'a [f64],
    /// Their roles.
    pub roles: &'a [Role],
    /// How much each `aⱼ·z` varies over the region of interest.
    pub sizes: &'a [f64],
    /// The linear objective.
    pub linear: &'a [f64],
}

/// A point, with a weight and a slack for each column. Those of inequalities are positive; no equation need hold.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Iterate {
    /// The point `z`.
    pub point: Vec<f64>,
    /// The multipliers.
    pub weights: Vec<f64>,
    /// The slacks, which are zero except for inequalities.
    pub slacks: Vec<f64>,
}

impl Iterate {
    /// The sum of weight times slack.
    pub fn complementarity(&self) -> f64 {
        cutplane_linalg::vector::dot(&self.weights, &self.slacks)
    }

    /// The longest steps along `direction` that keep the slacks, and the weights, positive; at most two.
    fn reach(&self, direction: &Self, pairs: &[usize]) -> (f64, f64) {
        let reach = |values: &[f64], changes: &[f64]| {
            pairs.iter().fold(
                2.0,
                |most: f64, &j| if values[j] + most * changes[j] < 0.0 { -values[j] / changes[j] } else { most },
            )
        };
        (reach(&self.slacks, &direction.slacks), reach(&self.weights, &direction.weights))
    }

    fn product_after(&self, direction: &Self, (primal, dual): (f64, f64), j: usize) -> f64 {
        (self.slacks[j] + primal * direction.slacks[j]) * (self.weights[j] + dual * direction.weights[j])
    }

    fn add(&mut self, (primal, dual): (f64, f64), direction: &Self) {
        add_scaled(&mut self.point, primal, &direction.point);
        add_scaled(&mut self.slacks, primal, &direction.slacks);
        add_scaled(&mut self.weights, dual, &direction.weights);
    }
}

/// The Newton system at one iterate.
struct Newton<'a> {
    program: Program<'a>,
    equations: &'a mut NormalEquations,
    iterate: &'a Iterate,
    pairs: Vec<usize>,
    /// `−linear − A·x`, and `h − Aᵀz − s`.
    imbalance: Vec<f64>,
    residuals: Vec<f64>,
    accuracy: f64,
}

impl Program<'_> {
    /// Takes one predictor-corrector step, with one factorisation, and returns its primal and dual lengths.
    ///
    /// It aims for a complementarity of no less than `least`, and so ends near the central path there. The rows
    /// hold once a primal length has been one, and the weights balance once a dual length has. The caller decides when
    /// to stop: on a program without an optimum the lengths fall towards zero, or the step fails as `NotFinite`.
    pub fn step(
        &self,
        equations: &mut NormalEquations,
        iterate: &mut Iterate,
        least: f64,
    ) -> Result<(f64, f64), FactorError> {
        self.factor(equations, iterate)?;
        self.step_factored(equations, iterate, least)
    }

    /// Factors the Newton system at `iterate`, in which an inequality's column has the weight `x/s`.
    pub fn factor(&self, equations: &mut NormalEquations, iterate: &Iterate) -> Result<(), FactorError> {
        equations.factor(self.matrix, &self.scaling(iterate))
    }

    /// A [`step`](Self::step) with `equations` that are already factored at `iterate`, or updated to it.
    pub fn step_factored(
        &self,
        equations: &mut NormalEquations,
        iterate: &mut Iterate,
        least: f64,
    ) -> Result<(f64, f64), FactorError> {
        let mut residuals: Vec<f64> =
            (0..self.rhs.len()).map(|j| self.rhs[j] - self.matrix.dot(j, &iterate.point) - iterate.slacks[j]).collect();
        let mut imbalance: Vec<f64> = self.linear.iter().map(|value| -value).collect();
        for (j, role) in self.roles.iter().enumerate() {
            if let Role::Proximal(weight) = role {
                iterate.weights[j] = -weight * std::mem::take(&mut residuals[j]);
            }
            self.matrix.add_to(j, -iterate.weights[j], &mut imbalance);
        }
        let pairs = (0..self.roles.len()).filter(|&j| self.roles[j] == Role::Inequality).collect();
        let accuracy = (1e-4 * max_abs(&imbalance)).max(1e-10 * max_abs(self.linear));
        let mut newton = Newton { program: *self, equations, iterate, pairs, imbalance, residuals, accuracy };
        let (direction, reach) = newton.corrected_direction(least);
        if !(max_abs(&direction.point) + max_abs(&direction.weights)).is_finite() {
            return Err(FactorError::NotFinite);
        }
        let lengths = ((BOUNDARY_SHARE * reach.0).min(1.0), (BOUNDARY_SHARE * reach.1).min(1.0));
        // A proximal term ties the weights to the point, so unequal lengths would unbalance them.
        let is_linear = self.roles.iter().all(|role| !matches!(role, Role::Proximal(weight) if *weight > 0.0));
        let shorter = lengths.0.min(lengths.1);
        let lengths = if is_linear { lengths } else { (shorter, shorter) };
        iterate.add(lengths, &direction);
        Ok(lengths)
    }

    /// D = x/s for an inequality, its own weight for a proximal column, and far more than either for an equation.
    fn scaling(&self, iterate: &Iterate) -> Vec<f64> {
        let weight = |(j, role): (usize, &Role)| match *role {
            Role::Inequality => iterate.weights[j] / iterate.slacks[j],
            Role::Proximal(weight) => weight,
            Role::Equation => 0.0,
        };
        let mut scaling: Vec<f64> = self.roles.iter().enumerate().map(weight).collect();
        let heaviest = scaling.iter().zip(self.sizes).fold(0.0, |most: f64, (d, size)| most.max(d * size * size));
        for j in (0..scaling.len()).filter(|&j| self.roles[j] == Role::Equation) {
            scaling[j] = EQUATION_WEIGHT * heaviest / self.sizes[j].powi(2);
        }
        scaling
    }
}

impl Newton<'_> {
    /// Solves A·Δx = imbalance, AᵀΔz + Δs = residuals and sΔx + xΔs = `change(j)`; the first two with zero on the
    /// right unless `restore` is set.
    fn direction(&mut self, restore: bool, change: impl Fn(usize) -> f64) -> Iterate {
        let Iterate { weights: x, slacks: s, point } = self.iterate;
        let mut dual = if restore { self.residuals.clone() } else { vec![0.0; x.len()] };
        let mut slacks = vec![0.0; x.len()];
        for &j in &self.pairs {
            slacks[j] = change(j) / x[j];
            dual[j] -= slacks[j];
        }
        let primal = if restore { self.imbalance.clone() } else { vec![0.0; point.len()] };
        let (weights, point) = self.equations.solve_augmented(self.program.matrix, &primal, &dual, self.accuracy);
        self.pairs.iter().for_each(|&j| slacks[j] -= s[j] * weights[j] / x[j]);
        Iterate { point, weights, slacks }
    }

    /// Mehrotra's direction with Gondzio's correctors, and its reach.
    fn corrected_direction(&mut self, least: f64) -> (Iterate, (f64, f64)) {
        let (iterate, count) = (self.iterate, self.pairs.len() as f64);
        let product = |j: usize| iterate.weights[j] * iterate.slacks[j];
        let (now, least) = (iterate.complementarity() / count, least / count);
        let predictor = self.direction(true, |j| least - product(j));
        let capped = |reach: (f64, f64)| (reach.0.min(1.0), reach.1.min(1.0));
        let lengths = capped(iterate.reach(&predictor, &self.pairs));
        let predicted = self.pairs.iter().map(|&j| iterate.product_after(&predictor, lengths, j)).sum::<f64>() / count;
        let target = (now * (predicted / now).clamp(0.0, 1.0).powi(3)).max(least);
        let trust = (lengths.0 * lengths.1 / 0.1).min(1.0);
        let mut direction =
            self.direction(true, |j| target - product(j) - trust * predictor.weights[j] * predictor.slacks[j]);
        let mut reach = iterate.reach(&direction, &self.pairs);
        for _ in 0..CORRECTORS {
            if reach.0.min(reach.1) >= LONG_ENOUGH {
                break;
            }
            let further = capped((1.5 * reach.0 + 0.2, 1.5 * reach.1 + 0.2));
            let mut corrected = self.direction(false, |j| {
                let product = iterate.product_after(&direction, further, j);
                (product.max(0.1 * target).min(10.0 * target) - product).max(-10.0 * target)
            });
            corrected.add((1.0, 1.0), &direction);
            let corrected_reach = iterate.reach(&corrected, &self.pairs);
            let worth = |reach| capped(reach).0 * capped(reach).1;
            if worth(corrected_reach) < 1.02 * worth(reach) {
                break;
            }
            (direction, reach) = (corrected, corrected_reach);
        }
        (direction, reach)
    }
}
