//! The loops of the tiled factor, for any vector registers of which `N` hold a strip.

use super::registers::{Register, Registers, Strip};
use crate::cholesky::repaired;

/// The rows of a band.
pub(super) const HEIGHT: usize = 24;
/// The columns of a tile.
const WIDTH: usize = 8;
/// Products are summed this many at a time. The rounding of one long sum would drown the pivots of dependent rows.
const DEPTH: usize = 64;

/// `target − factor·source`.
#[inline(always)]
fn less<V: Register, const N: usize>(mut target: [V; N], factor: f64, source: [V; N]) -> [V; N] {
    for k in 0..N {
        target[k] = target[k].less(source[k].splat(factor), source[k]);
    }
    target
}

#[inline(always)]
fn times<V: Register, const N: usize>(factor: f64, mut source: [V; N]) -> [V; N] {
    for register in &mut source {
        *register = register.times(register.splat(factor));
    }
    source
}

/// `tile −= left·Rᵀ`, where `R` is the eight rows of `right` that are its `part`. The sums of so many `COLUMNS` at a
/// time stay in registers.
#[inline(always)]
pub(super) fn subtract_product<R: Registers<N>, const N: usize, const COLUMNS: usize>(
    set: R,
    tile: &mut [Strip],
    left: &[Strip],
    right: &[Strip],
    part: usize,
) {
    let (tile, part) = (&mut tile[..WIDTH], part.min(HEIGHT / WIDTH - 1));
    for (left, right) in left.chunks(DEPTH).zip(right.chunks(DEPTH)) {
        for (across, tile) in tile.as_chunks_mut::<COLUMNS>().0.iter_mut().enumerate() {
            let mut sums = [*set.view(&Strip::default()); COLUMNS];
            for (left, right) in left.iter().zip(right) {
                let factors = &right.0.as_chunks::<COLUMNS>().0[part * (WIDTH / COLUMNS) + across];
                // Whichever of the strip and the factors is the smaller is held in the registers that the sums leave.
                if N < COLUMNS {
                    for column in 0..COLUMNS {
                        sums[column] = less(sums[column], factors[column], *set.view(left));
                    }
                    continue;
                }
                #[allow(clippy::needless_range_loop, reason = "`k` indexes each of the sums, not their list")]
                for k in 0..N {
                    let left = set.view(left)[k];
                    for column in 0..COLUMNS {
                        sums[column][k] = sums[column][k].less(left.splat(factors[column]), left);
                    }
                }
            }
            for column in 0..COLUMNS {
                tile[column] = set.store(less(*set.view(&tile[column]), -1.0, sums[column]));
            }
        }
    }
}

/// Finishes the columns of `band` that lie under the diagonal block of the finished band `pivots`.
#[inline(always)]
pub(super) fn eliminate<const N: usize>(set: impl Registers<N>, band: &mut [Strip], pivots: &[Strip]) {
    for part in 0..HEIGHT / WIDTH {
        let (done, rest) = band.split_at_mut(pivots.len() - HEIGHT + part * WIDTH);
        let (tile, triangle) = (&mut rest[..WIDTH], &pivots[done.len()..][..WIDTH]);
        set.subtract_product(tile, done, pivots, part);
        for column in 0..WIDTH {
            let mut sum = *set.view(&tile[column]);
            for earlier in 0..column {
                sum = less(sum, triangle[earlier].0[part * WIDTH + column], *set.view(&tile[earlier]));
            }
            tile[column] = set.store(times(triangle[column].0[part * WIDTH + column], sum));
        }
    }
}

/// Finishes the diagonal block of a `band` whose other columns are finished. False at a pivot that is not finite.
#[inline(always)]
pub(super) fn finish<const N: usize>(set: impl Registers<N>, band: &mut [Strip]) -> bool {
    for part in 0..HEIGHT / WIDTH {
        let (done, rest) = band.split_at_mut(band.len() - HEIGHT + part * WIDTH);
        let tile = &mut rest[..WIDTH];
        set.subtract_product(tile, done, done, part);
        for column in 0..WIDTH {
            let (row, mut sum) = (part * WIDTH + column, *set.view(&tile[column]));
            for earlier in &tile[..column] {
                sum = less(sum, earlier.0[row], *set.view(earlier));
            }
            let Some(pivot) = repaired(set.store(sum).0[row]) else { return false };
            let reciprocal = pivot.sqrt().recip();
            tile[column] = set.store(times(reciprocal, sum));
            tile[column].0[..row].fill(0.0);
            tile[column].0[row] = reciprocal;
        }
    }
    true
}

/// `block += sign·left·rightᵀ`, for a square `block`.
#[inline(always)]
pub(super) fn add_product<const N: usize>(
    set: impl Registers<N>,
    block: &mut [Strip],
    sign: f64,
    left: &[Strip],
    right: &[Strip],
) {
    for (part, tile) in block.chunks_mut(WIDTH).enumerate() {
        let mut negated = [Strip::default(); WIDTH];
        set.subtract_product(&mut negated, left, right, part);
        for (strip, change) in tile.iter_mut().zip(&negated) {
            *strip = set.store(less(*set.view(strip), sign, *set.view(change)));
        }
    }
}

/// Forward substitution with one finished `band`, on a `vector` that ends with the band's rows.
#[inline(always)]
pub(super) fn forward<const N: usize>(set: impl Registers<N>, band: &[Strip], vector: &mut [f64]) {
    let Some((known, own)) = vector.split_last_chunk_mut::<HEIGHT>() else { return };
    let (mut even, mut odd) = (*set.view(&Strip(*own)), *set.view(&Strip::default()));
    for (strips, values) in band.as_chunks::<2>().0.iter().zip(known.as_chunks::<2>().0) {
        (even, odd) = (less(even, values[0], *set.view(&strips[0])), less(odd, values[1], *set.view(&strips[1])));
    }
    let mut sum = less(even, -1.0, odd);
    for (row, (value, strip)) in own.iter_mut().zip(&band[known.len()..]).enumerate() {
        *value = set.store(sum).0[row] * strip.0[row];
        sum = less(sum, *value, *set.view(strip));
    }
}

/// The transpose of [`forward`].
#[inline(always)]
pub(super) fn backward<const N: usize>(set: impl Registers<N>, band: &[Strip], vector: &mut [f64]) {
    let Some((earlier, own)) = vector.split_last_chunk_mut::<HEIGHT>() else { return };
    let triangle = &band[earlier.len()..][..HEIGHT];
    for row in (0..HEIGHT).rev() {
        let value = own[row] * triangle[row].0[row];
        own[row] = value;
        own[..row].iter_mut().zip(triangle).for_each(|(above, strip)| *above -= value * strip.0[row]);
    }
    let own = *set.view(&Strip(*own));
    for (value, strip) in earlier.iter_mut().zip(band) {
        let (strip, mut negated) = (set.view(strip), own[0].splat(0.0));
        for k in 0..N {
            negated = negated.less(strip[k], own[k]);
        }
        *value += negated.sum();
    }
}
