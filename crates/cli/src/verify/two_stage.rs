//! The claims about a two-stage program, which are those about its extensive form.

use cutplane::formats::{SavedExtensive, SavedSecondStage, SavedSolution};
use cutplane::ndarray::Array1;
use cutplane::verify::audit_lp;
use cutplane::{LinearProgram, LpSolution, SolveError, Status, TwoStageProgram};

use super::found::{Audit, Axis, Found};

/// What could not be checked, if the file lacks the solution of the extensive form.
pub(super) fn note(saved: &SavedSolution) -> Option<&'static str> {
    (saved.extensive.is_none() && claims_anything(saved)).then_some(
        "without the field extensive, only the first stage's own rows and bounds could be checked; solve leaves it out \
         once its time is up and for very many scenarios, and older releases always did",
    )
}

fn claims_anything(saved: &SavedSolution) -> bool {
    saved.status.is_verdict() || saved.objective.is_some() || saved.bound.is_some()
}

pub(super) fn audit_of(
    model: &TwoStageProgram,
    saved: SavedSolution,
    mismatches: &mut Found,
) -> Result<Audit<'static>, SolveError> {
    let (first, count, mut flaws) = (model.first_stage()?, model.scenarios()?, Found::default());
    if saved.scenarios != Some(count) {
        mismatches.add(None, &format!("the field scenarios is not this model's {count}"), None);
    }
    if note(&saved).is_some() {
        flaws.add(None, "the file holds no proof of its status, objective and bound", None);
    }
    let [_, columns] = Axis::of(&first);
    let values = columns.arrange("values", saved.values, mismatches);
    let ray = columns.arrange("improving_ray", saved.improving_ray, mismatches);

    let mut parts = Vec::new();
    for (scenario, SavedSecondStage { objective, values: own, .. }) in saved.second_stages {
        match &values {
            Some(values) if scenario < count => {
                let second = model.second_stage(scenario, values.view())?;
                let own = Axis::of(&second)[1].arrange(&format!("values@{scenario}"), own, mismatches);
                parts.push((second, point(objective, own)));
            }
            _ => flaws.add(None, &format!("there is no scenario {scenario}, or no first stage before it"), None),
        }
    }
    match saved.extensive {
        Some(extensive) if fits(model, &first, count, &extensive) => {
            let mut whole = LpSolution::new(saved.status);
            (whole.objective, whole.bound) = (saved.objective, saved.bound);
            (whole.values, whole.duals) = (extensive.values.map(Array1::from), extensive.duals.map(Array1::from));
            whole.farkas_ray = extensive.farkas_ray.map(Array1::from);
            whole.improving_ray = extensive.improving_ray.map(Array1::from);
            for (field, own, longer) in
                [("values", values, &whole.values), ("improving_ray", ray, &whole.improving_ray)]
            {
                let start = longer.as_ref().map(|longer| longer.iter().take(first.columns()).copied().collect());
                if own != start {
                    flaws.add(None, &format!("the field {field} is not the first stage of that in extensive"), None);
                }
            }
            let form = model.extensive_form()?;
            if whole.status == Status::Unbounded && whole.objective.is_none() {
                whole.objective = cost(&form, &whole.values);
            }
            parts.push((form, whole));
        }
        Some(_) => mismatches.add(None, "the field extensive does not match the model's size", None),
        None => {
            let solution = point(cost(&first, &values), values);
            parts.push((first, solution));
        }
    }
    Ok(Box::new(move |tolerance| {
        parts.iter().rev().fold(flaws.clone(), |found, (model, solution)| {
            found.with(audit_lp(model, solution, None, tolerance), Axis::of(model))
        })
    }))
}

/// The objective at `values`, if they fit.
fn cost(model: &LinearProgram, values: &Option<Array1<f64>>) -> Option<f64> {
    let values = values.as_ref().filter(|values| values.len() == model.columns())?;
    Some(model.costs().dot(values) + model.constant())
}

/// A solution that claims only that its `values` are feasible and give its `objective`.
fn point(objective: Option<f64>, values: Option<Array1<f64>>) -> LpSolution {
    let mut solution = LpSolution::new(Status::Stalled);
    (solution.objective, solution.values) = (objective, values);
    solution
}

/// Whether any vector has the length that `count` scenarios need. Then the extensive form is no larger than the file
/// warrants, and can be built.
fn fits(model: &TwoStageProgram, first: &LinearProgram, count: usize, extensive: &SavedExtensive) -> bool {
    let length = |own: usize, of_core: usize| count.saturating_mul(of_core - own).saturating_add(own);
    let rows = length(first.rows(), model.core().rows());
    let columns = length(first.columns(), model.core().columns());
    let vectors = [(&extensive.values, columns), (&extensive.duals, rows), (&extensive.farkas_ray, rows)];
    vectors.into_iter().any(|(vector, length)| vector.as_ref().is_some_and(|vector| vector.len() == length))
}
