//! Some rows and columns of a linear program, with their own copy of its data.

use cutplane_core::{Change, LinearProgram, ModelError, SparseMatrix, Units};
use ndarray::Array1;
use serde::{Deserialize, Serialize};

/// A point may break a bound by this share of its terms, and of their unit.
const ALLOWANCE: f64 = 1e-9;

/// A program to minimise. Its data are in the user's units, and it is solved in balanced ones.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Submodel {
    pub(crate) rows: Vec<Row>,
    pub(crate) columns: Vec<Column>,
    pub(crate) objective_unit: f64,
    /// The name of one of its rows, for messages.
    pub(crate) name: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Row {
    /// In the whole model.
    pub index: usize,
    pub bounds: [f64; 2],
    pub unit: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Column {
    pub index: usize,
    pub cost: f64,
    pub bounds: [f64; 2],
    pub unit: f64,
    pub is_integer: bool,
    /// By the submodel's own rows.
    pub entries: Vec<(usize, f64)>,
}

impl Submodel {
    pub(crate) fn new(units: &Units) -> Self {
        Self { rows: Vec::new(), columns: Vec::new(), objective_unit: units.objective, name: String::new() }
    }

    /// Adds a column of `model`, without entries, and returns its position.
    pub(crate) fn push_column(
        &mut self,
        model: &LinearProgram,
        units: &Units,
        index: usize,
        bounds: [f64; 2],
    ) -> usize {
        let (cost, unit) = (model.sense().sign() * model.costs()[index], units.variables[index]);
        self.columns.push(Column { index, cost, bounds, unit, is_integer: false, entries: Vec::new() });
        self.columns.len() - 1
    }

    /// Adds a column that the model lacks and that costs nothing, and returns its position.
    pub(crate) fn push_budget(&mut self, unit: f64, bounds: [f64; 2]) -> usize {
        self.columns.push(Column {
            index: usize::MAX,
            cost: 0.0,
            bounds,
            unit,
            is_integer: false,
            entries: Vec::new(),
        });
        self.columns.len() - 1
    }

    /// Adds a row of `model`, without entries, and returns its position.
    pub(crate) fn push_row(&mut self, model: &LinearProgram, units: &Units, index: usize, bounds: [f64; 2]) -> usize {
        if self.name.is_empty() {
            self.name = model.row_names().get(index).into_owned();
        }
        self.rows.push(Row { index, bounds, unit: units.rows[index] });
        self.rows.len() - 1
    }

    pub(crate) fn size(&self) -> usize {
        self.rows.len() + self.columns.len()
    }

    /// The program in balanced units.
    pub(crate) fn program(&self) -> Result<LinearProgram, ModelError> {
        let entries = |column: &Column| -> Vec<_> {
            column.entries.iter().map(|&(row, entry)| (row, entry * column.unit / self.rows[row].unit)).collect()
        };
        let matrix = SparseMatrix::from_columns(self.rows.len(), self.columns.iter().map(entries))?;
        let costs = Vec::from_iter(self.columns.iter().map(|column| column.cost * column.unit / self.objective_unit));
        let rows = |side: usize| Vec::from_iter(self.rows.iter().map(|row| row.bounds[side] / row.unit));
        let columns = |side: usize| Vec::from_iter(self.columns.iter().map(|column| column.bounds[side] / column.unit));
        LinearProgram::new(matrix, costs, rows(0), rows(1))?
            .with_column_bounds(columns(0), columns(1))?
            .with_integer_columns((0..self.columns.len()).filter(|&k| self.columns[k].is_integer).collect())
    }

    /// The change of that program which gives a column these bounds.
    pub(crate) fn column_bounds(&self, column: usize, [lower, upper]: [f64; 2]) -> Change {
        let unit = self.columns[column].unit;
        Change::ColumnBounds(column, lower / unit, upper / unit)
    }

    /// Likewise for a row.
    pub(crate) fn row_bounds(&self, row: usize, [lower, upper]: [f64; 2]) -> Change {
        let unit = self.rows[row].unit;
        Change::RowBounds(row, lower / unit, upper / unit)
    }

    /// A point or ray of that program in the user's units.
    pub(crate) fn values(&self, balanced: Array1<f64>) -> Vec<f64> {
        balanced.into_iter().zip(&self.columns).map(|(value, column)| value * column.unit).collect()
    }

    /// Likewise its duals or its Farkas ray.
    pub(crate) fn duals(&self, balanced: Array1<f64>) -> Vec<f64> {
        balanced.into_iter().zip(&self.rows).map(|(dual, row)| dual * self.objective_unit / row.unit).collect()
    }

    /// Whether `values` are one of its points, or a direction that it can follow for ever.
    pub(crate) fn admits(&self, values: &[f64], is_ray: bool) -> bool {
        let holds = |sum: f64, size: f64, bounds: [f64; 2]| {
            let [lower, upper] = bounds.map(|bound| if is_ray && bound.is_finite() { 0.0 } else { bound });
            (lower - ALLOWANCE * size..=upper + ALLOWANCE * size).contains(&sum)
        };
        let mut sums: Vec<(f64, f64)> = self.rows.iter().map(|row| (0.0, row.unit)).collect();
        for (column, &value) in self.columns.iter().zip(values) {
            for &(row, entry) in &column.entries {
                sums[row] = (sums[row].0 + entry * value, sums[row].1 + (entry * value).abs());
            }
        }
        self.columns.iter().zip(values).all(|(column, &value)| holds(value, column.unit, column.bounds))
            && self.rows.iter().zip(sums).all(|(row, (sum, size))| holds(sum, size, row.bounds))
    }
}
