//! The instruction sets that the tiled factor is compiled for.
#![allow(unsafe_code)]
#![cfg_attr(not(target_arch = "x86_64"), allow(unused))]

use super::kernels::{self, HEIGHT};

/// One column of a band.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Strip(pub [f64; HEIGHT]);

/// A vector register. One exists only where its instructions do.
pub(super) trait Register: Copy {
    fn splat(self, value: f64) -> Self;
    /// `self − left·right`.
    fn less(self, left: Self, right: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn sum(self) -> f64;
}

/// Proof that the processor has registers of which `N` hold a strip.
pub(super) trait Registers<const N: usize>: Copy {
    type Register: Register;
    fn view(self, strip: &Strip) -> &[Self::Register; N];
    fn view_mut(self, strip: &mut Strip) -> &mut [Self::Register; N];
    fn subtract_product(self, tile: &mut [Strip], left: &[Strip], right: &[Strip], part: usize);

    #[inline(always)]
    fn store(self, registers: [Self::Register; N]) -> Strip {
        let mut strip = Strip::default();
        *self.view_mut(&mut strip) = registers;
        strip
    }
}

/// The [`kernels`], compiled for an instruction set that the processor has.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Kernels {
    pub(super) eliminate: fn(&mut [Strip], &[Strip]),
    pub(super) finish: fn(&mut [Strip]) -> bool,
    pub(super) add_product: fn(&mut [Strip], f64, &[Strip], &[Strip]),
    pub(super) forward: fn(&[Strip], &mut [f64]),
    pub(super) backward: fn(&[Strip], &mut [f64]),
}

impl Kernels {
    /// Those that this processor can run, the quickest first.
    pub fn all() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        return avx512::detect().into_iter().chain(avx2::detect());
        #[cfg(not(target_arch = "x86_64"))]
        std::iter::empty()
    }
}

/// A module whose `detect` gives the kernels if the processor has the `features`. Nothing else in it is public, so no
/// `Set` or `Vector` is made without them.
macro_rules! instruction_set {
    ($name:ident, [$($feature:tt),*], $count:literal x $vector:ident, $columns:literal, $splat:ident, $less:ident, $times:ident, $sum:expr) => {
        #[cfg(target_arch = "x86_64")]
        mod $name {
            use std::arch::x86_64::*;

            use super::{Kernels, Register, Registers, Strip, kernels};

            #[derive(Clone, Copy)]
            struct Set;

            #[derive(Clone, Copy)]
            #[repr(transparent)]
            struct Vector($vector);

            impl Register for Vector {
                #[inline(always)]
                fn splat(self, value: f64) -> Self {
                    // SAFETY: `self` exists only where the instructions do.
                    Self(unsafe { $splat(value) })
                }

                #[inline(always)]
                fn less(self, left: Self, right: Self) -> Self {
                    // SAFETY: as above.
                    Self(unsafe { $less(left.0, right.0, self.0) })
                }

                #[inline(always)]
                fn times(self, other: Self) -> Self {
                    // SAFETY: as above.
                    Self(unsafe { $times(self.0, other.0) })
                }

                #[inline(always)]
                fn sum(self) -> f64 {
                    // SAFETY: as above.
                    unsafe { $sum(self.0) }
                }
            }

            impl Registers<$count> for Set {
                type Register = Vector;

                #[inline(always)]
                fn view(self, strip: &Strip) -> &[Vector; $count] {
                    // SAFETY: both types are 24 numbers and nothing else, and a strip is aligned as strictly.
                    unsafe { &*std::ptr::from_ref(strip).cast() }
                }

                #[inline(always)]
                fn view_mut(self, strip: &mut Strip) -> &mut [Vector; $count] {
                    // SAFETY: as above.
                    unsafe { &mut *std::ptr::from_mut(strip).cast() }
                }

                #[inline(always)]
                fn subtract_product(self, tile: &mut [Strip], left: &[Strip], right: &[Strip], part: usize) {
                    #[inline(never)]
                    $(#[target_feature(enable = $feature)])*
                    fn compiled(tile: &mut [Strip], left: &[Strip], right: &[Strip], part: usize) {
                        kernels::subtract_product::<_, $count, $columns>(Set, tile, left, right, part);
                    }
                    // SAFETY: `self` exists only where the instructions do.
                    unsafe { compiled(tile, left, right, part) }
                }
            }

            pub fn detect() -> Option<Kernels> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Kernels {
                    eliminate: compiled!([$($feature),*], eliminate(band: &mut [Strip], pivots: &[Strip]) -> ()),
                    finish: compiled!([$($feature),*], finish(band: &mut [Strip]) -> bool),
                    add_product: compiled!(
                        [$($feature),*], add_product(block: &mut [Strip], sign: f64, left: &[Strip], right: &[Strip]) -> ()
                    ),
                    forward: compiled!([$($feature),*], forward(band: &[Strip], vector: &mut [f64]) -> ()),
                    backward: compiled!([$($feature),*], backward(band: &[Strip], vector: &mut [f64]) -> ()),
                })
            }
        }
    };
}

macro_rules! compiled {
    ([$($feature:tt),*], $kernel:ident($($name:ident: $type:ty),*) -> $result:ty) => {{
        $(#[target_feature(enable = $feature)])*
        fn compiled($($name: $type),*) -> $result {
            kernels::$kernel(Set, $($name),*)
        }
        // SAFETY: `detect` hands this out only where it has found the features.
        |$($name),*| unsafe { compiled($($name),*) }
    }};
}

// A block of sums takes 24 of AVX-512's 32 registers, and 12 of AVX2's 16.
instruction_set!(avx512, ["avx512f"], 3 x __m512d, 8, _mm512_set1_pd, _mm512_fnmadd_pd, _mm512_mul_pd, _mm512_reduce_add_pd);
instruction_set!(avx2, ["avx2", "fma"], 6 x __m256d, 2, _mm256_set1_pd, _mm256_fnmadd_pd, _mm256_mul_pd, super::sum_of_four);

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx")]
fn sum_of_four(register: std::arch::x86_64::__m256d) -> f64 {
    use std::arch::x86_64::*;
    let pair = _mm_add_pd(_mm256_castpd256_pd128(register), _mm256_extractf128_pd::<1>(register));
    _mm_cvtsd_f64(_mm_hadd_pd(pair, pair))
}
