//! The part of the CPLEX LP format that all its readers share.

use std::io::{self, Write};

use cutplane_core::{LinearProgram, Sense};

use super::number::Number;
use super::plan::{Dialect, Plan, Row};
use crate::lp::is_keyword;

/// A line takes no further term beyond this many bytes. With the longest name, it stays within CPLEX's 510.
const FULL_LINE: usize = 80;

pub(super) const DIALECT: Dialect = Dialect {
    stand_in: |character| match character {
        '[' => '(',
        ']' => ')',
        _ if character.is_alphanumeric() || "!\"#$%&(),.;?@_`'{}~".contains(character) => character,
        _ => '_',
    },
    is_reserved: |name| {
        name.starts_with(|first: char| first.is_ascii_digit() || ".,;()".contains(first)) || is_keyword(name)
    },
    holds_range: |_, _| false,
    lacks_range: "most readers of LP files know no ranges",
};

pub(super) fn write(out: &mut impl Write, model: &LinearProgram, plan: &Plan) -> io::Result<()> {
    if !plan.title.is_empty() {
        writeln!(out, "\\Problem name: {}", plan.title)?;
    }
    writeln!(out, "{}", if model.sense() == Sense::Maximize { "Maximize" } else { "Minimize" })?;
    // Columns are numbered as they first appear, so the objective lists them all.
    write_sum(out, &plan.objective, model.costs().iter().copied().enumerate(), plan)?;
    if model.constant() != 0.0 {
        write!(out, " {} {}", sign(model.constant()), Number(model.constant().abs()))?;
    }
    writeln!(out, "\nSubject To")?;
    let transpose = model.matrix().transpose().map_err(io::Error::other)?;
    for row in 0..model.rows() {
        for &Row { ref name, lower, upper } in plan.rows_for(row) {
            let filler = (transpose.column(row).len() == 0 && model.columns() > 0).then_some((0, 0.0));
            write_sum(out, name, transpose.column(row).chain(filler), plan)?;
            match upper.is_finite() {
                _ if lower == upper => writeln!(out, " = {}", Number(lower)),
                true => writeln!(out, " <= {}", Number(upper)),
                false => writeln!(out, " >= {}", Number(lower)),
            }?;
        }
    }
    write_bounds(out, model, plan)?;
    if !model.integer_columns().is_empty() {
        writeln!(out, "Generals")?;
    }
    model.integer_columns().iter().try_for_each(|&column| writeln!(out, " {}", plan.columns[column]))?;
    writeln!(out, "End")
}

fn write_sum(
    out: &mut impl Write,
    label: &str,
    terms: impl Iterator<Item = (usize, f64)>,
    plan: &Plan,
) -> io::Result<()> {
    let mut line = format!(" {label}:").into_bytes();
    for (column, value) in terms {
        if line.len() > FULL_LINE {
            line.push(b'\n');
            out.write_all(&line)?;
            line.clear();
        }
        line.extend([b' ', sign(value) as u8, b' ']);
        if value.abs() != 1.0 {
            write!(line, "{} ", Number(value.abs()))?;
        }
        line.extend_from_slice(plan.columns[column].as_bytes());
    }
    out.write_all(&line)
}

fn sign(value: f64) -> char {
    if value < 0.0 { '-' } else { '+' }
}

fn write_bounds(out: &mut impl Write, model: &LinearProgram, plan: &Plan) -> io::Result<()> {
    let mut heading = Some("Bounds");
    for ((name, &lower), &upper) in plan.columns.iter().zip(model.column_lower()).zip(model.column_upper()) {
        if (lower, upper) == (0.0, f64::INFINITY) {
            continue;
        }
        heading.take().map_or(Ok(()), |heading| writeln!(out, "{heading}"))?;
        match (lower.is_finite(), upper.is_finite()) {
            _ if lower == upper => writeln!(out, " {name} = {}", Number(lower)),
            (false, false) => writeln!(out, " {name} free"),
            (false, true) => writeln!(out, " -inf <= {name} <= {}", Number(upper)),
            (true, false) => writeln!(out, " {name} >= {}", Number(lower)),
            (true, true) => writeln!(out, " {} <= {name} <= {}", Number(lower), Number(upper)),
        }?;
    }
    Ok(())
}
