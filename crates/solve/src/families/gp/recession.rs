//! Which terms can be driven to zero while no other grows.
//!
//! By Tucker's theorem each term either falls along some such direction, or has a positive weight in some `δ ≥ 0` with
//! `A·δ = 0`, and never both. The LP `max Σ vᵢ` with `A·(v + w) = 0`, `0 ≤ v ≤ 1` and `w ≥ 0` sorts all terms at once:
//! `vᵢ` is zero on the first kind and one on the second, and its duals are the direction.

use cutplane_core::{GeometricProgram, LinearProgram, ModelError, SparseMatrix, Status};
use cutplane_verify::check_gp_ray;
use ndarray::Array1;

use super::balance::{free_terms, solve_weighted};
use super::is_limit;
use crate::run::Supervisor;
use crate::{SolveError, solve_lp};

/// Entries of the direction below these shares of the largest are tried as zeros, in turn.
const NOISE_SHARES: [f64; 3] = [0.0, 1e-13, 1e-9];

pub(super) struct Recession {
    /// A checked direction along which no term grows; zero if none falls.
    pub ray: Array1<f64>,
    /// Whether each term tends to zero along it.
    pub vanishes: Vec<bool>,
}

impl Recession {
    /// The inner error is the limit that was reached first. If the LP fails in another way, no term is set aside.
    pub fn of(model: &GeometricProgram, supervisor: &mut Supervisor<'_>) -> Result<Result<Self, Status>, SolveError> {
        let solution = solve_lp(&linear_program(model)?, &supervisor.side_options())?;
        supervisor.spent = supervisor.spent + solution.work;
        if is_limit(solution.status) {
            return Ok(Err(solution.status));
        }
        let found = solution.values.zip(solution.duals).and_then(|(values, duals)| {
            let vanishes: Vec<bool> = values.iter().take(model.terms()).map(|&v| v < 0.5).collect();
            vanishes.contains(&true).then(|| {
                supervisor.spent.factorizations += 1;
                Self::polished(model, &vanishes, duals)
            })?
        });
        Ok(Ok(found.unwrap_or_else(|| Self::none(model))))
    }

    /// As if no term could vanish.
    pub fn none(model: &GeometricProgram) -> Self {
        Self { ray: Array1::zeros(model.variables()), vanishes: vec![false; model.terms()] }
    }

    /// Projects `rough` onto the directions that leave every lasting term exactly as it is.
    fn polished(model: &GeometricProgram, vanishes: &[bool], rough: Array1<f64>) -> Option<Self> {
        let scales: Vec<f64> = vanishes.iter().map(|&vanishes| f64::from(!vanishes)).collect();
        let mut rough = rough.to_vec();
        let rates: Vec<f64> = (0..model.terms()).map(|i| scales[i] * model.exponents().column_dot(i, &rough)).collect();
        let (_, error) = solve_weighted(model, &scales, &vec![0.0; model.variables()], &rates)?;
        rough.iter_mut().zip(error).for_each(|(entry, error)| *entry -= error);
        let largest = rough.iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        NOISE_SHARES.into_iter().find_map(|share| {
            let ray: Array1<f64> =
                rough.iter().map(|&d| if d.abs() > share * largest { d / largest } else { 0.0 }).collect();
            (check_gp_ray(model, ray.view()).ok()? == vanishes).then(|| Self { ray, vanishes: vanishes.to_vec() })
        })
    }

    /// Whether the whole objective tends to zero.
    pub fn empties_objective(&self, model: &GeometricProgram) -> bool {
        model.objective_terms().all(|term| self.vanishes[term])
    }
}

/// The columns are `v`, then `w`. An equality's `w` is free, so its `v` always reaches one.
fn linear_program(model: &GeometricProgram) -> Result<LinearProgram, ModelError> {
    let (variables, terms) = (model.variables(), model.terms());
    let matrix = SparseMatrix::from_columns(variables, (0..2 * terms).map(|j| model.exponents().column(j % terms)))?;
    let lower_w = free_terms(model).into_iter().map(|is_free| if is_free { f64::NEG_INFINITY } else { 0.0 });
    let lower: Vec<f64> = std::iter::repeat_n(0.0, terms).chain(lower_w).collect();
    let halves = |v: f64, w: f64| [vec![v; terms], vec![w; terms]].concat();
    LinearProgram::new(matrix, halves(-1.0, 0.0), vec![0.0; variables], vec![0.0; variables])?
        .with_column_bounds(lower, halves(1.0, f64::INFINITY))
}
