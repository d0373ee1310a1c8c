//! Powers of two that bring a matrix's entries near one.

use super::Entries;

/// Passes of geometric-mean scaling. More change little.
const PASSES: usize = 4;
/// A matrix whose entries all lie within this factor of one is left alone.
const WELL_SCALED: f64 = 16.0;

/// The scale of each column, and then minus that of each row: `aᵢⱼ·columnⱼ/rowᵢ` is near one.
pub(super) fn scales(rows: usize, columns: &[Entries]) -> Vec<f64> {
    let (mut of_rows, mut of_columns) = (vec![1.0; rows], vec![1.0; columns.len()]);
    let widen = |(least, most): (f64, f64), size: f64| (least.min(size), most.max(size));
    let middle = |(least, most): (f64, f64)| {
        let mean = (0.5 * (least.log2() + most.log2())).round().exp2();
        if mean.is_normal() { mean } else { 1.0 }
    };
    let empty = (f64::INFINITY, 0.0);
    let is_even = columns.iter().flatten().all(|entry| (1.0 / WELL_SCALED..=WELL_SCALED).contains(&entry.1.abs()));
    for _ in 0..if is_even { 0 } else { PASSES } {
        let mut ranges = vec![empty; rows];
        for (column, scale) in columns.iter().zip(&of_columns) {
            column.iter().for_each(|&(i, value)| ranges[i] = widen(ranges[i], value.abs() * scale));
        }
        of_rows = ranges.into_iter().map(middle).collect();
        for (column, scale) in columns.iter().zip(&mut of_columns) {
            *scale = 1.0 / middle(column.iter().map(|&(i, value)| value.abs() / of_rows[i]).fold(empty, widen));
        }
    }
    of_columns.extend(of_rows.iter().map(|scale| -scale));
    of_columns
}
