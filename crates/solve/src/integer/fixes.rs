//! Branching on the bounds of columns, and on pairs of rows.

use std::collections::BTreeMap;

use cutplane_core::{Change, LinearProgram, ModelError};
use cutplane_search::Branching;
use serde::{Deserialize, Serialize};

use crate::subproblems::{TOLERANCE, Warm};

/// A value this near to an integer is tried as one.
pub(super) const WHOLE: f64 = 1e-6;
/// The dual simplex steps of a probe.
pub(super) const PROBE_STEPS: usize = 40;

/// How far `value` is from an integer.
pub(super) fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// A bound on a column.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Fix {
    AtLeast(usize, f64),
    AtMost(usize, f64),
}

impl Fix {
    pub fn column(self) -> usize {
        let (Self::AtLeast(column, _) | Self::AtMost(column, _)) = self;
        column
    }

    /// What it leaves of its column's bounds.
    pub fn narrowed(self, [lower, upper]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::AtLeast(_, value) => [lower.max(value), upper],
            Self::AtMost(_, value) => [lower, upper.min(value)],
        }
    }

    pub fn apply(self, bounds: &mut [[f64; 2]]) {
        bounds[self.column()] = self.narrowed(bounds[self.column()]);
    }

    /// The split of a `column` with these bounds at its `value`, which may be whole. The decisions are what `wrap` makes.
    pub fn split<D>(column: usize, value: f64, [lower, upper]: [f64; 2], wrap: impl Fn(Self) -> D) -> Branching<D> {
        let below = value.floor().min(upper - 1.0).max(lower);
        let children =
            [(Self::AtMost(column, below), value - below), (Self::AtLeast(column, below + 1.0), below + 1.0 - value)];
        // The nearer child goes first, but never one that leads away without end while the other does not.
        let first = usize::from(lower.is_infinite() || (upper.is_finite() && value - below >= 0.5));
        Branching {
            key: column as u64,
            children: children.map(|(fix, distance)| (wrap(fix), distance.max(WHOLE))),
            first,
        }
    }
}

/// The bounds of `model`'s columns, rounded inwards for the integer ones.
pub(super) fn whole_bounds(model: &LinearProgram) -> Vec<[f64; 2]> {
    let mut bounds = Vec::from_iter(model.column_lower().into_iter().zip(model.column_upper()).map(|(&l, &u)| [l, u]));
    for &column in model.integer_columns() {
        bounds[column] = [(bounds[column][0] - TOLERANCE).ceil(), (bounds[column][1] + TOLERANCE).floor()];
    }
    bounds
}

/// Gives the first columns of `warm` these `bounds`.
pub(super) fn impose(warm: &mut Warm, bounds: &[[f64; 2]]) -> Result<(), ModelError> {
    let (lower, upper) = (warm.model().column_lower(), warm.model().column_upper());
    let changed = bounds.iter().enumerate().filter(|&(column, bounds)| *bounds != [lower[column], upper[column]]);
    warm.change(&Vec::from_iter(changed.map(|(column, &[lower, upper])| Change::ColumnBounds(column, lower, upper))))
}

/// The splits of those of the `integer` columns that are not fixed and lie further than `least` from an integer.
pub(super) fn splits<D>(
    integer: &[usize],
    (values, bounds): (&[f64], &[[f64; 2]]),
    least: f64,
    wrap: impl Fn(Fix) -> D,
) -> Vec<Branching<D>> {
    let open =
        integer.iter().filter(|&&column| fraction(values[column]) > least && bounds[column][0] < bounds[column][1]);
    open.map(|&column| Fix::split(column, values[column], bounds[column], &wrap)).collect()
}

/// Ryan and Foster's splits: each pair of rows whose `shares` of columns that join it add up to a fraction is either
/// apart or together, which `wrap` is told.
pub(super) fn pair_splits<D>(
    shares: impl Iterator<Item = ([usize; 2], f64)>,
    wrap: impl Fn([usize; 2], bool) -> D,
) -> Vec<Branching<D>> {
    let mut sums = BTreeMap::new();
    shares.for_each(|(pair, share)| *sums.entry(pair).or_insert(0.0) += share);
    let split = |(pair, sum): ([usize; 2], f64)| {
        let children = [(wrap(pair, false), sum), (wrap(pair, true), 1.0 - sum)];
        Branching { key: (pair[0] as u64 + 1) << 32 | pair[1] as u64, children, first: usize::from(sum >= 0.5) }
    };
    sums.into_iter().filter(|&(_, sum)| sum > WHOLE && sum < 1.0 - WHOLE).map(split).collect()
}

/// Every two of these `rows`, the earlier first.
pub(super) fn all_pairs(rows: Vec<usize>) -> Vec<[usize; 2]> {
    (0..rows.len())
        .flat_map(|later| (0..later).map(move |earlier| [earlier, later]))
        .map(|at| at.map(|k| rows[k]))
        .collect()
}
