//! A dense triangle that is stored in the order in which the processor's registers want it.
//!
//! A general library copies each block into such an order before it multiplies, which at orders of some hundreds
//! takes as long as the products. Here the matrix is formed, factored and used in place, as in BLASFEO (Frison et al.
//! 2018). It is cut into bands of 24 rows, each stored column after column up to its diagonal block. The factor's
//! diagonal holds reciprocals.

mod kernels;
mod registers;

use rayon::prelude::*;

use super::triangle::Triangle;
use super::{FactorError, allocate};
use crate::cholesky::PARALLEL_FLOPS;
use crate::deadline::{self, LENGTHY_FLOPS};
use kernels::HEIGHT;
pub(crate) use registers::Kernels;
use registers::Strip;

/// Threads meet about this many times in a factorisation. Wider steps read the matrix less often, but balance worse.
const MEETINGS: usize = 30;
/// A step clears at most this many bands, so that a deadline is seen in time.
const WIDEST_STEP: usize = 8;
/// A caller within the pool need not sleep and be woken, so a second thread pays at this many times less work.
const POOL_SHARING: f64 = 20.0;

#[derive(Debug)]
pub(super) struct Tiled {
    kernels: Kernels,
    order: usize,
    strips: Vec<Strip>,
    padded: Vec<f64>,
}

/// The strips that come before a band.
#[inline(always)]
fn band_start(band: usize) -> usize {
    HEIGHT * band * (band + 1) / 2
}

impl Tiled {
    pub fn new(kernels: Kernels) -> Self {
        Self { kernels, order: 0, strips: Vec::new(), padded: Vec::new() }
    }

    fn bands(&mut self) -> Vec<&mut [Strip]> {
        let mut rest = &mut self.strips[..];
        (1..=self.order.div_ceil(HEIGHT)).filter_map(|count| rest.split_off_mut(..count * HEIGHT)).collect()
    }

    fn diagonal(&mut self, row: usize) -> &mut f64 {
        &mut self.strips[band_start(row / HEIGHT) + row].0[row % HEIGHT]
    }

    fn substitute(&mut self, bands: impl Iterator<Item = usize>, step: fn(&[Strip], &mut [f64]), vector: &mut [f64]) {
        vector.clone_into(&mut self.padded);
        self.padded.resize(self.order.next_multiple_of(HEIGHT), 0.0);
        for band in bands {
            let strips = &self.strips[band_start(band)..band_start(band + 1)];
            step(strips, &mut self.padded[..strips.len()]);
        }
        vector.copy_from_slice(&self.padded[..self.order]);
    }
}

/// Finishes neighbouring `bands` whose columns left of the first one's diagonal block are finished.
fn finish(kernels: Kernels, bands: &mut [&mut [Strip]]) -> Result<(), FactorError> {
    (0..bands.len()).try_for_each(|next| {
        let (done, rest) = bands.split_at_mut(next);
        done.iter().for_each(|pivots| (kernels.eliminate)(rest[0], pivots));
        (kernels.finish)(rest[0]).then_some(()).ok_or(FactorError::NotFinite)
    })
}

/// At each step all later bands are cleared against the last finished few, and whoever has the next few finishes them.
/// Before each, `may_go_on` is asked.
fn finish_in_steps(
    kernels: Kernels,
    bands: &mut [&mut [Strip]],
    may_go_on: impl Fn() -> Result<(), FactorError>,
) -> Result<(), FactorError> {
    let (count, width) = (bands.len(), bands.len().div_ceil(MEETINGS).min(WIDEST_STEP));
    (0..count).step_by(width).try_for_each(|next| {
        may_go_on()?;
        let (done, rest) = bands.split_at_mut(next);
        let (pivots, (first, later)) =
            (&done[next.saturating_sub(width)..], rest.split_at_mut(width.min(count - next)));
        let clear = |band: &mut &mut [Strip]| pivots.iter().for_each(|pivots| (kernels.eliminate)(band, pivots));
        let lead = || {
            first.iter_mut().for_each(clear);
            finish(kernels, first)
        };
        rayon::join(lead, || later.par_iter_mut().with_max_len(1).for_each(clear)).0
    })
}

impl Triangle for Tiled {
    fn clear(&mut self, order: usize) -> Result<(), FactorError> {
        let (bands, old) = (order.div_ceil(HEIGHT), self.strips.len());
        allocate(&mut self.strips, bands.saturating_mul(bands + 1).saturating_mul(HEIGHT / 2), order)?;
        self.strips.iter_mut().take(old).for_each(|strip| *strip = Strip::default());
        self.order = order;
        (order..bands * HEIGHT).for_each(|row| *self.diagonal(row) = 1.0);
        Ok(())
    }

    fn add_sparse(&mut self, sign: f64, rows: &[u32], values: &[f64]) {
        for (k, (&row, value)) in rows.iter().zip(values).enumerate() {
            let (band, lane) = (&mut self.strips[band_start(row as usize / HEIGHT)..], row as usize % HEIGHT);
            let factor = sign * value;
            for (&other, value) in rows[..=k].iter().zip(values) {
                band[other as usize].0[lane] += factor * value;
            }
        }
    }

    fn add_dense(&mut self, sign: f64, panel: &[f64]) {
        let (kernels, order, width) = (self.kernels, self.order, panel.len() / self.order);
        let mut packed = vec![Strip::default(); order.div_ceil(HEIGHT) * width];
        for (column, values) in panel.chunks(order).enumerate() {
            for (band, values) in values.chunks(HEIGHT).enumerate() {
                packed[band * width + column].0[..values.len()].copy_from_slice(values);
            }
        }
        let add = |(band, left): (&mut [Strip], &[Strip])| {
            for (block, right) in band.chunks_mut(HEIGHT).zip(packed.chunks(width)) {
                (kernels.add_product)(block, sign, left, right);
            }
        };
        if (panel.len() * order) as f64 >= PARALLEL_FLOPS {
            self.bands().into_par_iter().zip(packed.par_chunks(width)).with_max_len(1).for_each(add);
        } else {
            self.bands().into_iter().zip(packed.chunks(width)).for_each(add);
        }
    }

    fn add_to_diagonal(&mut self, shift: f64) {
        (0..self.order).for_each(|row| *self.diagonal(row) += shift);
    }

    fn factor(&mut self, _: bool) -> Result<(), FactorError> {
        let (kernels, flops) = (self.kernels, (self.order as f64).powi(3) / 3.0);
        let bands = &mut self.bands();
        // Steps also keep a large matrix's pivots in the cache. On one of the pool's threads, they cost no system call.
        let sharing = if rayon::current_thread_index().is_some() { POOL_SHARING } else { 1.0 };
        if flops * sharing < PARALLEL_FLOPS {
            finish(kernels, bands)
        } else if flops < LENGTHY_FLOPS {
            rayon::scope(|_| finish_in_steps(kernels, bands, || Ok(())))
        } else {
            finish_in_steps(kernels, bands, || deadline::check(flops))
        }
    }

    fn forward(&mut self, vector: &mut [f64]) {
        self.substitute(0..self.order.div_ceil(HEIGHT), self.kernels.forward, vector);
    }

    fn backward(&mut self, vector: &mut [f64]) {
        self.substitute((0..self.order.div_ceil(HEIGHT)).rev(), self.kernels.backward, vector);
    }
}

#[test]
fn every_instruction_set_of_this_processor_solves() {
    let order = 77;
    let panel = Vec::from_iter((0..order * 90).map(|k| ((k * k % 1009) as f64).sin()));
    let solution = Vec::from_iter((0..order).map(|row| (row as f64).cos()));
    for kernels in Kernels::all() {
        let (mut tiled, mut vector) = (Tiled::new(kernels), solution.clone());
        for column in panel.chunks(order) {
            crate::vector::add_scaled(&mut vector, crate::vector::dot(column, &solution), column);
        }
        tiled.clear(order).unwrap();
        tiled.add_dense(1.0, &panel);
        tiled.add_to_diagonal(1.0);
        tiled.factor(true).unwrap();
        tiled.forward(&mut vector);
        tiled.backward(&mut vector);
        assert!(vector.iter().zip(&solution).all(|(found, known)| (found - known).abs() < 1e-12));
    }
}
