//! Chooses which of the wanted columns to give.

use cutplane_core::Query;

use super::ListedColumns;
use super::shortlist::Ranked;
use crate::knob;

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
                let mut ranked = self.shortlist(query, most.saturating_mul(knob("LIST", 50.0) as usize));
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
        let allowed = (knob("USE", 2.0)
            * knob("GROW", 1.3).powi(self.calls.saturating_sub(knob("FROM", 10.0) as usize) as i32))
            as usize;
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
