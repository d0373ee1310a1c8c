//! The violation of a family of constraints at every point of a lattice.

use cutplane_linalg::vector::{add_scaled, all_at_most};
use rayon::prelude::*;

use super::climb::Peak;
use super::family::{Form, Probe};
use super::index_set::Lattice;

/// Linear constraints are stored if they take no more numbers than this, which is 256 MB.
const MOST_STORED: usize = 1 << 25;
/// The points that are evaluated together, and the fewest such blocks in a parallel task.
const BLOCK: usize = 256;
const BLOCKS_PER_TASK: usize = 16;

pub(super) struct Samples {
    pub lattice: Lattice,
    /// For each block, each coefficient of the normal and then the right-hand side, at all of the block's points.
    stored: Vec<Vec<f64>>,
}

impl Samples {
    pub fn new(lattice: Lattice) -> Self {
        Self { lattice, stored: Vec::new() }
    }

    fn blocks(&self) -> impl IndexedParallelIterator<Item = usize> + use<> {
        (0..self.lattice.len().div_ceil(BLOCK)).into_par_iter().with_min_len(BLOCKS_PER_TASK)
    }

    fn numbers(&self, block: usize) -> std::ops::Range<usize> {
        block * BLOCK..self.lattice.len().min((block + 1) * BLOCK)
    }

    /// Stores the constraints, the first time, if they are linear and fit.
    fn store(&mut self, form: &Form<'_>, n: usize) {
        let fits = self.lattice.len().saturating_mul(n + 1) <= MOST_STORED;
        if !(matches!(form, Form::Linear(_)) && self.stored.is_empty() && fits) {
            return;
        }
        let table = |block: usize| {
            let (mut index, mut row) = (vec![0.0; self.lattice.axes()], vec![0.0; n + 1]);
            let mut table = vec![0.0; BLOCK * (n + 1)];
            for (place, number) in self.numbers(block).enumerate() {
                self.lattice.place(number, &mut index);
                row[n] = form.cut(&[], &index, &mut row[..n]);
                for (i, value) in row.iter().enumerate() {
                    table[i * BLOCK + place] = *value;
                }
            }
            table
        };
        self.stored = self.blocks().map(table).collect();
    }

    fn violations(&self, form: &Form<'_>, probe: Probe<'_>, block: usize) -> Vec<f64> {
        let Some(table) = self.stored.get(block) else {
            let (mut index, mut normal) = (vec![0.0; self.lattice.axes()], vec![0.0; probe.point.len()]);
            let violation = |number: usize| {
                self.lattice.place(number, &mut index);
                form.violation(probe, &index, &mut normal)
            };
            return self.numbers(block).map(violation).collect();
        };
        let mut values = vec![0.0; self.numbers(block).len()];
        for (factor, entries) in probe.point.iter().chain([&-probe.weight]).zip(table.chunks(BLOCK)) {
            add_scaled(&mut values, *factor, entries);
        }
        values
    }

    /// Whether no violation exceeds `ceiling`.
    pub fn are_at_most(&mut self, form: &Form<'_>, probe: Probe<'_>, ceiling: f64) -> bool {
        self.store(form, probe.point.len());
        self.blocks().all(|block| all_at_most(&self.violations(form, probe, block), ceiling))
    }

    /// The local maxima of the violation, or the index at which it is not finite.
    pub fn peaks(&mut self, form: &Form<'_>, probe: Probe<'_>) -> Result<Vec<Peak>, Vec<f64>> {
        self.store(form, probe.point.len());
        let values = self.blocks().map(|block| self.violations(form, probe, block)).collect::<Vec<_>>().concat();
        let peak = |number: usize| {
            let mut index = vec![0.0; self.lattice.axes()];
            self.lattice.place(number, &mut index);
            Peak { index, height: values[number] }
        };
        match values.iter().position(|value| !value.is_finite()) {
            Some(number) => Err(peak(number).index),
            None => Ok(self.lattice.local_maxima(&values).into_iter().map(peak).collect()),
        }
    }
}
