//! The extended formulation: a posynomial is `Σ uᵢ ≤ 1` with `exp(zᵢ) ≤ uᵢ`, and each exponential is cut by itself.
//!
//! Here `zᵢ = aᵢ·y + bᵢ`, less the variable `t` that stands for the objective if the term is one of its. A few tangents
//! to each of `m` curves do the work of their `kᵐ` combinations.

use std::ops::Range;

use cutplane_core::{
    Cut, GeometricProgram, ModelError, Normal, OracleError, Outcome, Problem, Query, Reply, Tag, WeightRange,
};
use ndarray::Array1;

use super::known::{Known, Row};
use super::log_sum::{LogSum, power};

/// An interior-point method starts a new cut with a slack near √μ, too much for a tangent that lies within μ of an
/// active one. So a cut asked for at the threshold `−θ` is scaled by θ to this power, with θ no less than the floor.
const STEEPENING_POWER: f64 = -0.25;
const THRESHOLD_FLOOR: f64 = 1e-12;

/// A posynomial of several terms.
#[derive(Debug)]
struct Sum {
    terms: Range<usize>,
    /// The variable `u` of its first term; the others follow.
    first_share: usize,
    /// The variable `t`, if it is the objective.
    height: Option<usize>,
}

impl Sum {
    fn share(&self, term: usize) -> usize {
        self.first_share + term - self.terms.start
    }

    /// The tangent where `exp(z) = p`: `p·(1 + z − log p) ≤ u`, as entries and a right-hand side.
    fn tangent(&self, model: &GeometricProgram, term: usize, p: f64) -> (Vec<(usize, f64)>, f64) {
        let slope = model.exponents().column(term).chain(self.height.map(|t| (t, -1.0)));
        let entries = slope.map(|(variable, exponent)| (variable, p * exponent)).chain([(self.share(term), -1.0)]);
        (entries.collect(), p * (p.ln() - 1.0 - model.log_coefficients()[term]))
    }
}

#[derive(Debug)]
pub(super) struct TermCuts<'a> {
    model: &'a GeometricProgram,
    sums: Vec<Sum>,
    dimension: usize,
    tolerance: f64,
    /// The term of each cut and the factor on its exponents. A cut's tag is its index here.
    contacts: Vec<(usize, f64)>,
}

impl<'a> TermCuts<'a> {
    /// Adds to `known` each `Σ uᵢ ≤ 1`, and a first tangent for each term. These bound every `zᵢ` from above, so the
    /// problem has no direction of descent that the model lacks.
    pub fn new(model: &'a GeometricProgram, known: &mut Known, tolerance: f64) -> Result<(Problem, Self), ModelError> {
        let height = (model.objective_terms().len() > 1).then_some(model.variables());
        let first_share = model.variables() + usize::from(height.is_some());
        let constraints = (0..model.constraints()).map(|k| (model.constraint_terms(k), None));
        let posynomials = [(model.objective_terms(), height)].into_iter().chain(constraints);
        let (mut sums, mut dimension) = (Vec::new(), first_share);
        for (terms, height) in posynomials.filter(|(terms, _)| terms.len() > 1) {
            let sum = Sum { terms, first_share: dimension, height };
            let (range, even) = (WeightRange::Nonnegative, 1.0 / sum.terms.len() as f64);
            let entries = sum.terms.clone().map(|term| (sum.share(term), 1.0)).collect();
            known.rows.push(Row { entries, rhs: 1.0, range, term: None });
            for term in sum.terms.clone() {
                let (entries, rhs) = sum.tangent(model, term, even);
                known.rows.push(Row { entries, rhs, range, term: Some((term, even)) });
            }
            dimension += sum.terms.len();
            sums.push(sum);
        }

        let lower: Vec<f64> = (0..dimension).map(|i| if i < first_share { f64::NEG_INFINITY } else { 0.0 }).collect();
        let mut problem = known.problem(model, dimension)?.with_bounds(lower, vec![f64::INFINITY; dimension])?;
        if let Some(t) = height {
            let only_t = |value: f64| Array1::from_shape_fn(dimension, |i| if i == t { value } else { 0.0 });
            let at_origin = LogSum { model, terms: model.objective_terms() }.evaluate(only_t(0.0).view()).0;
            problem = problem.with_linear(only_t(1.0), 0.0)?.with_start(only_t(at_origin))?;
        }
        Ok((problem, Self { model, sums, dimension, tolerance, contacts: Vec::new() }))
    }

    pub fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        if query.point.len() != self.dimension {
            return Err("the query's point does not fit the problem that was built with this oracle".into());
        }
        let (point, weight, mut violated) = (query.point.view(), query.cost_weight, Vec::new());
        for sum in &self.sums {
            let harmless = (-query.threshold).max(self.tolerance / sum.terms.len() as f64);
            for term in sum.terms.clone() {
                let z = power(self.model, term, point) - sum.height.map_or(0.0, |t| point[t])
                    + weight * self.model.log_coefficients()[term];
                // The deepest tangent touches at z/weight; no share exceeds one, so none beyond z = 0 is needed.
                let log_p = if z >= 0.0 { 0.0 } else { z / weight };
                let p = log_p.exp();
                let depth = p * (weight * (1.0 - log_p) + z) - point[sum.share(term)].max(0.0);
                if p > 0.0 && depth > harmless {
                    violated.push((depth, sum, term, p));
                }
            }
        }
        violated.sort_by(|left, right| right.0.total_cmp(&left.0));
        let scale = if query.threshold < 0.0 {
            (-query.threshold).clamp(THRESHOLD_FLOOR, 1.0).powf(STEEPENING_POWER)
        } else {
            1.0
        };
        let cuts = violated.into_iter().take(query.max_cuts.max(1)).map(|(_, sum, term, p)| {
            let (entries, rhs) = sum.tangent(self.model, term, p);
            let entries = entries.into_iter().map(|(variable, entry)| (variable, scale * entry)).collect();
            self.contacts.push((term, scale * p));
            Cut::feasibility(Normal::Sparse(entries), scale * rhs).tagged(self.contacts.len() - 1)
        });
        Ok(Reply::cuts(cuts))
    }

    pub fn note(&self, reply: &Reply) -> Result<Tag, OracleError> {
        Ok(Tag::encode(&&self.contacts[self.contacts.len().saturating_sub(reply.cuts.len())..])?)
    }

    pub fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        let contacts: Vec<(usize, f64)> = note.decode()?;
        if contacts.iter().any(|contact| contact.0 >= self.model.terms()) {
            return Err("it names a term that the program lacks".into());
        }
        self.contacts.extend(contacts);
        Ok(())
    }

    pub fn add_weights(&self, outcome: &Outcome, weights: &mut Array1<f64>) {
        for (tag, weight) in &outcome.cut_weights {
            if let Some(&(term, factor)) = tag.index().and_then(|index| self.contacts.get(index)) {
                weights[term] += factor * weight;
            }
        }
    }
}
