//! Writing the outcome of a run on an oracle, whose variables have no names.

use std::io::{self, Write};

use cutplane_core::{Outcome, Tag};
use serde::Serialize;

use super::write::write_solution;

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

    write_solution(writer, name, outcome.status, outcome.objective, outcome.bound, |file| {
        file.field("residual", outcome.residual)?;
        vectors.into_iter().try_for_each(|(field, vector)| file.list(field, Some(vector)))?;
        file.list("cut_weights", Some(outcome.cut_weights.iter().map(|(tag, weight)| CutWeight { tag, weight })))?;
        file.list("cuts", Some(&outcome.cuts).filter(|cuts| !cuts.is_empty()))
    })
}

#[derive(Serialize)]
struct CutWeight<'a> {
    tag: &'a Tag,
    weight: &'a f64,
}
