//! What a failed check reports.

use ndarray::ArrayView1;

/// The most violations that a rejection lists.
const LISTED: usize = 10;

/// Where in a model a check failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// At this row, from zero.
    Row(usize),
    /// At this column, from zero.
    Column(usize),
    /// In the solution as a whole.
    Whole,
}

/// One condition that does not hold.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// Where.
    pub place: Place,
    /// What is wrong there.
    pub condition: &'static str,
    /// By how much, on the scale that is compared with the tolerance.
    pub relative_error: f64,
}

/// A solution or certificate that does not hold.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{count} conditions do not hold")]
#[non_exhaustive]
pub struct Rejection {
    /// How many conditions fail.
    pub count: usize,
    /// The ten worst, worst first.
    pub worst: Vec<Violation>,
}

impl Rejection {
    pub(crate) fn none() -> Self {
        Self { count: 0, worst: Vec::new() }
    }

    pub(crate) fn whole(condition: &'static str, relative_error: f64) -> Self {
        Self { count: 1, worst: vec![Violation { place: Place::Whole, condition, relative_error }] }
    }

    /// Records a violation unless `excess ≤ tolerance·size`. Anything that is not a number is one.
    pub(crate) fn require(&mut self, place: Place, condition: &'static str, excess: f64, size: f64, tolerance: f64) {
        if excess <= 0.0 || (excess <= tolerance * size && size.is_finite()) {
            return;
        }
        let relative_error = if (excess / size).is_nan() { f64::INFINITY } else { excess / size };
        self.count += 1;
        self.list(Violation { place, condition, relative_error });
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.count += other.count;
        other.worst.into_iter().for_each(|violation| self.list(violation));
    }

    fn list(&mut self, violation: Violation) {
        let rank = self.worst.partition_point(|listed| listed.relative_error >= violation.relative_error);
        if rank < LISTED {
            self.worst.insert(rank, violation);
            self.worst.truncate(LISTED);
        }
    }

    /// `value`, unless anything was recorded.
    pub(crate) fn or<T>(self, value: T) -> Result<T, Self> {
        if self.count == 0 { Ok(value) } else { Err(self) }
    }
}

/// Checks that `vector` has `length` finite entries.
pub(crate) fn check_form(vector: ArrayView1<'_, f64>, length: usize) -> Result<(), Rejection> {
    if vector.len() != length {
        return Err(Rejection::whole("a vector does not match the model's size", f64::INFINITY));
    }
    if !vector.fold(true, |finite, value| finite & value.is_finite()) {
        return Err(Rejection::whole("a vector holds a number that is not finite", f64::INFINITY));
    }
    Ok(())
}
