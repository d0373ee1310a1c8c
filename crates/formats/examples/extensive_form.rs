//! Prints the extensive form of an SMPS model as MPS, for solvers that know nothing of scenarios.
//!
//! Usage: `extensive_form FILE.cor [SAMPLES]`. A sample has the seed 0. Rows and columns are numbered, not named.

use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use cutplane_core::{LinearProgram, Sense};
use cutplane_formats::{Model, read_model};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let file = arguments.next().ok_or("usage: extensive_form FILE.cor [SAMPLES]")?;
    let Model::TwoStage(model) = read_model(Path::new(&file), None)?.model else {
        return Err(format!("{file} is no SMPS core").into());
    };
    let model = match arguments.next() {
        Some(samples) => model.sampled(samples.parse()?, 0)?,
        None => *model,
    };
    Ok(write_mps(BufWriter::new(io::stdout().lock()), &model.extensive_form()?)?)
}

fn write_mps(mut out: impl Write, model: &LinearProgram) -> io::Result<()> {
    let rows = || model.row_lower().into_iter().zip(model.row_upper()).enumerate();
    let sense = if model.sense() == Sense::Maximize { "MAX" } else { "MIN" };
    writeln!(out, "NAME EXTENSIVE\nOBJSENSE\n {sense}\nROWS\n N COST")?;
    for (row, (lower, upper)) in rows() {
        let relation = if lower.is_finite() { "G" } else { "L" };
        writeln!(out, " {} R{row}", if lower == upper { "E" } else { relation })?;
    }
    writeln!(out, "COLUMNS")?;
    for (column, cost) in model.costs().iter().enumerate() {
        writeln!(out, " C{column} COST {cost:e}")?;
        model.matrix().column(column).try_for_each(|(row, entry)| writeln!(out, " C{column} R{row} {entry:e}"))?;
    }
    writeln!(out, "RHS\n RHS COST {:e}", -model.constant())?;
    for (row, (lower, upper)) in rows() {
        writeln!(out, " RHS R{row} {:e}", if lower.is_finite() { *lower } else { upper.min(1e30) })?;
    }
    writeln!(out, "RANGES")?;
    for (row, (lower, upper)) in rows().filter(|(_, (lower, upper))| lower < upper && (*upper - *lower).is_finite()) {
        writeln!(out, " RANGE R{row} {:e}", upper - lower)?;
    }
    writeln!(out, "BOUNDS")?;
    for (column, (&lower, upper)) in model.column_lower().iter().zip(model.column_upper()).enumerate() {
        if lower.is_infinite() {
            writeln!(out, " MI BOUND C{column}")?;
        } else if lower != 0.0 {
            writeln!(out, " LO BOUND C{column} {lower:e}")?;
        }
        if upper.is_finite() {
            writeln!(out, " UP BOUND C{column} {upper:e}")?;
        }
    }
    writeln!(out, "ENDATA")?;
    out.flush()
}
