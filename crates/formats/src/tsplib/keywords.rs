//! The values of `EDGE_WEIGHT_TYPE` and `EDGE_WEIGHT_FORMAT`.

use std::ops::Range;

use cutplane_core::Metric;

use crate::error::{Fault, invalid, quoted};

/// Where the distances come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    Explicit,
    /// A rule, and the number of a city's coordinates.
    Measured(Metric, usize),
}

/// The entries that a list of weights holds, row by row. By symmetry, one triangle's columns are the other's rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Function,
    Full,
    Upper,
    Lower,
    UpperWithDiagonal,
    LowerWithDiagonal,
}

impl Shape {
    /// The columns that are listed in `row` of a matrix of this `order`.
    pub fn columns(self, row: usize, order: usize) -> Range<usize> {
        match self {
            Self::Function => 0..0,
            Self::Full => 0..order,
            Self::Upper => row + 1..order,
            Self::Lower => 0..row,
            Self::UpperWithDiagonal => row..order,
            Self::LowerWithDiagonal => 0..row + 1,
        }
    }

    /// The number of entries in all.
    pub fn entries(self, order: usize) -> u128 {
        let order = order as u128;
        match self {
            Self::Function => 0,
            Self::Full => order * order,
            Self::Upper | Self::Lower => order * (order - 1) / 2,
            Self::UpperWithDiagonal | Self::LowerWithDiagonal => order * (order + 1) / 2,
        }
    }
}

pub(super) const SOURCES: &[(&str, Source)] = &[
    ("EXPLICIT", Source::Explicit),
    ("EUC_2D", Source::Measured(Metric::Euclidean, 2)),
    ("EUC_3D", Source::Measured(Metric::Euclidean, 3)),
    ("MAX_2D", Source::Measured(Metric::Maximum, 2)),
    ("MAX_3D", Source::Measured(Metric::Maximum, 3)),
    ("MAN_2D", Source::Measured(Metric::Manhattan, 2)),
    ("MAN_3D", Source::Measured(Metric::Manhattan, 3)),
    ("CEIL_2D", Source::Measured(Metric::Ceiling, 2)),
    ("GEO", Source::Measured(Metric::Geographic, 2)),
    ("GEOM", Source::Measured(Metric::GreatCircle, 2)),
    ("ATT", Source::Measured(Metric::Att, 2)),
    ("XRAY1", Source::Measured(Metric::Xray1, 3)),
    ("XRAY2", Source::Measured(Metric::Xray2, 3)),
];

pub(super) const SHAPES: &[(&str, Shape)] = &[
    ("FUNCTION", Shape::Function),
    ("FULL_MATRIX", Shape::Full),
    ("UPPER_ROW", Shape::Upper),
    ("LOWER_ROW", Shape::Lower),
    ("UPPER_DIAG_ROW", Shape::UpperWithDiagonal),
    ("LOWER_DIAG_ROW", Shape::LowerWithDiagonal),
    ("UPPER_COL", Shape::Lower),
    ("LOWER_COL", Shape::Upper),
    ("UPPER_DIAG_COL", Shape::LowerWithDiagonal),
    ("LOWER_DIAG_COL", Shape::UpperWithDiagonal),
];

/// What `word` means as the value of `key`.
pub(super) fn choice<T: Copy>(key: &str, word: &[u8], choices: &[(&str, T)]) -> Result<T, Fault> {
    let found = choices.iter().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(word));
    found.map(|(_, value)| *value).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
        invalid!("the {key} {} is not supported; it must be {}", quoted(word), names.join(", "))
    })
}
