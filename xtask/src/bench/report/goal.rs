//! Whether a goal is met.

use crate::bench::bounded::Bounded;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Met,
    /// A rival was stopped too early to tell.
    Unproven,
    Missed,
}

impl Verdict {
    pub fn of(is_met: bool) -> Self {
        if is_met { Self::Met } else { Self::Missed }
    }

    pub fn reaching(ratio: Bounded, goal: f64) -> Self {
        if ratio.value < goal && ratio.is_lower_bound { Self::Unproven } else { Self::of(ratio.value >= goal) }
    }

    /// The worst verdict among the `ratios`, each of which must reach `goal`.
    pub fn all_reaching(ratios: impl IntoIterator<Item = Bounded>, goal: f64) -> Self {
        ratios.into_iter().map(|ratio| Self::reaching(ratio, goal)).max().unwrap_or(Self::Unproven)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::Unproven => "unproven",
            Self::Missed => "missed",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_can_meet_a_goal_but_not_miss_it() {
        let ratios =
            [Bounded::at_least(6.0), Bounded::at_least(4.0), Bounded::exactly(4.0), Bounded::exactly(f64::NAN)];
        let verdicts = [Verdict::Met, Verdict::Unproven, Verdict::Missed, Verdict::Missed];
        assert_eq!(ratios.map(|ratio| Verdict::reaching(ratio, 5.0)), verdicts);
        assert_eq!([1, 2, 3].map(|count| Verdict::all_reaching(ratios[..count].to_vec(), 5.0)), verdicts[..3]);
    }
}
