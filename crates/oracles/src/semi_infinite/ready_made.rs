//! Classical semi-infinite programs.

use std::f64::consts::TAU;

use cutplane_core::ModelError;
use ndarray::ArrayViewMut1;

use super::{IndexSet, SemiInfiniteProgram};

/// A range of frequencies, in cycles per sample, on which a filter should have one gain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    edges: (f64, f64),
    gain: f64,
    weight: f64,
}

impl Band {
    /// Asks for `gain` from frequency `low` to `high`, both within 0 and ½.
    pub fn new(low: f64, high: f64, gain: f64) -> Self {
        Self { edges: (low, high), gain, weight: 1.0 }
    }

    /// Counts the error on this band `weight` times.
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }
}

/// `first·Tₖ(u)` in entry `k` of all but the last, by `Tₖ₊₁ = 2u·Tₖ − Tₖ₋₁`.
fn fill_chebyshev(row: &mut ArrayViewMut1<'_, f64>, u: f64, first: f64) {
    let (mut previous, mut current) = (first * u, first);
    for k in 0..row.len() - 1 {
        row[k] = current;
        (previous, current) = (current, 2.0 * u * current - previous);
    }
}

impl<'a> SemiInfiniteProgram<'a> {
    /// The test problem of den Hertog, Kaliski, Roos and Terlaky: minimise `Σ xᵢ/i` with `Σ sⁱ⁻¹·xᵢ ≥ tan s` on [0, 1].
    ///
    /// With `steps`, only on the grid `s = 0, 1/steps, …, 1`.
    pub fn tan(terms: usize, steps: Option<usize>) -> Self {
        let interval = IndexSet::interval(0.0, 1.0);
        let set = steps.map_or(interval.clone(), |steps| interval.grid(steps));
        Self::minimize((1..=terms).map(|i| 1.0 / i as f64).collect::<Vec<_>>()).linear(set, |s, mut row| {
            let (s, mut power) = (s[0], 1.0);
            row.map_inplace(|entry| (*entry, power) = (power, power * s));
            s.tan()
        })
    }

    /// The polynomial of this `degree` with the least worst error against `function` from `lower` to `upper`.
    ///
    /// The variables are its coefficients on the Chebyshev polynomials of that interval, and then the error.
    pub fn chebyshev(
        function: impl Fn(f64) -> f64 + Clone + Send + Sync + 'a,
        lower: f64,
        upper: f64,
        degree: usize,
    ) -> Self {
        let to_unit = move |s: f64| (2.0 * s - lower - upper) / (upper - lower);
        Self::least_error(degree + 1).within_error(IndexSet::interval(lower, upper), 1.0, to_unit, function)
    }

    /// The linear-phase filter of `2·order + 1` taps with the least worst weighted error on `bands`.
    ///
    /// Its gain at frequency `f` is `Σ xₖ·cos(2πkf)` for `k` up to `order`, so the middle tap is `x₀` and those `k`
    /// places from it are `xₖ/2`. The last variable is the error.
    pub fn minimax_fir(order: usize, bands: &[Band]) -> Self {
        let mut program = Self::least_error(order + 1);
        for (index, &Band { edges: (low, high), gain, weight }) in bands.iter().enumerate() {
            let edge = |value: f64| ("the bands' edges", value, (0.0..=0.5).contains(&value));
            let figures = [("the bands' gains", gain, gain.is_finite()), ("the bands' weights", weight, weight > 0.0)];
            if let Some((what, value, _)) = figures.into_iter().chain([edge(low), edge(high)]).find(|check| !check.2) {
                program.problem = Err(ModelError::Value { what, index, value });
            }
            program = program.within_error(IndexSet::interval(low, high), weight, |f| (TAU * f).cos(), move |_| gain);
        }
        program
    }

    /// Minimises the variable that follows so many `coefficients`.
    fn least_error(coefficients: usize) -> Self {
        Self::minimize([vec![0.0; coefficients], vec![1.0]].concat())
    }

    /// `error ± weight·(Σ xₖ·Tₖ(argument(s)) − target(s)) ≥ 0`, as two families: first against falling short.
    fn within_error(
        self,
        set: IndexSet,
        weight: f64,
        argument: impl Fn(f64) -> f64 + Copy + Send + Sync + 'a,
        target: impl Fn(f64) -> f64 + Clone + Send + Sync + 'a,
    ) -> Self {
        [weight, -weight].into_iter().fold(self, |program, factor| {
            let target = target.clone();
            program.linear(set.clone(), move |s, mut row| {
                row.fill(1.0);
                fill_chebyshev(&mut row, argument(s[0]), factor);
                factor * target(s[0])
            })
        })
    }
}
