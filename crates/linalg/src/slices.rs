//! A second copy of a sparse matrix, laid out for products with a vector: sliced ELLPACK (Kreutzer et al. 2014).
//!
//! A loop over short columns of varying length spends its time on mispredicted branches, and one that adds into rows
//! waits for its own stores. So lines, which are rows or columns, are sorted by length and read four abreast.

use crate::Columns;

const LANES: usize = 4;
/// So many ranks take about as long as waking a thread.
const RANKS_PER_TASK: usize = 16_000;

/// One entry of each of four lines. A line that has ended is padded with zeros.
#[derive(Debug, Clone, Copy, Default)]
struct Rank {
    indices: [u32; LANES],
    values: [f64; LANES],
}

/// The rows of a matrix, or its columns.
#[derive(Debug, Clone, Default)]
pub(crate) struct Slices {
    /// Every line, longest first.
    lines: Vec<u32>,
    /// The first rank of each slice of four lines, and the end of the last.
    starts: Vec<usize>,
    ranks: Vec<Rank>,
}

impl Slices {
    /// Makes room for lines of these `lengths`, and returns the place of each one's first entry: `rank·4 + lane`.
    fn lay_out(&mut self, lengths: &[u32]) -> Vec<usize> {
        let mut firsts = vec![0; lengths.iter().max().map_or(0, |&longest| longest as usize + 1)];
        lengths.iter().for_each(|&length| firsts[length as usize] += 1);
        firsts.iter_mut().rev().fold(0, |before, first| before + std::mem::replace(first, before));
        self.lines.resize(lengths.len(), 0);
        for (line, &length) in (0..).zip(lengths) {
            self.lines[firsts[length as usize]] = line;
            firsts[length as usize] += 1;
        }
        let (mut places, mut ranks) = (vec![0; lengths.len()], 0);
        self.starts = vec![0];
        for slice in self.lines.chunks(LANES) {
            (ranks * LANES..).zip(slice).for_each(|(place, &line)| places[line as usize] = place);
            ranks += lengths[slice[0] as usize] as usize;
            self.starts.push(ranks);
        }
        self.ranks.clear();
        self.ranks.resize(ranks, Rank::default());
        places
    }

    #[inline(always)]
    fn append(&mut self, place: &mut usize, index: u32, value: f64) {
        let (rank, lane) = (&mut self.ranks[*place / LANES], *place % LANES);
        (rank.indices[lane], rank.values[lane]) = (index, value);
        *place += LANES;
    }

    /// Calls `take(line, Σ term(entry·vectorᵢ))` for every line, in no order. `term` must keep zero.
    #[inline(always)]
    pub fn sums(&self, vector: &[f64], term: impl Fn(f64) -> f64 + Sync, mut take: impl FnMut(usize, f64)) {
        let mut take = |slice: &[u32], sums: [f64; LANES]| {
            slice.iter().zip(sums).for_each(|(&line, sum)| take(line as usize, sum));
        };
        let slices = self.lines.chunks(LANES);
        if self.ranks.len() < 2 * RANKS_PER_TASK || rayon::current_num_threads() == 1 {
            return slices
                .zip(self.starts.windows(2))
                .for_each(|(slice, span)| take(slice, self.sum(span, vector, &term)));
        }
        let mut sums = vec![[0.0; LANES]; slices.len()];
        self.share_sums(&self.starts, vector, &term, &mut sums);
        slices.zip(sums).for_each(|(slice, sums)| take(slice, sums));
    }

    #[inline(always)]
    fn sum(&self, span: &[usize], vector: &[f64], term: impl Fn(f64) -> f64) -> [f64; LANES] {
        let mut sums = [0.0; LANES];
        for Rank { indices, values } in &self.ranks[span[0]..span[1]] {
            for lane in 0..LANES {
                sums[lane] += term(values[lane] * vector[indices[lane] as usize]);
            }
        }
        sums
    }

    /// The `sums` of the slices between these `starts`, on several threads.
    fn share_sums(
        &self,
        starts: &[usize],
        vector: &[f64],
        term: &(impl Fn(f64) -> f64 + Sync),
        sums: &mut [[f64; LANES]],
    ) {
        let (first, last) = (starts[0], starts[sums.len()]);
        if sums.len() < 2 || last - first < 2 * RANKS_PER_TASK {
            return sums
                .iter_mut()
                .zip(starts.windows(2))
                .for_each(|(sums, span)| *sums = self.sum(span, vector, term));
        }
        let middle = starts.partition_point(|&start| start < first.midpoint(last)).clamp(1, sums.len() - 1);
        let (left, right) = sums.split_at_mut(middle);
        rayon::join(
            || self.share_sums(&starts[..=middle], vector, term, left),
            || self.share_sums(&starts[middle..], vector, term, right),
        );
    }
}

/// The first columns of a matrix, by columns and by rows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sliced {
    pub by_column: Slices,
    pub by_row: Slices,
}

impl Sliced {
    pub fn columns(&self) -> usize {
        self.by_column.lines.len()
    }

    /// Becomes a copy of `matrix`, which has fewer than 2³² columns.
    pub fn copy(&mut self, matrix: &Columns) {
        let column_lengths: Vec<u32> = matrix.starts.windows(2).map(|span| (span[1] - span[0]) as u32).collect();
        let mut row_lengths = vec![0; matrix.rows()];
        matrix.indices.iter().for_each(|&row| row_lengths[row as usize] += 1);
        let (in_columns, mut in_rows) = (self.by_column.lay_out(&column_lengths), self.by_row.lay_out(&row_lengths));
        for (column, mut in_column) in in_columns.into_iter().enumerate() {
            let (rows, values) = matrix.column(column);
            for (&row, &value) in rows.iter().zip(values) {
                self.by_column.append(&mut in_column, row, value);
                self.by_row.append(&mut in_rows[row as usize], column as u32, value);
            }
        }
    }
}
