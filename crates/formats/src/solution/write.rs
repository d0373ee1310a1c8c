//! Writing a solution, one line at a time.

use std::io::{self, BufWriter, Write};

use cutplane_core::{LinearProgram, LpSolution, Names, Status};
use ndarray::Array1;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use super::VERSION;

/// How every solution file starts.
pub(super) const OPENING: &str = "{\n  \"format\": \"cutplane-solution\"";

/// Writes the `solution` of `model` as JSON, with numbers that read back to the same bits.
///
/// The `writer` needs no buffering. To write a file, use [`Destination`](crate::Destination). If a vector of the
/// solution does not fit the model or is not finite, nothing is written and the error is of kind `InvalidInput`.
pub fn write_lp_solution(writer: impl Write, model: &LinearProgram, solution: &LpSolution) -> io::Result<()> {
    let columns = (model.column_names(), model.columns());
    let rows = (model.row_names(), model.rows());
    let activities = solution.values.as_ref().map(|values| model.matrix().times(values.iter().copied()).into());
    let vectors = [
        ("values", columns, &solution.values),
        ("reduced_costs", columns, &solution.reduced_costs),
        ("activities", rows, &activities),
        ("duals", rows, &solution.duals),
        ("farkas_ray", rows, &solution.farkas_ray),
        ("improving_ray", columns, &solution.improving_ray),
    ];
    let vectors = vectors.map(|(field, axis, vector)| vector.as_ref().map(|vector| (field, axis, vector)));
    for (field, (_, length), vector) in vectors.into_iter().flatten() {
        if vector.len() != length || !vector.iter().all(|value| value.is_finite()) {
            let cause = format!("the solution's {field} must be {length} finite numbers");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
    }

    let mut out = begin(writer, model.name(), solution.status, solution.objective, solution.bound)?;
    for (field, (names, _), vector) in vectors.into_iter().flatten() {
        write_vector(&mut out, field, names, vector)?;
    }
    end(out)
}

/// Writes the fields that every solution file has.
pub(super) fn begin<W: Write>(
    writer: W,
    model: &str,
    status: Status,
    objective: Option<f64>,
    bound: Option<f64>,
) -> io::Result<BufWriter<W>> {
    let mut out = BufWriter::with_capacity(1 << 16, writer);
    out.write_all(OPENING.as_bytes())?;
    write_field(&mut out, "version", VERSION)?;
    write_field(&mut out, "model", model)?;
    write_field(&mut out, "status", status)?;
    write_field(&mut out, "objective", objective)?;
    write_field(&mut out, "bound", bound)?;
    Ok(out)
}

pub(super) fn end(mut out: impl Write) -> io::Result<()> {
    out.write_all(b"\n}\n")?;
    out.flush()
}

pub(super) fn write_field(out: &mut impl Write, field: &str, value: impl Serialize) -> io::Result<()> {
    write!(out, ",\n  \"{field}\": ")?;
    write_value(out, value)
}

pub(super) fn write_vector(out: &mut impl Write, field: &str, names: &Names, vector: &Array1<f64>) -> io::Result<()> {
    write!(out, ",\n  \"{field}\": {{")?;
    for (index, value) in vector.iter().enumerate() {
        out.write_all(if index == 0 { b"\n    " } else { b",\n    " })?;
        write_value(out, names.get(index))?;
        out.write_all(b": ")?;
        write_value(out, value)?;
    }
    out.write_all(b"\n  }")
}

/// Writes a list with an item on each line.
pub(super) fn write_list(out: &mut impl Write, field: &str, items: impl Iterator<Item: Serialize>) -> io::Result<()> {
    write!(out, ",\n  \"{field}\": [")?;
    for (index, item) in items.enumerate() {
        out.write_all(if index == 0 { b"\n    " } else { b",\n    " })?;
        write_value(out, item)?;
    }
    out.write_all(b"\n  ]")
}

pub(super) fn write_value(out: &mut impl Write, value: impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut Serializer::with_formatter(out, EscapeAllControls))?)
}

/// JSON lets the control characters from U+007F up through, but a terminal acts on them.
struct EscapeAllControls;

impl Formatter for EscapeAllControls {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        let mut written = 0;
        for (offset, control) in fragment.char_indices().filter(|(_, character)| character.is_control()) {
            write!(out, "{}\\u{:04x}", &fragment[written..offset], u32::from(control))?;
            written = offset + control.len_utf8();
        }
        out.write_all(&fragment.as_bytes()[written..])
    }
}
