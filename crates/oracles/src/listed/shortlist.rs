//! The parallel scan that keeps the best few of all the columns that a query asks for.

use std::ops::Range;

use cutplane_core::Query;
use cutplane_linalg::{Scanner, positions_below};
use rayon::prelude::*;

use super::ListedColumns;

/// The scores of this many columns stay in the first-level cache.
const BLOCK: usize = 1024;
/// The first sieve lets a little more through, so that its rounding decides nothing.
const SIEVE_MARGIN: f64 = 1e-6;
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

/// How many columns a list keeps: the best of those that are wanted, and where those are fewer, some runners-up.
#[derive(Debug, Clone, Copy)]
pub(super) struct Quota {
    pub most: usize,
    pub runners_up: usize,
}

impl Quota {
    /// The score that a column must beat to join an empty list.
    fn first_cutoff(self) -> f64 {
        if self.runners_up == 0 { 0.0 } else { f64::INFINITY }
    }

    /// Cuts `list` down, and returns the score that a later column must beat to join it.
    pub fn enforce(self, list: &mut Vec<Ranked>) -> f64 {
        let wanted = list.iter().filter(|ranked| ranked.score < 0.0).count();
        let length = self.most.min(wanted + self.runners_up);
        if length == 0 {
            list.clear();
        }
        if list.len() <= length {
            return self.first_cutoff();
        }
        let last = list.select_nth_unstable_by(length - 1, Ranked::order).1.score;
        list.truncate(length);
        if length == self.most { last } else { last.max(0.0) }
    }
}

impl ListedColumns<'_> {
    /// Splits the columns into one range for each thread that has enough to do.
    pub(super) fn shares(&self) -> Vec<Range<usize>> {
        let count = (self.matrix.entries() / ENTRIES_PER_THREAD).clamp(1, rayon::current_num_threads());
        let boundary = |share: usize| self.costs.len() * share / count;
        (0..count).map(|share| boundary(share)..boundary(share + 1)).collect()
    }

    /// The query's point, as duals of the stored matrix.
    pub(super) fn duals(&self, query: &Query) -> Vec<f64> {
        query.point.iter().zip(&self.scales.rows).map(|(dual, scale)| dual * scale).collect()
    }

    /// The best columns, in no order, scored by `(weight·c − a·y − threshold) / entries`, which is negative if wanted.
    pub(super) fn shortlist(&self, query: &Query, quota: Quota) -> Vec<Ranked> {
        let duals = self.duals(query);
        let scanner = Scanner::new(self.view(), &duals);
        let shares = self.shares().into_par_iter();
        let mut list = shares.map(|share| self.scan(&scanner, query, share, quota)).collect::<Vec<_>>().concat();
        quota.enforce(&mut list);
        list
    }

    fn scan(&self, scanner: &Scanner<'_>, query: &Query, share: Range<usize>, quota: Quota) -> Vec<Ranked> {
        let (mut list, mut cutoff, mut room) = (Vec::new(), quota.first_cutoff(), quota.runners_up);
        let (mut products, mut excesses, mut positions) = ([0.0; BLOCK], [0.0; BLOCK], Vec::new());
        for start in share.clone().step_by(BLOCK) {
            let block = start..share.end.min(start + BLOCK);
            let (products, excesses) = (&mut products[..block.len()], &mut excesses[..block.len()]);
            scanner.products(block.clone(), products);
            self.sift(query, cutoff + SIEVE_MARGIN * cutoff.abs(), block, products, excesses);
            positions_below(excesses, query.threshold, &mut positions);
            let found = positions.drain(..).map(|place| self.ranked(query, start + place, products[place]));
            list.extend(found.filter(|ranked| ranked.score < cutoff && !self.taken[ranked.column]));
            if list.len() / 2 > room {
                cutoff = cutoff.min(quota.enforce(&mut list));
                room = list.len();
            }
        }
        quota.enforce(&mut list);
        list
    }

    /// `weight·c − a·y − cutoff·entries`, which is below the threshold where the score is below `cutoff`.
    fn sift(&self, query: &Query, cutoff: f64, block: Range<usize>, products: &[f64], excesses: &mut [f64]) {
        let (weight, starts) = (query.cost_weight * self.scales.costs, &self.matrix.starts()[block.start..]);
        let allowances = starts.iter().zip(&starts[1..]).map(|(start, end)| {
            let entries = f64::from(end.wrapping_sub(*start) as i32);
            cutoff * if entries > 1.0 { entries } else { 1.0 }
        });
        let reduced = self.costs[block.clone()].iter().zip(products).map(|(cost, product)| weight * cost - product);
        let columns = excesses.iter_mut().zip(reduced.zip(allowances));
        match &self.scales.columns {
            None => columns.for_each(|(excess, (reduced, allowance))| *excess = reduced - allowance),
            Some(factors) => columns
                .zip(&factors[block])
                .for_each(|((excess, (reduced, allowance)), factor)| *excess = reduced * factor - allowance),
        }
    }

    /// Scores a column whose stored entries have this `product` with the duals.
    #[inline]
    pub(super) fn ranked(&self, query: &Query, column: usize, product: f64) -> Ranked {
        let reduced =
            (query.cost_weight * self.scales.costs * self.costs[column] - product) * self.scales.column(column);
        Ranked { score: (reduced - query.threshold) / self.matrix.column(column).len().max(1) as f64, column }
    }
}
