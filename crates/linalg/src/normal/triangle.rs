//! A dense symmetric matrix that is summed from sparse columns and factored in place, on any back end.

use super::FactorError;
use super::square::Square;
use super::tiled::{Kernels, Tiled};
use crate::{Backend, Columns, deadline};

/// A column that fills more than one in this many rows is quicker in a dense product than entry by entry.
pub(super) const DENSE_SHARE: usize = 5;
/// Columns shorter than this are always quickest entry by entry.
const SHORT: usize = 16;
const PANEL_WIDTH: usize = 256;
/// With fewer rows, padding them to whole bands costs what tiles gain.
const FEWEST_TILED: usize = 64;

/// The lower triangle of a symmetric matrix, and then its Cholesky factor `L`.
pub(super) trait Triangle: std::fmt::Debug + Send {
    /// Becomes the zero matrix of this `order`.
    fn clear(&mut self, order: usize) -> Result<(), FactorError>;
    /// Adds `weight·v·vᵀ` for the vector with these `values` in these ascending `rows`.
    fn add_sparse(&mut self, weight: f64, rows: &[u32], values: &[f64]);
    /// Adds `sign·P·Pᵀ` for the column-major `panel`, which is not empty.
    fn add_dense(&mut self, sign: f64, panel: &[f64]);
    fn add_to_diagonal(&mut self, shift: f64);
    /// Unless it `must_repair` them, a back end may give up at a lost pivot.
    fn factor(&mut self, must_repair: bool) -> Result<(), FactorError>;
    /// `vector ← L⁻¹·vector`.
    fn forward(&mut self, vector: &mut [f64]);
    /// `vector ← L⁻ᵀ·vector`.
    fn backward(&mut self, vector: &mut [f64]);
}

/// An empty triangle for equations of so many `rows`.
pub(super) fn triangle(backend: Backend, rows: usize) -> Box<dyn Triangle> {
    let kernels = Kernels::all().next().filter(|_| backend == Backend::Tiled && rows >= FEWEST_TILED);
    kernels.map_or(Box::new(Square::new(backend)), |kernels| Box::new(Tiled::new(kernels)))
}

/// Whether a column of so many `entries` goes into a dense product.
pub(super) fn is_dense(entries: usize, order: usize) -> bool {
    entries >= SHORT && entries * DENSE_SHARE > order
}

/// Adds `V·D·Vᵀ` for the matrix `V` of these `columns`, each with a `weight` of either sign.
pub(super) fn add_gram(
    triangle: &mut dyn Triangle,
    columns: &Columns,
    weight: impl Fn(usize) -> f64,
) -> Result<(), FactorError> {
    let (order, mut panels) = (columns.rows(), [(1.0, Vec::new()), (-1.0, Vec::new())]);
    for column in 0..columns.len() {
        if column % PANEL_WIDTH == PANEL_WIDTH - 1 {
            deadline::check((PANEL_WIDTH * order * order) as f64)?;
        }
        let ((rows, values), weight) = (columns.column(column), weight(column));
        if weight == 0.0 {
            continue;
        }
        if !is_dense(rows.len(), order) {
            triangle.add_sparse(weight, rows, values);
            continue;
        }
        let (sign, panel) = &mut panels[usize::from(weight < 0.0)];
        let start = panel.len();
        panel.resize(start + order, 0.0);
        columns.add_to(column, weight.abs().sqrt(), &mut panel[start..]);
        if panel.len() == PANEL_WIDTH * order {
            triangle.add_dense(*sign, panel);
            panel.clear();
        }
    }
    panels.iter().filter(|(_, panel)| !panel.is_empty()).for_each(|(sign, panel)| triangle.add_dense(*sign, panel));
    Ok(())
}
