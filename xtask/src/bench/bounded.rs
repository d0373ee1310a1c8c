//! Figures of which only a lower bound may be known, because a rival was stopped.

use std::fmt;

use super::report::figure;
use super::statistics::geometric_mean;

/// One that was not measured is not a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounded {
    pub value: f64,
    pub is_lower_bound: bool,
}

impl Bounded {
    /// The ratio on an instance that cutplane did not get right. It ranks last, and stays out of means.
    pub const UNSOLVED: Self = Self::exactly(0.0);
    pub const ABSENT: Self = Self::exactly(f64::NAN);

    pub const fn exactly(value: f64) -> Self {
        Self { value, is_lower_bound: false }
    }

    pub fn is_present(self) -> bool {
        !self.value.is_nan()
    }

    /// This figure of a rival's over `ours`, which is `None` if cutplane did not get the instance right.
    pub fn over(self, ours: Option<f64>) -> Self {
        let unsolved = if self.is_present() { Self::UNSOLVED } else { Self::ABSENT };
        ours.map_or(unsolved, |ours| Self { value: self.value / ours, ..self })
    }

    pub fn mean(ratios: impl IntoIterator<Item = Self>) -> Self {
        let solved: Vec<Self> = ratios.into_iter().filter(|ratio| ratio.value > 0.0).collect();
        let value = geometric_mean(solved.iter().map(|ratio| ratio.value));
        Self { value, is_lower_bound: solved.iter().any(|ratio| ratio.is_lower_bound) }
    }

    /// The mark that goes before the figure.
    pub fn mark(self) -> &'static str {
        if self.is_lower_bound && self.is_present() { "≥ " } else { "" }
    }

    /// Whether the rival is known to be ahead.
    pub fn is_loss(self) -> bool {
        self.value < 1.0 && !self.is_lower_bound
    }
}

impl fmt::Display for Bounded {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::UNSOLVED {
            return formatter.write_str("unsolved");
        }
        write!(formatter, "{}{}", self.mark(), figure(self.value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Bounded {
        pub fn at_least(value: f64) -> Self {
            Self { value, is_lower_bound: true }
        }
    }

    #[test]
    fn one_bound_makes_the_mean_a_bound_and_an_unsolved_instance_stays_out() {
        let ratios = [Bounded::exactly(2.0), Bounded::at_least(16.0).over(Some(2.0)), Bounded::exactly(5.0).over(None)];
        assert_eq!(ratios.map(|ratio| ratio.to_string()), ["2.00", "≥ 8.00", "unsolved"]);
        assert_eq!(Bounded::mean(ratios).to_string(), "≥ 4.00");
    }

    #[test]
    fn a_low_bound_is_no_loss_but_an_unsolved_instance_is() {
        let ratios = [Bounded::at_least(0.5), Bounded::exactly(0.5), Bounded::UNSOLVED, Bounded::exactly(1.0)];
        assert_eq!(ratios.map(Bounded::is_loss), [false, true, true, false]);
    }
}
