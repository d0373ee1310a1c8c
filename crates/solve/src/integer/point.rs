//! The points of a program with integer marks: what they can cost, and their check on the user's data.

use std::sync::Arc;

use cutplane_core::{Balance, LinearProgram, LpSolution, Sense, Status, SubproblemSolver, Units};
use cutplane_search::{Lattice, common_step};
use cutplane_verify::check_point_in;
use ndarray::Array1;

use super::searcher::Searcher;
use crate::run::checkpoint::Identity;
use crate::{Options, SolveError};

/// However wide a gap is allowed, a point satisfies its rows to this.
pub(super) const FEASIBILITY: f64 = 1e-6;

/// The columns that are not zero, with their values.
pub(super) type Point = Vec<(usize, f64)>;

pub(super) fn sparse(values: impl IntoIterator<Item = f64>) -> Point {
    values.into_iter().enumerate().filter(|entry| entry.1 != 0.0).collect()
}

pub(super) fn dense(point: &[(usize, f64)], length: usize) -> Array1<f64> {
    let mut values = Array1::zeros(length);
    point.iter().filter(|entry| entry.0 < length).for_each(|&(column, value)| values[column] = value);
    values
}

/// The values of `model`'s objective at its best points, as one to minimise, if they are apart.
///
/// A continuous column that costs something must then be the only one in its only row, as a penalty is. At its best it
/// lies on a bound, or makes up for whole multiples of that row's other numbers.
pub(super) fn lattice(model: &LinearProgram) -> Option<Lattice> {
    let (mut costs, mut by_rows) = (model.costs().to_vec(), None);
    for (column, cost) in
        costs.iter_mut().enumerate().filter(|(column, cost)| **cost != 0.0 && !model.is_integer(*column))
    {
        let mut entries = model.matrix().column(column);
        let (row, entry) = entries.next().filter(|_| entries.len() == 0)?;
        let others = by_rows
            .get_or_insert_with(|| model.matrix().transpose())
            .as_ref()
            .ok()?
            .column(row)
            .filter(|it| it.0 != column);
        others.clone().all(|(other, _)| model.is_integer(other)).then_some(())?;
        let limits = [
            model.row_lower()[row],
            model.row_upper()[row],
            entry * model.column_lower()[column],
            entry * model.column_upper()[column],
        ];
        *cost *=
            common_step(others.map(|it| it.1).chain(limits.into_iter().filter(|limit| limit.is_finite())))? / entry;
    }
    Some(Lattice { step: common_step(costs.into_iter())?, offset: model.sense().sign() * model.constant() })
}

/// The user's program, to which every point is held.
pub(super) struct Original<'a> {
    pub model: &'a LinearProgram,
    balance: Balance<'a>,
    tolerance: f64,
    solver: Arc<dyn SubproblemSolver>,
}

impl<'a> Original<'a> {
    pub fn new(model: &'a LinearProgram, options: &Options) -> Self {
        Self {
            model,
            balance: Balance::of(model),
            solver: options.subproblem_solver(),
            tolerance: options.tolerance.map_or(FEASIBILITY, |it| it.min(FEASIBILITY)),
        }
    }

    pub fn objective(&self) -> (Sense, f64, Option<Lattice>) {
        (self.model.sense(), self.balance.ordinary_objective(), lattice(self.model))
    }

    /// Those that balance it, but leave the integer columns whole.
    pub fn units(&self) -> Units {
        Units::balancing(&self.balance, self.model.integer_columns())
    }

    /// A searcher for it, by the `structure` that these numbers stand for. A warm start that is feasible is its first point.
    pub fn searcher<'o>(
        &self,
        options: &'o Options,
        structure: impl Iterator<Item = usize>,
    ) -> Result<Searcher<'o, Point>, SolveError> {
        let identity = || {
            let mut identity = Identity::of_linear("a linear program", self.model);
            identity.digest.counts(self.model.integer_columns().iter().copied()).counts(structure);
            identity
        };
        let mut searcher = Searcher::new(options, identity, self.objective())?;
        let start = options.guess_for("an integer program")?.and_then(|start| start.point());
        if let Some((value, point)) =
            start.filter(|it| it.len() == self.model.columns()).and_then(|it| self.completed(it.to_owned()))
        {
            searcher.record.offer(value, point);
        }
        Ok(searcher)
    }

    /// `values` with the integer columns rounded, and their objective as one to minimise, if they are feasible.
    pub fn checked(&self, mut values: Array1<f64>) -> Option<(f64, Point)> {
        self.model.integer_columns().iter().for_each(|&column| values[column] = values[column].round());
        let objective = check_point_in(&self.balance, values.view(), self.tolerance).ok()?;
        Some((self.model.sense().sign() * objective, sparse(values)))
    }

    /// Likewise, but if the other columns have leaned on what the rounding takes away, they are solved for again.
    pub fn completed(&self, values: Array1<f64>) -> Option<(f64, Point)> {
        let marked = self.model.integer_columns();
        self.checked(values.clone()).or_else(|| {
            let (mut lower, mut upper) = (self.model.column_lower().to_owned(), self.model.column_upper().to_owned());
            marked.iter().for_each(|&column| [lower[column], upper[column]] = [values[column].round(); 2]);
            let fixed =
                (marked.len() < self.model.columns()).then(|| self.model.clone())?.with_integer_columns(Vec::new());
            let units = self.units();
            let fixed = units.program(&fixed.ok()?.with_column_bounds(lower, upper).ok()?).ok()?;
            self.checked(self.solver.load(&fixed).ok()?.solve().ok()?.values? * &units.variables)
        })
    }

    /// How the `searcher` has ended, with its point if that passes the check.
    pub fn solution(&self, searcher: &Searcher<'_, Point>, method: &'static str) -> LpSolution {
        let values = searcher.record.point().map(|point| dense(point, self.model.columns()));
        self.with_point(searcher.ending(method), values)
    }

    /// `ending` with these `values`, if they pass the check. Otherwise it claims nothing that rests on them.
    pub fn with_point(&self, mut ending: LpSolution, values: Option<Array1<f64>>) -> LpSolution {
        let sign = self.model.sense().sign();
        let checked = values.and_then(|values| self.checked(values));
        if ending.objective.is_some() && checked.is_none() {
            ending.status = if ending.status.is_verdict() { Status::Stalled } else { ending.status };
            ending.bound = None;
        }
        ending.objective = checked.as_ref().map(|(value, _)| sign * value + 0.0);
        ending.bound =
            ending.bound.map(|bound| sign * checked.iter().fold(sign * bound, |bound, it| bound.min(it.0)) + 0.0);
        ending.values = checked.map(|(_, point)| dense(&point, self.model.columns()));
        ending
    }
}
