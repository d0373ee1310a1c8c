//! One chunk's subproblem, which is changed from scenario to scenario.

use cutplane_core::{Basis, Change, LpSolution, OracleError, Subproblem, SubproblemSolver};

use super::recourse::{Effect, Recourse};

/// A row's bound that the first stage cancels to this share of its terms is zero: the subproblem does not see those
/// terms, and would take their rounding for a demand.
const CANCELLED: f64 = 1e-11;

pub(super) struct Solver {
    subproblem: Box<dyn Subproblem>,
    /// What the subproblem now holds: the random values, the move of each row's bounds, and the column bounds.
    values: Vec<f64>,
    pub shifts: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    changes: Vec<Change>,
}

impl Solver {
    pub fn new(recourse: &Recourse, solver: &dyn SubproblemSolver) -> Result<Self, OracleError> {
        let program = &recourse.program;
        Ok(Self {
            subproblem: solver.load(program)?,
            values: recourse.means.clone(),
            shifts: vec![0.0; program.rows()],
            lower: program.column_lower().to_vec(),
            upper: program.column_upper().to_vec(),
            changes: Vec::new(),
        })
    }

    /// Solves the scenario that has these `values` and `pushes`, where `−T·x` is `shifts`.
    pub fn solve(
        &mut self,
        recourse: &Recourse,
        (values, pushes): (&[f64], &[f64]),
        [shifts, sizes]: &[Vec<f64>; 2],
        start: Option<&Basis>,
    ) -> Result<LpSolution, OracleError> {
        let mut shifts = shifts.to_vec();
        self.changes.clear();
        for (slot, (&effect, &value)) in recourse.effects.iter().zip(values).enumerate() {
            match effect {
                Effect::Rhs(row) | Effect::Technology(row, _) => shifts[row] += pushes[slot],
                _ if value == self.values[slot] => {}
                Effect::Cost(column) => self.changes.push(Change::Cost(column, value)),
                Effect::Entry(row, column) => self.changes.push(Change::Entry(row, column, value)),
                Effect::Lower(column) => self.bound(column, value, self.upper[column]),
                Effect::Upper(column) => self.bound(column, self.lower[column], value),
            }
        }
        let (lower, upper) = (recourse.program.row_lower(), recourse.program.row_upper());
        for (row, (&shift, _)) in shifts.iter().zip(&self.shifts).enumerate().filter(|(_, (new, old))| new != old) {
            let noise = CANCELLED * sizes[row].max(shift.abs());
            let moved = |bound: f64| if (bound + shift).abs() > noise { bound + shift } else { 0.0 };
            self.changes.push(Change::RowBounds(row, moved(lower[row]), moved(upper[row])));
        }
        self.shifts = shifts;
        self.values.copy_from_slice(values);
        self.subproblem.change(&self.changes)?;
        start.into_iter().for_each(|basis| self.subproblem.start_from(basis));
        self.subproblem.solve()
    }

    fn bound(&mut self, column: usize, lower: f64, upper: f64) {
        (self.lower[column], self.upper[column]) = (lower, upper);
        self.changes.push(Change::ColumnBounds(column, lower, upper));
    }

    pub fn basis(&self) -> Option<Basis> {
        self.subproblem.basis()
    }
}
