//! Cutting stock with the demands relaxed: one bounded knapsack, as in Gilmore and Gomory's column generation.

use cutplane_core::{CuttingPattern, CuttingStock, OracleError};
use ndarray::Array1;

use super::knapsack::{Item, Packing, best_packings};
use super::rounding::{Plan, rounded};
use crate::{BlockResponse, Relaxed, RelaxedRow, RowPrices};

/// A pattern's worth is found to this share of the tolerance. With a huge capacity, exactness can take for ever.
const MARGIN_SHARE: f64 = 0.05;
/// The best prices are about this share of the mean price away from the guess.
const UNIT_SHARE: f64 = 0.1;

/// The demands relaxed: `L(u) = d·u + K·min(0, 1 − the best pattern's worth)`, where some plan takes under `K` rolls.
///
/// There is one block. Its variables are the pieces of each size, and then the rolls.
pub struct RollKnapsack<'a> {
    model: &'a CuttingStock,
    /// `K`.
    stock: f64,
}

impl<'a> RollKnapsack<'a> {
    /// The relaxation of `model`, unless one of its sizes exceeds the capacity.
    pub fn new(model: &'a CuttingStock) -> Option<Self> {
        model.sizes().iter().all(|&size| size <= model.capacity()).then(|| {
            let rolls: u64 = rounded(model, &[], None).iter().map(|(_, rolls)| rolls).sum();
            Self { model, stock: rolls as f64 + 1.0 }
        })
    }

    /// Scales `prices`, at which the Lagrangian is `bound`, so that no pattern is worth more than a roll.
    ///
    /// Returns what the demand is then worth: Farley's bound, which is no lower.
    pub fn make_feasible(&self, prices: &mut Array1<f64>, bound: f64) -> f64 {
        let total: f64 = prices.iter().zip(self.model.demands()).map(|(price, &demand)| price * demand as f64).sum();
        let worth = 1.0 + (total - bound).max(0.0) / self.stock;
        *prices /= worth;
        total / worth
    }

    /// The patterns of a `mix` of its responses, by falling number of rolls; and a plan of whole rolls made from them.
    pub fn patterns<'r>(
        &self,
        mix: impl Iterator<Item = (&'r BlockResponse, f64)>,
        prices: Option<&[f64]>,
    ) -> (Vec<CuttingPattern<f64>>, Vec<CuttingPattern<u64>>) {
        let packing = |response: &BlockResponse| -> Packing {
            let pieces = response.entries().filter(|(variable, _)| *variable < self.model.sizes().len());
            pieces.map(|(size, pieces)| (size, (pieces / self.stock).round() as u64)).collect()
        };
        let mut used: Vec<_> = mix.map(|(response, weight)| (packing(response), weight * self.stock)).collect();
        used.retain(|(packing, _)| !packing.is_empty());
        used.sort_by(|a, b| b.1.total_cmp(&a.1));
        let plan: Plan = rounded(self.model, &used, prices);
        (self.by_size(used), self.by_size(plan))
    }

    fn by_size<R>(&self, patterns: Vec<(Packing, R)>) -> Vec<CuttingPattern<R>> {
        let pieces = |packing: Packing| packing.into_iter().map(|(i, count)| (self.model.sizes()[i], count)).collect();
        patterns.into_iter().map(|(packing, rolls)| CuttingPattern::new(pieces(packing), rolls)).collect()
    }
}

impl Relaxed for RollKnapsack<'_> {
    fn is_surely_feasible(&self) -> bool {
        true
    }

    fn rows(&self) -> Vec<RelaxedRow> {
        self.model.demands().iter().map(|&demand| RelaxedRow::AtLeast(demand as f64)).collect()
    }

    fn blocks(&self) -> usize {
        1
    }

    fn column(&self, _: usize, variable: usize, mut entry: impl FnMut(usize, f64)) -> f64 {
        if variable == self.model.sizes().len() {
            return 1.0;
        }
        entry(variable, 1.0);
        0.0
    }

    fn respond(&self, _: usize, prices: &RowPrices) -> Result<Vec<BlockResponse>, OracleError> {
        let orders = self.model.sizes().iter().zip(self.model.demands()).zip(&prices.multipliers);
        let items: Vec<_> = orders.map(|((&weight, &copies), &profit)| Item { profit, weight, copies }).collect();
        let on_every_roll = |packing: Packing| {
            let counts = packing.into_iter().chain([(items.len(), 1)]);
            BlockResponse::sparse_point(counts.map(|(variable, count)| (variable, self.stock * count as f64)))
        };
        let margin = (prices.accuracy / self.stock).max(MARGIN_SHARE * prices.tolerance);
        let (packings, shortfall) = best_packings(&items, self.model.capacity(), margin, items.len());
        let responses = packings.into_iter().map(on_every_roll).chain([BlockResponse::point([])]);
        Ok(responses.map(|response| response.within(self.stock * shortfall)).collect())
    }

    /// Each size's share of a roll: the prices of a plan without waste.
    fn guess(&self, _: &dyn Fn() -> bool) -> (Vec<f64>, f64) {
        let shares: Vec<_> =
            self.model.sizes().iter().map(|&size| size as f64 / self.model.capacity() as f64).collect();
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        (shares, UNIT_SHARE * mean)
    }
}
