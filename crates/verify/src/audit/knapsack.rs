//! The most that a knapsack can be worth, by Nemhauser and Ullmann's lists of undominated packings.

use crate::Rejection;

/// A longer list would take too much memory and time.
const MOST_PACKINGS: usize = 1 << 21;

pub(super) struct Item {
    pub profit: f64,
    pub weight: u64,
    pub copies: u64,
}

/// The greatest profit of `items` within `capacity`, or `floor` if that is more. A high floor saves most of the work.
pub(super) fn greatest_profit(items: impl Iterator<Item = Item>, capacity: u64, floor: f64) -> Result<f64, Rejection> {
    let bundles = bundles(items, capacity);
    // The weight and the profit of all bundles before each.
    let mut sums = vec![(0u128, 0.0)];
    for (index, &(weight, profit)) in bundles.iter().enumerate() {
        sums.push((sums[index].0 + u128::from(weight), sums[index].1 + profit));
    }
    let (mut packings, mut best) = (vec![(0, 0.0)], floor);
    for (index, &bundle) in bundles.iter().enumerate() {
        // Dantzig's bound: the best of the remaining bundles while they fit, and then a part of one.
        packings.retain(|&(weight, profit)| {
            let reach = sums[index].0 + u128::from(capacity - weight);
            let end = sums.partition_point(|sum| sum.0 <= reach) - 1;
            let filled = profit + (sums[end].1 - sums[index].1);
            best = best.max(filled);
            let part = bundles.get(end).map_or(0.0, |next| next.1 * (reach - sums[end].0) as f64 / next.0 as f64);
            filled + part > best
        });
        packings = extended(&packings, bundle, capacity);
        if packings.len() > MOST_PACKINGS {
            return Err(Rejection::whole("a knapsack is too hard to check, so nothing is proven", f64::INFINITY));
        }
    }
    Ok(packings.last().map_or(best, |last| best.max(last.1)))
}

/// The weights and profits of 1, 2, 4, … copies of each item that is worth packing, by falling profit for the weight.
fn bundles(items: impl Iterator<Item = Item>, capacity: u64) -> Vec<(u64, f64)> {
    let mut bundles = Vec::new();
    for Item { profit, weight, copies } in items.filter(|item| item.profit > 0.0) {
        let (mut left, mut count) = (copies.min(capacity.checked_div(weight).unwrap_or(copies)), 1);
        while left > 0 {
            let taken = count.min(left);
            bundles.push((taken * weight, taken as f64 * profit));
            (left, count) = (left - taken, 2 * count);
        }
    }
    bundles.sort_by(|a, b| (b.1 / b.0 as f64).total_cmp(&(a.1 / a.0 as f64)));
    bundles
}

/// The `packings` with and without a `bundle`, in the order of both weight and profit.
fn extended(packings: &[(u64, f64)], bundle: (u64, f64), capacity: u64) -> Vec<(u64, f64)> {
    let with = packings.iter().map(|packing| (packing.0 + bundle.0, packing.1 + bundle.1));
    let mut all: Vec<_> = packings.iter().copied().chain(with.take_while(|packing| packing.0 <= capacity)).collect();
    all.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    all.dedup_by(|heavier, lighter| heavier.1 <= lighter.1);
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_profit_is_that_of_trying_every_packing() {
        let mut state = 1u64;
        let mut draw = |range: u64| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) % range
        };
        for _ in 0..500 {
            let items: Vec<_> = (0..5).map(|_| (draw(30) as f64 - 5.0, draw(12), draw(4))).collect();
            let capacity = draw(40);
            let mut packings = vec![(0, 0.0)];
            for &(profit, weight, copies) in &items {
                let counts = |(load, worth)| (0..=copies).map(move |k| (load + k * weight, worth + k as f64 * profit));
                packings = packings.into_iter().flat_map(counts).filter(|packing| packing.0 <= capacity).collect();
            }
            let found = greatest_profit(
                items.iter().map(|&(profit, weight, copies)| Item { profit, weight, copies }),
                capacity,
                0.0,
            )
            .unwrap();
            assert_eq!(found, packings.iter().map(|packing| packing.1).fold(0.0, f64::max), "{items:?} in {capacity}");
        }
    }
}
