//! A sum of norms in many components, each with a cut of its own.

use std::ops::Range;

use cutplane_core::{Cut, Oracle, OracleError, Query, Reply};
use rayon::prelude::*;

use super::{NormSum, Term, norm};

/// There are at most this many components for each variable, and this many more. More would save few calls, and
/// enlarge the master.
const COMPONENTS_PER_VARIABLE: usize = 4;
const FURTHER_COMPONENTS: usize = 32;
/// A norm is split if it would fill this many components, and has this many rows.
const LEAST_PARTS: usize = 4;
const LEAST_ROWS: usize = 8;
/// Norms with these `p` are never split: they are so smooth that one cut a call does better.
const ROUND: Range<f64> = 1.15..4.0;
/// A thread is given at least this many rows.
const ROWS_PER_TASK: usize = 2048;

/// Some rows of a term, which are evaluated together.
#[derive(Debug, Clone)]
struct Piece<'a> {
    term: &'a Term,
    rows: Range<usize>,
    /// The variable that stands for the term's norm, if the term needs one to be split.
    level: Option<usize>,
}

/// The oracle of a [`NormSum`].
#[derive(Debug)]
pub struct NormOracle<'a> {
    sum: &'a NormSum,
    components: Vec<Vec<Piece<'a>>>,
    long_terms: Vec<&'a Term>,
}

impl<'a> NormOracle<'a> {
    /// Deals the rows, in order, to components of about equal size.
    pub(super) fn new(sum: &'a NormSum) -> Self {
        let most = COMPONENTS_PER_VARIABLE * sum.dimension() + FURTHER_COMPONENTS;
        let size = sum.rows.len().div_ceil(most).max(1);
        let (mut components, mut long_terms, mut filled) = (Vec::<Vec<_>>::new(), Vec::new(), size);
        for term in &sum.terms {
            let is_long =
                term.p > 1.0 && !ROUND.contains(&term.p) && term.rows.len() >= LEAST_ROWS.max(LEAST_PARTS * size);
            let level = is_long.then(|| sum.dimension() + long_terms.len());
            long_terms.extend(is_long.then_some(term));
            let length = if is_long || term.p == 1.0 { size } else { term.rows.len().max(1) };
            for first in term.rows.clone().step_by(length) {
                let rows = first..term.rows.end.min(first + length);
                if filled >= size {
                    components.push(Vec::new());
                    filled = 0;
                }
                filled += rows.len();
                components.last_mut().into_iter().for_each(|last| last.push(Piece { term, rows: rows.clone(), level }));
            }
        }
        Self { sum, components, long_terms }
    }

    pub(super) fn components(&self) -> usize {
        self.components.len()
    }

    /// The terms that have a variable of their own, in the order of those variables.
    pub(super) fn long_terms(&self) -> impl Iterator<Item = &'a Term> {
        self.long_terms.iter().copied()
    }

    /// The value and a subgradient of a component.
    fn evaluate(&self, pieces: &[Piece<'_>], point: &[f64]) -> (f64, Vec<f64>) {
        let (mut value, mut slope, mut duals) = (0.0, vec![0.0; point.len()], Vec::new());
        for Piece { term, rows, level } in pieces {
            let (rows, weight) = (&self.sum.rows[rows.clone()], self.sum.known.sense().sign() * term.weight);
            duals.clear();
            duals.extend(rows.iter().map(|row| row.residual(point)));
            match *level {
                None => value += weight * norm::support(&mut duals, term.p),
                Some(level) => duals.iter_mut().for_each(|residual| {
                    let (by_residual, by_level) = norm::share(*residual, point[level], term.p);
                    value += weight * (by_residual * *residual + by_level * point[level]);
                    slope[level] += weight * by_level;
                    *residual = by_residual;
                }),
            }
            for (row, dual) in rows.iter().zip(&duals) {
                row.normal.iter().for_each(|&(variable, entry)| slope[variable] += weight * dual * entry);
            }
        }
        (value, slope)
    }
}

impl Oracle for NormOracle<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let point = query.point.to_vec();
        let per_task = (ROWS_PER_TASK * self.components.len()).div_ceil(self.sum.rows.len().max(1));
        let supports = self.components.par_iter().with_min_len(per_task).map(|pieces| self.evaluate(pieces, &point));
        let supports: Vec<_> = supports.collect();
        let total = supports.iter().map(|(value, _)| value).sum();
        let cuts = supports.into_iter().enumerate().map(|(k, (value, slope))| Cut::optimality(k, value, slope));
        Ok(Reply::cuts(cuts).with_value(total))
    }
}
