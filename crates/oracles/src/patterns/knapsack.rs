//! The bounded knapsack problem, solved exactly for any capacity.

use super::search::{Bundle, Effort, Search, extent};
use super::table::Choices;

/// The first table has this many columns. One that guides the search badly gives way to one this many times finer.
const FIRST_COLUMNS: usize = 1 << 11;
const REFINEMENT: usize = 8;
/// The finest table has this many cells.
const MOST_CELLS: usize = 1 << 24;
/// An exact table of choices alone is made instead if it has at most this many columns and cells.
const MOST_CHOICE_COLUMNS: u64 = 1 << 20;
const MOST_CHOICES: u64 = 1 << 27;
/// A search for a packing that is merely good has a table of this many columns, unless there is one already, and
/// takes this many branches for each bundle.
const ROUGH_COLUMNS: usize = 1 << 7;
const ROUGH_BRANCHES: usize = 8;

/// What a knapsack may hold.
#[derive(Debug, Clone, Copy)]
pub struct Item {
    /// What a copy gains.
    pub profit: f64,
    /// The room that it takes.
    pub weight: u64,
    /// The most copies that may be taken.
    pub copies: u64,
}

/// `(item, copies)`, in ascending order.
pub type Packing = Vec<(usize, u64)>;

/// The best packing, then up to `others` good ones, each built around another item; and how much more profit than the
/// first a packing could have, which is at most `margin` or rounding.
pub fn best_packings(items: &[Item], capacity: u64, margin: f64, others: usize) -> (Vec<Packing>, f64) {
    let bundles = bundles(items, capacity);
    let (packer, best, shortfall) = Packer::solve(&bundles, capacity, margin);
    let best = merged(&bundles, &best, None);
    let can_lead = |&(index, item): &(usize, &Item)| {
        item.copies > 0 && item.weight <= capacity && best.binary_search(&(index, item.copies)).is_err()
    };
    let promise = |(index, item): (usize, &Item)| (item.profit + packer.bound(capacity - item.weight), index);
    let mut leaders: Vec<_> = items.iter().enumerate().filter(can_lead).map(promise).collect();
    leaders.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut packings = vec![best];
    for (_, item) in leaders {
        if packings.len() > others {
            break;
        }
        let packing = packer.around(&bundles, item, capacity - items[item].weight);
        if !packings.contains(&packing) {
            packings.push(packing);
        }
    }
    (packings, shortfall)
}

/// A good packing with a copy of `item`, which must fit, from a short search.
pub(super) fn good_packing(items: &[Item], capacity: u64, item: usize) -> Packing {
    let room = capacity - items[item].weight;
    let bundles = bundles(items, room);
    Packer::Search(Search::new(&bundles, room, ROUGH_COLUMNS)).around(&bundles, item, room)
}

/// What solving a knapsack leaves behind, with which smaller rooms are packed quickly.
enum Packer<'a> {
    Choices(Choices),
    Search(Search<'a>),
}

impl<'a> Packer<'a> {
    /// With it come the best packing and its shortfall.
    fn solve(bundles: &'a [Bundle], capacity: u64, margin: f64) -> (Self, Vec<usize>, f64) {
        let (divisor, span) = extent(bundles, capacity);
        let exact = span / divisor + 1;
        let has_table = (FIRST_COLUMNS as u64..=MOST_CHOICE_COLUMNS).contains(&exact)
            && exact * bundles.len() as u64 <= MOST_CHOICES;
        let finest = (MOST_CELLS / (bundles.len() + 1)).max(1);
        let mut columns = FIRST_COLUMNS.min(finest);
        loop {
            // A search is tried first only while it costs a small share of the exact table.
            if has_table && exact <= (REFINEMENT * columns) as u64 {
                let choices = Choices::new(bundles, divisor, exact as usize);
                let best = choices.best(capacity, None);
                return (Self::Choices(choices), best, 0.0);
            }
            let search = Search::new(bundles, capacity, columns);
            let branches = if columns == finest { usize::MAX } else { columns * (bundles.len() + 1) / REFINEMENT };
            let found = search.best(capacity, None, Effort { margin, branches });
            match found.shortfall {
                Some(shortfall) => return (Self::Search(search), found.bundles, shortfall),
                None => columns = finest.min(REFINEMENT * columns),
            }
        }
    }

    fn bound(&self, room: u64) -> f64 {
        match self {
            Self::Choices(choices) => choices.profit(room),
            Self::Search(search) => search.bound(0, room),
        }
    }

    /// A copy of `item`, and a good packing of the `room` that it leaves.
    fn around(&self, bundles: &[Bundle], item: usize, room: u64) -> Packing {
        let single = bundles.iter().position(|bundle| bundle.item == item && bundle.copies == 1);
        let effort = Effort { margin: 0.0, branches: ROUGH_BRANCHES * bundles.len() };
        let chosen = match self {
            Self::Choices(choices) => choices.best(room, single),
            Self::Search(search) => search.best(room, single, effort).bundles,
        };
        merged(bundles, &chosen, Some(item))
    }
}

/// Bundles of 1, 2, 4, … copies of each item worth taking, which sum to any count that fits; most profit a weight first.
fn bundles(items: &[Item], capacity: u64) -> Vec<Bundle> {
    let mut bundles = Vec::new();
    for (item, &Item { profit, weight, copies }) in items.iter().enumerate().filter(|(_, item)| item.profit > 0.0) {
        let (mut left, mut size) = (copies.min(capacity.checked_div(weight).unwrap_or(copies)), 1);
        while left > 0 {
            let copies = left.min(size);
            bundles.push(Bundle { item, copies, profit: profit * copies as f64, weight: weight * copies });
            (left, size) = (left - copies, 2 * size);
        }
    }
    bundles.sort_by(|a, b| b.rate().total_cmp(&a.rate()));
    bundles
}

/// The `chosen` bundles, and a copy of `extra`.
fn merged(bundles: &[Bundle], chosen: &[usize], extra: Option<usize>) -> Packing {
    let counts = chosen.iter().map(|&k| (bundles[k].item, bundles[k].copies));
    let mut packing: Packing = counts.chain(extra.map(|item| (item, 1))).collect();
    packing.sort_unstable();
    packing.dedup_by(|later, earlier| {
        earlier.1 += if later.0 == earlier.0 { later.1 } else { 0 };
        later.0 == earlier.0
    });
    packing
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    fn by_enumeration(items: &[Item], room: u64) -> f64 {
        let Some((first, rest)) = items.split_first() else { return 0.0 };
        let counts = (0..=first.copies).filter(|count| count * first.weight <= room);
        counts.map(|n| n as f64 * first.profit + by_enumeration(rest, room - n * first.weight)).fold(0.0, f64::max)
    }

    #[test]
    fn packings_fit_and_the_first_is_best_for_small_and_huge_capacities() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for trial in 0..600 {
            let (scale, noise) = ([30, 5000, 1 << 24, 1 << 40][trial % 4], [1.0, 1e-3, 1e-12][trial % 3]);
            let item = |_| {
                let weight = random.random_range(0..scale);
                let profit = weight as f64 / scale as f64 + noise * random.random_range(-1.0..1.0);
                Item { profit, weight, copies: random.random_range(0..4) }
            };
            let items: Vec<Item> = (0..9).map(item).collect();
            let capacity = random.random_range(0..4 * scale);
            let margin = [0.0, 0.0, 0.0, 0.0, 0.01][trial % 5];
            let (packings, shortfall) = best_packings(&items, capacity, margin, 5);
            for packing in &packings {
                assert!(packing.iter().all(|&(item, copies)| copies <= items[item].copies));
                assert!(packing.iter().map(|&(item, copies)| copies * items[item].weight).sum::<u64>() <= capacity);
            }
            let profit: f64 = packings[0].iter().map(|&(item, copies)| copies as f64 * items[item].profit).sum();
            assert!(profit + shortfall > by_enumeration(&items, capacity) - 1e-12, "trial {trial}");
            assert!(shortfall <= margin + 1e-11, "trial {trial}");
        }
    }
}
