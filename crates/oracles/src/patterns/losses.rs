//! What it costs a 0/1 knapsack to leave out or to take each item, from one table forwards and one backwards.

use super::knapsack::Item;

/// The most cells of a table.
const MOST_CELLS: u64 = 1 << 20;

/// How much of the best profit is lost without each item, and with it. There is no answer if an item has several
/// copies or the capacity is large.
pub fn losses(items: &[Item], capacity: u64) -> Option<Vec<[f64; 2]>> {
    let is_useful = |item: &Item| item.profit > 0.0 && item.copies > 0 && item.weight <= capacity;
    let useful = Vec::from_iter(items.iter().filter(|item| is_useful(item)));
    if items.iter().any(|item| item.copies > 1) || (capacity + 1).saturating_mul(useful.len() as u64 + 1) > MOST_CELLS {
        return None;
    }
    let (top, empty) = (capacity as usize, vec![0.0; capacity as usize + 1]);
    let with = |table: &[f64], item: &Item| -> Vec<f64> {
        let taken = |room: usize| room.checked_sub(item.weight as usize).map_or(0.0, |left| table[left] + item.profit);
        (0..=top).map(|room| table[room].max(taken(room))).collect()
    };
    // The best profit in each room of the useful items from each one on, the last table first.
    let mut later = vec![empty.clone()];
    useful.iter().rev().for_each(|item| later.push(with(&later[later.len() - 1], item)));
    let (all, mut earlier) = (later.pop()?, empty);
    let loss = |item: &Item| {
        let room = capacity.checked_sub(item.weight).filter(|_| item.copies > 0).map(|room| room as usize);
        let Some(rest) = later.pop_if(|_| is_useful(item)) else {
            return [0.0, room.map_or(f64::INFINITY, |room| all[top] - item.profit - all[room])];
        };
        let others = |room: usize| (0..=room).map(|part| earlier[part] + rest[room - part]).fold(0.0, f64::max);
        let profits = [others(top), room.map_or(f64::NEG_INFINITY, |room| item.profit + others(room))];
        earlier = with(&earlier, item);
        profits.map(|profit| all[top] - profit)
    };
    Some(items.iter().map(loss).collect())
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn losses_are_those_of_enumeration() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..200 {
            let item =
                |_| Item { profit: random.random_range(-3..9).into(), weight: random.random_range(0..9), copies: 1 };
            let (items, capacity) = (Vec::from_iter((0..7).map(item)), random.random_range(0..25));
            let best = |allows: &dyn Fn(usize) -> bool| {
                let taken =
                    |set: usize| items.iter().enumerate().filter(move |(k, _)| set >> k & 1 == 1).map(|it| it.1);
                let sets =
                    (0..1 << 7).filter(|&set| allows(set) && taken(set).map(|it| it.weight).sum::<u64>() <= capacity);
                sets.map(|set| taken(set).map(|it| it.profit).sum()).fold(f64::NEG_INFINITY, f64::max)
            };
            let expected = (0..7).map(|k| [0, 1].map(|side| best(&|_| true) - best(&|set| set >> k & 1 == side)));
            assert_eq!(losses(&items, capacity).unwrap(), Vec::from_iter(expected));
        }
    }
}
