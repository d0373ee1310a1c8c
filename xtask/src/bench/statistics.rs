//! Summaries of measurements.

/// `|value − reference| / max(1, |reference|)`.
pub fn relative_error(value: f64, reference: f64) -> f64 {
    (value - reference).abs() / reference.abs().max(1.0)
}

/// It is not a number if there is no value.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) = values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value.ln()));
    f64::exp(sum / count)
}

/// The largest value. It is not a number if there is none or one is not, so that no goal is met by a missing figure.
pub fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(|a, b| if a.is_nan() || a > b { a } else { b }).unwrap_or(f64::NAN)
}

/// The middle value, or the lower of the two in the middle.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len().checked_sub(1)? / 2).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_win_and_an_equal_loss_cancel_in_the_geometric_mean() {
        assert!((geometric_mean([8.0, 0.125]) - 1.0).abs() < 1e-12);
        assert!(geometric_mean([]).is_nan());
    }

    #[test]
    fn a_missing_figure_spoils_the_largest() {
        assert_eq!(most([1.0, 3.0, 2.0]), 3.0);
        assert!([most([f64::NAN, 1.0]), most([1.0, f64::NAN]), most([])].iter().all(|value| value.is_nan()));
    }

    #[test]
    fn the_median_ignores_an_outlier() {
        assert_eq!(median([1e9, 2.0, 1.0]), Some(2.0));
        assert_eq!(median([]), None);
    }
}
