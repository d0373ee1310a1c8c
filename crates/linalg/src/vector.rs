//! Operations on dense vectors, with vector instructions chosen at run time.

use pulp::{Arch, Simd, WithSimd};

/// Below this length, choosing the instruction set costs more than it gains.
const SHORT: usize = 12;

/// `left·right`, over the length of the shorter.
#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let length = left.len().min(right.len());
    if length < SHORT {
        return left.iter().zip(right).map(|(l, r)| l * r).sum();
    }
    Arch::new().dispatch(Dot(&left[..length], &right[..length]))
}

/// `target += factor·source`, over the length of the shorter.
#[inline]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    if target.len() < SHORT {
        target.iter_mut().zip(source).for_each(|(t, s)| *t += factor * s);
    } else {
        Arch::new().dispatch(AddScaled(target, factor, source));
    }
}

/// The largest magnitude in `values`, or NaN if there is one.
pub fn max_abs(values: &[f64]) -> f64 {
    Arch::new().dispatch(MaxAbs(values))
}

/// The largest `−change/value`, or zero: one over the longest step that keeps the positive `values` nonnegative.
pub fn steepest_fall(values: &[f64], changes: &[f64]) -> f64 {
    Arch::new().dispatch(SteepestFall(values, changes))
}

/// Whether all `values` are finite and at most `ceiling`.
pub fn all_at_most(values: &[f64], ceiling: f64) -> bool {
    values.iter().fold(true, |all, &value| all & (f64::MIN..=ceiling).contains(&value))
}

struct MaxAbs<'a>(&'a [f64]);

impl WithSimd for MaxAbs<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> f64 {
        // Magnitudes order like their bit patterns, with NaN on top.
        let mut most = 0;
        for value in self.0 {
            most = (value.abs().to_bits() as i64).max(most);
        }
        f64::from_bits(most as u64)
    }
}

struct SteepestFall<'a>(&'a [f64], &'a [f64]);

impl WithSimd for SteepestFall<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> f64 {
        let mut most = 0;
        for (value, change) in self.0.iter().zip(self.1) {
            let rate = -change / value;
            most = (if rate > 0.0 { rate.to_bits() as i64 } else { 0 }).max(most);
        }
        f64::from_bits(most as u64)
    }
}

struct Dot<'a>(&'a [f64], &'a [f64]);

impl WithSimd for Dot<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let ((left, left_tail), (right, right_tail)) = (S::as_simd_f64s(self.0), S::as_simd_f64s(self.1));
        let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
        let mut sums = [simd.splat_f64s(0.0); 4];
        for (l, r) in left.iter().zip(right) {
            for lane in 0..4 {
                sums[lane] = simd.mul_add_e_f64s(l[lane], r[lane], sums[lane]);
            }
        }
        for (l, r) in left_rest.iter().zip(right_rest) {
            sums[0] = simd.mul_add_e_f64s(*l, *r, sums[0]);
        }
        let sum = simd.add_f64s(simd.add_f64s(sums[0], sums[1]), simd.add_f64s(sums[2], sums[3]));
        simd.reduce_sum_f64s(sum) + left_tail.iter().zip(right_tail).map(|(l, r)| l * r).sum::<f64>()
    }
}

struct AddScaled<'a>(&'a mut [f64], f64, &'a [f64]);

impl WithSimd for AddScaled<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for (target, source) in self.0.iter_mut().zip(self.2) {
            *target += self.1 * source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dot_sums_the_squares_at_every_length() {
        for n in 0..70u32 {
            let values: Vec<f64> = (1..=n).map(f64::from).collect();
            assert_eq!(dot(&values, &values), f64::from(n * (n + 1) * (2 * n + 1) / 6));
        }
    }

    #[test]
    fn max_abs_does_not_hide_nan() {
        assert_eq!(max_abs(&[1.0, -3.0, 2.0]), 3.0);
        assert!(max_abs(&[1.0, f64::NAN, f64::INFINITY]).is_nan());
    }
}
