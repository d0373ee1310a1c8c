//! The AVX-512 loops of the tiled factor. A tile is 24 rows by 8 columns, and stays in 24 of the 32 registers.
#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m512d, _mm512_add_pd, _mm512_fmadd_pd, _mm512_fnmadd_pd, _mm512_mul_pd, _mm512_reduce_add_pd, _mm512_set1_pd,
};
use std::mem::transmute;

use crate::cholesky::PIVOT_REPAIR;

/// The rows of a band.
pub(super) const HEIGHT: usize = 24;
/// The columns of a tile.
const WIDTH: usize = 8;
/// Products are summed this many at a time. The rounding of one long sum would drown the pivots of dependent rows.
const DEPTH: usize = 64;

/// One column of a band.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Strip(pub [f64; HEIGHT]);

type Registers = [__m512d; 3];

/// Proof that the processor has AVX-512.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx512f").then_some(Self(()))
    }

    /// Finishes the columns of `band` that lie under the diagonal block of the finished band `pivots`.
    pub(super) fn eliminate(self, band: &mut [Strip], pivots: &[Strip]) {
        // SAFETY: `self` exists only where the instructions do.
        unsafe { eliminate(band, pivots) }
    }

    /// Finishes the diagonal block of a `band` whose other columns are finished. False at a pivot that is not finite.
    pub(super) fn finish(self, band: &mut [Strip]) -> bool {
        // SAFETY: `self` exists only where the instructions do.
        unsafe { finish(band) }
    }

    /// `block += sign·left·rightᵀ`, for a square `block`.
    pub(super) fn add_product(self, block: &mut [Strip], sign: f64, left: &[Strip], right: &[Strip]) {
        // SAFETY: `self` exists only where the instructions do.
        unsafe { add_product(block, sign, left, right) }
    }

    /// Forward substitution with one finished `band`, on a `vector` that ends with the band's rows.
    pub(super) fn forward(self, band: &[Strip], vector: &mut [f64]) {
        // SAFETY: `self` exists only where the instructions do.
        unsafe { forward(band, vector) }
    }

    /// The transpose of [`forward`](Self::forward).
    pub(super) fn backward(self, band: &[Strip], vector: &mut [f64]) {
        // SAFETY: `self` exists only where the instructions do.
        unsafe { backward(band, vector) }
    }
}

#[inline(always)]
fn load(strip: &Strip) -> Registers {
    // SAFETY: both types are 24 numbers and nothing else.
    unsafe { transmute(*strip) }
}

#[inline(always)]
fn store(registers: Registers) -> Strip {
    // SAFETY: both types are 24 numbers and nothing else.
    unsafe { transmute(registers) }
}

/// `target − factor·source`.
#[inline]
#[target_feature(enable = "avx512f")]
fn less(target: Registers, factor: f64, source: Registers) -> Registers {
    let factor = _mm512_set1_pd(factor);
    [
        _mm512_fnmadd_pd(source[0], factor, target[0]),
        _mm512_fnmadd_pd(source[1], factor, target[1]),
        _mm512_fnmadd_pd(source[2], factor, target[2]),
    ]
}

#[inline]
#[target_feature(enable = "avx512f")]
fn times(factor: f64, source: Registers) -> Registers {
    let factor = _mm512_set1_pd(factor);
    [_mm512_mul_pd(source[0], factor), _mm512_mul_pd(source[1], factor), _mm512_mul_pd(source[2], factor)]
}

/// `tile −= left·Rᵀ`, where `R` is the eight rows of `right` that are its `part`.
#[inline(never)]
#[target_feature(enable = "avx512f")]
fn subtract_product(tile: &mut [Strip], left: &[Strip], right: &[Strip], part: usize) {
    let (tile, part) = (&mut tile[..WIDTH], part.min(HEIGHT / WIDTH - 1));
    for (left, right) in left.chunks(DEPTH).zip(right.chunks(DEPTH)) {
        let mut sums = [load(&Strip::default()); WIDTH];
        for (left, right) in left.iter().zip(right) {
            let (left, factors) = (load(left), &right.0.as_chunks::<WIDTH>().0[part]);
            for column in 0..WIDTH {
                sums[column] = less(sums[column], factors[column], left);
            }
        }
        for column in 0..WIDTH {
            tile[column] = store(less(load(&tile[column]), -1.0, sums[column]));
        }
    }
}

#[target_feature(enable = "avx512f")]
fn eliminate(band: &mut [Strip], pivots: &[Strip]) {
    for part in 0..HEIGHT / WIDTH {
        let (done, rest) = band.split_at_mut(pivots.len() - HEIGHT + part * WIDTH);
        let (tile, triangle) = (&mut rest[..WIDTH], &pivots[done.len()..][..WIDTH]);
        subtract_product(tile, done, pivots, part);
        for column in 0..WIDTH {
            let mut sum = load(&tile[column]);
            for earlier in 0..column {
                sum = less(sum, triangle[earlier].0[part * WIDTH + column], load(&tile[earlier]));
            }
            tile[column] = store(times(triangle[column].0[part * WIDTH + column], sum));
        }
    }
}

#[target_feature(enable = "avx512f")]
fn finish(band: &mut [Strip]) -> bool {
    for part in 0..HEIGHT / WIDTH {
        let (done, rest) = band.split_at_mut(band.len() - HEIGHT + part * WIDTH);
        let tile = &mut rest[..WIDTH];
        subtract_product(tile, done, done, part);
        for column in 0..WIDTH {
            let (row, mut sum) = (part * WIDTH + column, load(&tile[column]));
            for earlier in &tile[..column] {
                sum = less(sum, earlier.0[row], load(earlier));
            }
            let pivot = store(sum).0[row];
            if !pivot.is_finite() {
                return false;
            }
            let is_lost = pivot <= PIVOT_REPAIR.dynamic_regularization_epsilon;
            let reciprocal = if is_lost { PIVOT_REPAIR.dynamic_regularization_delta } else { pivot }.sqrt().recip();
            tile[column] = store(times(reciprocal, sum));
            tile[column].0[..row].fill(0.0);
            tile[column].0[row] = reciprocal;
        }
    }
    true
}

#[target_feature(enable = "avx512f")]
fn add_product(block: &mut [Strip], sign: f64, left: &[Strip], right: &[Strip]) {
    for (part, tile) in block.chunks_mut(WIDTH).enumerate() {
        let mut negated = [Strip::default(); WIDTH];
        subtract_product(&mut negated, left, right, part);
        for (strip, change) in tile.iter_mut().zip(&negated) {
            *strip = store(less(load(strip), sign, load(change)));
        }
    }
}

#[target_feature(enable = "avx512f")]
fn forward(band: &[Strip], vector: &mut [f64]) {
    let Some((known, own)) = vector.split_last_chunk_mut::<HEIGHT>() else { return };
    let (mut even, mut odd) = (load(&Strip(*own)), load(&Strip::default()));
    for (strips, values) in band.as_chunks::<2>().0.iter().zip(known.as_chunks::<2>().0) {
        (even, odd) = (less(even, values[0], load(&strips[0])), less(odd, values[1], load(&strips[1])));
    }
    let mut sum = less(even, -1.0, odd);
    for (row, (value, strip)) in own.iter_mut().zip(&band[known.len()..]).enumerate() {
        *value = store(sum).0[row] * strip.0[row];
        sum = less(sum, *value, load(strip));
    }
}

#[target_feature(enable = "avx512f")]
fn backward(band: &[Strip], vector: &mut [f64]) {
    let Some((earlier, own)) = vector.split_last_chunk_mut::<HEIGHT>() else { return };
    let triangle = &band[earlier.len()..][..HEIGHT];
    for row in (0..HEIGHT).rev() {
        let value = own[row] * triangle[row].0[row];
        own[row] = value;
        own[..row].iter_mut().zip(triangle).for_each(|(above, strip)| *above -= value * strip.0[row]);
    }
    let own = load(&Strip(*own));
    for (value, strip) in earlier.iter_mut().zip(band) {
        let strip = load(strip);
        let two = _mm512_fmadd_pd(strip[0], own[0], _mm512_mul_pd(strip[1], own[1]));
        *value -= _mm512_reduce_add_pd(_mm512_add_pd(two, _mm512_mul_pd(strip[2], own[2])));
    }
}
