//! Free MPS, with each field in its fixed column where it fits.

use std::io::{self, Write};

use cutplane_core::{LinearProgram, Sense};

use super::number::Number;
use super::plan::{Dialect, Plan, Row};
use crate::mps::is_limit;

pub(super) const DIALECT: Dialect = Dialect {
    stand_in: |character| if character.is_whitespace() || character.is_control() { '_' } else { character },
    is_reserved: |name| {
        name.starts_with('$') || name.trim_matches('\'').eq_ignore_ascii_case("MARKER") || name == "+" || name == "-"
    },
    holds_range: |lower, upper| exact_range(lower, upper).is_some(),
    lacks_range: "no range gives both sides exactly",
};

/// A row's type, right-hand side and range.
type Statement = (&'static str, f64, Option<f64>);

/// A range from which a reader's one addition gives back the other side to the last bit.
fn exact_range(lower: f64, upper: f64) -> Option<Statement> {
    let width = upper - lower;
    let mut ranges = [width, width.next_up(), width.next_down()].into_iter().filter(|&r| r > 0.0 && is_limit(r));
    ranges.find_map(|range| match (lower + range == upper, upper - range == lower) {
        (true, _) => Some(("G", lower, Some(range))),
        (_, true) => Some(("L", upper, Some(range))),
        _ => None,
    })
}

/// A free row is not an `N` row, which readers leave out.
fn statement(&Row { lower, upper, .. }: &Row) -> Statement {
    if lower == upper {
        ("E", lower, None)
    } else if lower == f64::NEG_INFINITY {
        ("L", upper, None)
    } else {
        exact_range(lower, upper).filter(|_| upper.is_finite()).unwrap_or(("G", lower, None))
    }
}

pub(super) fn write(out: &mut impl Write, model: &LinearProgram, plan: &Plan) -> io::Result<()> {
    writeln!(out, "{}", format!("NAME          {}", plan.title).trim_end())?;
    if model.sense() == Sense::Maximize {
        writeln!(out, "OBJSENSE\n    MAX")?;
    }
    writeln!(out, "ROWS\n N  {}", plan.objective)?;
    plan.rows.iter().try_for_each(|row| writeln!(out, " {}  {}", statement(row).0, row.name))?;
    write_columns(out, model, plan)?;
    writeln!(out, "RHS")?;
    let sides = plan.rows.iter().map(|row| (&row.name, statement(row).1));
    for (name, rhs) in sides.chain([(&plan.objective, -model.constant())]).filter(|&(_, rhs)| rhs != 0.0) {
        card(out, "", &plan.rhs_set, name, rhs)?;
    }
    let mut ranges = plan.rows.iter().filter_map(|row| Some((&row.name, statement(row).2?))).peekable();
    if ranges.peek().is_some() {
        writeln!(out, "RANGES")?;
    }
    ranges.try_for_each(|(name, range)| card(out, "", &plan.rhs_set, name, range))?;
    write_bounds(out, model, plan)?;
    writeln!(out, "ENDATA")
}

fn write_columns(out: &mut impl Write, model: &LinearProgram, plan: &Plan) -> io::Result<()> {
    writeln!(out, "COLUMNS")?;
    let is_integer = |column: usize| model.integer_columns().binary_search(&column).is_ok();
    for (column, name) in plan.columns.iter().enumerate() {
        if is_integer(column) && !column.checked_sub(1).is_some_and(is_integer) {
            writeln!(out, "    MARKER    'MARKER'                 'INTORG'")?;
        }
        let (cost, entries) = (model.costs()[column], model.matrix().column(column));
        if cost != 0.0 || entries.len() == 0 {
            card(out, "", name, &plan.objective, cost)?;
        }
        for (row, value) in entries {
            plan.rows_for(row).iter().try_for_each(|row| card(out, "", name, &row.name, value))?;
        }
        if is_integer(column) && !is_integer(column + 1) {
            writeln!(out, "    MARKER    'MARKER'                 'INTEND'")?;
        }
    }
    Ok(())
}

/// States every bound on whose default readers disagree: those of integers, and zero below a negative upper bound.
fn write_bounds(out: &mut impl Write, model: &LinearProgram, plan: &Plan) -> io::Result<()> {
    let mut heading = Some("BOUNDS");
    for (column, name) in plan.columns.iter().enumerate() {
        let (lower, upper) = (model.column_lower()[column], model.column_upper()[column]);
        let is_integer = model.integer_columns().binary_search(&column).is_ok();
        let lines = match (lower.is_finite(), upper.is_finite()) {
            _ if lower == upper => [Some(("FX", lower)), None],
            (false, false) => [Some(("FR", lower)), None],
            (false, true) => [Some(("MI", lower)), Some(("UP", upper))],
            (true, true) => [Some(("UP", upper)), (lower != 0.0 || upper < 0.0).then_some(("LO", lower))],
            (true, false) => [(lower != 0.0).then_some(("LO", lower)), is_integer.then_some(("PL", upper))],
        };
        for (code, value) in lines.into_iter().flatten() {
            heading.take().map_or(Ok(()), |heading| writeln!(out, "{heading}"))?;
            match value.is_finite() {
                true => card(out, code, &plan.bound_set, name, value)?,
                false => writeln!(out, " {code} {:8}  {name}", plan.bound_set)?,
            }
        }
    }
    Ok(())
}

fn card(out: &mut impl Write, code: &str, first: &str, second: &str, value: f64) -> io::Result<()> {
    out.write_all(b" ")?;
    for (field, width, gap) in [(code, 2_usize, 1), (first, 8, 2), (second, 8, 2)] {
        out.write_all(field.as_bytes())?;
        out.write_all(&[b' '; 10][..width.saturating_sub(field.len()) + gap])?;
    }
    writeln!(out, "{}", Number(value))
}
