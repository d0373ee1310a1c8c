//! One primal-dual Newton step on the weights, towards the maximum of `D(λ) + μ·Σ ln λⱼ`.

use cutplane_linalg::FactorError;
use cutplane_linalg::vector::add_scaled;

use super::system::{Solution, System};
use super::{DualMaster, Kind, Least, Program, Side};

/// A step leaves at least this share of a weight or a slack.
const KEPT: f64 = 0.05;
/// A step that does not raise the merit is shortened by this factor, at most so often.
const BACKTRACK: f64 = 0.6;
const MAX_BACKTRACKS: usize = 40;
/// The merit is known to this share of its terms.
const ROUNDING: f64 = 1e-15;

/// A step that was taken.
pub(crate) struct Step {
    /// Zero if no length raised the merit.
    pub length: f64,
    /// The merit's slope along the cuts' direction: the square of Newton's decrement.
    pub gain: f64,
}

/// The change in each record's weight, and in each side's.
#[derive(Clone)]
struct Direction {
    records: Vec<f64>,
    sides: Vec<f64>,
}

/// The longest step, up to `length`, that keeps enough of a `weight` that is to `change`.
fn room(length: f64, weight: f64, change: f64) -> f64 {
    if change < 0.0 { length.min((KEPT - 1.0) * weight / change) } else { length }
}

/// The slack after a step of this `length`: Δs = μ/λ − s − (s/λ)·Δλ.
fn next_slack(mu: f64, length: f64, [weight, slack]: [f64; 2], change: f64) -> f64 {
    (slack + length * ((mu - slack * change) / weight - slack)).max(KEPT * slack)
}

impl DualMaster {
    /// Steps towards the centre for `mu`, where the duality gap is about `gap`.
    pub fn step(
        &mut self,
        program: &mut Program<'_, impl Fn(usize, f64, f64) -> Least>,
        mu: f64,
        gap: f64,
    ) -> Result<Step, FactorError> {
        let (solution, direction) = self.direction(program, mu, gap)?;
        let minima = self.least.iter().zip(&self.slopes).map(|(y, g)| y.value.abs() + (g * y.point).abs());
        let offsets = program.records.iter().map(|record| (record.weight * record.offset).abs());
        let noise = ROUNDING * minima.chain(offsets).sum::<f64>();
        for length in std::iter::successors(Some(1.0), |length| Some(BACKTRACK * length)).take(MAX_BACKTRACKS) {
            let (moved, gain) = self.shorten(program, &direction, mu, length);
            let mut change = solution.combination(&moved.records);
            self.sides.iter().zip(&moved.sides).for_each(|(side, step)| change[side.variable] += side.sign * step);
            let mut slopes = self.slopes.clone();
            add_scaled(&mut slopes, 1.0, &change);
            let least = self.minimisers(&slopes, &program.minimiser);
            if gain + least.iter().zip(&self.least).map(|(new, old)| new.value - old.value).sum::<f64>() >= -noise {
                self.accept(program, &direction, &moved, mu, length);
                self.slopes = slopes;
                self.least = least;
                return Ok(Step { length, gain: solution.gain });
            }
        }
        Ok(Step { length: 0.0, gain: solution.gain })
    }

    /// A side's weight changes by (λ/s)·(height + μ/λ + sign·Δy), which eliminates it into its variable's Hessian.
    fn direction<'a, F>(
        &mut self,
        program: &mut Program<'a, F>,
        mu: f64,
        gap: f64,
    ) -> Result<(Solution<'a>, Direction), FactorError> {
        let (least, n) = (&self.least, self.least.len());
        let residual = |side: &Side| side.sign * (least[side.variable].point - side.limit) + mu / side.weight;
        let (mut hessian, mut slope_changes) = (vec![0.0; n], vec![0.0; n]);
        for side in &self.sides {
            hessian[side.variable] += side.weight / side.slack;
            slope_changes[side.variable] += side.sign * side.weight / side.slack * residual(side);
        }
        let inverse = |(y, added): (&Least, f64)| y.inverse_hessian / (1.0 + y.inverse_hessian * added);
        let inverse_hessian: Vec<f64> = least.iter().zip(hessian).map(inverse).collect();
        let point = (0..n).map(|i| least[i].point - inverse_hessian[i] * slope_changes[i]).collect();

        let system = System { point, inverse_hessian: inverse_hessian.clone(), slopes: &self.slopes, mu, gap };
        let (solution, records) = self.solver.solve(program, system)?;
        self.factorizations += 1;
        if !self.sides.is_empty() {
            add_scaled(&mut slope_changes, 1.0, &solution.combination(&records));
        }
        let change = |side: &Side| {
            let step = -inverse_hessian[side.variable] * slope_changes[side.variable];
            side.weight / side.slack * (residual(side) + side.sign * step)
        };
        Ok((solution, Direction { records, sides: self.sides.iter().map(change).collect() }))
    }

    /// The move of this `length` along `direction`, in which each block stops short of its own boundary, and what it
    /// adds to the merit apart from the variables' minima.
    fn shorten<F>(&self, program: &Program<'_, F>, direction: &Direction, mu: f64, length: f64) -> (Direction, f64) {
        let (mut moved, mut gain) = (direction.clone(), 0.0);
        for block in program.blocks() {
            let members = block.iter().map(|&j| (&program.records[j], direction.records[j]));
            let barred = members.clone().filter(|(record, _)| record.kind != Kind::Equation);
            let length = barred.clone().fold(length, |length, (record, change)| room(length, record.weight, change));
            gain += length * members.map(|(record, change)| change * record.offset).sum::<f64>();
            gain += mu * barred.map(|(record, change)| (length * change / record.weight).ln_1p()).sum::<f64>();
            block.iter().for_each(|&j| moved.records[j] *= length);
        }
        for (side, change) in self.sides.iter().zip(&mut moved.sides) {
            *change *= room(length, side.weight, *change);
            gain += mu * (*change / side.weight).ln_1p() - *change * side.sign * side.limit;
        }
        (moved, gain)
    }

    fn accept<F>(&mut self, program: &mut Program<'_, F>, full: &Direction, moved: &Direction, mu: f64, length: f64) {
        for &j in program.blocks().flatten() {
            let record = &mut program.records[j];
            if record.kind != Kind::Equation {
                record.slack = next_slack(mu, length, [record.weight, record.slack], full.records[j]);
            }
            record.weight += moved.records[j];
        }
        for ((side, &full), change) in self.sides.iter_mut().zip(&full.sides).zip(&moved.sides) {
            side.slack = next_slack(mu, length, [side.weight, side.slack], full);
            side.weight += change;
        }
    }
}
