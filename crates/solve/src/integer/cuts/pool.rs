//! The cuts that all nodes share, and the master that holds those in use.

use cutplane_core::{
    Basis, BasisStatus, Cut, CutKind, HeldCut, LinearProgram, LpSolution, ModelError, Normal, Problem, SparseMatrix,
    Status, WeightRange, power_of_two,
};
use ndarray::ArrayView1;

use crate::integer::fixes::impose;
use crate::subproblems::Warm;

/// A row is violated by more than this share of its terms and their unit.
const VIOLATED: f64 = 1e-8;

/// `entries·(x, θ) ≥ lower`, with a column `θ` for each component as one to minimise.
struct Row {
    entries: Vec<(usize, f64)>,
    lower: f64,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Feasibility,
    Optimality(usize),
    /// It holds at whole points only.
    Whole,
}

impl Row {
    fn violation(&self, values: &[f64]) -> f64 {
        let terms = self.entries.iter().map(|&(column, entry)| entry * values[column]);
        let (sum, size) = terms.fold((0.0, 1.0), |(sum, size), term| (sum + term, size + term.abs()));
        self.lower - sum - VIOLATED * size
    }
}

pub(super) struct Pool {
    problem: Problem,
    integer: Vec<usize>,
    rows: Vec<Row>,
    /// Those in the master, after the known constraints.
    active: Vec<usize>,
    pub warm: Warm,
}

impl Pool {
    pub fn new(problem: &Problem, integer: &[usize]) -> Result<Self, ModelError> {
        let warm = Warm::new(&LinearProgram::from_rows(Vec::new(), Vec::new())?);
        let mut pool =
            Self { problem: problem.clone(), integer: integer.to_vec(), rows: Vec::new(), active: Vec::new(), warm };
        pool.load(None)?;
        Ok(pool)
    }

    /// Takes a linear `cut` of a reply at `point`.
    pub fn add(&mut self, cut: &Cut, point: ArrayView1<'_, f64>) {
        let sign = self.problem.sense().sign();
        let scaled = |factor: f64| cut.normal.entries().map(move |(column, entry)| (column, factor * entry));
        self.rows.extend(match cut.kind {
            CutKind::Optimality { component, value, .. } => Some(Row {
                entries: scaled(-sign).chain([(point.len() + component, 1.0)]).collect(),
                lower: sign * (value - cut.normal.dot(point)),
                kind: Kind::Optimality(component),
            }),
            CutKind::Feasibility { rhs, .. } => {
                let size = power_of_two(scaled(1.0).map(|entry| entry.1.abs()).reduce(f64::max).unwrap_or(rhs.abs()));
                Some(Row { entries: scaled(-1.0 / size).collect(), lower: -rhs / size, kind: Kind::Feasibility })
            }
            _ => None,
        });
    }

    /// Takes the `held` cuts of a run that ended at `point`, and puts them in the master at once.
    pub fn adopt(&mut self, held: &[HeldCut], point: ArrayView1<'_, f64>) -> Result<(), ModelError> {
        let first = self.rows.len();
        held.iter().for_each(|held| self.add(&held.cut, point));
        self.active.extend(first..self.rows.len());
        self.load(None)
    }

    /// Takes `Σθ ≥ cost − (cost − floor)·(the distance from the binary point)` (Laporte and Louveaux, 1993); or, without a
    /// cost, that this distance is at least one.
    pub fn add_whole(&mut self, point: &[f64], cost: Option<f64>, floor: f64) {
        let (drop, ones) = (cost.map_or(1.0, |cost| (cost - floor).max(0.0)), point.iter().sum::<f64>());
        let mut entries = Vec::from_iter(point.iter().map(|value| drop * (1.0 - 2.0 * value)).enumerate());
        entries.extend((0..self.problem.components()).filter(|_| cost.is_some()).map(|k| (point.len() + k, 1.0)));
        self.rows.push(Row { entries, lower: cost.unwrap_or(1.0) - drop * ones, kind: Kind::Whole });
    }

    /// The master's convex cuts, as a reply at `point` would state them.
    pub fn held(&self, point: ArrayView1<'_, f64>) -> Vec<HeldCut> {
        let sign = self.problem.sense().sign();
        let restated = |row: &Row| {
            let own = row.entries.iter().filter(|entry| entry.0 < point.len());
            let normal =
                |factor: f64| Normal::Sparse(own.clone().map(|&(column, entry)| (column, factor * entry)).collect());
            match row.kind {
                Kind::Optimality(k) => {
                    Some(Cut::optimality(k, sign * (row.lower - normal(1.0).dot(point)), normal(-sign)))
                }
                Kind::Feasibility => Some(Cut::feasibility(normal(-1.0), -row.lower)),
                Kind::Whole => None,
            }
        };
        self.active.iter().filter_map(|&row| restated(&self.rows[row])).map(|cut| HeldCut::new(cut, 0.0)).collect()
    }

    /// Whether `point` satisfies the known constraints, as the rounding of a solution may not.
    pub fn admits(&self, point: &[f64]) -> bool {
        let known = self.problem.constraints();
        (0..known.rhs().len()).all(|row| {
            let signs = if known.ranges()[row] == WeightRange::Free { &[-1.0, 1.0][..] } else { &[-1.0] };
            signs.iter().all(|sign| {
                let entries = known.normals().column(row).map(|(column, entry)| (column, sign * entry)).collect();
                Row { entries, lower: sign * known.rhs()[row], kind: Kind::Feasibility }.violation(point) <= 0.0
            })
        })
    }

    /// A floor under the sum of the components.
    pub fn floor(&self) -> Option<f64> {
        let (model, dimension) = (self.warm.model(), self.problem.dimension());
        let costs = Vec::from_iter((0..model.columns()).map(|column| f64::from(column >= dimension)));
        Warm::new(&model.clone().with_costs(costs).ok()?.with_constant(0.0).ok()?).solve().ok()?.bound
    }

    /// Makes the master anew, from the `basis` if there is one.
    fn load(&mut self, basis: Option<Basis>) -> Result<(), ModelError> {
        let (problem, sign) = (&self.problem, self.problem.sense().sign());
        let (known, open) = (problem.constraints(), || (0..problem.components()).map(|_| f64::INFINITY));
        let mut floors = Vec::from_iter(open().map(|bound| -bound));
        problem.component_bounds().for_each(|(component, bound)| floors[component] = sign * bound);
        let mut rows = Vec::from_iter((0..known.rhs().len()).map(|row| Vec::from_iter(known.normals().column(row))));
        let side = |(range, &rhs)| if range == &WeightRange::Free { rhs } else { f64::NEG_INFINITY };
        let (mut lower, mut upper) =
            (Vec::from_iter(known.ranges().iter().zip(known.rhs()).map(side)), known.rhs().to_vec());
        for row in self.active.iter().map(|&row| &self.rows[row]) {
            rows.push(cutplane_oracles::Column::new(0.0, row.entries.iter().copied(), ()).merged().entries);
            lower.push(row.lower);
            upper.push(f64::INFINITY);
        }
        let matrix = SparseMatrix::from_columns(problem.dimension() + problem.components(), rows)?.transpose()?;
        let costs = Vec::from_iter(problem.linear().iter().map(|cost| sign * cost).chain(open().map(|_| 1.0)));
        let model = LinearProgram::new(matrix, costs, lower, upper)?
            .with_column_bounds(
                [problem.lower().to_vec(), floors].concat(),
                Vec::from_iter(problem.upper().iter().copied().chain(open())),
            )?
            .with_constant(sign * problem.constant())?
            .with_integer_columns(self.integer.clone())?;
        self.warm = Warm::new(&model);
        basis.iter().for_each(|basis| self.warm.start_from(basis));
        Ok(())
    }

    /// The master's verdict within `bounds` under all the cuts, of which it takes in only those that it violates.
    pub fn solve(&mut self, bounds: &[[f64; 2]]) -> Result<Option<LpSolution>, ModelError> {
        let (known, mut last) = (self.problem.constraints().rhs().len(), f64::NEG_INFINITY);
        loop {
            impose(&mut self.warm, bounds)?;
            let Ok(solution) = self.warm.solve() else { return Ok(None) };
            let (Status::Optimal, Some(value), Some(values)) = (solution.status, solution.objective, &solution.values)
            else {
                return Ok(Some(solution));
            };
            let entering = self.violated(&values.to_vec());
            let Some(mut basis) = self.warm.basis().filter(|_| !entering.is_empty()) else {
                return Ok((entering.is_empty()).then_some(solution));
            };
            // Slack cuts leave only once the objective has risen, so that none comes and goes for ever.
            let has_risen = std::mem::replace(&mut last, value) < value - VIOLATED * value.abs().max(1.0);
            let stands = basis.rows.split_off(known).into_iter().zip(std::mem::take(&mut self.active));
            let kept = stands.filter(|(stand, _)| !has_risen || *stand != BasisStatus::Basic);
            for (stand, row) in kept.chain(entering.into_iter().map(|row| (BasisStatus::Basic, row))) {
                basis.rows.push(stand);
                self.active.push(row);
            }
            self.load(Some(basis))?;
        }
    }

    /// Of the cuts outside the master, each component's most violated one, and all others that `values` violate.
    pub fn violated(&self, values: &[f64]) -> Vec<usize> {
        let (mut is_active, mut deepest) = (vec![false; self.rows.len()], vec![(0.0, None); self.problem.components()]);
        self.active.iter().for_each(|&row| is_active[row] = true);
        let mut others = Vec::new();
        for (index, row) in self.rows.iter().enumerate().filter(|(index, _)| !is_active[*index]) {
            match (row.violation(values), row.kind) {
                (violation, Kind::Optimality(k)) if violation > deepest[k].0 => deepest[k] = (violation, Some(index)),
                (violation, Kind::Feasibility | Kind::Whole) if violation > 0.0 => others.push(index),
                _ => {}
            }
        }
        deepest.into_iter().filter_map(|(_, row)| row).chain(others).collect()
    }
}
