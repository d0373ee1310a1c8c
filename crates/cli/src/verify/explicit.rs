//! The claims about linear programs, geometric programs and matrix inequalities.

use cutplane::formats::SavedSolution;
use cutplane::verify::{audit_gp, audit_lmi, audit_lp};
use cutplane::{GeometricProgram, GpSolution, LinearProgram, Lmi, LmiSolution, LpSolution, Status};

use super::found::{Audit, Axis, Found, numbered};

/// The share by which a geometric program's figure may differ from the exponential of its logarithm, for each unit of
/// that logarithm.
const RESTATED: f64 = 1e-9;

pub(super) fn linear<'a>(model: &'a LinearProgram, saved: SavedSolution, mismatches: &mut Found) -> Audit<'a> {
    let mut flaws = Found::default();
    if saved.values.is_some() && saved.activities.is_none() {
        flaws.add(None, "the activities are missing", None);
    }
    if saved.status == Status::Optimal && saved.duals.is_some() && saved.reduced_costs.is_none() {
        flaws.add(None, "the reduced costs are missing", None);
    }
    let ([rows, columns], mut solution) = (Axis::of(model), LpSolution::new(saved.status));
    (solution.objective, solution.bound) = (saved.objective, saved.bound);
    solution.values = columns.arrange("values", saved.values, mismatches);
    solution.duals = rows.arrange("duals", saved.duals, mismatches);
    solution.reduced_costs = columns.arrange("reduced_costs", saved.reduced_costs, mismatches);
    solution.farkas_ray = rows.arrange("farkas_ray", saved.farkas_ray, mismatches);
    solution.improving_ray = columns.arrange("improving_ray", saved.improving_ray, mismatches);
    let activities = rows.arrange("activities", saved.activities, mismatches);
    Box::new(move |tolerance| {
        flaws.clone().with(audit_lp(model, &solution, activities.as_ref(), tolerance), [rows, columns])
    })
}

pub(super) fn geometric<'a>(model: &'a GeometricProgram, saved: SavedSolution, mismatches: &mut Found) -> Audit<'a> {
    let constraints = Axis::named("constraint", model.constraint_names(), model.constraints());
    let variables = Axis::named("variable", model.variable_names(), model.variables());
    let (mut solution, mut flaws) = (GpSolution::new(saved.status), Found::default());
    (solution.log_objective, solution.log_bound) = (saved.log_objective, saved.log_bound);
    solution.log_values = variables.arrange("log_values", saved.log_values, mismatches);
    solution.ray = variables.arrange("ray", saved.log_ray, mismatches);
    solution.sensitivities = constraints.arrange("sensitivities", saved.sensitivities, mismatches);
    solution.term_weights = saved.term_weights;

    let figures = [("objective", saved.objective, saved.log_objective), ("bound", saved.bound, saved.log_bound)];
    for (field, stated, logarithm) in figures {
        let restates = |logarithm| is_exponential(stated.unwrap_or(f64::INFINITY), logarithm);
        if !logarithm.map_or(stated.is_none(), restates) {
            flaws.add(None, &format!("the {field} is not the exponential of log_{field}"), None);
        }
    }
    match (variables.arrange("values", saved.values, mismatches), &solution.log_values) {
        (Some(values), Some(logarithms)) => {
            for index in (0..model.variables()).filter(|&index| !is_exponential(values[index], logarithms[index])) {
                let name = variables.name(index);
                flaws.add(Some((variables.noun, &name)), "its value is not the exponential of its logarithm", None);
            }
        }
        (None, None) => {}
        _ => flaws.add(None, "one of values and log_values is missing", None),
    }
    Box::new(move |tolerance| flaws.clone().with(audit_gp(model, &solution, tolerance), [constraints, variables]))
}

fn is_exponential(value: f64, logarithm: f64) -> bool {
    let doubt = RESTATED * logarithm.abs().max(1.0);
    ((logarithm - doubt).exp()..=(logarithm + doubt).exp()).contains(&value)
}

pub(super) fn lmi(model: &Lmi, saved: SavedSolution) -> Audit<'_> {
    let mut solution = LmiSolution::new(saved.status, "");
    (solution.objective, solution.bound) = (saved.objective, saved.bound);
    (solution.point, solution.dual, solution.ray) = (saved.point, saved.dual, saved.ray);
    numbered(["block", "variable"], move |tolerance| audit_lmi(model, &solution, tolerance))
}
