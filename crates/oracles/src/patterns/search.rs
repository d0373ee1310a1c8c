//! Branch and bound for a 0/1 knapsack, guided by Bellman's table `fₖ(c) = max(fₖ₊₁(c), fₖ₊₁(c − wₖ) + pₖ)`.
//!
//! The table counts weights in whole grains, rounded down, so it bounds the profit from above whatever the capacity.
//! If the grain divides every weight, the table is exact and the first descent is the best.

/// Profits that differ by this share of the best are equal up to rounding.
const ROUNDING: f64 = 1e-13;

/// Some copies of an item, which are taken together or not at all.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bundle {
    pub item: usize,
    pub copies: u64,
    pub profit: f64,
    pub weight: u64,
}

impl Bundle {
    /// The profit for each unit of weight.
    pub fn rate(&self) -> f64 {
        self.profit / self.weight as f64
    }
}

pub(super) struct Search<'a> {
    /// By falling rate.
    bundles: &'a [Bundle],
    grain: u64,
    columns: usize,
    /// Row `k` bounds the profit of the bundles from `k` on, for each number of grains.
    table: Vec<f64>,
    /// The weight and the profit of the bundles before each. Empty if the table is exact.
    totals: Vec<(f64, f64)>,
}

/// What a search may leave undone.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// A gain of at most this is not pursued.
    pub margin: f64,
    /// The search ends after this many branches, once it has a packing.
    pub branches: usize,
}

pub(super) struct Found {
    pub bundles: Vec<usize>,
    /// How much more profit a packing could have; `None` if the search was cut short.
    pub shortfall: Option<f64>,
}

/// The bundles before `next` are decided, and `taken` of them are in the packing.
#[derive(Clone, Copy)]
struct Node {
    next: usize,
    taken: usize,
    takes_last: bool,
    room: u64,
    profit: f64,
    bound: f64,
}

impl<'a> Search<'a> {
    /// For rooms up to `capacity`, which every bundle must fit, with a table of about `most_columns` at most.
    pub fn new(bundles: &'a [Bundle], capacity: u64, most_columns: usize) -> Self {
        let (divisor, span) = extent(bundles, capacity);
        let grain = divisor * (span / divisor).div_ceil(most_columns as u64).max(1);
        let columns = (span / grain) as usize + 1;
        let mut table = vec![0.0; (bundles.len() + 1) * columns];
        for (k, bundle) in bundles.iter().enumerate().rev() {
            let (row, below) = table[k * columns..(k + 2) * columns].split_at_mut(columns);
            let weight = (bundle.weight / grain) as usize;
            row[..weight].copy_from_slice(&below[..weight]);
            for (best, (&without, &rest)) in row[weight..].iter_mut().zip(below[weight..].iter().zip(&*below)) {
                *best = if rest + bundle.profit > without { rest + bundle.profit } else { without };
            }
        }
        let mut totals = Vec::new();
        if grain != divisor {
            totals.push((0.0, 0.0));
            for (k, bundle) in bundles.iter().enumerate() {
                totals.push((totals[k].0 + bundle.weight as f64, totals[k].1 + bundle.profit));
            }
        }
        Self { bundles, grain, columns, table, totals }
    }

    /// The most that the bundles from `first` on can earn in `room`: by the table, and by Dantzig's fractional fill.
    pub fn bound(&self, first: usize, room: u64) -> f64 {
        let tabled = self.table[first * self.columns + (room / self.grain).min(self.columns as u64 - 1) as usize];
        let Some(&(weight, profit)) = self.totals.get(first) else { return tabled };
        let end = weight + room as f64;
        let split = first + self.totals[first + 1..].partition_point(|total| total.0 <= end);
        let rate = self.bundles.get(split).map_or(0.0, Bundle::rate);
        tabled.min(self.totals[split].1 - profit + (end - self.totals[split].0) * rate)
    }

    /// The best packing of `room` without the bundle `barred`, as far as `effort` goes.
    pub fn best(&self, room: u64, barred: Option<usize>, effort: Effort) -> Found {
        let mut open =
            vec![Node { next: 0, taken: 0, takes_last: false, room, profit: 0.0, bound: self.bound(0, room) }];
        let margin = effort.margin.max(ROUNDING * open[0].bound);
        let (mut path, mut bundles, mut best, mut ceiling) = (Vec::new(), Vec::new(), f64::NEG_INFINITY, 0.0);
        let mut branches = 0;
        while let Some(node) = open.pop() {
            if node.bound <= best + margin {
                ceiling = node.bound.max(ceiling);
                continue;
            }
            branches += 1;
            if branches > effort.branches && best.is_finite() {
                return Found { bundles, shortfall: None };
            }
            path.truncate(node.taken - usize::from(node.takes_last));
            path.extend(node.takes_last.then(|| node.next - 1));
            let fits = |&k: &usize| self.bundles[k].weight <= node.room && Some(k) != barred;
            let Some(k) = (node.next..self.bundles.len()).find(fits) else {
                if node.profit > best {
                    best = node.profit;
                    bundles.clone_from(&path);
                }
                continue;
            };
            let child = |takes_last: bool| {
                let (weight, gain) =
                    if takes_last { (self.bundles[k].weight, self.bundles[k].profit) } else { (0, 0.0) };
                let (room, profit, taken) =
                    (node.room - weight, node.profit + gain, path.len() + usize::from(takes_last));
                Node { next: k + 1, taken, takes_last, room, profit, bound: profit + self.bound(k + 1, room) }
            };
            let (with, without) = (child(true), child(false));
            open.extend(if without.bound > with.bound * (1.0 + ROUNDING) { [with, without] } else { [without, with] });
        }
        Found { bundles, shortfall: Some((ceiling - best).max(0.0)) }
    }
}

/// The greatest common divisor of the weights, and the most weight that a packing can have.
pub(super) fn extent(bundles: &[Bundle], capacity: u64) -> (u64, u64) {
    let divisor = bundles.iter().fold(0, |divisor, bundle| gcd(divisor, bundle.weight)).max(1);
    (divisor, capacity.min(bundles.iter().fold(0, |sum, bundle| bundle.weight.saturating_add(sum))))
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
