//! The semi-infinite examples, and their exact optima.

use std::f64::consts::PI;

use cutplane_core::ModelError;

use super::Example;
use crate::{Band, SemiInfiniteProgram};

/// The pole of the function that `chebyshev` approximates.
const POLE: f64 = 1.25;
/// Newton steps to a root of a polynomial, from a start at which each doubles the digits.
const NEWTON_STEPS: usize = 30;

fn example(program: SemiInfiniteProgram<'static>, optimum: Option<f64>) -> Result<Example, ModelError> {
    let (problem, oracle) = program.build()?;
    Ok(Example { problem, caveat: oracle.caveat(), oracle: Box::new(oracle), optimum })
}

pub(super) fn tan(terms: usize, steps: Option<usize>) -> Result<Example, ModelError> {
    example(SemiInfiniteProgram::tan(terms, steps), steps.is_none().then(|| tan_optimum(terms)))
}

/// Chebyshev's own case: the least error against `1/(a − s)` at degree `k` is `(a − √(a² − 1))ᵏ/(a² − 1)`.
pub(super) fn chebyshev(terms: usize) -> Result<Example, ModelError> {
    let excess = POLE * POLE - 1.0;
    let optimum = (POLE - excess.sqrt()).powi(terms as i32 - 1) / excess;
    example(SemiInfiniteProgram::chebyshev(|s| 1.0 / (POLE - s), -1.0, 1.0, terms - 1), Some(optimum))
}

pub(super) fn low_pass(terms: usize) -> Result<Example, ModelError> {
    example(SemiInfiniteProgram::minimax_fir(terms - 1, &[Band::new(0.0, 0.2, 1.0), Band::new(0.25, 0.5, 0.0)]), None)
}

/// The Legendre polynomials `Pₘ(u)` and `Pₘ₋₁(u)`.
fn legendre(m: usize, u: f64) -> (f64, f64) {
    let next = |(p, q): (f64, f64), k: f64| (((2.0 * k + 1.0) * u * p - k * q) / (k + 1.0), p);
    (0..m).map(|k| k as f64).fold((1.0, 0.0), next)
}

fn root(mut u: f64, step: impl Fn(f64) -> f64) -> f64 {
    (0..NEWTON_STEPS).for_each(|_| u -= step(u));
    u
}

/// The quadrature of tan that is exact for these `terms`: Lobatto's if they are even, else Radau's with the node 1.
fn tan_optimum(terms: usize) -> f64 {
    let tan = |u: f64| (0.5 * (1.0 + u)).tan();
    let m = terms.div_ceil(2);
    let order = m as f64;
    let inner = (1..m).map(|k| {
        if terms.is_multiple_of(2) {
            // The nodes are the roots of u·Pₘ − Pₘ₋₁, whose derivative is (m + 1)·Pₘ.
            let u = root((PI * k as f64 / order).cos(), |u| {
                let (p, q) = legendre(m, u);
                (u * p - q) / ((order + 1.0) * p)
            });
            tan(u) / (order * (order + 1.0) * legendre(m, u).0.powi(2))
        } else {
            // The nodes are the roots of (Pₘ − Pₘ₋₁)/(u − 1); and (Pₘ − Pₘ₋₁)′ = m·(Pₘ + Pₘ₋₁)/(1 + u).
            let u = root((2.0 * PI * k as f64 / (2.0 * order - 1.0)).cos(), |u| {
                let (p, q) = legendre(m, u);
                (p - q) / (order * (p + q) / (1.0 + u) - (p - q) / (u - 1.0))
            });
            tan(u) * (1.0 + u) / (2.0 * (order * legendre(m, u).1).powi(2))
        }
    });
    inner.sum::<f64>() + tan(1.0) / (order * (order + f64::from(u8::from(terms.is_multiple_of(2)))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quadratures_give_the_optima_of_tan() {
        // A constant must be tan 1, and the best line is the chord. The rest were computed in high precision.
        let simple = [(1, 1.0_f64.tan()), (2, 0.5 * 1.0_f64.tan())];
        let known = [(3, 0.649_042_093_296_657), (5, 0.617_404_235_165_816_6), (10, 0.615_628_058_225_214_5)];
        let limit = -1.0_f64.cos().ln();
        for (terms, optimum) in simple.into_iter().chain(known).chain([(40, limit), (41, limit), (199, limit)]) {
            assert!((tan_optimum(terms) - optimum).abs() < 1e-13, "{terms}: {}", tan_optimum(terms));
        }
    }
}
