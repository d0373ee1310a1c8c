//! Chooses which of the wanted columns to give.

use cutplane_core::Query;

use super::ListedColumns;
use super::shortlist::{Quota, Ranked};

/// The diverse choice looks this many times as far down the ranking as it may pick.
const SHORTLIST_FACTOR: usize = 10;
/// A row is served by this many columns of one reply. If columns are still wanted after the first calls, the
/// program needs more of them than a basis has, and the number grows with every call.
const USES_OF_A_ROW: f64 = 2.0;
const FIRST_CALLS: usize = 10;
const GROWTH_OF_USES: f64 = 1.3;

/// A reply with a wanted column may also hold this many runners-up, and one more for each so many of its places.
const FEWEST_ANTICIPATED: usize = 15;
const PLACES_PER_ANTICIPATED: usize = 10;

/// Which of the wanted columns a reply holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Selection {
    /// The most violated for each entry, passing over those whose rows the better ones already serve.
    #[default]
    Diverse,
    /// The same, with some that are nearly wanted: a column that comes late costs more steps than one that comes early.
    /// Unless the query is exhaustive, it may look only at the best columns of an earlier scan.
    Anticipating,
    /// Every k-th by index, as in Andersen, Mitchell, Roos and Terlaky.
    Spread,
}

impl ListedColumns<'_> {
    pub(super) fn select(&mut self, query: &Query) -> Vec<usize> {
        let most = query.max_cuts.max(1);
        let mut quota = Quota { most: most.saturating_mul(SHORTLIST_FACTOR), runners_up: 0 };
        let mut ranked = match self.selection {
            Selection::Spread => return self.spread(query, most),
            Selection::Anticipating if !query.wants_exhaustive => {
                let mut ranked = self.candidates(query, quota.most);
                if ranked.iter().any(|ranked| ranked.score < 0.0) {
                    quota.runners_up = FEWEST_ANTICIPATED + most / PLACES_PER_ANTICIPATED;
                }
                quota.enforce(&mut ranked);
                ranked
            }
            Selection::Diverse | Selection::Anticipating => self.shortlist(query, quota),
        };
        ranked.sort_unstable_by(Ranked::order);
        self.diverse(&ranked, most)
    }

    fn spread(&self, query: &Query, most: usize) -> Vec<usize> {
        let wanted = self.shortlist(query, Quota { most: usize::MAX, runners_up: 0 });
        let mut wanted: Vec<usize> = wanted.iter().map(|ranked| ranked.column).collect();
        wanted.sort_unstable();
        wanted.iter().copied().step_by(wanted.len().div_ceil(most).max(1)).collect()
    }

    fn diverse(&self, ranked: &[Ranked], most: usize) -> Vec<usize> {
        let allowed = (USES_OF_A_ROW * GROWTH_OF_USES.powf(self.calls.saturating_sub(FIRST_CALLS) as f64)) as usize;
        let mut uses = vec![0; self.matrix.rows()];
        let serves_a_new_row = |&column: &usize| {
            let rows = self.matrix.column(column).map(|(row, _)| row);
            let serves = rows.len() == 0 || rows.clone().any(|row| uses[row] < allowed);
            if serves {
                rows.for_each(|row| uses[row] += 1);
            }
            serves
        };
        ranked.iter().map(|ranked| ranked.column).filter(serves_a_new_row).take(most).collect()
    }
}

#[cfg(test)]
mod tests {
    use cutplane_core::{Oracle, SparseMatrix};
    use ndarray::Array1;

    use super::*;

    const COLUMNS: usize = 5000;

    /// The columns of each reply, and whether it is exhaustive. Column `j` is alone in row `j`, and costs `j + 1`.
    fn replies<const N: usize>(queries: [(Array1<f64>, bool); N]) -> [(Vec<usize>, bool); N] {
        let matrix = SparseMatrix::from_columns(COLUMNS, (0..COLUMNS).map(|row| [(row, 1.0)])).unwrap();
        let costs = Array1::range(1.0, COLUMNS as f64 + 0.5, 1.0);
        let mut oracle = ListedColumns::new(&matrix, costs.view()).unwrap().with_selection(Selection::Anticipating);
        queries.map(|(point, wants_exhaustive)| {
            let mut query = Query::at(point);
            (query.threshold, query.max_cuts, query.wants_exhaustive) = (0.0, 400, wants_exhaustive);
            let reply = oracle.query(&query).unwrap();
            (reply.cuts.iter().filter_map(|cut| cut.tag.as_ref()?.index()).collect(), reply.exhaustive)
        })
    }

    #[test]
    fn runners_up_come_only_with_a_wanted_column() {
        let [none, some] = replies([0.5, 3.5].map(|dual| (Array1::from_elem(COLUMNS, dual), false)));
        assert_eq!(none.0, [0usize; 0]);
        assert_eq!(some.0, Vec::from_iter(0..3 + FEWEST_ANTICIPATED + 400 / PLACES_PER_ANTICIPATED));
    }

    #[test]
    fn an_exhaustive_query_finds_what_the_pool_lacks() {
        let (origin, mut spike) = (Array1::zeros(COLUMNS), Array1::zeros(COLUMNS));
        spike[3000] = 3002.0;
        let [_, partial, full] = replies([(origin, false), (spike.clone(), false), (spike, true)]);
        assert_eq!((partial, full), ((vec![], false), (vec![3000], true)));
    }
}
