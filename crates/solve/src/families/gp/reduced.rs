//! The program that a method sees: without its vanishing terms, and in units that make a chosen point the origin.
//!
//! It has the same infimum and the same dual solutions, and attains that infimum if it is feasible.

use std::ops::Range;

use cutplane_core::{GeometricProgram, ModelError, Monomial};
use ndarray::Array1;

use super::recession::Recession;

pub(super) struct Reduced {
    /// If no term of the objective lasts, it minimises a constant.
    pub model: GeometricProgram,
    /// The logarithms of the units of its variables, and of its objective.
    pub origin: Array1<f64>,
    pub log_unit: f64,
    /// The original term of each of its terms; `None` for that constant.
    sources: Vec<Option<usize>>,
    original_terms: usize,
}

impl Reduced {
    /// With all its terms, around `origin` if there is one.
    pub fn of_all(model: &GeometricProgram, origin: Option<Array1<f64>>) -> Result<Self, ModelError> {
        let Some(origin) = origin else {
            let (origin, sources) = (Array1::zeros(model.variables()), (0..model.terms()).map(Some).collect());
            return Ok(Self { model: model.clone(), origin, log_unit: 0.0, sources, original_terms: model.terms() });
        };
        Self::of(model, &Recession::none(model), origin)
    }

    pub fn of(model: &GeometricProgram, recession: &Recession, origin: Array1<f64>) -> Result<Self, ModelError> {
        let (one, mut sources) = (Monomial::constant(1.0), Vec::new());
        if recession.empties_objective(model) {
            sources.push(None);
        }
        let mut lasting = |terms: Range<usize>| -> Vec<Monomial> {
            let terms = terms.filter(|&term| !recession.vanishes[term]).inspect(|&term| sources.push(Some(term)));
            terms
                .map(|term| Monomial::from_logarithm(log_term(model, term, &origin), model.exponents().column(term)))
                .collect()
        };
        let mut objective = lasting(model.objective_terms());
        objective.extend(objective.is_empty().then(|| one.clone()));
        let log_unit = objective.iter().map(Monomial::log_coefficient).fold(f64::NEG_INFINITY, f64::max);
        let objective = objective.into_iter().map(|term| term / Monomial::from_logarithm(log_unit, []));
        let mut builder = GeometricProgram::minimize(model.variables(), objective);
        for k in 0..model.constraints() {
            let terms = lasting(model.constraint_terms(k));
            builder = match terms.first() {
                None => builder,
                Some(term) if model.is_equality(k) => builder.equal(term.clone(), one.clone()),
                Some(_) => builder.at_most(terms, one.clone()),
            };
        }
        Ok(Self { model: builder.build()?, origin, log_unit, sources, original_terms: model.terms() })
    }

    /// `weights` on the original terms; a vanishing one has none.
    pub fn original_weights(&self, weights: &Array1<f64>) -> Array1<f64> {
        let mut original = Array1::zeros(self.original_terms);
        for (source, weight) in self.sources.iter().zip(weights) {
            source.iter().for_each(|&term| original[term] = *weight);
        }
        original
    }
}

/// `aᵢ·y + bᵢ`.
pub(super) fn log_term(model: &GeometricProgram, term: usize, point: &Array1<f64>) -> f64 {
    let powers = model.exponents().column(term).map(|(variable, exponent)| exponent * point[variable]);
    powers.sum::<f64>() + model.log_coefficients()[term]
}
