//! The pricing scan: `aⱼ·y` for a great many columns.

use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};

use crate::vector::max_abs;

/// The fixed-point scan handles columns of up to 2 to this power entries.
const LENGTH_BITS: i32 = 10;
/// The running sums of this many entries stay in the first-level cache.
const BLOCK_ENTRIES: usize = 1 << 11;
/// Loops take this many entries or columns at a time.
const STRIDE: usize = 8;

/// The row of every entry of a matrix, column after column.
#[derive(Debug, Clone, Copy)]
pub enum Indices<'a> {
    /// Two bytes each.
    Narrow(&'a [u16]),
    /// Four bytes each.
    Wide(&'a [u32]),
}

/// A borrowed matrix in compressed sparse column form.
#[derive(Debug, Clone, Copy)]
pub struct SparseView<'a> {
    /// Column `j` holds the entries `starts[j]..starts[j + 1]`.
    pub starts: &'a [usize],
    /// The row of each entry.
    pub indices: Indices<'a>,
    /// The value of each entry, or `None` if all are one.
    pub values: Option<&'a [f64]>,
}

/// Multiplies columns by one vector. Threads can share it, each on its own range of columns.
///
/// Short columns of varying length defeat the branch predictor. So for a matrix of ones, the scan keeps a running
/// sum over all entries, with no branch, and takes differences at the columns' ends. The sum is in wrapping
/// fixed point, where that difference is exact: each entry errs by at most 2⁻⁵² of the vector's largest.
#[derive(Debug)]
pub struct Scanner<'a> {
    matrix: SparseView<'a>,
    vector: &'a [f64],
    /// The vector in multiples of `unit`.
    fixed_point: Vec<i64>,
    unit: f64,
}

impl<'a> Scanner<'a> {
    /// Prepares to multiply the columns of `matrix` by `vector`, which has an entry for each row.
    pub fn new(matrix: SparseView<'a>, vector: &'a [f64]) -> Self {
        let unit = 2f64.powi(max_abs(vector).max(1e-250).log2().ceil() as i32 + LENGTH_BITS - 62);
        let mut fixed_point = Vec::new();
        if matrix.values.is_none() && max_abs(vector) < 1e250 {
            fixed_point.extend(vector.iter().map(|value| (value / unit).round() as i64));
        }
        Self { matrix, vector, fixed_point, unit }
    }

    /// Writes `aⱼ·vector` for each of `columns` to `products`, which has the same length.
    pub fn products(&self, columns: Range<usize>, products: &mut [f64]) {
        let starts = &self.matrix.starts[columns.start..=columns.end];
        match self.matrix.indices {
            Indices::Narrow(indices) => self.scan(starts, indices, products),
            Indices::Wide(indices) => self.scan(starts, indices, products),
        }
    }

    fn scan<I: Copy + Into<u32>>(&self, starts: &[usize], indices: &[I], products: &mut [f64]) {
        let Some(values) = self.matrix.values else { return self.scan_ones(starts, indices, products) };
        for (product, span) in products.iter_mut().zip(starts.windows(2)) {
            let entries = indices[span[0]..span[1]].iter().zip(&values[span[0]..span[1]]);
            *product = entries.map(|(&row, value)| value * self.vector[row.into() as usize]).sum();
        }
    }

    fn scan_ones<I: Copy + Into<u32>>(&self, mut starts: &[usize], indices: &[I], mut products: &mut [f64]) {
        let mut sums = [0i64; BLOCK_ENTRIES];
        while !products.is_empty() {
            let first = starts[0];
            let nearby = &starts[1..starts.len().min(BLOCK_ENTRIES)];
            // A walk lets the processor fetch ahead, where a bisection would wait for memory at every step.
            let fits = |&end: &usize| end - first < BLOCK_ENTRIES;
            let walked = STRIDE * nearby.iter().skip(STRIDE - 1).step_by(STRIDE).take_while(|end| fits(end)).count();
            let fitting = walked + nearby[walked..].iter().take_while(|end| fits(end)).count();
            let (block, rest) = products.split_at_mut(fitting.max(1));
            let ends = &starts[..=block.len()];
            let exact = fitting > 0
                && !self.fixed_point.is_empty()
                && self.running_sums(&indices[first..ends[fitting]], &mut sums, ends, block);
            if !exact {
                for (product, span) in block.iter_mut().zip(ends.windows(2)) {
                    *product = indices[span[0]..span[1]].iter().map(|&row| self.vector[row.into() as usize]).sum();
                }
            }
            (starts, products) = (&starts[block.len()..], rest);
        }
    }

    /// Returns false if a column is so long that its sum may have wrapped.
    #[inline(always)]
    fn running_sums<I: Copy + Into<u32>>(
        &self,
        indices: &[I],
        sums: &mut [i64; BLOCK_ENTRIES],
        ends: &[usize],
        products: &mut [f64],
    ) -> bool {
        accumulate(&self.fixed_point, indices, &mut sums[1..]);
        let (mut before, mut lengths) = (0, 0);
        for (product, span) in products.iter_mut().zip(ends.windows(2)) {
            let after = sums[(span[1] - ends[0]) % BLOCK_ENTRIES];
            *product = after.wrapping_sub(before) as f64 * self.unit;
            lengths |= span[1] - span[0];
            before = after;
        }
        lengths < 1 << LENGTH_BITS
    }
}

/// Writes the wrapping sum of `table` over the first one of `indices`, over the first two, and so on.
#[inline(never)]
fn accumulate<I: Copy + Into<u32>>(table: &[i64], indices: &[I], sums: &mut [i64]) {
    let ((groups, tail), (slots, tail_slots)) =
        (indices.as_chunks::<STRIDE>(), sums[..indices.len()].as_chunks_mut::<STRIDE>());
    let mut sum = 0i64;
    let mut add = |slot: &mut i64, row: I| {
        sum = sum.wrapping_add(table[row.into() as usize]);
        *slot = sum;
    };
    for (slots, group) in slots.iter_mut().zip(groups) {
        for k in 0..STRIDE {
            add(&mut slots[k], group[k]);
        }
    }
    tail_slots.iter_mut().zip(tail).for_each(|(slot, &row)| add(slot, row));
}

/// Appends the position of each of `values` that is below `limit`. It is fastest when few are.
pub fn positions_below(values: &[f64], limit: f64, positions: &mut Vec<usize>) {
    Arch::new().dispatch(Below { values, limit, positions });
}

struct Below<'a> {
    values: &'a [f64],
    limit: f64,
    positions: &'a mut Vec<usize>,
}

impl WithSimd for Below<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        const GROUP: usize = 16;
        let (groups, tail) = self.values.as_chunks::<GROUP>();
        for (number, group) in groups.iter().enumerate() {
            let mut mask = 0u32;
            for (lane, &value) in group.iter().enumerate() {
                mask |= u32::from(value < self.limit) << lane;
            }
            while mask != 0 {
                self.positions.push(number * GROUP + mask.trailing_zeros() as usize);
                mask &= mask - 1;
            }
        }
        let last = (groups.len() * GROUP..).zip(tail).filter(|&(_, &value)| value < self.limit);
        self.positions.extend(last.map(|(position, _)| position));
    }
}
