//! The values that an objective can take where its costs are whole multiples of one step.

/// A number this near to a multiple, as a share of itself, is one. Decimals are no nearer in binary.
const ROUNDING: f64 = 1e-13;
/// A remainder below this share of the largest number is taken for none, so no step is finer.
const FINEST: f64 = 1e-9;
/// A bound may be too high by this share of a step, and by this share of itself.
const DOUBT: [f64; 2] = [1e-6, 1e-7];

/// The largest step of which all `numbers` are whole multiples, if any is not zero and that step is not minute.
pub fn common_step(numbers: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let mut sizes = numbers.map(f64::abs).filter(|size| *size > 0.0);
    let largest = sizes.clone().reduce(f64::max)?;
    let euclid = |mut step: f64, mut rest: f64| {
        while rest > FINEST * largest {
            (step, rest) = (rest, (step - rest * (step / rest).round()).abs());
        }
        largest / (largest / step).round()
    };
    let step = sizes.clone().fold(largest, euclid);
    sizes.all(|size| (size - step * (size / step).round()).abs() <= ROUNDING * size).then_some(step)
}

/// The numbers `offset + k·step`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lattice {
    /// Positive.
    pub step: f64,
    /// Any one of them.
    pub offset: f64,
}

impl Lattice {
    fn doubt(self, value: f64) -> f64 {
        DOUBT[0] * self.step + DOUBT[1] * (value - self.offset).abs()
    }

    /// The least that an objective can be, given this `bound` on it.
    pub(crate) fn above(self, bound: f64) -> f64 {
        let steps = ((bound - self.doubt(bound) - self.offset) / self.step).ceil();
        if steps.is_finite() { bound.max(self.offset + self.step * steps).min(bound + self.step) } else { bound }
    }

    /// A bound that leaves nothing below the objective `value`.
    pub(crate) fn below(self, value: f64) -> f64 {
        let steps = ((value - self.doubt(value) - self.offset) / self.step).ceil() - 1.0;
        let below = self.offset + self.step * steps + 2.0 * self.doubt(value);
        if 4.0 * self.doubt(value) < self.step { value.min(below) } else { value }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_found_in_any_unit_and_only_where_they_are() {
        for unit in [1.0, 0.1, 1e-9, 3e7] {
            let step = common_step([12.0, -18.0, 0.0, 4002.0].map(|number| number * unit).into_iter()).unwrap();
            assert!((step / unit - 6.0).abs() < 1e-12);
            assert_eq!(common_step([unit, unit * 2f64.sqrt(), unit * 3f64.sqrt()].into_iter()), None);
        }
        assert_eq!(common_step([1e12, 1.0].into_iter()), None);
    }

    #[test]
    fn noise_never_lifts_a_bound_by_a_step() {
        let lattice = Lattice { step: 2.0, offset: 0.5 };
        assert_eq!([2.6, 4.4].map(|bound| lattice.above(bound)), [4.5; 2]);
        assert!(lattice.above(2.5 + 1e-8) < 2.6 && lattice.above(lattice.below(4.5)) == 4.5);
    }
}
