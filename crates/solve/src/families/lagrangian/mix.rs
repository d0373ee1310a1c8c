//! The weighted responses that make a primal point, and how they measure up on the model's own data.

use std::collections::BTreeMap;

use cutplane_core::Outcome;
use cutplane_oracles::{BlockResponse, Relaxed, RelaxedRow};

/// A point with less than this weight in its block is left out.
const NEGLIGIBLE: f64 = 1e-12;

/// Each response with its block and its weight. The weights of a block's points sum to one.
pub(crate) struct Mix(pub Vec<(usize, BlockResponse, f64)>);

pub(super) struct Measure {
    pub cost: f64,
    /// `Σ|cⱼxⱼ|`.
    pub cost_terms: f64,
    /// The largest violation of a row, as a share of its scale.
    pub violation: f64,
}

impl Mix {
    fn of(outcome: &Outcome, keep: impl Fn(&BlockResponse, f64) -> bool) -> Self {
        let parts = outcome.cut_weights.iter().filter_map(|(tag, weight)| {
            let (block, response) = tag.decode::<(usize, BlockResponse)>().ok()?;
            keep(&response, *weight).then_some((block, response, *weight))
        });
        Self(parts.collect())
    }

    /// The point that the weights of `outcome` make, if they give each of the `blocks` one.
    pub(super) fn point(outcome: &Outcome, blocks: usize) -> Option<Self> {
        let (mut mix, mut totals) =
            (Self::of(outcome, |part, weight| part.is_ray() || weight > NEGLIGIBLE), vec![0.0; blocks]);
        for (block, _, weight) in mix.0.iter().filter(|(_, response, _)| !response.is_ray()) {
            totals[*block] += weight;
        }
        for (block, _, weight) in mix.0.iter_mut().filter(|(_, response, _)| !response.is_ray()) {
            *weight /= totals[*block];
        }
        totals.iter().all(|&total| total > 0.0).then_some(mix)
    }

    /// The direction that the weights of its rays make.
    pub(super) fn ray(outcome: &Outcome) -> Self {
        Self::of(outcome, |response, _| response.is_ray())
    }

    /// `(block, variable, value)`. Those of one variable add up.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        self.0.iter().flat_map(|(block, response, weight)| {
            response.entries().map(move |(variable, value)| (*block, variable, weight * value))
        })
    }

    /// As a point; or, if `is_ray`, against right-hand sides of zero and relative to its own terms alone.
    pub(super) fn measure(&self, model: &impl Relaxed, is_ray: bool) -> Measure {
        let mut values = BTreeMap::new();
        self.entries().for_each(|(block, variable, value)| *values.entry((block, variable)).or_insert(0.0) += value);
        let rows = model.rows();
        let (mut sums, mut cost, mut cost_terms) = (vec![(0.0, 0.0, f64::INFINITY); rows.len()], 0.0, 0.0);
        for ((block, variable), value) in values {
            let add = |row: usize, coefficient: f64| {
                let ((sum, terms, least), term): (_, f64) = (sums[row], coefficient * value);
                sums[row] = (sum + term, terms + term.abs(), coefficient.abs().min(least));
            };
            let term = value * model.column(block, variable, add);
            (cost, cost_terms) = (cost + term, cost_terms + term.abs());
        }
        let violation = |(row, (sum, terms, least)): (&RelaxedRow, (f64, f64, f64))| {
            let (rhs, least) =
                if is_ray { (0.0, 0.0) } else { (row.rhs(), if least.is_finite() { least } else { 0.0 }) };
            let excess = row.excess(sum - rhs);
            if excess <= 0.0 { 0.0 } else { excess / terms.max(rhs.abs()).max(least) }
        };
        let violation = rows.iter().zip(sums).map(violation).map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0);
        Measure { cost, cost_terms, violation }
    }
}
