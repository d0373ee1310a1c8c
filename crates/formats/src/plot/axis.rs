//! Ranges of values, and round numbers to mark them with.

/// About how many intervals an axis is divided into.
const INTERVALS: f64 = 5.0;

/// A range that a panel shows, with its labelled marks.
pub(super) struct Axis {
    low: f64,
    high: f64,
    pub marks: Vec<(f64, String)>,
}

impl Axis {
    /// From zero to `last`, marked at whole numbers.
    pub fn counting(last: f64) -> Self {
        let high = last.max(1.0);
        Self::marked(0.0, high, round_step(high).max(1.0), |value| value.to_string())
    }

    /// From `low` to `high`, with a margin.
    pub fn linear(low: f64, high: f64) -> Self {
        let size = low.abs().max(high.abs());
        let margin = (0.05 * (high - low)).max(if size < 1e-100 { 1.0 } else { 1e-6 * size });
        let (low, high) = (low - margin, high + margin);
        let step = round_step(high - low);
        let (last_place, first_place) = (step.log10().floor(), (size + margin).log10().floor());
        Self::marked(low, high, step, |value| match value {
            0.0 => "0".to_owned(),
            _ if (-4.0..8.0).contains(&first_place) => format!("{value:.*}", (-last_place).max(0.0) as usize),
            _ => format!("{value:.*e}", (first_place - last_place).max(0.0) as usize),
        })
    }

    /// The whole powers of ten around the exponents `low` and `high`.
    pub fn decades(low: f64, high: f64) -> Self {
        let (low, high) = (low.floor(), high.floor() + 1.0);
        Self::marked(low, high, round_step(high - low).max(1.0), |exponent| format!("1e{exponent}"))
    }

    fn marked(low: f64, high: f64, step: f64, label: impl Fn(f64) -> String) -> Self {
        let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
        let marks = multiples.map(|multiple| multiple as f64 * step).map(|value| (value, label(value))).collect();
        Self { low, high, marks }
    }

    /// How far along the axis `value` lies: from 0 to 1 if it is in range.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }
}

/// 1, 2 or 5 times a power of ten that divides `span` into about [`INTERVALS`].
fn round_step(span: f64) -> f64 {
    let rough = span / INTERVALS;
    let power = 10f64.powf(rough.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| rough <= 1.5 * factor * power).unwrap_or(10.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> Vec<String> {
        axis.marks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn marks_are_round_and_distinct() {
        assert_eq!(labels(Axis::counting(2.0)), ["0", "1", "2"]);
        assert_eq!(labels(Axis::linear(-0.2, 0.3)), ["-0.2", "-0.1", "0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels(Axis::linear(1e9, 4e9)), ["1.0e9", "1.5e9", "2.0e9", "2.5e9", "3.0e9", "3.5e9", "4.0e9"]);
        assert_eq!(labels(Axis::decades(-6.5, 1.2)), ["1e-6", "1e-4", "1e-2", "1e0", "1e2"]);
    }
}
