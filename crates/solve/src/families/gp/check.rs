//! From a method's outcome on the reduced program to what can be vouched for on the original.

use std::ops::Range;

use cutplane_core::{GeometricProgram, GpSolution, Sense, Status};
use cutplane_verify::{check_gp_contradiction, check_gp_point, check_gp_solution, check_gp_weights};
use ndarray::{Array1, s};

use super::balance::balanced;
use super::is_limit;
use super::recession::Recession;
use super::reduced::log_term;

/// Each correction of the weights drops those below the next of these shares of the largest.
const NEGLIGIBLE_IN_BOUND: [f64; 3] = [0.0; 3];
const NEGLIGIBLE_IN_CONTRADICTION: [f64; 7] = [0.0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-6];
/// Where a posynomial has no room for its vanishing terms, they are left at this share of the tolerance.
const REMNANT_SHARE: f64 = 1e-4;

/// A weight of up to this many tolerances may be the method's error alone.
const WEIGHTLESS: f64 = 10.0;

pub(super) struct Checker<'a> {
    pub model: &'a GeometricProgram,
    pub recession: Recession,
    pub tolerance: f64,
    /// A gap this small between the objective and its bound, not their logarithms, is closed.
    pub absolute_tolerance: Option<f64>,
    /// The tolerance for a feasible set without interior, unless the user has named one.
    pub without_interior: Option<f64>,
}

impl Checker<'_> {
    /// What the `point` and `weights` of a run that ended with `status` show: a checked verdict; or else the run's limit
    /// or `Stalled`, with whichever of the point and the bound hold.
    pub fn solution(
        &self,
        status: Status,
        point: Array1<f64>,
        weights: Array1<f64>,
        factorizations: &mut usize,
    ) -> GpSolution {
        let (model, sign, tolerance) = (self.model, self.model.sense().sign(), self.tolerance);
        let mut solution = GpSolution::new(if is_limit(status) { status } else { Status::Stalled });
        let point = self.moved_along_ray(point);
        if let Ok(log_objective) = check_gp_point(model, point.view(), tolerance) {
            (solution.log_objective, solution.log_values) = (Some(sign * log_objective), Some(point));
        }
        // A method that stalls on a barely infeasible program has often all but found the contradiction.
        let is_suspect = status == Status::Infeasible || (status == Status::Stalled && solution.log_values.is_none());
        if is_suspect && let Some(infeasible) = self.contradiction(weights.clone(), factorizations) {
            return infeasible;
        }

        let is_unbounded = self.recession.empties_objective(model);
        let corrections: &[f64] =
            if solution.log_values.is_none() || is_unbounded { &[] } else { &NEGLIGIBLE_IN_BOUND };
        let check = |weights: &Array1<f64>| {
            check_gp_weights(model, weights.view(), tolerance).ok().filter(|_| !is_suspect && !is_unbounded)
        };
        if let Some((weights, bound)) = self.mended(weights, corrections, factorizations, check) {
            let weights = &weights / weights.slice(s![model.objective_terms()]).sum();
            let sensitivity = |k: usize| 0.0 - sign * weights.slice(s![model.constraint_terms(k)]).sum();
            solution.sensitivities = Some((0..model.constraints()).map(sensitivity).collect());
            (solution.log_bound, solution.term_weights) = (Some(sign * bound), Some(weights));
        }

        let mut verdict = solution.clone();
        verdict.status = if is_unbounded { Status::Unbounded } else { Status::Optimal };
        verdict.warnings.extend(self.warning(&verdict));
        verdict.ray = (is_unbounded || !verdict.warnings.is_empty()).then(|| self.recession.ray.clone());
        // Both figures have passed their checks.
        let gap = solution.log_objective.zip(solution.log_bound).map(|(one, other)| (one.exp() - other.exp()).abs());
        let is_near = gap.zip(self.absolute_tolerance).is_some_and(|(gap, allowed)| gap <= allowed && allowed > 0.0);
        if is_near || check_gp_solution(model, &verdict, tolerance).is_ok() {
            return verdict;
        }
        // Where a curved constraint leaves no interior, a violation of ε gains √ε, so doubles cannot hold eight digits.
        let is_flat = verdict.sensitivities.iter().flatten().any(|rate| rate.abs() * tolerance.sqrt() >= 1.0);
        let passes = |&loose: &f64| is_flat && check_gp_solution(model, &verdict, loose).is_ok();
        let Some(loose) = self.without_interior.filter(passes) else { return solution };
        verdict.warnings.push(format!("the feasible set has next to no interior, so the tolerance is {loose:e}"));
        verdict
    }

    /// Whether the optimum in `solution` may only be approached: a term of the objective or of a binding constraint has
    /// next to no weight.
    pub fn may_be_a_limit(&self, solution: &GpSolution) -> bool {
        let (Status::Optimal, Some(point), Some(weights)) =
            (solution.status, &solution.log_values, &solution.term_weights)
        else {
            return false;
        };
        let constraints = (0..self.model.constraints()).map(|k| self.model.constraint_terms(k));
        let binding =
            constraints.filter(|terms| terms.len() > 1 && self.room(terms.clone(), point) <= self.tolerance.sqrt());
        binding.chain([self.model.objective_terms()]).flatten().any(|term| weights[term] <= WEIGHTLESS * self.tolerance)
    }

    fn contradiction(&self, mut weights: Array1<f64>, factorizations: &mut usize) -> Option<GpSolution> {
        weights.slice_mut(s![self.model.objective_terms()]).fill(0.0);
        let check = |weights: &Array1<f64>| check_gp_contradiction(self.model, weights.view(), self.tolerance).ok();
        let (weights, ()) = self.mended(weights, &NEGLIGIBLE_IN_CONTRADICTION, factorizations, check)?;
        let mut solution = GpSolution::new(Status::Infeasible);
        solution.term_weights = Some(&weights / weights.iter().map(|weight| weight.abs()).sum::<f64>());
        Some(solution)
    }

    /// The first of `weights` and their corrections that passes `check`, and what the check gave.
    fn mended<T>(
        &self,
        mut weights: Array1<f64>,
        negligible: &[f64],
        factorizations: &mut usize,
        check: impl Fn(&Array1<f64>) -> Option<T>,
    ) -> Option<(Array1<f64>, T)> {
        let mut shares = negligible.iter();
        loop {
            if let Some(result) = check(&weights) {
                return Some((weights, result));
            }
            let share = shares.next()?;
            *factorizations += 1;
            weights = balanced(self.model, &weights, *share)?;
        }
    }

    /// What the lasting ones of a constraint's `terms` leave of its limit of one.
    fn room(&self, terms: Range<usize>, point: &Array1<f64>) -> f64 {
        1.0 - terms
            .filter(|&term| !self.recession.vanishes[term])
            .map(|term| log_term(self.model, term, point).exp())
            .sum::<f64>()
    }

    /// `point` moved just so far along the ray that the vanishing terms fit into their posynomials.
    fn moved_along_ray(&self, point: Array1<f64>) -> Array1<f64> {
        let (model, Recession { ray, vanishes }, remnant) =
            (self.model, &self.recession, REMNANT_SHARE * self.tolerance);
        let lasting = model.objective_terms().filter(|&term| !vanishes[term]);
        let objective = lasting.map(|term| log_term(self.model, term, &point)).reduce(f64::max);
        let objective = objective.map(|largest| (model.objective_terms(), largest + remnant.ln()));
        let constraints = (0..model.constraints()).map(|k| model.constraint_terms(k));
        let constraints = constraints.map(|terms| (terms.clone(), self.room(terms, &point).max(remnant).ln()));
        let mut distance: f64 = 0.0;
        for (terms, log_room) in constraints.chain(objective) {
            let target = log_room - (terms.len() as f64).ln();
            for term in terms.filter(|&term| vanishes[term]) {
                let rate: f64 =
                    model.exponents().column(term).map(|(variable, exponent)| exponent * ray[variable]).sum();
                distance = distance.max((target - log_term(self.model, term, &point)) / rate);
            }
        }
        point + distance * ray
    }

    /// Says so if the verdict holds only in the limit: a vanishing term lies in the objective or in a binding constraint.
    fn warning(&self, verdict: &GpSolution) -> Option<String> {
        let (model, point) = (self.model, verdict.log_values.as_ref()?);
        let has_vanishing = |mut terms: Range<usize>| terms.any(|term| self.recession.vanishes[term]);
        let binds = |&k: &usize| {
            let multiplier = verdict.sensitivities.as_ref().map_or(0.0, |sensitivities| sensitivities[k].abs());
            has_vanishing(model.constraint_terms(k))
                && self.room(model.constraint_terms(k), point) <= multiplier.max(self.tolerance)
        };
        let binding = (0..model.constraints()).find(binds).map(|k| model.constraint_names().get(k));
        let limit = if model.sense() == Sense::Minimize { "infimum" } else { "supremum" };
        let cause = match (verdict.status, binding) {
            (Status::Unbounded, None) => return None,
            (Status::Unbounded, Some(name)) => {
                return Some(format!(
                    "constraint {name} holds within the tolerance, but perhaps exactly only in the limit"
                ));
            }
            (_, Some(name)) => format!("constraint {name}"),
            (_, None) => has_vanishing(model.objective_terms()).then(|| "the objective".to_owned())?,
        };
        Some(format!("the {limit} is not attained: it is approached as a term of {cause} tends to zero"))
    }
}
