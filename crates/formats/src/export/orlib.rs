//! The OR-Library layouts, which hold only costs and a matrix of ones.

use std::io::{self, Write};

use cutplane_core::{LinearProgram, Names, Sense};

use super::number::Number;
use crate::error::quoted;
use crate::orlib::Layout;
use crate::warnings::Warnings;

/// Says why `layout` cannot hold `model`, or warns of what it leaves out without changing the optimum.
pub(super) fn check(model: &LinearProgram, layout: Layout, warnings: &mut Warnings) -> Result<(), String> {
    if model.sense() == Sense::Maximize {
        return Err("it maximises, and the layout minimises".to_owned());
    }
    if model.constant() != 0.0 {
        return Err(format!("its objective has the constant {}", model.constant()));
    }
    let is_partition = layout == Layout::PartitionByColumns;
    let (sides, relation) = if is_partition { ((1.0, 1.0), "= 1") } else { ((1.0, f64::INFINITY), ">= 1") };
    for (row, (&lower, &upper)) in model.row_lower().iter().zip(model.row_upper()).enumerate() {
        if (lower, upper) != sides {
            let name = quoted(&*model.row_names().get(row));
            return Err(format!("row {name} lies in [{lower}, {upper}], but every row must be {relation}"));
        }
    }
    (0..model.columns()).try_for_each(|column| check_column(model, column, is_partition))?;
    if model.column_upper().iter().any(|upper| upper.is_finite()) {
        warnings.note(None, "the upper bounds are left out, which leaves the optimal value as it is");
    }
    if !model.integer_columns().is_empty() {
        warnings.note(None, "the integer marks are left out");
    }
    let differ = |names: &Names, prefix| (0..names.stored()).any(|at| names.get(at) != Names::numbered(prefix).get(at));
    if differ(model.row_names(), "R") || differ(model.column_names(), "C") {
        warnings.note(None, "the names are left out: rows and columns are numbered in their order");
    }
    Ok(())
}

fn check_column(model: &LinearProgram, column: usize, is_partition: bool) -> Result<(), String> {
    let name = || quoted(&*model.column_names().get(column));
    if let Some((row, value)) = model.matrix().column(column).find(|&(_, value)| value != 1.0) {
        let row = quoted(&*model.row_names().get(row));
        return Err(format!("column {} has the entry {value} in row {row}, but every entry must be 1", name()));
    }
    let (lower, upper) = (model.column_lower()[column], model.column_upper()[column]);
    // An equality keeps its columns at or below one, and a binary that costs something gains nothing above it.
    let is_implied = is_partition && model.matrix().column(column).len() > 0;
    let is_idle = model.costs()[column] >= 0.0 && model.integer_columns().binary_search(&column).is_ok();
    match lower == 0.0 && (upper == f64::INFINITY || upper >= 1.0 && (is_implied || is_idle)) {
        true => Ok(()),
        false => Err(format!("column {} lies in [{lower}, {upper}], but the layout has only x >= 0", name())),
    }
}

pub(super) fn write(out: &mut impl Write, model: &LinearProgram, layout: Layout) -> io::Result<()> {
    writeln!(out, "{} {}", model.rows(), model.columns())?;
    if layout == Layout::CoverByRows {
        model.costs().iter().try_for_each(|&cost| writeln!(out, "{}", Number(cost)))?;
        let transpose = model.matrix().transpose().map_err(io::Error::other)?;
        return (0..model.rows()).try_for_each(|row| write_list(out, transpose.column(row)));
    }
    for (column, &cost) in model.costs().iter().enumerate() {
        write!(out, "{} ", Number(cost))?;
        write_list(out, model.matrix().column(column))?;
    }
    Ok(())
}

fn write_list(out: &mut impl Write, mut entries: impl ExactSizeIterator<Item = (usize, f64)>) -> io::Result<()> {
    write!(out, "{}", entries.len())?;
    entries.try_for_each(|(index, _)| write!(out, " {}", index + 1))?;
    writeln!(out)
}
