//! The truth about a program whose integer columns have few values, in exact arithmetic.

use cutplane_core::LinearProgram;

use crate::simplex::{Truth, solve_exactly};

pub fn truth(model: &LinearProgram) -> Truth {
    best_of(model, model.integer_columns(), Truth::Infeasible)
}

/// Tries each value of each `open` column, unless the relaxation shows that none beats the `best` so far.
fn best_of(model: &LinearProgram, open: &[usize], best: Truth) -> Truth {
    let rank = |truth| match truth {
        Truth::Optimum(value) => model.sense().sign() * value,
        Truth::Infeasible => f64::INFINITY,
        Truth::Unbounded => f64::NEG_INFINITY,
    };
    let relaxed = solve_exactly(model);
    if rank(relaxed) >= rank(best) {
        return best;
    }
    let Some((&column, rest)) = open.split_first() else { return relaxed };
    (model.column_lower()[column] as i32..=model.column_upper()[column] as i32).fold(best, |best, value| {
        let (mut lower, mut upper) = (model.column_lower().to_owned(), model.column_upper().to_owned());
        [lower[column], upper[column]] = [value.into(); 2];
        best_of(&model.clone().with_column_bounds(lower, upper).unwrap(), rest, best)
    })
}
