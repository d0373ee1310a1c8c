//! The simplex method on a model in its natural units, judged like any other method.

use cutplane_core::{Balance, Deadline, LinearProgram, LpSolution, Status, power_of_two};
use cutplane_linalg::simplex::{End, Simplex};
use cutplane_linalg::vector::max_abs;
use cutplane_verify::check_point;
use ndarray::Array1;

use crate::families::linear::candidate::Candidate;
use crate::families::linear::check::checked;
use crate::families::linear::formulation::tolerance;
use crate::run::Supervisor;

/// The simplex method's tolerances are absolute. Magnifying the bounds and costs by each of these in turn tightens them.
const MAGNIFICATIONS: [f64; 3] = [1.0, 4096.0, 1.0 / 4096.0];
/// A bound this many units out is left out at first: at a vertex on it, rounding would hide the other data.
const FAR: f64 = 1e4;
/// Entries of at most each of these shares of a vector's largest are tried as zeros.
const NOISE: [f64; 2] = [1e-12, 0.0];
/// A run gets this many steps for each row and column, and this many more.
const STEPS_PER_VARIABLE: usize = 10;
const SPARE_STEPS: usize = 1000;

/// A checked verdict, if the simplex method finds one. It begins at the point `start`, and if that fails, afresh.
pub(super) fn solve(
    model: &LinearProgram,
    start: Option<&Array1<f64>>,
    supervisor: &Supervisor<'_>,
) -> Option<LpSolution> {
    let units = Units::of(model);
    let warm = start.map(|start| (MAGNIFICATIONS[0], Some(start)));
    let mut tries = warm.into_iter().chain(MAGNIFICATIONS.map(|magnification| (magnification, None)));
    tries.find_map(|(magnification, start)| Pivoting::new(model, &units, magnification, supervisor).verdict(start))
}

/// Powers of two, for each column and then each row.
struct Units {
    /// The unit of its value or activity.
    of_value: Vec<f64>,
    /// The unit of the objective in its part of the model.
    of_objective: Vec<f64>,
}

impl Units {
    fn of(model: &LinearProgram) -> Self {
        let (balance, nodes) = (Balance::of(model), 0..model.columns() + model.rows());
        Self {
            of_value: nodes.clone().map(|node| power_of_two(balance.value(node).most)).collect(),
            of_objective: nodes.map(|node| power_of_two(balance.part_objective(node))).collect(),
        }
    }
}

struct Pivoting<'a> {
    model: &'a LinearProgram,
    units: &'a Units,
    magnification: f64,
    supervisor: &'a Supervisor<'a>,
    simplex: Simplex,
    /// The first feasible point that was found, which is the nearest, with its objective.
    point: Option<(f64, Array1<f64>)>,
}

impl<'a> Pivoting<'a> {
    fn new(model: &'a LinearProgram, units: &'a Units, magnification: f64, supervisor: &'a Supervisor<'a>) -> Self {
        let (of_columns, of_rows) = units.of_value.split_at(model.columns());
        let column = |(column, unit): (usize, &f64)| {
            let entries = model.matrix().column(column).filter(|entry| entry.1 != 0.0);
            entries.map(|(row, entry)| (row, entry * unit / of_rows[row])).collect()
        };
        let simplex = Simplex::unscaled(model.rows(), of_columns.iter().enumerate().map(column).collect());
        Self { model, units, magnification, supervisor, simplex, point: None }
    }

    /// Looks for a contradiction, then for an optimum without the far bounds, and then with them.
    fn verdict(mut self, start: Option<&Array1<f64>>) -> Option<LpSolution> {
        let has_far_bounds = self.set_bounds(FAR);
        if let Some(start) = start {
            let scaled = start.iter().zip(&self.units.of_value).map(|(value, unit)| value / unit * self.magnification);
            self.simplex.start_at(&Vec::from_iter(scaled));
        }
        // Without its costs, a badly scaled model can look optimal at any point.
        if let Some(infeasible) = self.run().filter(|solution| solution.status == Status::Infeasible) {
            return Some(infeasible);
        }
        let Units { of_value, of_objective } = self.units;
        for (column, cost) in self.model.costs().iter().enumerate() {
            let cost = self.model.sense().sign() * cost * of_value[column] / of_objective[column];
            self.simplex.set_cost(column, cost * self.magnification);
        }
        self.run().or_else(|| {
            self.set_bounds(f64::INFINITY);
            has_far_bounds.then(|| self.run())?
        })
    }

    /// Sets all bounds but those more than `reach` units outwards. Returns whether there are any such.
    fn set_bounds(&mut self, reach: f64) -> bool {
        let mut has_others = false;
        let lower = self.model.column_lower().into_iter().chain(self.model.row_lower());
        let bounds = lower.zip(self.model.column_upper().into_iter().chain(self.model.row_upper()));
        for (index, (unit, (lower, upper))) in self.units.of_value.iter().zip(bounds).enumerate() {
            let given = [lower / unit, upper / unit];
            let lower = if given[0] < -reach && given[1] >= -reach { f64::NEG_INFINITY } else { given[0] };
            let upper = if given[1] > reach && given[0] <= reach { f64::INFINITY } else { given[1] };
            has_others |= [lower, upper] != given;
            self.simplex.set_bounds(index, lower * self.magnification, upper * self.magnification);
        }
        has_others
    }

    fn pivot(&mut self) -> End {
        let steps = STEPS_PER_VARIABLE * self.units.of_value.len() + SPARE_STEPS;
        self.simplex.solve_until(steps, &|| Deadline::reached().is_some())
    }

    /// Pivots to the end, and returns what that proves of the model itself.
    fn run(&mut self) -> Option<LpSolution> {
        let (end, model, tolerance) = (self.pivot(), self.model, tolerance(self.supervisor.options));
        let values = self.of_columns(&self.simplex.values(), 0.0) / self.magnification;
        let values = Candidate { values: Some(values), ..Candidate::default() }.clipped(model).values?;
        if self.point.is_none() && matches!(end, End::Optimal | End::Unbounded(_)) {
            self.point =
                check_point(model, values.view(), tolerance.relative).ok().map(|objective| (objective, values.clone()));
        }
        let mut solution = NOISE.into_iter().find_map(|noise| {
            let mut candidate = Candidate::default();
            match &end {
                End::Optimal => (candidate.values, candidate.duals) = (Some(values.clone()), Some(self.duals(noise))),
                End::Infeasible(ray) => candidate.farkas_ray = Some(self.of_rows(ray, noise)),
                End::Unbounded(ray) => candidate.improving_ray = Some(self.of_columns(ray, noise)),
                End::Stalled => return None,
            }
            checked(model, &mut candidate.clipped(model), tolerance)
        })?;
        if solution.status == Status::Diverging {
            let (objective, values) = self.point.take()?;
            (solution.status, solution.objective, solution.values) = (Status::Unbounded, Some(objective), Some(values));
        }
        Some(solution)
    }

    fn duals(&self, noise: f64) -> Array1<f64> {
        let of_objective = Array1::from(self.units.of_objective[self.model.columns()..].to_vec());
        self.of_rows(&self.simplex.duals(), noise) * of_objective * (self.model.sense().sign() / self.magnification)
    }

    fn of_columns(&self, values: &[f64], noise: f64) -> Array1<f64> {
        denoised(values, noise).zip(&self.units.of_value).map(|(value, unit)| value * unit).collect()
    }

    fn of_rows(&self, multipliers: &[f64], noise: f64) -> Array1<f64> {
        let units = &self.units.of_value[self.model.columns()..];
        denoised(multipliers, noise).zip(units).map(|(multiplier, unit)| multiplier / unit).collect()
    }
}

fn denoised(vector: &[f64], share: f64) -> impl Iterator<Item = f64> {
    let floor = share * max_abs(vector);
    vector.iter().map(move |&entry| if entry.abs() <= floor { 0.0 } else { entry })
}
