//! A safe handle on one HiGHS object. It always minimises.
#![allow(unsafe_code, reason = "this is the edge to the C interface of HiGHS")]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{NonNull, null, null_mut};

use cutplane_core::{Basis, BasisStatus, Change, Deadline, LinearProgram, OracleError};
use highs_sys::*;

/// HiGHS's own 1e-7 would show in cuts that must be right to 1e-8.
pub(crate) const TOLERANCE: f64 = 1e-9;

const NUMBERS: [(&CStr, f64); 9] = [
    (c"primal_feasibility_tolerance", TOLERANCE),
    (c"dual_feasibility_tolerance", TOLERANCE),
    (c"mip_feasibility_tolerance", 1e-8),
    (c"mip_rel_gap", 0.0),
    (c"mip_abs_gap", 0.0),
    (c"infinite_bound", f64::INFINITY),
    (c"infinite_cost", f64::INFINITY),
    (c"large_matrix_value", f64::INFINITY),
    (c"small_matrix_value", 1e-12),
];

/// What a run of HiGHS claims.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Claim {
    Optimal,
    Infeasible,
    Unbounded,
    Nothing,
}

pub(crate) struct Instance {
    highs: NonNull<c_void>,
    rows: usize,
    columns: usize,
}

// SAFETY: the object has one owner, and HiGHS keeps its scheduler in the calling thread, not in the object.
unsafe impl Send for Instance {}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the pointer came from `Highs_create`, and is not used again.
        unsafe { Highs_destroy(self.highs.as_ptr()) }
    }
}

/// HiGHS calls this now and then, on the thread that runs it.
unsafe extern "C" fn poll(
    _: c_int,
    _: *const c_char,
    _: *const HighsCallbackDataOut,
    orders: *mut HighsCallbackDataIn,
    _: *mut c_void,
) {
    // SAFETY: HiGHS passes null, or a record that only this call uses.
    if let Some(orders) = unsafe { orders.as_mut() } {
        orders.user_interrupt = Deadline::reached().is_some().into();
    }
}

fn accepted(status: HighsInt, what: &str) -> Result<(), OracleError> {
    if status == kHighsStatusError { Err(format!("HiGHS refused {what}").into()) } else { Ok(()) }
}

impl Instance {
    /// Loads `model` without its constant, with the costs negated if it is to be maximised.
    pub fn new(model: &LinearProgram) -> Result<Self, OracleError> {
        let (matrix, rows, columns) = (model.matrix(), model.rows(), model.columns());
        HighsInt::try_from(matrix.entries().max(rows + columns)).map_err(|_| "the subproblem is too big for HiGHS")?;
        // SAFETY: the call has no conditions.
        let highs = NonNull::new(unsafe { Highs_create() }).ok_or("HiGHS could not start")?;
        let mut instance = Self { highs, rows, columns };
        // SAFETY: the object is live and the names end in a zero byte.
        unsafe {
            Highs_setBoolOptionValue(highs.as_ptr(), c"output_flag".as_ptr(), 0);
            Highs_setBoolOptionValue(highs.as_ptr(), c"mip_heuristic_run_feasibility_jump".as_ptr(), 0);
            Highs_setIntOptionValue(highs.as_ptr(), c"threads".as_ptr(), 1);
            // Primal or dual, whichever the changes have left feasible.
            Highs_setIntOptionValue(highs.as_ptr(), c"simplex_strategy".as_ptr(), 0);
            Highs_setCallback(highs.as_ptr(), Some(poll), null_mut());
            Highs_startCallback(highs.as_ptr(), kHighsCallbackSimplexInterrupt);
            Highs_startCallback(highs.as_ptr(), kHighsCallbackMipInterrupt);
            for (name, value) in NUMBERS {
                Highs_setDoubleOptionValue(highs.as_ptr(), name.as_ptr(), value);
            }
        }
        instance.set_presolve(!model.integer_columns().is_empty());
        let starts: Vec<_> = matrix.starts().iter().map(|&start| start as HighsInt).collect();
        let entries = (0..columns).flat_map(|column| matrix.column(column));
        let (indices, values): (Vec<_>, Vec<_>) = entries.map(|(row, value)| (row as HighsInt, value)).unzip();
        let costs = &model.costs() * model.sense().sign();
        let mut kinds = vec![VAR_TYPE_CONTINUOUS; columns];
        model.integer_columns().iter().for_each(|&column| kinds[column] = VAR_TYPE_INTEGER);
        // SAFETY: every array is contiguous, has the length that the counts state, and outlives the call.
        let status = unsafe {
            Highs_passMip(
                highs.as_ptr(),
                columns as HighsInt,
                rows as HighsInt,
                indices.len() as HighsInt,
                MATRIX_FORMAT_COLUMN_WISE,
                OBJECTIVE_SENSE_MINIMIZE,
                0.0,
                costs.as_ptr(),
                model.column_lower().as_ptr(),
                model.column_upper().as_ptr(),
                model.row_lower().as_ptr(),
                model.row_upper().as_ptr(),
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
                if model.integer_columns().is_empty() { null() } else { kinds.as_ptr() },
            )
        };
        accepted(status, "the subproblem").map(|()| instance)
    }

    pub fn set_number(&mut self, name: &CStr, value: f64) {
        // SAFETY: the object is live and the name ends in a zero byte.
        unsafe { Highs_setDoubleOptionValue(self.highs.as_ptr(), name.as_ptr(), value) };
    }

    /// The nodes of the last run.
    pub fn nodes(&self) -> usize {
        let mut count = 0;
        // SAFETY: the object is live and the name ends in a zero byte.
        unsafe { Highs_getInt64InfoValue(self.highs.as_ptr(), c"mip_node_count".as_ptr(), &mut count) };
        count.try_into().unwrap_or(0)
    }

    pub fn set_presolve(&mut self, on: bool) {
        let value = if on { c"on" } else { c"off" };
        // SAFETY: the object is live and both strings end in a zero byte.
        unsafe { Highs_setStringOptionValue(self.highs.as_ptr(), c"presolve".as_ptr(), value.as_ptr()) };
    }

    /// Passes on `changes` that `model` has already taken, with one call for each kind.
    pub fn change(&mut self, model: &LinearProgram, changes: &[Change]) -> Result<(), OracleError> {
        let highs = self.highs.as_ptr();
        let (mut costs, mut rows, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for &change in changes {
            match change {
                Change::Cost(column, _) => costs.push(column as HighsInt),
                Change::RowBounds(row, ..) => rows.push(row as HighsInt),
                Change::ColumnBounds(column, ..) => columns.push(column as HighsInt),
                Change::Entry(row, column, value) => {
                    // SAFETY: the object is live, and HiGHS checks the indices.
                    let status = unsafe { Highs_changeCoeff(highs, row as HighsInt, column as HighsInt, value) };
                    accepted(status, "an entry")?;
                }
                other => return Err(format!("HiGHS cannot make the change {other:?}").into()),
            }
        }
        for set in [&mut costs, &mut rows, &mut columns] {
            set.sort_unstable();
            set.dedup();
        }
        if !costs.is_empty() {
            let values: Vec<_> = costs.iter().map(|&j| model.sense().sign() * model.costs()[j as usize]).collect();
            // SAFETY: both arrays have the stated length.
            let status = unsafe { Highs_changeColsCostBySet(highs, costs.len() as _, costs.as_ptr(), values.as_ptr()) };
            accepted(status, "the costs")?;
        }
        let setters = [Highs_changeRowsBoundsBySet, Highs_changeColsBoundsBySet];
        let sets =
            [(rows, model.row_lower(), model.row_upper()), (columns, model.column_lower(), model.column_upper())];
        for (setter, (set, lower, upper)) in setters.into_iter().zip(sets).filter(|(_, (set, ..))| !set.is_empty()) {
            let (lower, upper): (Vec<_>, Vec<_>) = set.iter().map(|&i| (lower[i as usize], upper[i as usize])).unzip();
            // SAFETY: the three arrays have the stated length.
            let status = unsafe { setter(highs, set.len() as _, set.as_ptr(), lower.as_ptr(), upper.as_ptr()) };
            accepted(status, "the bounds")?;
        }
        Ok(())
    }

    pub fn run(&mut self) -> Claim {
        let highs = self.highs.as_ptr();
        // Its presolve and its heuristics heed only its own clock.
        let seconds = Deadline::current().time_left().map_or(f64::INFINITY, |left| left.as_secs_f64());
        // SAFETY: the object is live and the names end in a zero byte.
        let status = unsafe {
            Highs_zeroAllClocks(highs);
            Highs_setDoubleOptionValue(highs, c"time_limit".as_ptr(), seconds);
            if Highs_run(highs) == kHighsStatusError {
                // The caller's own HiGHS may have given this thread a scheduler of another size. Zero accepts any.
                Highs_setIntOptionValue(highs, c"threads".as_ptr(), 0);
                Highs_run(highs);
                Highs_setIntOptionValue(highs, c"threads".as_ptr(), 1);
            }
            Highs_getModelStatus(highs)
        };
        match status {
            MODEL_STATUS_OPTIMAL => Claim::Optimal,
            MODEL_STATUS_INFEASIBLE => Claim::Infeasible,
            MODEL_STATUS_UNBOUNDED => Claim::Unbounded,
            _ => Claim::Nothing,
        }
    }

    /// The columns' values and the rows' duals.
    pub fn solution(&self) -> (Vec<f64>, Vec<f64>) {
        let (mut values, mut duals) = (vec![0.0; self.columns], vec![0.0; self.rows]);
        // SAFETY: the arrays have the model's lengths, and HiGHS skips those that are null.
        unsafe {
            Highs_getSolution(self.highs.as_ptr(), values.as_mut_ptr(), null_mut(), null_mut(), duals.as_mut_ptr())
        };
        (values, duals)
    }

    /// A figure of the last run, or NaN.
    pub fn figure(&self, name: &CStr) -> f64 {
        let mut value = f64::NAN;
        // SAFETY: the object is live and the name ends in a zero byte.
        unsafe { Highs_getDoubleInfoValue(self.highs.as_ptr(), name.as_ptr(), &mut value) };
        value
    }

    pub fn farkas_ray(&mut self) -> Option<Vec<f64>> {
        let (mut found, mut ray) = (0, vec![0.0; self.rows]);
        // SAFETY: the array has an entry for each row.
        unsafe { Highs_getDualRay(self.highs.as_ptr(), &mut found, ray.as_mut_ptr()) };
        (found != 0).then_some(ray)
    }

    pub fn improving_ray(&mut self) -> Option<Vec<f64>> {
        let (mut found, mut ray) = (0, vec![0.0; self.columns]);
        // SAFETY: the array has an entry for each column.
        unsafe { Highs_getPrimalRay(self.highs.as_ptr(), &mut found, ray.as_mut_ptr()) };
        (found != 0).then_some(ray)
    }

    /// The basis, which must come from a simplex run that ended optimal.
    pub fn basis(&self) -> Option<Basis> {
        let (mut columns, mut rows) = (vec![-1; self.columns], vec![-1; self.rows]);
        // SAFETY: the arrays have the model's lengths.
        unsafe { Highs_getBasis(self.highs.as_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr()) };
        let codes = [
            (kHighsBasisStatusLower, BasisStatus::Lower),
            (kHighsBasisStatusBasic, BasisStatus::Basic),
            (kHighsBasisStatusUpper, BasisStatus::Upper),
            (kHighsBasisStatusZero, BasisStatus::Zero),
        ];
        let place = |status| codes.iter().find(|code| code.0 == status).map(|code| code.1);
        let places = |statuses: Vec<HighsInt>| statuses.into_iter().map(place).collect::<Option<_>>();
        Some(Basis { columns: places(columns)?, rows: places(rows)? })
    }
}
