//! The best points of one block: by a knapsack's table if it is one, and otherwise as a subproblem.

use cutplane_core::{
    Change, LinearProgram, OracleError, Sense, Status, Subproblem, SubproblemSolver, Unfinished, power_of_two,
};
use cutplane_oracles::{Item, Packing, best_packings, losses};
use cutplane_search::common_step;
use ndarray::Array1;

use crate::Options;
use crate::integer::fixes::Fix;
use crate::integer::point::{Original, Point, sparse};

/// A knapsack offers so many points beside its best.
const FURTHER: usize = 3;
/// The largest sum of weights that is exact in floating point.
const EXACT: f64 = (1u64 << 53) as f64;

/// Points from the best on, and a bound on their cost: infinite if there are none, and minus that if there is a ray.
pub(super) struct Found {
    pub points: Vec<Point>,
    pub ray: Option<Point>,
    pub bound: f64,
}

pub(super) enum Solver {
    Knapsack(Knapsack),
    /// With the units of its columns.
    General(Box<dyn Subproblem>, Array1<f64>),
}

/// `weights·x ≤ capacity`, in whole numbers of either sign.
pub(super) struct Knapsack {
    weights: Vec<f64>,
    capacity: f64,
}

impl Knapsack {
    /// `program` within its `bounds`, if that is one inequality on bounded integer columns.
    fn of(program: &LinearProgram, bounds: &[[f64; 2]]) -> Option<Self> {
        (program.rows() == 1 && program.integer_columns().len() == program.columns()).then_some(())?;
        let (sign, side) = match [program.row_lower()[0], program.row_upper()[0]] {
            [f64::NEG_INFINITY, upper] => (1.0, upper),
            [lower, f64::INFINITY] => (-1.0, -lower),
            _ => return None,
        };
        let entries = (0..program.columns()).map(|column| sign * program.matrix().column_dot(column, &[1.0]));
        let step = common_step(entries.clone())?;
        let weights = Vec::from_iter(entries.map(|entry| (entry / step).round()));
        let reach = weights
            .iter()
            .zip(bounds)
            .map(|(weight, [lower, upper])| weight.abs().max(1.0) * (lower.abs() + upper.abs()));
        let capacity = side / step;
        let capacity = if (capacity - capacity.round()).abs() <= 1e-12 * capacity.abs() {
            capacity.round()
        } else {
            capacity.floor()
        };
        (reach.sum::<f64>() + capacity.abs() < EXACT).then_some(Self { weights, capacity })
    }

    /// The lightest point within `bounds`, the room that it leaves, and each column's steps away from it as items.
    fn items(&self, costs: &[f64], bounds: &[[f64; 2]]) -> Option<(Vec<f64>, u64, Vec<Item>)> {
        let columns = || self.weights.iter().zip(bounds);
        let base = Vec::from_iter(columns().map(|(weight, bounds)| bounds[usize::from(*weight < 0.0)]));
        let room = self.capacity - cutplane_linalg::vector::dot(&self.weights, &base);
        let item = |((&weight, [lower, upper]), &cost): ((&f64, &[f64; 2]), &f64)| Item {
            profit: if weight < 0.0 { cost } else { -cost },
            weight: weight.abs() as u64,
            copies: (upper - lower) as u64,
        };
        (room >= 0.0).then(|| (base, room as u64, columns().zip(costs).map(item).collect()))
    }

    fn best(&self, costs: &[f64], bounds: &[[f64; 2]]) -> Option<Found> {
        let (base, room, items) = self.items(costs, bounds)?;
        let (packings, shortfall) = best_packings(&items, room, 0.0, FURTHER);
        let point = |packing: Packing| {
            let mut values = base.clone();
            packing.into_iter().for_each(|(item, copies)| {
                values[item] += copies as f64 * if self.weights[item] < 0.0 { -1.0 } else { 1.0 }
            });
            sparse(values)
        };
        let points = Vec::from_iter(packings.into_iter().map(point));
        let bound = points[0].iter().map(|&(column, value)| costs[column] * value).sum::<f64>() - shortfall;
        Some(Found { points, ray: None, bound })
    }

    /// The bounds that lose only points which cost `margin` more than the best.
    pub fn implied(&self, costs: &[f64], bounds: &[[f64; 2]], margin: f64) -> Option<Vec<Fix>> {
        let (_, room, items) = self.items(costs, bounds)?;
        let fix = |(column, [without, with]): (usize, [f64; 2])| {
            let ([lower, upper], is_taken) = (bounds[column], without >= margin);
            let fix = if is_taken == (self.weights[column] < 0.0) {
                Fix::AtMost(column, lower)
            } else {
                Fix::AtLeast(column, upper)
            };
            (lower < upper && without.max(with) >= margin).then_some(fix)
        };
        Some(losses(&items, room)?.into_iter().enumerate().filter_map(fix).collect())
    }
}

impl Solver {
    pub fn new(
        program: &LinearProgram,
        bounds: &[[f64; 2]],
        solver: &dyn SubproblemSolver,
    ) -> Result<Self, OracleError> {
        if let Some(knapsack) = Knapsack::of(program, bounds) {
            return Ok(Self::Knapsack(knapsack));
        }
        let units = Original::new(program, &Options::default()).units();
        Ok(Self::General(solver.load(&units.program(program)?.with_sense(Sense::Minimize))?, units.variables))
    }

    /// The least of `costs·x` within `bounds`.
    pub fn best(&mut self, costs: &[f64], bounds: &[[f64; 2]]) -> Result<Found, OracleError> {
        let none = Found { points: Vec::new(), ray: None, bound: f64::INFINITY };
        let (subproblem, units) = match self {
            _ if bounds.iter().any(|[lower, upper]| lower > upper) => return Ok(none),
            Self::Knapsack(knapsack) => return Ok(knapsack.best(costs, bounds).unwrap_or(none)),
            Self::General(subproblem, units) => (subproblem, &*units),
        };
        let size = power_of_two(costs.iter().zip(units).fold(0.0, |most, (cost, unit)| (cost * unit).abs().max(most)));
        let changes = (0..costs.len()).flat_map(|j| {
            [
                Change::Cost(j, costs[j] * units[j] / size),
                Change::ColumnBounds(j, bounds[j][0] / units[j], bounds[j][1] / units[j]),
            ]
        });
        subproblem.change(&Vec::from_iter(changes))?;
        let solved = subproblem.solve()?;
        let [point, ray] =
            [solved.values, solved.improving_ray].map(|vector| vector.map(|vector| sparse(vector * units)));
        match (solved.status, solved.bound) {
            (Status::Infeasible, _) => Ok(none),
            (Status::Optimal, Some(bound)) => {
                Ok(Found { points: Vec::from_iter(point), ray: None, bound: size * bound })
            }
            (Status::Unbounded, _) => Ok(Found { points: Vec::from_iter(point), ray, bound: f64::NEG_INFINITY }),
            _ => Err(Unfinished::now().into()),
        }
    }
}
