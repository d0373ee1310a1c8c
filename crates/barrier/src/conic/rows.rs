//! The rows of some cones, and for each cone of several rows one combination of them.

use std::ops::Range;

use cutplane_linalg::Columns;
use cutplane_linalg::spectral::Matrix;

use super::Cone;

pub(super) struct Group {
    /// The cone's place among all.
    pub place: usize,
    pub rows: Range<usize>,
    /// The column that holds the combination; of one row, that row.
    pub combination: usize,
}

pub(super) struct Rows {
    /// A column for each row, and after them the combinations.
    pub matrix: Columns,
    pub constants: Vec<f64>,
    pub groups: Vec<Group>,
}

impl Rows {
    /// Those of the `cones` that are `wanted`. The exponents of a sum are negated, so that all rows are slacks.
    pub fn of(variables: usize, cones: &[&Cone], wanted: fn(&Cone) -> bool) -> Self {
        let mut all = Self { matrix: Columns::new(variables), constants: Vec::new(), groups: Vec::new() };
        for (place, cone) in cones.iter().enumerate().filter(|(_, cone)| wanted(cone)) {
            let (first, sign) = (all.len(), if matches!(cone, Cone::LogSum(_)) { -1.0 } else { 1.0 });
            for row in cone.rows() {
                all.matrix.push(row.entries.iter().map(|&(variable, value)| (variable, sign * value)));
                all.constants.push(sign * row.constant);
            }
            all.groups.push(Group { place, rows: first..all.len(), combination: first });
        }
        for group in all.groups.iter_mut().filter(|group| group.rows.len() > 1) {
            let pattern = Vec::from_iter(group.rows.clone().flat_map(|row| all.matrix.entries(row)));
            group.combination = all.matrix.len();
            all.matrix.push(pattern);
        }
        all
    }

    pub fn len(&self) -> usize {
        self.constants.len()
    }

    /// Sets each combination to the sum of its rows times their `factors`.
    pub fn combine(&mut self, factors: &[f64]) {
        let mut sum = vec![0.0; self.matrix.rows()];
        for group in self.groups.iter().filter(|group| group.rows.len() > 1) {
            group.rows.clone().for_each(|row| self.matrix.add_to(row, factors[row], &mut sum));
            self.matrix.refill(group.combination, |variable| std::mem::take(&mut sum[variable]));
        }
    }

    /// Writes `factor` times the `weights` of each cone's rows at its place.
    pub fn report(&self, weights: &[f64], factor: f64, places: &mut [Matrix]) {
        for Group { place, rows, .. } in &self.groups {
            places[*place] = Matrix::from_fn(rows.len(), 1, |row, _| factor * weights[rows.start + row]);
        }
    }
}
