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

    /// Zeroes the finite values of the slots that are `chosen`.
    pub fn zero(&mut self, chosen: impl Fn(usize) -> bool) {
        match self {
            Self::Discrete(outcomes) => {
                let settings = outcomes.settings.iter_mut().filter(|(slot, value)| chosen(*slot) && value.is_finite());
                settings.for_each(|(_, value)| *value = 0.0);
            }
            Self::Continuous { slot, offset, scale, .. } if chosen(*slot) => (*offset, *scale) = (0.0, 0.0),
            Self::Continuous { .. } => {}
        }
    }
}
