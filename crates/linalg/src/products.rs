//! Products of a whole matrix with a vector.

use std::convert::identity;

use crate::Columns;

/// A matrix of fewer entries is multiplied quickly enough as it is.
const FEWEST_SLICED: usize = 1000;
/// So is one whose columns are longer than this in the mean.
const LONG: usize = 64;
/// A copy is kept until one in this many entries has come since it was made.
const NEWER_SHARE: usize = 12;

impl Columns {
    /// Prepares for many products, at the cost of about three and of two more copies of the entries.
    pub fn prepare_products(&mut self) {
        let (entries, newer) = (self.indices.len(), self.indices.len() - self.starts[self.sliced.columns()]);
        let is_suited = (FEWEST_SLICED..LONG * self.len()).contains(&entries) && u32::try_from(self.len()).is_ok();
        if is_suited && NEWER_SHARE * newer > entries {
            let mut sliced = std::mem::take(&mut self.sliced);
            sliced.copy(self);
            self.sliced = sliced;
        }
    }

    /// `target += factor·A·vector`.
    pub fn add_product(&self, factor: f64, vector: &[f64], target: &mut [f64]) {
        self.sliced.by_row.sums(vector, identity, |row, sum| target[row] += factor * sum);
        (self.sliced.columns()..vector.len()).for_each(|column| self.add_to(column, factor * vector[column], target));
    }

    /// Calls `take(j, aⱼ·vector)` for every column `j`, in no order.
    pub fn for_each_dot(&self, vector: &[f64], mut take: impl FnMut(usize, f64)) {
        self.sliced.by_column.sums(vector, identity, &mut take);
        (self.sliced.columns()..self.len()).for_each(|column| take(column, self.dot(column, vector)));
    }

    /// `xⱼ = rule(j, aⱼ·y)`, and then `target += factor·A·x`. A long column is read from memory only once.
    pub(crate) fn there_and_back(
        &self,
        y: &[f64],
        mut rule: impl FnMut(usize, f64) -> f64,
        x: &mut [f64],
        (factor, target): (f64, &mut [f64]),
    ) {
        self.sliced.by_column.sums(y, identity, |column, product| x[column] = rule(column, product));
        self.sliced.by_row.sums(x, identity, |row, sum| target[row] += factor * sum);
        for (column, value) in x.iter_mut().enumerate().skip(self.sliced.columns()) {
            *value = rule(column, self.dot(column, y));
            self.add_to(column, factor * *value, target);
        }
    }

    /// `Σⱼ|aᵢⱼxⱼ|` for each row, and `Σᵢ|aᵢⱼyᵢ|` for each column.
    pub fn term_sizes(&self, x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut of_rows, mut of_columns) = (vec![0.0; self.rows()], vec![0.0; self.len()]);
        self.sliced.by_row.sums(x, f64::abs, |row, sum| of_rows[row] = sum);
        self.sliced.by_column.sums(y, f64::abs, |column, sum| of_columns[column] = sum);
        for (column, size) in of_columns.iter_mut().enumerate().skip(self.sliced.columns()) {
            let (rows, values) = self.column(column);
            for (&row, value) in rows.iter().zip(values) {
                of_rows[row as usize] += (value * x[column]).abs();
                *size += (value * y[row as usize]).abs();
            }
        }
        (of_rows, of_columns)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every product, on small integers, where the order of a sum does not matter.
    fn products(matrix: &Columns) -> Vec<Vec<f64>> {
        let numbers = |count: usize| Vec::from_iter((0..count).map(|k| (k % 7) as f64 - 3.0));
        let (x, y) = (numbers(matrix.len()), numbers(matrix.rows()));
        let (mut sum, mut back, mut dots, mut there) = (y.clone(), y.clone(), x.clone(), x.clone());
        matrix.add_product(2.0, &x, &mut sum);
        matrix.for_each_dot(&y, |column, dot| dots[column] = dot);
        matrix.there_and_back(&y, |column, dot| dot - x[column], &mut there, (-1.0, &mut back));
        let (of_rows, of_columns) = matrix.term_sizes(&x, &y);
        vec![sum, back, dots, there, of_rows, of_columns]
    }

    #[test]
    fn preparing_changes_no_product_as_columns_come_and_go() {
        let mut matrix = Columns::new(53);
        for (columns, sliced) in [(401, 401), (410, 401), (700, 700), (300, 300), (30_000, 30_000)] {
            matrix.truncate(columns);
            for j in matrix.len()..columns {
                matrix.push((0..j * j % 13).map(|k| ((j + 5 * k) % 50, k as f64 - 4.0)));
            }
            matrix.prepare_products();
            assert_eq!(matrix.sliced.columns(), sliced);
            assert_eq!(products(&matrix), products(&matrix.filtered(|_| true)));
        }
    }
}
