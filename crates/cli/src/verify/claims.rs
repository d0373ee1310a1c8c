//! What a solution file claims about a model of each kind.

use cutplane::Status;
use cutplane::formats::{Format, Model, SavedSolution};
use cutplane::verify::{audit_assignment, audit_cutting, audit_flows, audit_tour};

use super::found::{Audit, Found, numbered};
use super::{explicit, two_stage};
use crate::failure::Failure;

/// The audit of `saved`. It means nothing if any of the file's names and sizes has gone to `mismatches`.
pub(super) fn audit_of<'a>(
    model: &'a Model,
    format: Format,
    saved: SavedSolution,
    mismatches: &mut Found,
) -> Result<Audit<'a>, Failure> {
    Ok(match model {
        Model::Linear(model) => explicit::linear(model, saved, mismatches),
        Model::Multistage(tree) => explicit::linear(tree.extensive_form(), saved, mismatches),
        Model::Geometric(model) => explicit::geometric(model, saved, mismatches),
        Model::Lmi(model) => explicit::lmi(model, saved),
        Model::TwoStage(model) => two_stage::audit_of(model, saved, mismatches)?,
        Model::Network(network) => match saved.flow_solution(network) {
            Some(solution) => numbered(["demand", "link"], move |tolerance| audit_flows(network, &solution, tolerance)),
            None => refuted("the links, or the trips that the routes serve, are not those of this network"),
        },
        Model::Cities(cities) => {
            let solution = saved.tour_solution();
            numbered(["city", "edge"], move |tolerance| audit_tour(cities, &solution, tolerance))
        }
        Model::CuttingStock(model) => match saved.cutting_solution(model) {
            Some(solution) => {
                numbered(["size", "pattern"], move |tolerance| audit_cutting(model, &solution, tolerance))
            }
            None => refuted("the sizes are not those of this model, or the number of rolls is not that of the plan"),
        },
        Model::Assignment(model) => {
            let solution = saved.assignment_solution();
            numbered(["job", "agent"], move |tolerance| audit_assignment(model, &solution, tolerance))
        }
        _ => return Err(Failure::NoChecker(format)),
    })
}

fn refuted(condition: &'static str) -> Audit<'static> {
    Box::new(move |_| {
        let mut found = Found::default();
        found.add(None, condition, None);
        found
    })
}

/// What helps to understand the findings.
pub(super) fn notes(model: &Model, saved: &SavedSolution) -> Vec<String> {
    if saved.flags.integer {
        return vec![super::integer::NOTE.to_owned()];
    }
    let (name, unproven) = match model {
        Model::Linear(model) => {
            let is_unproven = (saved.bound.is_some() && saved.duals.is_none())
                || (saved.status == Status::Infeasible && saved.farkas_ray.is_none());
            let note = "what --blocks finds with integer marks rests on its searches, which no file can show";
            (model.name(), (is_unproven && !model.integer_columns().is_empty()).then_some(note))
        }
        Model::TwoStage(model) => (model.core().name(), two_stage::note(saved)),
        _ => return Vec::new(),
    };
    let is_renamed = !name.is_empty() && !saved.model.is_empty() && name != saved.model;
    let renamed = is_renamed.then(|| format!("the solution is for {:?}, and this is {name:?}", saved.model));
    renamed.into_iter().chain(unproven.map(str::to_owned)).collect()
}

/// The fields of `saved` that no solution of `model` has.
pub(super) fn foreign_fields(model: &Model, saved: &SavedSolution) -> Found {
    let linear = model.linear().is_some();
    let geometric = matches!(model, Model::Geometric(_));
    let lmi = matches!(model, Model::Lmi(_));
    let two_stage = matches!(model, Model::TwoStage(_));
    let lagrangian = matches!(model, Model::Cities(_) | Model::CuttingStock(_) | Model::Assignment(_));
    let fields = [
        ("values", saved.values.is_some(), linear || geometric || two_stage),
        ("reduced_costs", saved.reduced_costs.is_some(), linear),
        ("activities", saved.activities.is_some(), linear),
        ("duals", saved.duals.is_some(), linear),
        ("farkas_ray", saved.farkas_ray.is_some(), linear),
        ("improving_ray", saved.improving_ray.is_some(), linear || two_stage),
        ("log_objective", saved.log_objective.is_some(), geometric),
        ("log_bound", saved.log_bound.is_some(), geometric),
        ("log_values", saved.log_values.is_some(), geometric),
        ("ray", saved.log_ray.is_some(), geometric),
        ("sensitivities", saved.sensitivities.is_some(), geometric),
        ("term_weights", saved.term_weights.is_some(), geometric),
        ("point", saved.point.is_some(), lmi),
        ("ray", saved.ray.is_some(), lmi),
        ("dual", saved.dual.is_some(), lmi),
        ("scenarios", saved.scenarios.is_some(), two_stage),
        ("extensive", saved.extensive.is_some(), two_stage),
        ("link_cost", saved.link_cost.is_some(), matches!(model, Model::Network(_))),
        ("multipliers", saved.multipliers.is_some(), lagrangian),
    ];
    let mut found = Found::default();
    for (field, ..) in fields.into_iter().filter(|(_, is_given, belongs)| *is_given && !belongs) {
        found.add(None, &format!("the field {field} is for another kind of model"), None);
    }
    found
}
