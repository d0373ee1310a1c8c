//! The dual function of any [`Relaxed`] model.

use cutplane_core::{Blocks, Cut, Normal, Oracle, OracleError, Query, Reply, Tag};
use cutplane_linalg::vector::dot;
use serde::{Deserialize, Serialize};

use super::{BlockResponse, Relaxed, RelaxedFrame, RowPrices};
use crate::Farm;

/// Blocks are spread in at most this many chunks.
const MOST_CHUNKS: usize = 64;
/// A ray surely improves if its reduced cost is this share of its terms.
const SURE_SHARE: f64 = 1e-9;

/// A block has no point at all, so neither has the model.
#[derive(Debug, thiserror::Error)]
#[error("block {0} has no point")]
pub struct BlockWithoutPoints(usize);

/// The blocks of a model, as work for a [`Farm`].
pub struct RelaxedBlocks<'a, R>(pub &'a R);

/// A response with its cost `c·x` and its activities `A·x`.
#[derive(Serialize, Deserialize)]
pub struct Costed {
    response: BlockResponse,
    cost: f64,
    activities: Vec<(usize, f64)>,
}

impl<R: Relaxed> RelaxedBlocks<'_, R> {
    /// `sums` is zero before and after.
    fn costed(&self, block: usize, response: BlockResponse, sums: &mut [f64]) -> Costed {
        let (mut cost, mut rows) = (0.0, Vec::new());
        for (variable, value) in response.entries() {
            let add = |row: usize, coefficient: f64| {
                if sums[row] == 0.0 {
                    rows.push(row);
                }
                sums[row] += coefficient * value;
            };
            cost += value * self.0.column(block, variable, add);
        }
        rows.sort_unstable();
        let activities = rows.into_iter().map(|row| (row, std::mem::take(&mut sums[row])));
        Costed { response, cost, activities: activities.filter(|(_, sum)| *sum != 0.0).collect() }
    }
}

impl<R: Relaxed> Blocks for RelaxedBlocks<'_, R> {
    type Chunk = std::ops::Range<usize>;
    type Request = RowPrices;
    type Answer = Vec<Vec<Costed>>;

    fn chunks(&self) -> usize {
        self.0.blocks().min(MOST_CHUNKS)
    }

    fn load(&self, index: usize) -> Result<Self::Chunk, OracleError> {
        let first = |chunk: usize| chunk * self.0.blocks() / self.chunks();
        Ok(first(index)..first(index + 1))
    }

    fn evaluate(&self, chunk: &mut Self::Chunk, prices: &RowPrices) -> Result<Self::Answer, OracleError> {
        let mut sums = vec![0.0; prices.multipliers.len()];
        let answer = |block| {
            let responses = self.0.respond(block, prices).map_err(|error| format!("block {block}: {error}"))?;
            Ok(responses.into_iter().map(|response| self.costed(block, response, &mut sums)).collect())
        };
        chunk.clone().map(answer).collect()
    }
}

/// The oracle of a [`RelaxedFrame`]'s problem. Each cut's tag is its block and its [`BlockResponse`].
pub struct LagrangianDual<'m, R: Relaxed> {
    /// Evaluates the blocks.
    pub farm: Farm<RelaxedBlocks<'m, R>>,
    /// Says what the queries mean.
    pub frame: RelaxedFrame,
    /// The relative gap at which the run ends.
    pub tolerance: f64,
}

impl Costed {
    /// The terms of `multipliers·A·x`.
    fn earnings<'a>(&'a self, multipliers: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.activities.iter().map(|&(row, activity)| activity * multipliers[row])
    }

    fn normal(&self, factor: f64) -> Normal {
        Normal::Sparse(self.activities.iter().map(|&(row, activity)| (row, factor * activity)).collect())
    }

    /// A point's term of the Lagrangian at `multipliers`, `c·x − u·A·x`, and its slope in the frame's variables.
    fn support(&self, frame: &RelaxedFrame, multipliers: &[f64]) -> (f64, Normal) {
        let cost = frame.cost_weight * self.cost;
        if !frame.is_folded {
            return (cost - self.earnings(multipliers).sum::<f64>(), self.normal(-frame.unit));
        }
        let mut slacks: Vec<f64> = frame.rows.iter().map(|row| row.rhs()).collect();
        self.activities.iter().for_each(|&(row, activity)| slacks[row] -= activity);
        (cost + dot(&slacks, multipliers), Normal::Dense(slacks.iter().map(|slack| frame.unit * slack).collect()))
    }

    /// A ray's constraint, `(c − Aᵀu)·ray ≥ 0` when minimising, and whether `multipliers` surely break it.
    fn wall(&self, frame: &RelaxedFrame, multipliers: &[f64]) -> (Cut, bool) {
        let (sign, cost) = (frame.sense.sign(), frame.cost_weight * self.cost);
        let slack = |multipliers| sign * (cost - self.earnings(multipliers).sum::<f64>());
        let terms = cost.abs() + self.earnings(multipliers).map(f64::abs).sum::<f64>();
        let cut = Cut::feasibility(self.normal(sign * frame.unit), slack(&frame.centre));
        (cut, slack(multipliers) < -SURE_SHARE * terms)
    }
}

impl<R: Relaxed> Oracle for LagrangianDual<'_, R> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let (frame, sign) = (&self.frame, self.frame.sense.sign());
        let prices = RowPrices {
            multipliers: frame.multipliers(query.point.view()),
            cost_weight: frame.cost_weight,
            accuracy: query.accuracy,
            tolerance: self.tolerance,
        };
        let (mut supports, mut walls, mut total, mut is_outside) = (Vec::new(), Vec::new(), 0.0, false);
        for (block, responses) in self.farm.evaluate(&prices)?.into_iter().flatten().enumerate() {
            if responses.is_empty() {
                return Err(BlockWithoutPoints(block).into());
            }
            let mut best = f64::INFINITY;
            for costed in responses {
                let tag = Tag::encode(&(block, &costed.response))?;
                if costed.response.is_ray() {
                    let (wall, is_broken) = costed.wall(frame, &prices.multipliers);
                    walls.push(wall.tagged(tag));
                    is_outside |= is_broken;
                } else {
                    let (value, slope) = costed.support(frame, &prices.multipliers);
                    supports.push(Cut::optimality(block, value, slope).tagged(tag));
                    let rounding = crate::rounding_of(costed.earnings(&prices.multipliers));
                    best = best.min(sign * value - costed.response.gap - rounding);
                }
            }
            total += sign * best;
        }
        Ok(match (is_outside, total.is_finite() || walls.is_empty()) {
            (true, _) => Reply::cuts(walls.into_iter().chain(supports)),
            (false, true) => Reply::cuts(supports.into_iter().chain(walls)).with_value(total),
            // A block gave only a ray, and one that hardly improves.
            (false, false) => Reply::cuts(walls),
        })
    }
}
