//! What a solution file claims about a model of each kind.

use cutplane::formats::{Model, SavedSolution};
use cutplane::verify::{Place, Rejection, audit_gp, audit_lmi, audit_lp};
use cutplane::{GeometricProgram, GpSolution, LinearProgram, Lmi, LmiSolution, LpSolution, Status};

use super::matching::Axis;
use super::report::Found;

/// The share by which a geometric program's figure may differ from the exponential of its logarithm, for each unit of
/// that logarithm.
const RESTATED: f64 = 1e-9;

/// A model whose solutions can be checked.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Linear(&'a LinearProgram),
    Geometric(&'a GeometricProgram),
    Lmi(&'a Lmi),
}

/// The check of a solution at a given tolerance.
type Audit<'a> = Box<dyn Fn(f64) -> Result<(), Rejection> + 'a>;

/// A solution whose vectors fit its model.
pub(super) struct Claims<'a> {
    subject: Subject<'a>,
    audit: Audit<'a>,
    /// What is wrong at any tolerance.
    flaws: Found,
}

impl Claims<'_> {
    pub fn audit(&self, tolerance: f64) -> Found {
        let (mut found, [rows, columns]) = (self.flaws.clone(), self.subject.axes());
        let Err(rejection) = (self.audit)(tolerance) else { return found };
        for violation in &rejection.worst {
            let place = match violation.place {
                Place::Row(index) => Some((rows.noun, rows.name(index))),
                Place::Column(index) => Some((columns.noun, columns.name(index))),
                _ => None,
            };
            let place = place.as_ref().map(|(noun, name)| (*noun, name.as_str()));
            found.add(place, violation.condition, Some(violation.relative_error));
        }
        found.count += rejection.count - rejection.worst.len();
        found
    }
}

impl<'a> Subject<'a> {
    pub fn of(model: &'a Model) -> Option<Self> {
        match model {
            Model::Linear(model) => Some(Self::Linear(model)),
            Model::Geometric(model) => Some(Self::Geometric(model)),
            Model::Lmi(model) => Some(Self::Lmi(model)),
            _ => None,
        }
    }

    /// What a violation's row and its column are.
    fn axes(self) -> [Axis<'a>; 2] {
        let axes = match self {
            Self::Linear(model) => [
                ("row", Some(model.row_names()), model.rows()),
                ("column", Some(model.column_names()), model.columns()),
            ],
            Self::Geometric(model) => [
                ("constraint", Some(model.constraint_names()), model.constraints()),
                ("variable", Some(model.variable_names()), model.variables()),
            ],
            Self::Lmi(model) => [("block", None, model.blocks().len()), ("variable", None, model.variables())],
        };
        axes.map(|(noun, names, count)| Axis { noun, names, count })
    }

    /// What helps to understand the findings.
    pub fn notes(self, saved: &SavedSolution) -> Vec<String> {
        let Self::Linear(model) = self else { return Vec::new() };
        let is_renamed = !model.name().is_empty() && !saved.model.is_empty() && model.name() != saved.model;
        let renamed =
            is_renamed.then(|| format!("the solution is for {:?}, and this is {:?}", saved.model, model.name()));
        let is_unproven = (saved.bound.is_some() && saved.duals.is_none())
            || (saved.status == Status::Infeasible && saved.farkas_ray.is_none());
        let integer = (is_unproven && !model.integer_columns().is_empty())
            .then(|| "what --blocks finds with integer marks rests on its searches, which no file can show".to_owned());
        renamed.into_iter().chain(integer).collect()
    }

    /// The claims of `saved`, or how its fields and names differ from this model's.
    pub fn claims(self, saved: SavedSolution) -> Result<Claims<'a>, Found> {
        let (mut mismatches, mut flaws) = (self.foreign_fields(&saved), Found::default());
        let audit = match self {
            Self::Linear(model) => linear(model, saved, &mut mismatches, &mut flaws),
            Self::Geometric(model) => geometric(model, saved, &mut mismatches, &mut flaws),
            Self::Lmi(model) => lmi(model, saved),
        };
        if mismatches.count == 0 { Ok(Claims { subject: self, audit, flaws }) } else { Err(mismatches) }
    }

    fn foreign_fields(self, saved: &SavedSolution) -> Found {
        let [linear, geometric, lmi] =
            [matches!(self, Self::Linear(_)), matches!(self, Self::Geometric(_)), matches!(self, Self::Lmi(_))];
        let fields = [
            ("values", saved.values.is_some(), linear || geometric),
            ("reduced_costs", saved.reduced_costs.is_some(), linear),
            ("activities", saved.activities.is_some(), linear),
            ("duals", saved.duals.is_some(), linear),
            ("farkas_ray", saved.farkas_ray.is_some(), linear),
            ("improving_ray", saved.improving_ray.is_some(), linear),
            ("log_objective", saved.log_objective.is_some(), geometric),
            ("log_bound", saved.log_bound.is_some(), geometric),
            ("log_values", saved.log_values.is_some(), geometric),
            ("ray", saved.log_ray.is_some(), geometric),
            ("sensitivities", saved.sensitivities.is_some(), geometric),
            ("term_weights", saved.term_weights.is_some(), geometric),
            ("point", saved.point.is_some(), lmi),
            ("ray", saved.ray.is_some(), lmi),
            ("dual", saved.dual.is_some(), lmi),
        ];
        let mut found = Found::default();
        for (field, ..) in fields.into_iter().filter(|(_, is_given, belongs)| *is_given && !belongs) {
            found.add(None, &format!("the field {field} is for another kind of model"), None);
        }
        found
    }
}

fn linear<'a>(model: &'a LinearProgram, saved: SavedSolution, mismatches: &mut Found, flaws: &mut Found) -> Audit<'a> {
    if saved.values.is_some() && saved.activities.is_none() {
        flaws.add(None, "the activities are missing", None);
    }
    if saved.status == Status::Optimal && saved.duals.is_some() && saved.reduced_costs.is_none() {
        flaws.add(None, "the reduced costs are missing", None);
    }
    let ([rows, columns], mut solution) = (Subject::Linear(model).axes(), LpSolution::new(saved.status));
    (solution.objective, solution.bound) = (saved.objective, saved.bound);
    solution.values = columns.arrange("values", saved.values, mismatches);
    solution.duals = rows.arrange("duals", saved.duals, mismatches);
    solution.reduced_costs = columns.arrange("reduced_costs", saved.reduced_costs, mismatches);
    solution.farkas_ray = rows.arrange("farkas_ray", saved.farkas_ray, mismatches);
    solution.improving_ray = columns.arrange("improving_ray", saved.improving_ray, mismatches);
    let activities = rows.arrange("activities", saved.activities, mismatches);
    Box::new(move |tolerance| audit_lp(model, &solution, activities.as_ref(), tolerance))
}

fn geometric<'a>(
    model: &'a GeometricProgram,
    saved: SavedSolution,
    mismatches: &mut Found,
    flaws: &mut Found,
) -> Audit<'a> {
    let ([constraints, variables], mut solution) = (Subject::Geometric(model).axes(), GpSolution::new(saved.status));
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
            for index in (0..variables.count).filter(|&index| !is_exponential(values[index], logarithms[index])) {
                let name = variables.name(index);
                flaws.add(Some((variables.noun, &name)), "its value is not the exponential of its logarithm", None);
            }
        }
        (None, None) => {}
        _ => flaws.add(None, "one of values and log_values is missing", None),
    }
    Box::new(move |tolerance| audit_gp(model, &solution, tolerance))
}

fn is_exponential(value: f64, logarithm: f64) -> bool {
    let doubt = RESTATED * logarithm.abs().max(1.0);
    ((logarithm - doubt).exp()..=(logarithm + doubt).exp()).contains(&value)
}

fn lmi(model: &Lmi, saved: SavedSolution) -> Audit<'_> {
    let mut solution = LmiSolution::new(saved.status, "");
    (solution.objective, solution.bound) = (saved.objective, saved.bound);
    (solution.point, solution.dual, solution.ray) = (saved.point, saved.dual, saved.ray);
    Box::new(move |tolerance| audit_lmi(model, &solution, tolerance))
}
