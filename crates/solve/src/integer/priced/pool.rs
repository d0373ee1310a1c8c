//! The columns that all nodes share.

use std::collections::{HashSet, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::Shared;

/// The pool keeps the latest columns: so many for each row, and so many more.
const KEPT: [usize; 2] = [20, 1000];

pub(super) struct Pool<T> {
    pub columns: VecDeque<Shared<T>>,
    keys: HashSet<u64>,
    most: usize,
}

/// A hash of a column's numbers.
pub(super) fn key(cost: f64, entries: &[(usize, f64)]) -> u64 {
    let mut hasher = DefaultHasher::new();
    entries.iter().for_each(|(row, entry)| (row, entry.to_bits()).hash(&mut hasher));
    hasher.write_u64(cost.to_bits());
    hasher.finish()
}

impl<T> Pool<T> {
    pub fn new(rows: usize) -> Self {
        Self { columns: VecDeque::new(), keys: HashSet::new(), most: KEPT[0] * rows + KEPT[1] }
    }

    pub fn add(&mut self, column: Shared<T>) {
        if self.keys.insert(key(column.cost, &column.entries)) {
            self.columns.push_back(column);
        }
        if self.columns.len() > self.most
            && let Some(oldest) = self.columns.pop_front()
        {
            self.keys.remove(&key(oldest.cost, &oldest.entries));
        }
    }
}
