//! One chunk's subproblem, which is changed from scenario to scenario.

use cutplane_core::{Basis, Change, LpSolution, OracleError, Subproblem, SubproblemSolver};

use super::recourse::{Effect, Recourse};

/// A row's bound that the first stage cancels to this share of its terms is zero: the subproblem does not see those
/// terms, and would take their rounding for a demand.
const CANCELLED: f64 = 1e-11;
/// But no more than this many units are taken for zero, unless the terms' own rounding is more.
const MOST_CANCELLED: f64 = 1e-8;

pub(super) struct Solver {
    subproblem: Box<dyn Subproblem>,
    /// What the subproblem now holds: the random values, the move of each row's bounds, and the column bounds.
    values: Vec<f64>,
    shifts: Vec<f64>,
    /// The bounds that were taken for zero: each one's row, whether it is the lower one, and its true value.
    cancelled: Vec<(usize, bool, f64)>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    changes: Vec<Change>,
}

impl Solver {
    pub fn new(recourse: &Recourse, solver: &dyn SubproblemSolver) -> Result<Self, OracleError> {
        let program = &recourse.program;
        Ok(Self {
            subproblem: solver.load(program)?,
            values: recourse.bases.clone(),
            cancelled: Vec::new(),
            shifts: vec![0.0; program.rows()],
            lower: program.column_lower().to_vec(),
            upper: program.column_upper().to_vec(),
            changes: Vec::new(),
        })
    }

    /// Solves the scenario that has these `values` and `pushes`, at a `point` where `−T·x` is `shifts`.
    pub fn solve(
        &mut self,
        recourse: &Recourse,
        (values, pushes): (&[f64], &[f64]),
        (point, [shifts, sizes]): (&[f64], &[Vec<f64>; 2]),
        start: Option<&Basis>,
    ) -> Result<LpSolution, OracleError> {
        let (mut shifts, mut sizes) = (shifts.to_vec(), sizes.to_vec());
        self.changes.clear();
        for (slot, (&effect, &value)) in recourse.effects.iter().zip(values).enumerate() {
            match effect {
                Effect::Rhs(row) => shifts[row] += value,
                Effect::Technology(row, column) => {
                    shifts[row] += pushes[slot];
                    sizes[row] += recourse.size_of(row, value, point[column]);
                }
                _ if value == self.values[slot] => {}
                Effect::Cost(column) => self.changes.push(Change::Cost(column, value)),
                Effect::Entry(row, column) => self.changes.push(Change::Entry(row, column, value)),
                Effect::Lower(column) => self.bound(column, value, self.upper[column]),
                Effect::Upper(column) => self.bound(column, self.lower[column], value),
            }
        }
        let (lower, upper) = (recourse.program.row_lower(), recourse.program.row_upper());
        self.cancelled.retain(|&(row, ..)| shifts[row] == self.shifts[row]);
        for (row, (&shift, _)) in shifts.iter().zip(&self.shifts).enumerate().filter(|(_, (new, old))| new != old) {
            let noise = (CANCELLED * sizes[row]).min(MOST_CANCELLED).max(4.0 * f64::EPSILON * sizes[row]);
            let mut moved = |bound: f64, is_lower: bool| {
                let is_cancelled = (bound + shift).abs() <= noise;
                self.cancelled.extend(is_cancelled.then_some((row, is_lower, bound + shift)));
                if is_cancelled { 0.0 } else { bound + shift }
            };
            self.changes.push(Change::RowBounds(row, moved(lower[row], true), moved(upper[row], false)));
        }
        self.shifts = shifts;
        self.values.copy_from_slice(values);
        self.subproblem.change(&self.changes)?;
        start.into_iter().for_each(|basis| self.subproblem.start_from(basis));
        let mut solution = self.subproblem.solve()?;
        // The duals prove a bound for any right-hand sides, so also for the true ones.
        if let (Some(bound), Some(duals)) = (&mut solution.bound, &solution.duals) {
            let sign = recourse.program.sense().sign();
            let leaned_on = self.cancelled.iter().filter(|&&(row, is_lower, _)| (sign * duals[row] > 0.0) == is_lower);
            *bound += leaned_on.map(|&(row, _, side)| duals[row] * side).sum::<f64>();
        }
        Ok(solution)
    }

    fn bound(&mut self, column: usize, lower: f64, upper: f64) {
        (self.lower[column], self.upper[column]) = (lower, upper);
        self.changes.push(Change::ColumnBounds(column, lower, upper));
    }

    pub fn basis(&self) -> Option<Basis> {
        self.subproblem.basis()
    }
}
