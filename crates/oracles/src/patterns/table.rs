//! Bellman's recursion with only its choices kept, for a capacity too large for a table of profits to stay in cache.

use super::search::Bundle;

pub(super) struct Choices {
    /// The weights, in units of `divisor`.
    weights: Vec<usize>,
    divisor: u64,
    /// The best profit for each capacity.
    profits: Vec<f64>,
    /// For each bundle and each capacity, whether the best packing of the bundles up to it takes it.
    is_taken: Vec<bool>,
}

impl Choices {
    /// For the capacities below `columns·divisor`, which each bundle must fit. `divisor` divides every weight.
    pub fn new(bundles: &[Bundle], divisor: u64, columns: usize) -> Self {
        let weights: Vec<usize> = bundles.iter().map(|bundle| (bundle.weight / divisor) as usize).collect();
        let mut is_taken = vec![false; bundles.len() * columns];
        let (mut old, mut new) = (vec![0.0; columns], vec![0.0; columns]);
        for ((bundle, &weight), row) in bundles.iter().zip(&weights).zip(is_taken.chunks_exact_mut(columns)) {
            new[..weight].copy_from_slice(&old[..weight]);
            let cells = new[weight..].iter_mut().zip(&mut row[weight..]);
            for ((best, is_taken), (&without, &before)) in cells.zip(old[weight..].iter().zip(&old)) {
                let with = before + bundle.profit;
                *is_taken = with > without;
                *best = if with > without { with } else { without };
            }
            std::mem::swap(&mut old, &mut new);
        }
        Self { weights, divisor, profits: old, is_taken }
    }

    fn column(&self, room: u64) -> usize {
        (room / self.divisor).min(self.profits.len() as u64 - 1) as usize
    }

    /// The best profit within `room`.
    pub fn profit(&self, room: u64) -> f64 {
        self.profits[self.column(room)]
    }

    /// The bundles of the best packing within `room`; or of a good one, if that would take the bundle `barred`.
    pub fn best(&self, room: u64, barred: Option<usize>) -> Vec<usize> {
        let (mut column, mut chosen) = (self.column(room), Vec::new());
        for (bundle, weight) in self.weights.iter().enumerate().rev() {
            if self.is_taken[bundle * self.profits.len() + column] && Some(bundle) != barred {
                chosen.push(bundle);
                column -= weight;
            }
        }
        chosen
    }
}
