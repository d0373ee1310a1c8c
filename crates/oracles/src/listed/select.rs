//! Chooses which of the wanted columns to give.

use cutplane_core::Query;

use super::ListedColumns;
use super::shortlist::Ranked;

/// The diverse choice looks this many times as far down the ranking as it may pick.
const SHORTLIST_FACTOR: usize = 10;
/// A row is served by this many columns of one reply. If columns are still wanted after the first calls, the
/// program needs more of them than a basis has, and the number grows with every call.
const USES_OF_A_ROW: f64 = 2.0;
const FIRST_CALLS: usize = 10;
const GROWTH_OF_USES: f64 = 1.3;

/// Which of the wanted columns a reply holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Selection {
    /// The most violated for each entry, passing over those whose rows the better ones already serve.
    #[default]
    Diverse,
    /// Every k-th by index, as in Andersen, Mitchell, Roos and Terlaky.
    Spread,
}

impl ListedColumns<'_> {
    pub(super) fn select(&self, query: &Query) -> Vec<usize> {
        let most = query.max_cuts.max(1);
        match self.selection {
            Selection::Diverse => {
                let mut ranked = self.shortlist(query, most.saturating_mul(SHORTLIST_FACTOR));
                ranked.sort_unstable_by(Ranked::order);
                self.diverse(&ranked, most)
            }
            Selection::Spread => {
                let mut wanted: Vec<usize> =
                    self.shortlist(query, usize::MAX).iter().map(|ranked| ranked.column).collect();
                wanted.sort_unstable();
                wanted.iter().copied().step_by(wanted.len().div_ceil(most).max(1)).collect()
            }
        }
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
