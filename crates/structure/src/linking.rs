//! Finds the linking columns, and the rows that span blocks, from the matrix alone.
//!
//! Both meet every block, so they are far longer than the others. Each of the widest gaps in the lengths is tried as
//! the line between the two, at the cost of one pass over the entries.

use cutplane_core::{LinearProgram, ModelError};

use crate::Split;
use crate::split::LEAST_ENTRIES;

/// The most variables of a master, whose steps cost their cube; and the most for each block, since a call brings one
/// cut a block.
const MOST_VARIABLES: usize = 2000;
const VARIABLES_PER_BLOCK: usize = 50;
/// At most one column in this many links, and one row in this many spans blocks.
const FEW: usize = 4;
/// So many gaps are tried, among the columns and among the rows.
const GAPS: usize = 4;
/// A split does not pay if one block holds more than this share of the others' entries and its own.
const LARGEST_SHARE: f64 = 0.67;
/// A master takes about this many calls, and one more for each variable.
const FIRST_CALLS: f64 = 20.0;

impl Split {
    /// The split of `model` by which Benders decomposition should pay most, if there is any by which it should.
    pub fn detect(model: &LinearProgram) -> Option<Self> {
        let lengths = Vec::from_iter((0..model.columns()).map(|column| model.matrix().column(column).len()));
        let mut best: Option<Self> = None;
        for least in gaps(&lengths) {
            let splits = sharing_rows(model, &Vec::from_iter(lengths.iter().map(|&length| length >= least)), true);
            if splits.is_empty() {
                // Fewer linking columns leave still more connected.
                break;
            }
            best = Self::best_of(best.into_iter().chain(splits));
        }
        best
    }

    /// The split of `model` by these linking `columns`. A few rows are shared out where that pays.
    pub fn by_columns(model: &LinearProgram, columns: &[usize]) -> Result<Self, ModelError> {
        let mut is_linking = vec![false; model.columns()];
        for (index, &column) in columns.iter().enumerate() {
            let unknown = ModelError::Value { what: "the linking columns", index, value: column as f64 };
            *is_linking.get_mut(column).ok_or(unknown)? = true;
        }
        let plain = Self::around(model, &is_linking, &free_rows(model), false);
        let shared = sharing_rows(model, &is_linking, false).into_iter().filter(Self::pays);
        Ok(shared.fold(plain, |best, other| std::cmp::min_by(best, other, Self::by_work)))
    }

    /// That of these `splits` which should pay most, if any should.
    pub fn best_of(splits: impl IntoIterator<Item = Self>) -> Option<Self> {
        splits.into_iter().filter(|split| split.is_divided() && split.pays()).min_by(Self::by_work)
    }

    fn is_divided(&self) -> bool {
        self.shares().reduce(f64::max).is_some_and(|largest| largest <= LARGEST_SHARE)
    }

    fn variables(&self) -> usize {
        self.linking_columns().count() + self.budgets
    }

    fn shares(&self) -> impl Iterator<Item = f64> + '_ {
        let total: usize = self.sizes.iter().sum();
        self.sizes.iter().map(move |&size| size as f64 / total as f64)
    }

    fn pays(&self) -> bool {
        self.variables() <= MOST_VARIABLES.min(VARIABLES_PER_BLOCK * self.blocks())
    }

    /// By the calls, times the work of one. The simplex method's grows with the square of a block's size, unless
    /// that is small, and the master's with the cube of its variables.
    fn by_work(&self, other: &Self) -> std::cmp::Ordering {
        let work = |split: &Self| {
            let (variables, sizes) = (split.variables() as f64, split.sizes.iter().map(|&size| size as f64));
            (FIRST_CALLS + variables)
                * (sizes.map(|size| size * size.max(LEAST_ENTRIES as f64)).sum::<f64>() + variables.powi(3))
        };
        work(self).total_cmp(&work(other))
    }
}

/// The splits by these linking columns that leave no block dominant, with fewer and fewer of the longest rows free to span.
fn sharing_rows(model: &LinearProgram, is_linking: &[bool], may_link_more: bool) -> Vec<Split> {
    let (mut lengths, is_free) = (vec![0; model.rows()], free_rows(model));
    let inner = (0..model.columns()).filter(|&column| !is_linking[column]);
    inner.flat_map(|column| model.matrix().column(column)).for_each(|(row, _)| lengths[row] += 1);
    let split = |least: usize| {
        let may_span =
            Vec::from_iter(lengths.iter().zip(&is_free).map(|(&length, &is_free)| is_free || length >= least));
        Split::around(model, is_linking, &may_span, may_link_more)
    };
    gaps(&lengths).into_iter().chain([usize::MAX]).map(split).take_while(Split::is_divided).collect()
}

fn free_rows(model: &LinearProgram) -> Vec<bool> {
    model
        .row_lower()
        .iter()
        .zip(model.row_upper())
        .map(|(lower, upper)| lower.is_infinite() && upper.is_infinite())
        .collect()
}

/// The lengths just above the widest gaps that leave few of the `lengths` above them, in ascending order.
fn gaps(lengths: &[usize]) -> Vec<usize> {
    let (mut longest, count) = (lengths.to_vec(), (MOST_VARIABLES.min(lengths.len() / FEW) + 1).min(lengths.len()));
    if count > 0 {
        longest.select_nth_unstable_by(count - 1, |a, b| b.cmp(a));
    }
    longest.truncate(count);
    longest.sort_unstable();
    longest.dedup();
    let mut gaps = Vec::from_iter(longest.windows(2).map(|pair| (pair[1] as f64 / pair[0].max(1) as f64, pair[1])));
    gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut widest = Vec::from_iter(gaps.into_iter().take(GAPS).map(|gap| gap.1));
    widest.sort_unstable();
    widest
}
