//! The first working set.

use std::ops::Range;

use rayon::prelude::*;

use super::ListedColumns;
use super::shortlist::Ranked;

const PER_ROW: usize = 3;
const NOBODY: Ranked = Ranked { score: f64::INFINITY, column: usize::MAX };

/// For each row, the best columns that touch it, best first, and its best lone entry of either sign.
struct Leaders {
    best: Vec<[Ranked; PER_ROW]>,
    singletons: Vec<[Ranked; 2]>,
}

fn offer(places: &mut [Ranked], mut candidate: Ranked) {
    for place in places {
        if candidate.order(place).is_lt() {
            std::mem::swap(place, &mut candidate);
        }
    }
}

impl ListedColumns<'_> {
    /// Columns to start from, in ascending order: for each row, the three of least cost for each entry, and the
    /// cheapest that act as its slack and its surplus. Columns that were taken are left out.
    pub fn seeds(&self) -> Vec<usize> {
        let mut shares: Vec<Leaders> = self.shares().into_par_iter().map(|share| self.leaders(share)).collect();
        let Some(mut all) = shares.pop() else { return Vec::new() };
        for share in shares {
            for row in 0..self.matrix.rows() {
                share.best[row].iter().for_each(|&ranked| offer(&mut all.best[row], ranked));
                (0..2).for_each(|side| offer(&mut all.singletons[row][side..=side], share.singletons[row][side]));
            }
        }
        let leaders = all.best.iter().flatten().chain(all.singletons.iter().flatten());
        let mut seeds: Vec<usize> =
            leaders.map(|ranked| ranked.column).filter(|&column| column != NOBODY.column).collect();
        seeds.sort_unstable();
        seeds.dedup();
        seeds
    }

    fn leaders(&self, share: Range<usize>) -> Leaders {
        let rows = self.matrix.rows();
        let mut leaders = Leaders { best: vec![[NOBODY; PER_ROW]; rows], singletons: vec![[NOBODY; 2]; rows] };
        // The score to beat in each row, and one that leads in no row.
        let (mut bars, mut highest_bar, mut since_review) = (vec![f64::INFINITY; rows], f64::INFINITY, 0);
        for column in share.filter(|&column| !self.taken[column]) {
            let entries = self.matrix.column(column);
            let ranked = Ranked { score: self.cost(column) / entries.len() as f64, column };
            if entries.len() == 1 {
                for (row, value) in self.entries(column) {
                    let side = usize::from(value < 0.0);
                    offer(&mut leaders.singletons[row][side..=side], ranked);
                }
            }
            if ranked.score >= highest_bar {
                continue;
            }
            for (row, _) in entries {
                if ranked.score < bars[row] {
                    offer(&mut leaders.best[row], ranked);
                    bars[row] = leaders.best[row][PER_ROW - 1].score;
                }
            }
            since_review += 1;
            if since_review > rows {
                (highest_bar, since_review) = (bars.iter().copied().fold(f64::NEG_INFINITY, f64::max), 0);
            }
        }
        leaders
    }
}
