//! Each posynomial as a cut of its own, whole: `Σ exp(aᵢ·y + bᵢ) ≤ 1`, and for the objective `≤ exp(t)`.

use cutplane_core::{Cut, GeometricProgram, ModelError, Normal, OracleError, Outcome, Problem, Query, Reply, Tag};
use ndarray::Array1;

use super::log_sum::LogSum;
use crate::FEW_CONSTRAINTS;

/// A call gives this many constraints for each variable, as the log-barrier method holds.
const CUTS_PER_VARIABLE: usize = 4;

/// A cut's tag is `2k` for posynomial `k`, counted from the objective, and `2k + 1` for the other side of an equality.
#[derive(Debug)]
pub(super) struct WholeCuts<'a> {
    model: &'a GeometricProgram,
    has_begun: bool,
}

impl<'a> WholeCuts<'a> {
    /// The problem's last variable is `t`.
    pub fn new(model: &'a GeometricProgram) -> Result<(Problem, Self), ModelError> {
        let costs = Array1::from_shape_fn(model.variables() + 1, |j| f64::from(j == model.variables()));
        Ok((Problem::new(costs.len()).with_components(0).with_linear(costs, 0.0)?, Self { model, has_begun: false }))
    }

    fn sum(&self, tag: usize) -> (LogSum<'a>, f64) {
        let terms = (tag / 2).checked_sub(1).map_or(self.model.objective_terms(), |k| self.model.constraint_terms(k));
        (LogSum { model: self.model, terms }, if tag.is_multiple_of(2) { 1.0 } else { -1.0 })
    }

    fn cut(&self, tag: usize) -> Cut {
        let (model, (sum, sign)) = (self.model, self.sum(tag));
        let row = |term: usize| {
            let exponents = model.exponents().column(term).map(|(variable, exponent)| (variable, sign * exponent));
            let height = (tag == 0).then_some((model.variables(), -1.0));
            (Normal::Sparse(exponents.chain(height).collect()), sign * model.log_coefficients()[term])
        };
        Cut::log_sum_exp(sum.terms.map(row)).tagged(tag)
    }

    /// If any constraint is violated, those with the highest values. The first call gives the objective and the equalities
    /// too, and all constraints if they are few.
    pub fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let (model, is_first) = (self.model, !std::mem::replace(&mut self.has_begun, true));
        if query.point.len() != model.variables() + 1 || !query.takes_curved {
            return Err(
                "whole posynomials need the method for curved cuts, on the problem that was built with them".into()
            );
        }
        let sides = |k: usize| (2 * k + 2..).take(if model.is_equality(k) { 2 } else { 1 });
        let valued = |tag: usize| {
            let (sum, sign) = self.sum(tag);
            let value =
                sign * sum.evaluate(query.point.view()).0 - if tag == 0 { query.point[model.variables()] } else { 0.0 };
            (if is_first && (tag == 0 || model.is_equality(tag / 2 - 1)) { f64::INFINITY } else { value }, tag)
        };
        let mut values = Vec::from_iter([0].into_iter().chain((0..model.constraints()).flat_map(sides)).map(valued));
        if values.iter().all(|&(value, _)| value <= -query.threshold) {
            return Ok(Reply::cuts([]));
        }
        let count =
            values.iter().filter(|(value, _)| value.is_infinite()).count() + CUTS_PER_VARIABLE * query.point.len();
        if values.len() > count.max(usize::from(is_first) * FEW_CONSTRAINTS * query.point.len()) {
            values.select_nth_unstable_by(count, |one, other| other.0.total_cmp(&one.0));
            values.truncate(count);
        }
        Ok(Reply::cuts(values.into_iter().map(|(_, tag)| self.cut(tag))))
    }

    pub fn note(&self) -> Result<Tag, OracleError> {
        Ok(Tag::encode(&self.has_begun)?)
    }

    pub fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        self.has_begun = note.decode()?;
        Ok(())
    }

    pub fn add_weights(&self, outcome: &Outcome, weights: &mut Array1<f64>) {
        for (tag, of_rows) in &outcome.matrix_weights {
            if let Some((sum, sign)) =
                tag.index().filter(|tag| tag / 2 <= self.model.constraints()).map(|tag| self.sum(tag))
            {
                sum.terms.zip(of_rows).for_each(|(term, weight)| weights[term] += sign * weight);
            }
        }
    }
}
