//! Writing the solution of a two-stage program.

use std::collections::BTreeMap;
use std::io::{self, Write};

use cutplane_core::{LinearProgram, LpSolution, TwoStageProgram, TwoStageSolution};
use ndarray::Array1;

use super::write::{List, write_solution};

/// Writes the first stage of `solution` as JSON, by name, then the `second_stages` of some numbered scenarios, and
/// then the solution of the extensive form if it has that.
///
/// If a vector does not fit the model or is not finite, nothing is written and the error is of kind `InvalidInput`.
pub fn write_two_stage_solution(
    writer: impl Write,
    model: &TwoStageProgram,
    solution: &TwoStageSolution,
    second_stages: &[(usize, LpSolution)],
) -> io::Result<()> {
    let stages = model.stages(model.means().view()).map_err(io::Error::other)?;
    let fits = |stage: &LinearProgram, vector: &Array1<f64>| {
        vector.len() == stage.columns() && vector.iter().all(|value| value.is_finite())
    };
    let first_stage = [("values", &solution.values), ("improving_ray", &solution.improving_ray)];
    if !(first_stage.iter().flat_map(|(_, vector)| *vector).all(|vector| fits(&stages.first, vector))
        && second_stages.iter().flat_map(|(_, second)| &second.values).all(|vector| fits(&stages.second, vector)))
    {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "the solution must be finite and fit the model"));
    }

    write_solution(writer, model.core().name(), solution.status, solution.objective, solution.bound, |file| {
        file.field("scenarios", model.scenarios().ok())?;
        if let Some((count, seed)) = model.sample() {
            file.field("samples", count)?;
            file.field("seed", seed)?;
        }
        for (field, vector) in first_stage {
            file.named(field, stages.first.column_names(), vector.as_ref())?;
        }
        for (scenario, second) in second_stages {
            file.field(&format!("objective@{scenario}"), second.objective)?;
            file.named(&format!("values@{scenario}"), stages.second.column_names(), second.values.as_ref())?;
        }
        let Some(LpSolution { values, duals, farkas_ray, improving_ray, .. }) = &solution.extensive else {
            return Ok(());
        };
        let vectors =
            [("values", values), ("duals", duals), ("farkas_ray", farkas_ray), ("improving_ray", improving_ray)];
        let present = vectors.into_iter().filter_map(|(field, vector)| Some((field, List(vector.as_ref()?))));
        let extensive: BTreeMap<_, _> = present.collect();
        if extensive.is_empty() { Ok(()) } else { file.field("extensive", extensive) }
    })
}
