//! The data of a linear program, while it is being put together.

use crate::{LinearProgram, ModelError, Names, SparseMatrix};

/// A linear program that can be edited.
#[derive(Default)]
pub(super) struct Data {
    pub columns: Vec<Vec<(usize, f64)>>,
    pub costs: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
    pub row_names: Names,
    pub column_names: Names,
}

impl Data {
    pub fn of(model: &LinearProgram) -> Self {
        Self {
            columns: (0..model.columns()).map(|column| model.matrix().column(column).collect()).collect(),
            costs: model.costs().to_vec(),
            lower: model.column_lower().to_vec(),
            upper: model.column_upper().to_vec(),
            row_lower: model.row_lower().to_vec(),
            row_upper: model.row_upper().to_vec(),
            row_names: (0..model.rows()).map(|row| model.row_names().get(row)).collect(),
            column_names: (0..model.columns()).map(|column| model.column_names().get(column)).collect(),
        }
    }

    /// Adds a column without entries, and returns its position.
    pub fn push_column(&mut self, name: &str, cost: f64, [lower, upper]: [f64; 2]) -> usize {
        self.column_names.push(name);
        self.costs.push(cost);
        self.lower.push(lower);
        self.upper.push(upper);
        self.columns.push(Vec::new());
        self.columns.len() - 1
    }

    /// Likewise a row.
    pub fn push_row(&mut self, name: &str, [lower, upper]: [f64; 2]) -> usize {
        self.row_names.push(name);
        self.row_lower.push(lower);
        self.row_upper.push(upper);
        self.row_lower.len() - 1
    }

    /// The program, with the title, sense and constant of `like`.
    pub fn finish(self, like: &LinearProgram) -> Result<LinearProgram, ModelError> {
        let matrix = SparseMatrix::from_columns(self.row_lower.len(), self.columns)?;
        LinearProgram::new(matrix, self.costs, self.row_lower, self.row_upper)?
            .with_column_bounds(self.lower, self.upper)?
            .with_names(self.row_names, self.column_names)?
            .with_title(like.name(), like.objective_name())
            .with_sense(like.sense())
            .with_constant(like.constant())
    }
}
