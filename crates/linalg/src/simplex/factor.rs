//! The inverse of a basis as a product of elementary matrices: a sparse LU factorisation, then one for each update.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Entries;

/// A pivot is at least this share of the largest entry that could have been chosen in its column.
const THRESHOLD: f64 = 0.1;
/// A column depends on those before it if elimination leaves no more than this share of it.
const DEPENDENT: f64 = 1e-10;
/// Smaller entries are what is left of a cancellation.
pub(super) const DROPPED: f64 = 1e-14;
/// The most updates between factorisations.
const MAX_UPDATES: usize = 100;
/// What a factorisation costs, in solves with the fresh factors.
const FACTOR_COST: usize = 8;

/// The identity with one column replaced, inverted.
#[derive(Debug, Clone)]
struct Eta {
    row: usize,
    inverse_pivot: f64,
    start: usize,
    end: usize,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Factor {
    /// In the order in which a solve applies them.
    etas: Vec<Eta>,
    entries: Entries,
    updates: usize,
    /// The size of the fresh factors, and the entries that updates have added to the solves since, summed over steps.
    fresh_size: usize,
    burden: usize,
}

impl Factor {
    /// Factors as many of the `candidates` as are independent, and returns the one that each row took.
    ///
    /// The last columns are the identity's. A row that no candidate takes gets its own of those.
    pub fn rebuild(&mut self, rows: usize, columns: &[Entries], candidates: &[usize]) -> Vec<usize> {
        let first_slack = columns.len() - rows;
        let (mut owners, mut others) = (vec![None; rows], Vec::new());
        for &j in candidates {
            if j >= first_slack { owners[j - first_slack] = Some(j) } else { others.push(j) }
        }
        let (order, mut counts) = ordering(columns, &others, owners.iter().map(Option::is_some).collect());
        self.etas.clear();
        self.entries.clear();
        let (mut upper, mut eta_of_row) = (Vec::new(), vec![None; rows]);
        let (mut work, mut seen, mut pattern) = (vec![0.0; rows], vec![false; rows], Vec::new());
        let (mut pending, mut column) = (BinaryHeap::new(), Entries::new());
        for j in order {
            // Left-looking elimination: apply, in order, just those columns of L that reach this one.
            let (mut terms, mut multiplier) = (&columns[j][..], 1.0);
            loop {
                for &(i, value) in terms {
                    work[i] += multiplier * value;
                    if !std::mem::replace(&mut seen[i], true) {
                        pattern.push(i);
                        pending.extend(eta_of_row[i].map(Reverse::<usize>));
                    }
                }
                let Some(Reverse(next)) = pending.pop() else { break };
                let eta = &self.etas[next];
                (terms, multiplier) = (&self.entries[eta.start..eta.end], -work[eta.row]);
            }
            column.clear();
            for i in pattern.drain(..) {
                seen[i] = false;
                column.extend(Some((i, std::mem::take(&mut work[i]))).filter(|entry| entry.1.abs() > DROPPED));
            }
            columns[j].iter().for_each(|&(i, _)| counts[i] = counts[i].saturating_sub(1));
            let open = || column.iter().copied().filter(|&(i, _)| owners[i].is_none());
            let (size, largest) = (largest_of(column.iter().copied()), largest_of(open()));
            let fit = open().filter(|entry| entry.1.abs() >= THRESHOLD * largest && largest > DEPENDENT * size);
            let Some((row, pivot)) = fit.min_by_key(|&(i, value)| (counts[i], Reverse(value.abs().to_bits()))) else {
                continue;
            };
            let lower = self.store(row, 1.0, open().map(|(i, value)| (i, value / pivot)));
            if lower.end > lower.start {
                eta_of_row[row] = Some(self.etas.len());
                self.etas.push(lower);
            }
            upper.push(self.store(row, pivot, column.iter().copied().filter(|&(i, _)| owners[i].is_some())));
            owners[row] = Some(j);
        }
        self.etas.extend(upper.into_iter().rev());
        (self.updates, self.burden, self.fresh_size) = (0, 0, self.size());
        owners.into_iter().enumerate().map(|(i, owner)| owner.unwrap_or(first_slack + i)).collect()
    }

    fn store(&mut self, row: usize, pivot: f64, column: impl Iterator<Item = (usize, f64)>) -> Eta {
        let start = self.entries.len();
        self.entries.extend(column.filter(|&(i, value)| value.abs() > DROPPED && i != row));
        Eta { row, inverse_pivot: 1.0 / pivot, start, end: self.entries.len() }
    }

    fn size(&self) -> usize {
        self.entries.len() + self.etas.len()
    }

    /// Gives `row` to the column whose product with the inverse is `column`.
    pub fn update(&mut self, row: usize, column: &[f64]) {
        let eta = self.store(row, column[row], column.iter().copied().enumerate());
        self.etas.push(eta);
        self.updates += 1;
        self.burden += self.size() - self.fresh_size;
    }

    pub fn is_fresh(&self) -> bool {
        self.updates == 0
    }

    /// Whether the updates have cost more than factoring again would, in a program of this many `variables`.
    pub fn is_worn(&self, variables: usize) -> bool {
        self.updates >= MAX_UPDATES || self.burden > FACTOR_COST * (self.fresh_size + variables + MAX_UPDATES)
    }

    /// `vector ← B⁻¹·vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        for eta in &self.etas {
            if vector[eta.row] != 0.0 {
                let step = vector[eta.row] * eta.inverse_pivot;
                vector[eta.row] = step;
                self.entries[eta.start..eta.end].iter().for_each(|&(i, value)| vector[i] -= step * value);
            }
        }
    }

    /// `vector ← B⁻ᵀ·vector`.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        for eta in self.etas.iter().rev() {
            let sum: f64 = self.entries[eta.start..eta.end].iter().map(|&(i, value)| value * vector[i]).sum();
            vector[eta.row] = (vector[eta.row] - sum) * eta.inverse_pivot;
        }
    }
}

fn largest_of(entries: impl Iterator<Item = (usize, f64)>) -> f64 {
    entries.fold(0.0, |largest, entry| entry.1.abs().max(largest))
}

/// An order of the `candidates` that makes little fill, and the number of them in each row that is not `taken`.
///
/// Columns that are alone in a row or have one open row go first and make none. Then the shortest column goes, and is
/// taken to close its emptiest row.
fn ordering(columns: &[Entries], candidates: &[usize], mut taken: Vec<bool>) -> (Vec<usize>, Vec<usize>) {
    let rows = taken.len();
    let open_rows = |k: usize| columns[candidates[k]].iter().map(|entry| entry.0);
    let (mut counts, mut lengths) = (vec![0; rows], vec![0; candidates.len()]);
    for (k, length) in lengths.iter_mut().enumerate() {
        for i in open_rows(k).filter(|&i| !taken[i]) {
            counts[i] += 1;
            *length += 1;
        }
    }
    let mut starts = vec![0; rows + 1];
    (0..rows).for_each(|i| starts[i + 1] = starts[i] + counts[i]);
    let (mut members, mut next) = (vec![0; starts[rows]], starts.clone());
    for k in 0..candidates.len() {
        for i in open_rows(k).filter(|&i| !taken[i]) {
            members[next[i]] = k;
            next[i] += 1;
        }
    }
    let (mut left, mut done, mut order) = (counts.clone(), vec![false; candidates.len()], Vec::new());
    let mut lone_rows: Vec<_> = (0..rows).filter(|&i| left[i] == 1).collect();
    let mut lone_columns: Vec<_> = (0..candidates.len()).filter(|&k| lengths[k] == 1).collect();
    let mut by_length: Vec<_> = (0..candidates.len()).collect();
    by_length.sort_by_key(|&k| Reverse(lengths[k]));
    loop {
        let mut in_lone_rows = std::iter::from_fn(|| lone_rows.pop()).flat_map(|i| &members[starts[i]..starts[i + 1]]);
        let lone = lone_columns.pop().or_else(|| in_lone_rows.find(|&&k| !done[k]).copied());
        let Some(k) = lone.or_else(|| by_length.pop()) else { return (order, counts) };
        if std::mem::replace(&mut done[k], true) {
            continue;
        }
        order.push(candidates[k]);
        let Some(row) = open_rows(k).filter(|&i| !taken[i]).min_by_key(|&i| left[i]) else { continue };
        taken[row] = true;
        for i in open_rows(k).filter(|&i| !taken[i]) {
            left[i] -= 1;
            lone_rows.extend((left[i] == 1).then_some(i));
        }
        for &other in members[starts[row]..starts[row + 1]].iter().filter(|&&other| !done[other]) {
            lengths[other] -= 1;
            lone_columns.extend((lengths[other] == 1).then_some(other));
        }
    }
}
