//! Units in which the data are near one. Newton's method needs none, so they decide only its start and its errors.

use cutplane_linalg::vector::max_abs;

use super::Cone;

/// Each of Ruiz's sweeps halves the logarithm of the imbalance.
const SWEEPS: usize = 6;

#[derive(Debug)]
pub(super) struct Balance {
    /// The size of each cone's slack; for a matrix, of each diagonal entry.
    pub slacks: Vec<Vec<f64>>,
    pub variables: Vec<f64>,
    /// The unit of the objective.
    pub cost: f64,
}

impl Balance {
    /// Ruiz's equilibration, with the constants as one more variable. It starts from the diagonals, which undoes any
    /// `D·A·D`. Logarithms have their unit already, so beside them only the slacks are scaled.
    pub fn of(costs: &[f64], cones: &[&Cone]) -> Self {
        let positive = |size: f64| if size.is_normal() { size } else { 1.0 };
        let diagonal = |cone: &&Cone| {
            let mut sizes = vec![0.0; cone.units()];
            cone.visit(|i, j, _, value| sizes[i] = if i == j { value.abs().max(sizes[i]) } else { sizes[i] });
            sizes.into_iter().map(|size| positive(size).sqrt().recip()).collect()
        };
        let mut rows: Vec<Vec<f64>> = cones.iter().map(diagonal).collect();
        let (constant, mut columns) = (costs.len(), vec![1.0; costs.len() + 1]);
        let has_logarithms = cones.iter().any(|cone| matches!(cone, Cone::LogSum(_)));
        for _ in (0..SWEEPS).take_while(|_| !has_logarithms) {
            let mut of_columns = vec![0.0; columns.len()];
            for (cone, scales) in cones.iter().zip(&mut rows) {
                let mut of_rows = vec![0.0; scales.len()];
                cone.visit(|i, j, variable, value| {
                    let column = variable.unwrap_or(constant);
                    let size = (value * columns[column] * scales[i] * scales[j]).abs();
                    of_rows[i] = size.max(of_rows[i]);
                    of_rows[j] = size.max(of_rows[j]);
                    of_columns[column] = size.max(of_columns[column]);
                });
                scales.iter_mut().zip(of_rows).for_each(|(scale, size)| *scale /= positive(size).sqrt().sqrt());
            }
            columns.iter_mut().zip(of_columns).for_each(|(scale, size)| *scale /= positive(size).sqrt());
        }
        let slacks =
            |scales: Vec<f64>| scales.iter().map(|row| positive(1.0 / (row * row * columns[constant]))).collect();
        let variables = columns[..constant].iter().map(|scale| scale / columns[constant]).collect();
        let mut balance = Self { slacks: rows.into_iter().map(slacks).collect(), variables, cost: 1.0 };
        balance.cost = positive(balance.largest(costs));
        balance
    }

    /// The largest of some `slopes`, each over one unit of its variable.
    pub fn largest(&self, slopes: &[f64]) -> f64 {
        max_abs(&Vec::from_iter(slopes.iter().zip(&self.variables).map(|(slope, unit)| slope * unit)))
    }
}
