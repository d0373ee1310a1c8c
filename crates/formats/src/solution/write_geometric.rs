//! Writing the solution of a geometric program.

use std::io::{self, Write};

use cutplane_core::{GeometricProgram, GpSolution};

use super::write::write_solution;

/// Writes the `solution` of the `model` called `name` as JSON, with numbers that read back to the same bits.
///
/// A value too large for a double is `null`; its logarithm is always given. If a vector of the solution does not fit
/// the model or is not finite, nothing is written and the error is of kind `InvalidInput`.
pub fn write_gp_solution(
    writer: impl Write,
    name: &str,
    model: &GeometricProgram,
    solution: &GpSolution,
) -> io::Result<()> {
    let lengths = [
        (&solution.log_values, model.variables()),
        (&solution.ray, model.variables()),
        (&solution.sensitivities, model.constraints()),
        (&solution.term_weights, model.terms()),
    ];
    let mut present = lengths.into_iter().filter_map(|(vector, length)| Some((vector.as_ref()?, length)));
    if !present.all(|(vector, length)| vector.len() == length && vector.iter().all(|value| value.is_finite())) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "the solution must be finite and fit the model"));
    }

    write_solution(writer, name, solution.status, solution.objective(), solution.bound(), |file| {
        file.field("log_objective", solution.log_objective)?;
        file.field("log_bound", solution.log_bound)?;
        file.named("values", model.variable_names(), solution.values().as_ref())?;
        file.named("log_values", model.variable_names(), solution.log_values.as_ref())?;
        file.named("ray", model.variable_names(), solution.ray.as_ref())?;
        file.named("sensitivities", model.constraint_names(), solution.sensitivities.as_ref())?;
        file.list("term_weights", solution.term_weights.as_ref())
    })
}
