//! Scales rows and columns so that the entries are near one.

use cutplane_core::SparseMatrix;
use cutplane_oracles::Scales;

/// Later passes of geometric scaling change little.
const GEOMETRIC_PASSES: usize = 2;

/// The least and greatest magnitude in a row or column.
#[derive(Clone, Copy)]
struct Extent(f64, f64);

impl Extent {
    const EMPTY: Self = Self(f64::INFINITY, 0.0);

    fn with(self, magnitude: f64) -> Self {
        let least = if magnitude < self.0 && magnitude > 0.0 { magnitude } else { self.0 };
        Self(least, if magnitude > self.1 { magnitude } else { self.1 })
    }

    /// 1/√(least·greatest), where a stray tiny entry counts as no less than 1e-8 of the greatest.
    fn geometric_factor(self) -> f64 {
        if self.1 > 0.0 { 1.0 / (self.1 * (self.0 / self.1).max(1e-8).sqrt()) } else { 1.0 }
    }

    fn maximum_factor(self) -> f64 {
        if self.1 > 0.0 { self.1.recip() } else { 1.0 }
    }
}

/// The power of two just below `factor`, or just above: multiplying by it rounds nothing.
fn power_of_two(factor: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits((factor.clamp(1e-150, 1e150) * std::f64::consts::SQRT_2).to_bits() & EXPONENT)
}

/// Geometric scaling, then the largest entry of each column made one. A matrix of ones is left alone.
pub(super) fn balance(matrix: &SparseMatrix) -> Scales {
    let mut scales = Scales::none(matrix.rows());
    if matrix.values().is_none() {
        return scales;
    }
    let mut columns = vec![1.0; matrix.columns()];
    let column_extent = |column: usize, rows: &[f64]| {
        matrix.column(column).fold(Extent::EMPTY, |extent, (row, value)| extent.with(value.abs() * rows[row]))
    };
    for pass in 0..GEOMETRIC_PASSES {
        let mut extents = vec![Extent::EMPTY; matrix.rows()];
        for (column, factor) in columns.iter_mut().enumerate() {
            if pass > 0 {
                *factor = column_extent(column, &scales.rows).geometric_factor();
            }
            matrix.column(column).for_each(|(row, value)| extents[row] = extents[row].with(value.abs() * *factor));
        }
        scales.rows = extents.into_iter().map(|extent| power_of_two(extent.geometric_factor())).collect();
    }
    for (column, factor) in columns.iter_mut().enumerate() {
        *factor = power_of_two(column_extent(column, &scales.rows).maximum_factor());
    }
    scales.columns = Some(columns);
    scales
}
