//! Why data is not a model.

/// Data that does not describe a problem.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// An array has the wrong length.
    #[error("{what} has {found} entries, but {expected} are needed")]
    Length {
        /// Which array.
        what: &'static str,
        /// The length that the rest of the model asks for.
        expected: usize,
        /// Its length.
        found: usize,
    },
    /// A number is NaN, infinite where it must be finite, or otherwise out of range.
    #[error("entry {index} of {what} is {value}, which is not allowed there")]
    Value {
        /// Which array.
        what: &'static str,
        /// The position in it, from zero.
        index: usize,
        /// The number.
        value: f64,
    },
    /// A column names a row that the matrix lacks.
    #[error("column {column} names row {row}, but there are only {rows} rows, counted from 0")]
    RowOutOfRange {
        /// The column, from zero.
        column: usize,
        /// The row that it names.
        row: usize,
        /// The number of rows.
        rows: usize,
    },
    /// A column names one row twice.
    #[error("column {column} names row {row} twice")]
    RepeatedRow {
        /// The column, from zero.
        column: usize,
        /// The row, from zero.
        row: usize,
    },
    /// The column starts of a compressed matrix do not rise from zero to the number of entries.
    #[error("the column starts must rise from 0 to the number of entries")]
    ColumnStarts,
    /// A change names a row or column that the model lacks, or holds a number that is not allowed there.
    #[error("change {index}, {change:?}, does not fit the model")]
    Change {
        /// Its position among the changes, from zero.
        index: usize,
        /// The change.
        change: crate::Change,
    },
    /// More rows than 32-bit indices can name.
    #[error("{0} rows are more than the 4,294,967,295 that a matrix can have")]
    TooManyRows(usize),
}

/// Refuses the array called `what` unless it has the `expected` length.
pub fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), ModelError> {
    if expected == found { Ok(()) } else { Err(ModelError::Length { what, expected, found }) }
}

/// Refuses the first of the `values` that is not `allowed`.
pub fn check_values<'a>(
    what: &'static str,
    values: impl IntoIterator<Item = &'a f64>,
    allowed: impl Fn(f64) -> bool,
) -> Result<(), ModelError> {
    match values.into_iter().enumerate().find(|(_, value)| !allowed(**value)) {
        Some((index, &value)) => Err(ModelError::Value { what, index, value }),
        None => Ok(()),
    }
}

/// Lower bounds may be −∞ and upper bounds +∞. Bounds that cross are allowed: they make a problem infeasible.
pub(crate) fn check_bounds(
    what: [&'static str; 2],
    count: usize,
    lower: &[f64],
    upper: &[f64],
) -> Result<(), ModelError> {
    check_length(what[0], count, lower.len())?;
    check_length(what[1], count, upper.len())?;
    check_values(what[0], lower, |value| value < f64::INFINITY)?;
    check_values(what[1], upper, |value| value > f64::NEG_INFINITY)
}

/// The entries of `array` in order, without a copy where its layout allows.
pub(crate) fn into_vec(array: impl Into<ndarray::Array1<f64>>) -> Vec<f64> {
    let array = array.into();
    if !array.is_standard_layout() {
        return array.to_vec();
    }
    let length = array.len();
    let (mut values, offset) = array.into_raw_vec_and_offset();
    values.drain(..offset.unwrap_or(0));
    values.truncate(length);
    values
}
