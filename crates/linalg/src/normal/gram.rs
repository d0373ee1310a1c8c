//! Forms a dense `V·Vᵀ` from sparse columns.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, MatMut, MatRef};

use crate::Columns;
use crate::cholesky::parallelism;

/// A column that fills more than one in this many rows is quicker in a dense product than entry by entry.
const DENSE_SHARE: usize = 5;
/// Columns shorter than this are always quickest entry by entry.
const SHORT: usize = 16;
const PANEL_WIDTH: usize = 256;

/// Adds `sign·V·Vᵀ` to the lower triangle of the column-major `gram`.
pub(super) fn add_gram(gram: &mut [f64], sign: f64, columns: &Columns) {
    let order = columns.rows();
    let mut panel = Vec::new();
    for column in 0..columns.len() {
        let (rows, values) = columns.column(column);
        if rows.len() >= SHORT && rows.len() * DENSE_SHARE > order {
            let start = panel.len();
            panel.resize(start + order, 0.0);
            columns.add_to(column, 1.0, &mut panel[start..]);
            if panel.len() == PANEL_WIDTH * order {
                flush_panel(gram, sign, &mut panel, order);
            }
            continue;
        }
        for (k, (&row, value)) in rows.iter().zip(values).enumerate() {
            let (target, factor) = (&mut gram[row as usize * order..][..order], sign * value);
            for (&other, value) in rows[k..].iter().zip(&values[k..]) {
                target[other as usize] += factor * value;
            }
        }
    }
    if !panel.is_empty() {
        flush_panel(gram, sign, &mut panel, order);
    }
}

fn flush_panel(gram: &mut [f64], sign: f64, panel: &mut Vec<f64>, order: usize) {
    let dense = MatRef::from_column_major_slice(panel, order, panel.len() / order);
    matmul(
        MatMut::from_column_major_slice_mut(gram, order, order),
        BlockStructure::TriangularLower,
        Accum::Add,
        dense,
        BlockStructure::Rectangular,
        dense.transpose(),
        BlockStructure::Rectangular,
        sign,
        parallelism((panel.len() * order) as f64),
    );
    panel.clear();
}
