//! Writing the outcome of a run on an oracle, whose variables have no names.

use std::io::{self, Write};

use cutplane_core::Outcome;

use super::write::{begin, end, write_field, write_value};

/// Writes `outcome` as a solution file for the problem called `name`, with numbers that read back to the same bits.
///
/// The `writer` needs no buffering. To write a file, use [`Destination`](crate::Destination). If a vector of the
/// outcome is not finite, nothing is written and the error is of kind `InvalidInput`.
pub fn write_outcome(writer: impl Write, name: &str, outcome: &Outcome) -> io::Result<()> {
    let constraint_weights = Some(&outcome.constraint_weights).filter(|weights| !weights.is_empty());
    let vectors =
        [("point", Some(&outcome.point)), ("ray", outcome.ray.as_ref()), ("constraint_weights", constraint_weights)];
    let vectors = vectors.into_iter().filter_map(|(field, vector)| Some((field, vector?)));
    let cut_weights = outcome.cut_weights.iter().map(|(_, weight)| weight);
    if !vectors.clone().flat_map(|(_, vector)| vector).chain(cut_weights).all(|value| value.is_finite()) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "the outcome's point and weights must be finite"));
    }

    let mut out = begin(writer, name, outcome.status, outcome.objective, outcome.bound)?;
    write_field(&mut out, "residual", outcome.residual)?;
    for (field, vector) in vectors {
        write_field(&mut out, field, vector.to_vec())?;
    }
    out.write_all(b",\n  \"cut_weights\": [")?;
    for (index, (tag, weight)) in outcome.cut_weights.iter().enumerate() {
        write!(out, "{}\n    {{\"tag\": ", if index == 0 { "" } else { "," })?;
        write_value(&mut out, tag)?;
        out.write_all(b", \"weight\": ")?;
        write_value(&mut out, weight)?;
        out.write_all(b"}")?;
    }
    out.write_all(if outcome.cut_weights.is_empty() { b"]" } else { b"\n  ]" })?;
    for (index, held) in outcome.cuts.iter().enumerate() {
        out.write_all(if index == 0 { b",\n  \"cuts\": [\n    " } else { b",\n    " })?;
        write_value(&mut out, held)?;
    }
    out.write_all(if outcome.cuts.is_empty() { b"" } else { b"\n  ]" })?;
    end(out)
}
