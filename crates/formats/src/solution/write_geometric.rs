//! Writing the solution of a geometric program.

use std::io::{self, Write};

use cutplane_core::{GeometricProgram, GpSolution};

use super::write::{begin, end, write_field, write_vector};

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

    let mut out = begin(writer, name, solution.status, solution.objective(), solution.bound())?;
    write_field(&mut out, "log_objective", solution.log_objective)?;
    write_field(&mut out, "log_bound", solution.log_bound)?;
    let named = [
        ("values", model.variable_names(), &solution.values()),
        ("log_values", model.variable_names(), &solution.log_values),
        ("ray", model.variable_names(), &solution.ray),
        ("sensitivities", model.constraint_names(), &solution.sensitivities),
    ];
    for (field, names, vector) in named {
        vector.iter().try_for_each(|vector| write_vector(&mut out, field, names, vector))?;
    }
    solution.term_weights.iter().try_for_each(|weights| write_field(&mut out, "term_weights", weights.to_vec()))?;
    end(out)
}
