//! Whether a solution passes its check only because some terms or entries are huge.

use cutplane_core::{LinearProgram, LpSolution};

/// An error of this many tolerances, beside the least of the data that it could be measured by, is open to doubt.
const GROSS: f64 = 1e3;

pub(super) fn is_doubtful(model: &LinearProgram, solution: &LpSolution, tolerance: f64) -> bool {
    let Some(values) = &solution.values else { return false };
    let is_gross = |error: f64, datum: f64, least_entry: f64| {
        error > GROSS * tolerance * if datum == 0.0 { least_entry } else { datum.abs() }
    };
    // For each row: its activity, the sum of its terms' magnitudes, and its least entry.
    let mut rows = vec![(0.0, 0.0, f64::INFINITY); model.rows()];
    for (column, &value) in values.iter().enumerate() {
        let mut least_entry = f64::INFINITY;
        for (row, entry) in model.matrix().column(column).filter(|entry| entry.1 != 0.0) {
            let (activity, terms, least) = rows[row];
            rows[row] = (activity + entry * value, terms + (entry * value).abs(), entry.abs().min(least));
            least_entry = least_entry.min(entry.abs());
        }
        let reduced = solution.reduced_costs.as_ref().map_or(0.0, |reduced| model.sense().sign() * reduced[column]);
        let side = if reduced > 0.0 { model.column_lower()[column] } else { model.column_upper()[column] };
        let is_unpaid =
            (reduced * (value - side)).abs() > GROSS * tolerance * solution.objective.map_or(1.0, |z| z.abs().max(1.0));
        if is_unpaid && is_gross(reduced.abs(), model.costs()[column], least_entry) {
            return true;
        }
    }
    rows.into_iter().enumerate().any(|(row, (activity, terms, least_entry))| {
        let (lower, upper, rounding) = (model.row_lower()[row], model.row_upper()[row], f64::EPSILON * terms);
        is_gross(lower - activity + rounding, lower, least_entry)
            || is_gross(activity - upper + rounding, upper, least_entry)
    })
}
