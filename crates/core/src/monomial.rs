//! One term of a geometric program.

use std::ops::{Div, Mul};

/// `c·Π xⱼ^aⱼ` with `c > 0`. The coefficient is held as its logarithm, so that products cannot overflow.
///
/// ```
/// use cutplane_core::Monomial;
///
/// let (width, height) = (Monomial::variable(0), Monomial::variable(1));
/// let term = 2.0 * height / width.pow(1.5);
/// assert_eq!(term.exponents().collect::<Vec<_>>(), [(0, -1.5), (1, 1.0)]);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Monomial {
    log_coefficient: f64,
    /// By variable, each once.
    exponents: Vec<(usize, f64)>,
}

impl Monomial {
    /// From a `coefficient` and `(variable, exponent)` pairs. Exponents of one variable add up.
    pub fn new(coefficient: f64, exponents: impl IntoIterator<Item = (usize, f64)>) -> Self {
        Self::from_logarithm(coefficient.ln(), exponents)
    }

    /// The same from the logarithm of the coefficient.
    pub fn from_logarithm(log_coefficient: f64, exponents: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut exponents: Vec<(usize, f64)> = exponents.into_iter().collect();
        exponents.sort_by_key(|&(variable, _)| variable);
        let runs = exponents.chunk_by(|left, right| left.0 == right.0);
        let sums = runs.map(|run| (run[0].0, cancelled_sum(run.iter().map(|&(_, exponent)| exponent))));
        Self { log_coefficient, exponents: sums.filter(|&(_, exponent)| exponent != 0.0).collect() }
    }

    /// A positive number.
    pub fn constant(value: f64) -> Self {
        Self::new(value, [])
    }

    /// The variable at `index`, from zero.
    pub fn variable(index: usize) -> Self {
        Self::new(1.0, [(index, 1.0)])
    }

    /// This monomial to a `power`.
    pub fn pow(&self, power: f64) -> Self {
        let exponents = self.exponents().map(|(variable, exponent)| (variable, power * exponent));
        Self::from_logarithm(power * self.log_coefficient, exponents)
    }

    /// `log c`.
    pub fn log_coefficient(&self) -> f64 {
        self.log_coefficient
    }

    /// The nonzero `(variable, exponent)` pairs, by variable.
    pub fn exponents(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.exponents.iter().copied()
    }
}

/// The sum, or zero if it is only rounding: `x^0.1·x^0.2/x^0.3` must not depend on `x`, however weakly.
fn cancelled_sum(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, size) = values.fold((0.0, 0.0), |(sum, size), value: f64| (sum + value, size + value.abs()));
    if sum.abs() < 2.0 * f64::EPSILON * size { 0.0 } else { sum }
}

impl Mul for Monomial {
    type Output = Self;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "logarithms add")]
    fn mul(self, other: Self) -> Self {
        Self::from_logarithm(self.log_coefficient + other.log_coefficient, self.exponents().chain(other.exponents()))
    }
}

impl Div for Monomial {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self.mul(other.pow(-1.0))
    }
}

impl Mul<Monomial> for f64 {
    type Output = Monomial;

    fn mul(self, monomial: Monomial) -> Monomial {
        Monomial::constant(self) * monomial
    }
}
