//! The natural sizes of a master's duals and values, so that the proximal term does not depend on units.

use std::ops::Range;

use cutplane_barrier::self_dual::Embedding;

/// What the columns so far say of the rows.
pub(super) struct Sizes {
    /// The mean magnitude of each row's entries.
    pub rows: Vec<f64>,
    /// A column's value that would meet a typical right-hand side.
    pub value: f64,
}

/// Whether column `j` only takes up a row's slack, and so says nothing of its size or price.
pub(super) fn is_slack(embedding: &Embedding, j: usize) -> bool {
    j < embedding.rhs().len() || (embedding.costs()[j] == 0.0 && embedding.matrix().column(j).0.len() <= 1)
}

/// The lower median of the positive, finite `values`.
fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|&value| value > 0.0 && value.is_finite()).collect();
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

impl Sizes {
    pub fn of(embedding: &Embedding) -> Self {
        let rhs = embedding.rhs();
        let (mut sums, mut counts) = (vec![0.0; rhs.len()], vec![0.0; rhs.len()]);
        for j in (0..embedding.costs().len()).filter(|&j| !is_slack(embedding, j)) {
            let (rows, values) = embedding.matrix().column(j);
            for (&row, value) in rows.iter().zip(values) {
                sums[row as usize] += value.abs();
                counts[row as usize] += 1.0;
            }
        }
        let value = median((0..rhs.len()).map(|i| rhs[i].abs() * counts[i] / sums[i])).unwrap_or(1.0);
        let size = |i: usize| [sums[i] / counts[i], rhs[i].abs() / value].into_iter().find(|&size| size > 0.0);
        Self { rows: (0..rhs.len()).map(|i| size(i).unwrap_or(1.0)).collect(), value }
    }

    /// What these `columns` typically cost for each entry of its row's size, if any has a cost.
    pub fn price(&self, embedding: &Embedding, columns: Range<usize>) -> Option<f64> {
        median(columns.filter(|&j| !is_slack(embedding, j)).map(|j| {
            let (rows, values) = embedding.matrix().column(j);
            let entries: f64 = rows.iter().zip(values).map(|(&row, a)| a.abs() / self.rows[row as usize]).sum();
            embedding.costs()[j].abs() / entries
        }))
    }
}
