//! The dense matrix in which one supernode is assembled and eliminated.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, MatMut, MatRef};

use crate::cholesky::{PANEL, PRODUCT_SHARING, add_outer_product, factor_by_panels, parallelism, repaired};
use crate::normal::triangle::DENSE_SHARE;
use crate::{FactorError, deadline, memory};

/// Below this many operations, plain loops take less time than the call of a dense kernel.
const FEWEST_BLOCKED: usize = 1000;
/// Columns shorter than this are quickest entry by entry.
const SHORT: usize = 6;

/// A lower triangle, by columns. The first `width` of them become `L`, and the rest is the update of the parent.
pub(super) struct Front<'a> {
    pub height: usize,
    pub width: usize,
    pub trapezoid: &'a mut [f64],
    /// A square of the order `height − width`, from when the front is opened until its parent has taken it.
    pub update: Vec<f64>,
}

impl Front<'_> {
    /// Makes room for the update, in a factor of this `order`.
    pub fn open(&mut self, order: usize) -> Result<(), FactorError> {
        let length = (self.height - self.width).pow(2);
        if self.update.len() < length {
            if !memory::fits(length as f64) || Vec::<f64>::new().try_reserve(length).is_err() {
                return Err(FactorError::OutOfMemory(order));
            }
            // The system gives a large array its pages as they are touched, so the upper triangle costs none.
            self.update = vec![0.0; length];
        }
        Ok(())
    }

    /// Adds `factor·values` in the ascending rows `places` of the column that is the first of them.
    #[inline(always)]
    fn add_to_column(&mut self, places: &[u32], factor: f64, values: &[f64]) {
        let (column, below) = (places[0] as usize, self.height - self.width);
        let target = match column.checked_sub(self.width) {
            None => &mut self.trapezoid[column * self.height..][column..self.height],
            Some(later) => &mut self.update[later * below..][later..below],
        };
        if places[places.len() - 1] as usize + 1 == column + places.len() {
            target.iter_mut().zip(values).for_each(|(entry, value)| *entry += factor * value);
        } else {
            places.iter().zip(values).for_each(|(&row, value)| target[row as usize - column] += factor * value);
        }
    }

    /// Adds `v·vᵀ`, for the vector with these `values` in these ascending `places`. A dense one waits in the `panel`.
    #[inline]
    pub fn add_column(
        &mut self,
        places: &[u32],
        values: &[f64],
        panel: &mut Vec<f64>,
        flops: f64,
    ) -> Result<(), FactorError> {
        if places.len() < SHORT || places.len() * DENSE_SHARE <= self.height {
            (0..places.len()).for_each(|k| self.add_to_column(&places[k..], values[k], &values[k..]));
            return Ok(());
        }
        let start = panel.len();
        panel.resize(start + self.height, 0.0);
        places.iter().zip(values).for_each(|(&place, &value)| panel[start + place as usize] = value);
        if panel.len() < PANEL * self.height { Ok(()) } else { self.add_panel(panel, flops) }
    }

    /// Adds a child's `update`, whose rows have these ascending `places`. That is part of so many `flops`.
    pub fn add_update(&mut self, places: &[u32], update: &[f64], flops: f64) -> Result<(), FactorError> {
        for (k, column) in update.chunks_exact(places.len()).enumerate() {
            if k % PANEL == PANEL - 1 {
                deadline::check(flops)?;
            }
            self.add_to_column(&places[k..], 1.0, &column[k..]);
        }
        Ok(())
    }

    /// Adds `P·Pᵀ` for the column-major `panel`, and empties it. That is part of so many `flops`.
    pub fn add_panel(&mut self, panel: &mut Vec<f64>, flops: f64) -> Result<(), FactorError> {
        let (height, width) = (self.height, self.width);
        let columns = MatRef::from_column_major_slice(panel, height, panel.len() / height);
        add_outer_product(MatMut::from_column_major_slice_mut(self.trapezoid, height, width), 1.0, columns, flops)?;
        add_square(&mut self.update, 1.0, columns.subrows(width, height - width), flops)?;
        panel.clear();
        Ok(())
    }

    /// Turns the trapezoid into columns of `L`, and takes their products from the update.
    pub fn eliminate(&mut self, flops: f64) -> Result<(), FactorError> {
        let (height, width) = (self.height, self.width);
        if width * width * height >= FEWEST_BLOCKED {
            factor_by_panels(MatMut::from_column_major_slice_mut(self.trapezoid, height, width), flops)?;
        } else {
            for k in 0..width {
                let (done, rest) = self.trapezoid.split_at_mut(k * height);
                let column = &mut rest[k..height];
                for earlier in done.chunks_exact(height) {
                    column.iter_mut().zip(&earlier[k..]).for_each(|(entry, value)| *entry -= earlier[k] * value);
                }
                let root = repaired(column[0]).ok_or(FactorError::NotFinite)?.sqrt();
                let reciprocal = root.recip();
                column.iter_mut().for_each(|entry| *entry *= reciprocal);
                column[0] = root;
            }
        }
        let below = height - width;
        if width * below * below >= FEWEST_BLOCKED {
            let columns = MatRef::from_column_major_slice(self.trapezoid, height, width);
            return add_square(&mut self.update, -1.0, columns.subrows(width, below), flops);
        }
        for column in self.trapezoid.chunks_exact(height).map(|column| &column[width..]) {
            for (k, factor) in column.iter().enumerate() {
                let target = &mut self.update[k * below..][k..below];
                target.iter_mut().zip(&column[k..]).for_each(|(entry, value)| *entry -= factor * value);
            }
        }
        Ok(())
    }
}

/// Adds `sign·V·Vᵀ` to the lower triangle of `square`, for the `columns` V. It is part of so many `flops`.
fn add_square(square: &mut [f64], sign: f64, columns: MatRef<'_, f64>, flops: f64) -> Result<(), FactorError> {
    let (order, full) = (columns.nrows(), BlockStructure::Rectangular);
    for first in (0..columns.ncols()).step_by(PANEL) {
        deadline::check(flops)?;
        let part = columns.subcols(first, PANEL.min(columns.ncols() - first));
        let threads = parallelism((square.len() * part.ncols()) as f64 * PRODUCT_SHARING);
        let target = MatMut::from_column_major_slice_mut(square, order, order);
        matmul(target, BlockStructure::TriangularLower, Accum::Add, part, full, part.transpose(), full, sign, threads);
    }
    Ok(())
}
