//! One independent source of randomness.

use std::ops::Range;

use super::distribution::{Distribution, Stream};

/// Sets some of a scenario's values. Its slots are positions in the program's list of random elements.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Source {
    Discrete(Outcomes),
    /// `offset + scale·draw`
    Continuous {
        slot: usize,
        law: Distribution,
        offset: f64,
        scale: f64,
    },
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(super) struct Outcomes {
    pub probabilities: Vec<f64>,
    /// Running sums of the probabilities.
    pub cumulative: Vec<f64>,
    /// Each outcome's part of `settings`. A slot that it leaves out keeps the core's value.
    pub spans: Vec<Range<usize>>,
    pub settings: Vec<(usize, f64)>,
    pub slots: Range<usize>,
}

impl Outcomes {
    pub fn total(&self) -> f64 {
        self.cumulative.last().copied().unwrap_or(0.0)
    }

    #[inline]
    pub fn apply(&self, outcome: usize, values: &mut [f64]) {
        self.settings[self.spans[outcome].clone()].iter().for_each(|&(slot, value)| values[slot] = value);
    }
}

impl Source {
    /// The number of outcomes.
    pub fn count(&self) -> f64 {
        match self {
            Self::Discrete(outcomes) => outcomes.probabilities.len() as f64,
            Self::Continuous { .. } => f64::INFINITY,
        }
    }

    #[inline]
    pub fn draw(&self, stream: &mut Stream, values: &mut [f64]) {
        match self {
            Self::Discrete(outcomes) => {
                let level = stream.uniform() * outcomes.total();
                let outcome = outcomes.cumulative.partition_point(|&sum| sum <= level);
                outcomes.apply(outcome.min(outcomes.spans.len() - 1), values);
            }
            Self::Continuous { slot, law, offset, scale } => values[*slot] = offset + scale * law.draw(stream),
        }
    }

    /// Puts the mean of each of its slots in `means`. A bound that is ever missing is missing in the mean.
    pub fn average(&self, defaults: &[f64], means: &mut [f64]) {
        match self {
            Self::Discrete(outcomes) => {
                let mut values = defaults.to_vec();
                means[outcomes.slots.clone()].fill(0.0);
                for (outcome, probability) in outcomes.probabilities.iter().enumerate() {
                    outcomes.apply(outcome, &mut values);
                    for slot in outcomes.slots.clone() {
                        let value = std::mem::replace(&mut values[slot], defaults[slot]);
                        means[slot] += if value.is_finite() { value * probability / outcomes.total() } else { value };
                    }
                }
            }
            Self::Continuous { slot, law, offset, scale } => means[*slot] = offset + scale * law.mean(),
        }
    }

    /// Puts a value of each of its slots in `values` that no outlier sways: the median of those that are not zero.
    pub fn typical(&self, defaults: &[f64], values: &mut [f64]) {
        match self {
            Self::Discrete(outcomes) => {
                let mut seen = vec![Vec::new(); outcomes.slots.len()];
                outcomes.settings.iter().for_each(|&(slot, value)| seen[slot - outcomes.slots.start].push(value));
                for (slot, mut seen) in outcomes.slots.clone().zip(seen) {
                    seen.resize(seen.len().max(outcomes.spans.len()), defaults[slot]);
                    seen.retain(|value| value.is_normal());
                    if let Some(last) = seen.len().checked_sub(1) {
                        values[slot] = *seen.select_nth_unstable_by(last / 2, |a, b| a.abs().total_cmp(&b.abs())).1;
                    }
                }
            }
            Self::Continuous { slot, law, offset, scale } => {
                let mean = offset + scale * law.mean();
                values[*slot] = if mean == 0.0 { *scale } else { mean };
            }
        }
    }

    /// Multiplies the finite values of each slot by its factor.
    pub fn multiply(&mut self, factors: &[f64]) {
        match self {
            Self::Discrete(outcomes) => {
                let settings = outcomes.settings.iter_mut().filter(|(_, value)| value.is_finite());
                settings.for_each(|(slot, value)| *value *= factors[*slot]);
            }
            Self::Continuous { slot, offset, scale, .. } => {
                *offset *= factors[*slot];
                *scale *= factors[*slot];
            }
        }
    }
}
