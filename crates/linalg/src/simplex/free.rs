//! Brings free columns into the basis.

use super::{Simplex, Stand};

impl Simplex {
    /// At an optimum, moves each free column that is outside the basis until a bound stops it, and makes it basic.
    ///
    /// The basic solution is then a vertex, if the program has any. Solve again to clear the rounding.
    pub fn enter_free_columns(&mut self) {
        for entering in 0..self.width() {
            if self.stands[entering] != Stand::Loose {
                continue;
            }
            self.compute_pivot_column(entering);
            let stops = [1.0, -1.0].into_iter().filter_map(|direction| {
                let (row, side) = self.primal_ratio_test(direction, f64::INFINITY)?;
                Some((direction * self.room(self.basic[row], side).max(0.0) / self.pivot_column[row].abs(), row, side))
            });
            if let Some((step, row, side)) = stops.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs())) {
                self.compute_pivot_row(row);
                self.advance(entering, step);
                self.exchange(row, entering, side);
                if self.factor.is_worn(self.columns.len()) {
                    self.refresh();
                }
            }
        }
    }
}
