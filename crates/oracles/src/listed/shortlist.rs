//! The parallel scan that keeps the best few of all the columns that a query asks for.

use std::ops::Range;

use cutplane_core::Query;
use cutplane_linalg::{Scanner, positions_below};
use rayon::prelude::*;

use super::ListedColumns;

/// The scores of this many columns stay in the first-level cache.
const BLOCK: usize = 1024;
/// The fewest entries that are worth a thread.
const ENTRIES_PER_THREAD: usize = 60_000;

/// A column and its score. Less is better, and the index breaks ties, so no result depends on the threads.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ranked {
    pub score: f64,
    pub column: usize,
}

impl Ranked {
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.score.total_cmp(&other.score).then(self.column.cmp(&other.column))
    }
}

/// Keeps the best `length` of `list`, and returns the score that a later column must beat to join them.
fn keep_best(list: &mut Vec<Ranked>, length: usize) -> f64 {
    if list.len() <= length {
        return 0.0;
    }
    let cutoff = list.select_nth_unstable_by(length - 1, Ranked::order).1.score;
    list.truncate(length);
    cutoff
}

impl ListedColumns<'_> {
    /// Splits the columns into one range for each thread that has enough to do.
    pub(super) fn shares(&self) -> Vec<Range<usize>> {
        let count = (self.matrix.entries() / ENTRIES_PER_THREAD).clamp(1, rayon::current_num_threads());
        let boundary = |share: usize| self.costs.len() * share / count;
        (0..count).map(|share| boundary(share)..boundary(share + 1)).collect()
    }

    /// The best `length` of the wanted columns, in no order, scored by violation for each entry.
    pub(super) fn shortlist(&self, query: &Query, length: usize) -> Vec<Ranked> {
        let duals: Vec<f64> = query.point.iter().zip(&self.scales.rows).map(|(dual, scale)| dual * scale).collect();
        let scanner = Scanner::new(self.view(), &duals);
        let shares = self.shares().into_par_iter();
        let mut list = shares.map(|share| self.scan(&scanner, query, share, length)).collect::<Vec<_>>().concat();
        keep_best(&mut list, length);
        list
    }

    fn scan(&self, scanner: &Scanner<'_>, query: &Query, share: Range<usize>, length: usize) -> Vec<Ranked> {
        let (mut list, mut cutoff) = (Vec::new(), 0.0);
        let (mut scores, mut positions) = ([0.0; BLOCK], Vec::new());
        for start in share.clone().step_by(BLOCK) {
            let block = start..share.end.min(start + BLOCK);
            let scores = &mut scores[..block.len()];
            scanner.products(block.clone(), scores);
            self.score(query, block, scores);
            positions_below(scores, cutoff, &mut positions);
            let found = positions.drain(..).map(|place| Ranked { score: scores[place], column: start + place });
            list.extend(found.filter(|ranked| !self.taken[ranked.column]));
            if list.len() / 2 > length {
                cutoff = keep_best(&mut list, length);
            }
        }
        keep_best(&mut list, length);
        list
    }

    /// Turns each product `a·y` into `(weight·c − a·y − threshold) / entries`, which is negative if wanted.
    fn score(&self, query: &Query, block: Range<usize>, products: &mut [f64]) {
        let weight = query.cost_weight * self.scales.costs;
        products.iter_mut().zip(&self.costs[block.clone()]).for_each(|(value, cost)| *value = weight * cost - *value);
        if let Some(factors) = &self.scales.columns {
            products.iter_mut().zip(&factors[block.clone()]).for_each(|(value, factor)| *value *= factor);
        }
        let starts = &self.matrix.starts()[block.start..];
        for (value, (start, end)) in products.iter_mut().zip(starts.iter().zip(&starts[1..])) {
            let entries = f64::from(end.wrapping_sub(*start) as i32);
            *value = (*value - query.threshold) / if entries > 1.0 { entries } else { 1.0 };
        }
    }
}
