//! Prices the best columns of the last scan instead of all, while the duals move little.

use cutplane_core::Query;

use super::ListedColumns;
use super::shortlist::{Quota, Ranked};

/// A pool serves until the duals have moved, in the root mean square, by this share of the margin.
const TRUSTED_SHARE: f64 = 0.5;

/// The columns that scored best in a full scan.
#[derive(Debug)]
pub(super) struct Pool {
    columns: Vec<usize>,
    /// The query of that scan, and a score that no other column was below.
    query: Query,
    margin: f64,
}

impl Pool {
    fn serves(&self, query: &Query) -> bool {
        let moves = self.query.point.iter().zip(&query.point).map(|(old, new)| (new - old).powi(2));
        let movement = (moves.sum::<f64>() / query.point.len() as f64).sqrt();
        query.cost_weight == self.query.cost_weight && movement < TRUSTED_SHARE * self.margin
    }
}

impl ListedColumns<'_> {
    /// At most `most` columns in no order, the wanted ones and as many runners-up as a reply may hold, if the query
    /// needs no exhaustive answer.
    pub(super) fn candidates(&mut self, query: &Query, most: usize) -> Vec<Ranked> {
        if let Some(pool) = self.pool.as_ref().filter(|pool| pool.serves(query)) {
            let duals = self.duals(query);
            let left = pool.columns.iter().filter(|&&column| !self.taken[column]);
            return left.map(|&column| self.ranked(query, column, self.matrix.column_dot(column, &duals))).collect();
        }
        let list = self.shortlist(query, Quota { most, runners_up: query.max_cuts.min(self.remaining) });
        let margin = list.iter().map(|ranked| ranked.score).fold(0.0, f64::max);
        let columns = list.iter().map(|ranked| ranked.column).collect();
        self.pool = Some(Pool { columns, query: query.clone(), margin });
        list
    }
}
