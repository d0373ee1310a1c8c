//! From patterns with fractional numbers of rolls to a plan that can be cut.

use std::collections::BTreeMap;

use cutplane_core::CuttingStock;

use super::knapsack::{Item, Packing, good_packing};

/// Patterns, each with its number of rolls.
pub(super) type Plan = Vec<(Packing, u64)>;

/// A number of rolls this near a whole one is taken for it.
const NEARLY_WHOLE: f64 = 1e-6;
/// Each try rounds up the patterns whose fraction is at least one of these.
const THRESHOLDS: [f64; 5] = [0.0, 0.1, 0.25, 0.5, 1.0];

/// The best of several plans that give exactly the demand. Every size must fit a roll.
///
/// Each cuts the whole rolls of `patterns`, rounds some of them up, and cuts what is left either first-fit decreasing
/// or, given `prices`, by knapsacks.
pub(super) fn rounded(model: &CuttingStock, patterns: &[(Packing, f64)], prices: Option<&[f64]>) -> Plan {
    let empty = Draft { model, left: model.demands().to_vec(), rolls: BTreeMap::new() };
    let mut floor = empty.clone();
    patterns.iter().for_each(|(packing, rolls)| floor.cut(packing, (rolls + NEARLY_WHOLE) as u64));
    let mut fractions: Vec<_> =
        patterns.iter().map(|(packing, rolls)| (packing, (rolls + NEARLY_WHOLE).fract())).collect();
    fractions.sort_by(|a, b| b.1.total_cmp(&a.1));
    let least = (patterns.iter().map(|(_, rolls)| rolls).sum::<f64>() * (1.0 - NEARLY_WHOLE)).ceil() as u64;

    let mut best = empty.finished(None);
    for threshold in THRESHOLDS {
        let mut draft = floor.clone();
        fractions
            .iter()
            .take_while(|(_, fraction)| *fraction >= threshold)
            .for_each(|(packing, _)| draft.cut(packing, 1));
        for prices in std::iter::once(None).chain(prices.map(Some)) {
            if best.total() > least {
                best = std::cmp::min_by_key(best, draft.clone().finished(prices), Draft::total);
            }
        }
    }
    best.rolls.into_iter().collect()
}

#[derive(Clone)]
struct Draft<'a> {
    model: &'a CuttingStock,
    /// The demand that is not yet met.
    left: Vec<u64>,
    rolls: BTreeMap<Packing, u64>,
}

impl Draft<'_> {
    fn total(&self) -> u64 {
        self.rolls.values().sum()
    }

    /// Cuts up to `most` rolls by `packing`, as long as all its pieces are wanted.
    fn cut(&mut self, packing: &Packing, most: u64) {
        let rolls = packing.iter().fold(most, |rolls, &(size, count)| rolls.min(self.left[size] / count));
        if rolls > 0 {
            packing.iter().for_each(|&(size, count)| self.left[size] -= rolls * count);
            *self.rolls.entry(packing.clone()).or_default() += rolls;
        }
    }

    /// Meets the rest of the demand. Each pattern holds the largest size that is left.
    fn finished(mut self, prices: Option<&[f64]>) -> Self {
        while let Some(largest) = self.left.iter().position(|&left| left > 0) {
            let packing = prices.map_or_else(|| self.first_fit(), |prices| self.dearest_with(largest, prices));
            self.cut(&packing, u64::MAX);
        }
        self
    }

    fn first_fit(&self) -> Packing {
        let mut room = self.model.capacity();
        let take = |(index, (&size, &left)): (usize, (&u64, &u64))| {
            let count = left.min(room / size);
            room -= count * size;
            (count > 0).then_some((index, count))
        };
        self.model.sizes().iter().zip(&self.left).enumerate().filter_map(take).collect()
    }

    fn dearest_with(&self, largest: usize, prices: &[f64]) -> Packing {
        /// A piece is worth its price and its share of a roll, to this power: large pieces go first, since small
        /// ones fill gaps later.
        const EMPHASIS: f64 = 1.02;
        let (sizes, capacity) = (self.model.sizes(), self.model.capacity());
        let item = |index: usize| Item {
            profit: (prices[index].max(0.0) + sizes[index] as f64 / capacity as f64).powf(EMPHASIS),
            weight: sizes[index],
            copies: self.left[index],
        };
        good_packing(&(0..sizes.len()).map(item).collect::<Vec<_>>(), capacity, largest)
    }
}
