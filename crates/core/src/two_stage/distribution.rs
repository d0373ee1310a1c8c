//! Continuous distributions, and random numbers that depend only on a seed and a position.

use std::f64::consts::TAU;

/// A continuous distribution. A model that has one is solved on a sample.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Distribution {
    /// Even between a lower and an upper end.
    Uniform(f64, f64),
    /// Normal, with a mean and a variance.
    Normal(f64, f64),
    /// The exponential of a normal variable, with that variable's mean and variance.
    LogNormal(f64, f64),
    /// Gamma, with a scale and a shape.
    Gamma(f64, f64),
    /// Beta on `[0, 1]`, with its two shapes.
    Beta(f64, f64),
}

impl Distribution {
    pub(super) fn is_valid(self) -> bool {
        let (is_in_range, a, b) = match self {
            Self::Uniform(a, b) => (a <= b, a, b),
            Self::Normal(a, b) | Self::LogNormal(a, b) => (b >= 0.0, a, b),
            Self::Gamma(a, b) | Self::Beta(a, b) => (a > 0.0 && b > 0.0, a, b),
        };
        is_in_range && a.is_finite() && b.is_finite() && self.mean().is_finite()
    }

    pub(super) fn mean(self) -> f64 {
        match self {
            Self::Uniform(lower, upper) => 0.5 * (lower + upper),
            Self::Normal(mean, _) => mean,
            Self::LogNormal(mean, variance) => (mean + 0.5 * variance).exp(),
            Self::Gamma(scale, shape) => scale * shape,
            Self::Beta(a, b) => a / (a + b),
        }
    }

    pub(super) fn draw(self, stream: &mut Stream) -> f64 {
        match self {
            Self::Uniform(lower, upper) => lower + (upper - lower) * stream.uniform(),
            Self::Normal(mean, variance) => mean + variance.sqrt() * stream.normal(),
            Self::LogNormal(mean, variance) => Self::Normal(mean, variance).draw(stream).exp(),
            Self::Gamma(scale, shape) => scale * stream.log_gamma(shape).exp(),
            // X/(X + Y) for two gamma variables
            Self::Beta(a, b) => 1.0 / (1.0 + (stream.log_gamma(b) - stream.log_gamma(a)).exp()),
        }
    }
}

/// The SplitMix64 numbers of one scenario (Steele, Lea and Flood, 2014). A seed must name the same sample in every
/// release, so no library's generator is used.
pub(super) struct Stream(u64);

impl Stream {
    pub fn new(seed: u64, scenario: usize) -> Self {
        Self(Self(Self(seed).bits().wrapping_add(scenario as u64)).bits())
    }

    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Strictly between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        ((self.bits() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// Box and Muller: `√(−2 ln u)·cos 2πv`.
    fn normal(&mut self) -> f64 {
        (-2.0 * self.uniform().ln()).sqrt() * (TAU * self.uniform()).cos()
    }

    /// The logarithm of a gamma variable of scale one, by the rejection method of Marsaglia and Tsang (2000).
    fn log_gamma(&mut self, shape: f64) -> f64 {
        if shape < 1.0 {
            return self.log_gamma(shape + 1.0) + self.uniform().ln() / shape;
        }
        let d = shape - 1.0 / 3.0;
        loop {
            let x = self.normal();
            let v = (1.0 + x / (9.0 * d).sqrt()).powi(3);
            if v > 0.0 && self.uniform().ln() < 0.5 * x * x + d * (1.0 - v + v.ln()) {
                return (d * v).ln();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_have_their_distributions_mean_and_variance() {
        let cases = [
            (Distribution::Uniform(1.0, 7.0), 3.0),
            (Distribution::Normal(-2.0, 4.0), 4.0),
            (Distribution::LogNormal(0.0, 0.25), (0.25f64.exp() - 1.0) * 0.25f64.exp()),
            (Distribution::Gamma(2.0, 3.0), 12.0),
            (Distribution::Gamma(2.0, 0.5), 2.0),
            (Distribution::Beta(2.0, 3.0), 0.04),
        ];
        for (law, variance) in cases {
            let errors: Vec<f64> = (0..50_000).map(|index| law.draw(&mut Stream::new(1, index)) - law.mean()).collect();
            let moment = |power| errors.iter().map(|error| error.powi(power)).sum::<f64>() / errors.len() as f64;
            assert!(moment(1).abs() < 0.02 * variance.sqrt(), "{law:?}");
            assert!((moment(2) / variance - 1.0).abs() < 0.06, "{law:?}");
        }
    }
}
