//! Generalised assignment with the jobs' rows relaxed: a 0/1 knapsack for each agent.

use cutplane_core::{Assignment, OracleError, Spread};

use super::knapsack::{Item, Packing, best_packings};
use crate::{BlockResponse, Relaxed, RelaxedRow, RowPrices};

/// The opening ascent takes this many steps, which shrink by this factor in all.
const ASCENT_STEPS: usize = 300;
const ASCENT_DECAY: f64 = 1e-3;
/// The best multipliers are about this share of a job's regret away from where it ends.
const UNIT_SHARE: f64 = 0.3;
/// An agent offers this many patterns beside its best.
const FURTHER_PATTERNS: usize = 5;

/// The rows that give each job to one agent, relaxed. An agent is a block, and its variables are the jobs.
pub struct JobKnapsacks<'a>(pub &'a Assignment);

impl JobKnapsacks<'_> {
    /// The agents that can take `job`, each with its cost when a unit of its capacity has the price `tolls[agent]`.
    fn offers(&self, job: usize, tolls: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let (costs, weights) = (self.0.costs(), self.0.weights());
        let able = (0..self.0.agents()).filter(move |&agent| weights[(agent, job)] <= self.0.capacities()[agent]);
        able.map(move |agent| (agent, costs[(agent, job)] + tolls[agent] * weights[(agent, job)] as f64))
    }

    fn cheapest(&self, job: usize, tolls: &[f64]) -> Option<(usize, f64)> {
        self.offers(job, tolls).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// How much more the next agent charges than the cheapest, for a typical job; or else a typical cost.
    fn typical_regret(&self, tolls: &[f64]) -> f64 {
        let regret = |job| {
            let least = self.cheapest(job, tolls)?.1;
            self.offers(job, tolls).map(|(_, cost)| cost - least).filter(|more| *more > 0.0).min_by(f64::total_cmp)
        };
        let cost = || Spread::typical_of(self.0.costs().iter().map(|cost| cost.abs()));
        Spread::typical_of((0..self.0.jobs()).filter_map(regret)).or_else(cost).unwrap_or(1.0)
    }
}

impl Relaxed for JobKnapsacks<'_> {
    fn rows(&self) -> Vec<RelaxedRow> {
        vec![RelaxedRow::Exactly(1.0); self.0.jobs()]
    }

    fn blocks(&self) -> usize {
        self.0.agents()
    }

    fn column(&self, agent: usize, job: usize, mut entry: impl FnMut(usize, f64)) -> f64 {
        entry(job, 1.0);
        self.0.costs()[(agent, job)]
    }

    fn respond(&self, agent: usize, prices: &RowPrices) -> Result<Vec<BlockResponse>, OracleError> {
        let (costs, weights) = (self.0.costs(), self.0.weights());
        let item = |(job, price): (usize, &f64)| Item {
            profit: price - prices.cost_weight * costs[(agent, job)],
            weight: weights[(agent, job)],
            copies: 1,
        };
        let items: Vec<Item> = prices.multipliers.iter().enumerate().map(item).collect();
        let margin = prices.accuracy / self.0.agents() as f64;
        let (packings, shortfall) = best_packings(&items, self.0.capacities()[agent], margin, FURTHER_PATTERNS);
        let response = |jobs: Packing| BlockResponse::sparse_point(jobs.into_iter().map(|(job, _)| (job, 1.0)));
        // An agent may always stay idle, which puts a ceiling on its term at any prices.
        Ok(packings.into_iter().chain([Vec::new()]).map(|jobs| response(jobs).within(shortfall)).collect())
    }

    /// The duals of the plain linear relaxation, `uⱼ = minᵢ (cᵢⱼ + tollᵢ·wᵢⱼ)`, after an ascent on the tolls.
    fn guess(&self, should_stop: &dyn Fn() -> bool) -> (Vec<f64>, f64) {
        let (model, mut tolls) = (self.0, vec![0.0; self.0.agents()]);
        let mean_weight = model.weights().mapv(|weight| weight as f64).mean().unwrap_or(1.0).max(1.0);
        let mut step = self.typical_regret(&tolls) * model.agents() as f64 / mean_weight;
        let mut best = (f64::NEG_INFINITY, tolls.clone());
        for _ in (0..ASCENT_STEPS).take_while(|_| !should_stop()) {
            let mut overloads: Vec<f64> = model.capacities().iter().map(|&capacity| -(capacity as f64)).collect();
            let mut value = cutplane_linalg::vector::dot(&overloads, &tolls);
            for (job, (agent, cost)) in (0..model.jobs()).filter_map(|job| Some((job, self.cheapest(job, &tolls)?))) {
                overloads[agent] += model.weights()[(agent, job)] as f64;
                value += cost;
            }
            if value > best.0 {
                best = (value, tolls.clone());
            }
            let largest = cutplane_linalg::vector::max_abs(&overloads).max(1.0);
            tolls.iter_mut().zip(overloads).for_each(|(toll, over)| *toll = (*toll + step * over / largest).max(0.0));
            step *= ASCENT_DECAY.powf(1.0 / ASCENT_STEPS as f64);
        }
        let prices = (0..model.jobs()).map(|job| self.cheapest(job, &best.1).map_or(0.0, |(_, cost)| cost));
        (prices.collect(), UNIT_SHARE * self.typical_regret(&best.1))
    }
}
