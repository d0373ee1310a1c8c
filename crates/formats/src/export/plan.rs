//! The rows and names with which an MPS or LP file states a model.

use std::borrow::Cow;

use cutplane_core::LinearProgram;

use super::names::Namer;
use crate::error::quoted;
use crate::mps::{is_coefficient, is_limit};
use crate::warnings::Warnings;

/// What a format can state.
pub(super) struct Dialect {
    /// The character itself if a name may hold it, and otherwise one to put in its place.
    pub stand_in: fn(char) -> char,
    /// Whether a name of allowed characters would be misread. None that starts with `_` may be.
    pub is_reserved: fn(&str) -> bool,
    /// Whether one row can state these two different, finite sides exactly.
    pub holds_range: fn(f64, f64) -> bool,
    /// Why it cannot, when it cannot.
    pub lacks_range: &'static str,
}

/// A row of the file.
#[derive(Debug)]
pub(super) struct Row<'a> {
    pub name: Cow<'a, str>,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Debug)]
pub(super) struct Plan<'a> {
    pub title: String,
    pub objective: Cow<'a, str>,
    pub columns: Vec<Cow<'a, str>>,
    pub rows: Vec<Row<'a>>,
    /// Where in `rows` each of the model's starts, and where the last ends. A range may take two.
    row_starts: Vec<usize>,
    /// Names for MPS's sets that no row, and no column, has.
    pub rhs_set: String,
    pub bound_set: String,
}

impl<'a> Plan<'a> {
    pub fn new(model: &'a LinearProgram, dialect: &'static Dialect, warnings: &mut Warnings) -> Result<Self, String> {
        check_sizes(model)?;
        let (mut row_namer, mut column_namer) = (Namer::new(dialect), Namer::new(dialect));
        let columns = (0..model.columns()).map(|column| model.column_names().get(column)).collect();
        let columns = column_namer.fit(columns, "column", warnings);
        let given_objective = Some(model.objective_name()).filter(|name| !name.is_empty()).map(Cow::from);
        let names = (0..model.rows()).map(|row| model.row_names().get(row)).chain(given_objective).collect();
        let mut names = row_namer.fit(names, "row", warnings);
        let objective = names.split_off(model.rows()).pop().unwrap_or_else(|| row_namer.fresh("obj").into());

        let (mut rows, mut row_starts) = (Vec::new(), vec![0]);
        for ((name, &lower), &upper) in names.into_iter().zip(model.row_lower()).zip(model.row_upper()) {
            if lower == upper || lower.is_infinite() || upper.is_infinite() || (dialect.holds_range)(lower, upper) {
                rows.push(Row { name, lower, upper });
            } else {
                let second = row_namer.fresh(&format!("{name}_upper"));
                warnings.add("ranges that are written as two rows", None, || {
                    let (name, second) = (quoted(&*name), quoted(&second));
                    format!("the upper side of row {name} is written as row {second}: {}", dialect.lacks_range)
                });
                rows.push(Row { name, lower, upper: f64::INFINITY });
                rows.push(Row { name: second.into(), lower: f64::NEG_INFINITY, upper });
            }
            row_starts.push(rows.len());
        }
        let title = model.name().replace(char::is_control, " ");
        let (rhs_set, bound_set) = (row_namer.fresh("RHS"), column_namer.fresh("BOUND"));
        Ok(Self { title, objective, columns, rows, row_starts, rhs_set, bound_set })
    }

    /// The file's rows for a `row` of the model.
    pub fn rows_for(&self, row: usize) -> &[Row<'a>] {
        &self.rows[self.row_starts[row]..self.row_starts[row + 1]]
    }
}

/// Refuses a finite number that a reader would take for infinity.
fn check_sizes(model: &LinearProgram) -> Result<(), String> {
    let too_large = |noun, name: Cow<str>, value: f64| {
        format!("{noun} {} has the number {value:e}, which would be read as infinity", quoted(&*name))
    };
    if !is_coefficient(model.constant()) {
        return Err(too_large("the objective", model.objective_name().into(), model.constant()));
    }
    for column in 0..model.columns() {
        let mut coefficients = model.matrix().column(column).map(|entry| entry.1).chain([model.costs()[column]]);
        let bound = [model.column_lower()[column], model.column_upper()[column]].into_iter().find(|&x| !is_limit(x));
        if let Some(value) = bound.or_else(|| coefficients.find(|&value| !is_coefficient(value))) {
            return Err(too_large("column", model.column_names().get(column), value));
        }
    }
    for row in 0..model.rows() {
        if let Some(value) = [model.row_lower()[row], model.row_upper()[row]].into_iter().find(|&x| !is_limit(x)) {
            return Err(too_large("row", model.row_names().get(row), value));
        }
    }
    Ok(())
}
