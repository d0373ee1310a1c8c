//! Finds a block-angular structure.
//!
//! A guess says which rows link; the blocks are then the connected parts of the rest. Guesses are compared by the area
//! that the blocks and linking rows cover in the matrix, as in the detection of GCG (Bergner and others, 2015).

use std::collections::BTreeMap;

use cutplane_core::{LinearProgram, Partition, SparseMatrix};

/// A structure that covers more than this share of the matrix is none.
const MOST_AREA: f64 = 0.9;
/// Of each way to class the rows, every subset of this many of the largest classes is tried as the linking rows.
const MOST_CLASSES: usize = 6;

/// Two or more blocks of `model` that few rows link, if it can find them.
///
/// It tries as linking rows the longest, the first, the last, and those of like names or kinds. In an integer
/// program it prefers those that choose one of some integer columns, and then those that count them: a block of such a
/// row has whole vertices, and so would give no better bound than the linear relaxation.
pub fn detect_blocks(model: &LinearProgram) -> Option<Partition> {
    let by_rows = model.matrix().transpose().ok()?;
    let rows = || 0..model.rows();
    let is_sum = |row: usize| by_rows.column(row).all(|entry| entry.1 == 1.0);
    let is_count = |row: usize| is_sum(row) && by_rows.column(row).all(|(column, _)| model.is_integer(column));
    let is_choice = |row: usize| (model.row_lower()[row] == 1.0 || model.row_upper()[row] == 1.0) && is_count(row);
    for links in [&is_choice as &dyn Fn(usize) -> bool, &is_count].into_iter().filter(|links| rows().any(links)) {
        let mut parts = Parts::of(&by_rows, &Vec::from_iter(rows().filter(|&row| !links(row))));
        if parts.blocks >= 2 {
            return Some(parts.partition());
        }
    }
    let mut by_length: Vec<_> = rows().collect();
    by_length.sort_by_key(|&row| by_rows.column(row).len());
    let prefixes = [by_length, rows().collect(), rows().rev().collect()].map(|order| best_prefix(&by_rows, order));
    let stem = |row: usize| model.row_names().get(row).replace(|letter: char| letter.is_ascii_digit(), "");
    let kind = |row: usize| {
        let (lower, upper) = (model.row_lower()[row], model.row_upper()[row]);
        (lower == upper, lower.is_finite(), upper.is_finite(), is_sum(row))
    };
    let guesses =
        prefixes.into_iter().chain(without_classes(rows().map(stem))).chain(without_classes(rows().map(kind)));
    let found = guesses.map(|inner| Parts::of(&by_rows, &inner)).filter(|parts| parts.blocks >= 2);
    let mut best = found.min_by_key(Parts::area)?;
    (best.area() as f64 <= MOST_AREA * model.rows() as f64 * model.columns() as f64).then(|| best.partition())
}

/// The start of `order` that makes the best blocks.
fn best_prefix(by_rows: &SparseMatrix, mut order: Vec<usize>) -> Vec<usize> {
    let mut parts = Parts::of(by_rows, &[]);
    let areas = (1..).zip(&order).filter_map(|(length, &row)| {
        parts.add(row);
        (parts.blocks >= 2).then(|| (parts.area(), length))
    });
    let length = areas.min().map_or(0, |(_, length)| length);
    order.truncate(length);
    order
}

/// The rows that are left by each subset of the largest classes, where rows of equal `keys` are a class.
fn without_classes<K: Ord>(keys: impl Iterator<Item = K>) -> impl Iterator<Item = Vec<usize>> {
    let mut classes = BTreeMap::<K, Vec<usize>>::new();
    keys.enumerate().for_each(|(row, key)| classes.entry(key).or_default().push(row));
    let mut classes: Vec<_> = classes.into_values().collect();
    classes.sort_by_key(|class| std::cmp::Reverse(class.len()));
    (1..1usize << classes.len().min(MOST_CLASSES)).map(move |subset| {
        let kept = classes.iter().take(MOST_CLASSES).enumerate().filter(|(class, _)| subset >> class & 1 == 1);
        kept.flat_map(|(_, rows)| rows.iter().copied()).collect()
    })
}

/// The connected parts of some rows, as a forest on the columns.
struct Parts<'a> {
    by_rows: &'a SparseMatrix,
    parents: Vec<usize>,
    /// The rows and columns under each root.
    sizes: Vec<(u64, u64)>,
    is_inner: Vec<bool>,
    blocks: usize,
    linking_rows: u64,
    block_area: u64,
}

impl<'a> Parts<'a> {
    /// The parts of the `inner` rows, with every other row that then lies within one of them.
    fn of(by_rows: &'a SparseMatrix, inner: &[usize]) -> Self {
        let (rows, columns) = (by_rows.columns(), by_rows.rows());
        let mut parts = Self {
            by_rows,
            parents: (0..columns).collect(),
            sizes: vec![(0, 1); columns],
            is_inner: vec![false; rows],
            blocks: 0,
            linking_rows: rows as u64,
            block_area: 0,
        };
        inner.iter().for_each(|&row| parts.add(row));
        for row in 0..rows {
            let Some(root) = parts.root_of_row(row).filter(|&root| parts.sizes[root].0 > 0) else { continue };
            if !parts.is_inner[row] && by_rows.column(row).all(|(column, _)| parts.root(column) == root) {
                parts.add(row);
            }
        }
        parts
    }

    fn root(&mut self, mut column: usize) -> usize {
        while self.parents[column] != column {
            self.parents[column] = self.parents[self.parents[column]];
            column = self.parents[column];
        }
        column
    }

    fn root_of_row(&mut self, row: usize) -> Option<usize> {
        let (column, _) = self.by_rows.column(row).next()?;
        Some(self.root(column))
    }

    fn add(&mut self, row: usize) {
        let Some(root) = self.root_of_row(row) else { return };
        let (mut rows, mut columns) = (1, 0);
        for (column, _) in self.by_rows.column(row) {
            let other = self.root(column);
            let size = std::mem::take(&mut self.sizes[other]);
            self.parents[other] = root;
            self.blocks -= usize::from(size.0 > 0);
            self.block_area -= size.0 * size.1;
            (rows, columns) = (rows + size.0, columns + size.1);
        }
        (self.sizes[root], self.is_inner[row]) = ((rows, columns), true);
        self.blocks += 1;
        self.linking_rows -= 1;
        self.block_area += rows * columns;
    }

    fn area(&self) -> u64 {
        self.block_area + self.linking_rows * self.parents.len() as u64
    }

    fn partition(&mut self) -> Partition {
        Partition::new((0..self.is_inner.len()).map(|row| self.root_of_row(row).filter(|_| self.is_inner[row])))
    }
}
