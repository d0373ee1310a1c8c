//! The claims of an integer search: its point is held to the model like any other, and must be whole.

use cutplane::formats::{Format, Model, SavedSolution};
use cutplane::verify::audit_search;
use cutplane::{LinearProgram, Sense, SolveError, Status};

use super::claims;
use super::found::{Audit, Axis, Found, numbered};
use crate::failure::Failure;

pub(super) const NOTE: &str =
    "the bound, and any claim that there is no whole point, rest on a search, which no file can show";

/// The audit of `saved`, whether or not a search found it.
pub(super) fn audit_of<'a>(
    model: &'a Model,
    format: Format,
    mut saved: SavedSolution,
    mismatches: &mut Found,
) -> Result<Audit<'a>, Failure> {
    if !saved.flags.integer {
        return claims::audit_of(model, format, saved, mismatches);
    }
    let (status, figures) = (saved.status, [saved.objective, saved.bound.take()]);
    let marked = |program: LinearProgram, values: Option<Vec<f64>>| -> Audit<'a> {
        let whole =
            program.integer_columns().iter().filter_map(|&column| Some((column, *values.as_ref()?.get(column)?)));
        let whole = Vec::from_iter(whole);
        Box::new(move |tolerance| {
            Found::default()
                .with(audit_search((status, program.sense()), figures, whole.clone(), tolerance), Axis::of(&program))
        })
    };
    let named =
        |program: &LinearProgram| Axis::of(program)[1].arrange("values", saved.values.clone(), &mut Found::default());
    let own = match (model, model.linear(), saved.extensive.as_ref()) {
        (_, Some(program), _) => marked(program.clone(), named(program).map(|values| values.to_vec())),
        (Model::TwoStage(model), _, Some(extensive))
            if extensive.values.as_ref().is_some_and(|it| it.len() >= model.scenarios().unwrap_or(0)) =>
        {
            marked(model.extensive_form().map_err(SolveError::from)?, extensive.values.clone())
        }
        (Model::TwoStage(model), ..) => {
            let first = model.first_stage().map_err(SolveError::from)?;
            let values = named(&first).map(|values| values.to_vec());
            marked(first, values)
        }
        (Model::Assignment(_) | Model::CuttingStock(_), ..) => {
            let mut shares =
                Vec::from_iter(saved.assignment_solution().primal.iter().flatten().map(|pattern| pattern.share));
            if let Model::CuttingStock(model) = model {
                shares.extend(
                    saved
                        .cutting_solution(model)
                        .and_then(|it| it.relaxation.primal)
                        .iter()
                        .flatten()
                        .map(|it| it.rolls),
                );
            }
            numbered(["row", "pattern"], move |tolerance| {
                audit_search((status, Sense::Minimize), figures, shares.iter().copied().enumerate(), tolerance)
            })
        }
        _ => return Err(Failure::NoChecker(format)),
    };
    if saved.objective.is_none() && saved.values.is_none() {
        return Ok(own);
    }
    saved.status = if status == Status::Unbounded { status } else { Status::Stalled };
    let of_point = claims::audit_of(model, format, saved, mismatches)?;
    Ok(Box::new(move |tolerance| of_point(tolerance).and(own(tolerance))))
}
