//! A linear program as a file or a user states it.

use ndarray::{Array1, ArrayView1};

use crate::balance::LazyFit;
use crate::error::{ModelError, check_bounds, check_length, check_values, into_vec};
use crate::{Change, Names, Sense, SparseMatrix};

/// Optimise `costs·x + constant` with `row_lower ≤ A·x ≤ row_upper` and `column_lower ≤ x ≤ column_upper`.
///
/// A missing bound is an infinity. Every view that the model hands out is contiguous.
#[derive(Debug, Clone, PartialEq)]
pub struct LinearProgram {
    name: String,
    objective_name: String,
    sense: Sense,
    constant: f64,
    matrix: SparseMatrix,
    costs: Vec<f64>,
    row_lower: Vec<f64>,
    row_upper: Vec<f64>,
    column_lower: Vec<f64>,
    column_upper: Vec<f64>,
    integer_columns: Vec<usize>,
    row_names: Names,
    column_names: Names,
    pub(crate) fit: LazyFit,
}

impl LinearProgram {
    /// Minimise `costs·x` with `row_lower ≤ matrix·x ≤ row_upper` and `x ≥ 0`.
    pub fn new(
        matrix: SparseMatrix,
        costs: impl Into<Array1<f64>>,
        row_lower: impl Into<Array1<f64>>,
        row_upper: impl Into<Array1<f64>>,
    ) -> Result<Self, ModelError> {
        let (costs, row_lower, row_upper) = (into_vec(costs), into_vec(row_lower), into_vec(row_upper));
        check_length("the costs", matrix.columns(), costs.len())?;
        check_values("the costs", &costs, f64::is_finite)?;
        check_bounds(["the rows' lower bounds", "the rows' upper bounds"], matrix.rows(), &row_lower, &row_upper)?;
        Ok(Self {
            name: String::new(),
            objective_name: String::new(),
            sense: Sense::Minimize,
            constant: 0.0,
            column_lower: vec![0.0; costs.len()],
            column_upper: vec![f64::INFINITY; costs.len()],
            matrix,
            costs,
            row_lower,
            row_upper,
            integer_columns: Vec::new(),
            row_names: Names::numbered("R"),
            column_names: Names::numbered("C"),
            fit: LazyFit::default(),
        })
    }

    /// Rows with the given bounds and no columns yet: the master of a column generation.
    pub fn from_rows(row_lower: impl Into<Array1<f64>>, row_upper: impl Into<Array1<f64>>) -> Result<Self, ModelError> {
        let row_lower = row_lower.into();
        Self::new(SparseMatrix::empty(row_lower.len()), Vec::new(), row_lower, row_upper)
    }

    /// Replaces `x ≥ 0` by `lower ≤ x ≤ upper`.
    pub fn with_column_bounds(
        self,
        lower: impl Into<Array1<f64>>,
        upper: impl Into<Array1<f64>>,
    ) -> Result<Self, ModelError> {
        let (column_lower, column_upper) = (into_vec(lower), into_vec(upper));
        let what = ["the columns' lower bounds", "the columns' upper bounds"];
        check_bounds(what, self.columns(), &column_lower, &column_upper)?;
        Ok(Self { column_lower, column_upper, ..self })
    }

    /// Replaces the objective's coefficients.
    pub fn with_costs(self, costs: impl Into<Array1<f64>>) -> Result<Self, ModelError> {
        let costs = into_vec(costs);
        check_length("the costs", self.columns(), costs.len())?;
        check_values("the costs", &costs, f64::is_finite)?;
        Ok(Self { costs, ..self })
    }

    /// Sets whether to minimise or maximise.
    pub fn with_sense(self, sense: Sense) -> Self {
        Self { sense, ..self }
    }

    /// Sets the objective's constant term.
    pub fn with_constant(self, constant: f64) -> Result<Self, ModelError> {
        check_values("the objective's constant", [&constant], f64::is_finite)?;
        Ok(Self { constant, ..self })
    }

    /// Names the model and its objective.
    pub fn with_title(self, name: impl Into<String>, objective_name: impl Into<String>) -> Self {
        Self { name: name.into(), objective_name: objective_name.into(), ..self }
    }

    /// Names every row and column.
    pub fn with_names(self, row_names: Names, column_names: Names) -> Result<Self, ModelError> {
        check_length("the row names", self.rows(), row_names.stored())?;
        check_length("the column names", self.columns(), column_names.stored())?;
        Ok(Self { row_names, column_names, ..self })
    }

    /// Takes every name of a model of the same size.
    pub(crate) fn named_like(self, other: &Self) -> Self {
        let (row_names, column_names) = (other.row_names.clone(), other.column_names.clone());
        Self { row_names, column_names, ..self }.with_title(other.name(), other.objective_name())
    }

    /// Records which columns are marked as integer. A solver of linear programs relaxes the marks.
    pub fn with_integer_columns(self, mut integer_columns: Vec<usize>) -> Result<Self, ModelError> {
        if let Some(index) = integer_columns.iter().position(|&column| column >= self.columns()) {
            return Err(ModelError::Value { what: "the integer columns", index, value: integer_columns[index] as f64 });
        }
        integer_columns.sort_unstable();
        integer_columns.dedup();
        Ok(Self { integer_columns, ..self })
    }

    /// Marks every column as integer.
    pub fn mark_all_integer(&mut self) {
        self.integer_columns = (0..self.columns()).collect();
    }

    /// Makes the `changes`, in order. If one names no row or column, or holds a number that is not allowed, none is made.
    pub fn change(&mut self, changes: &[Change]) -> Result<(), ModelError> {
        if let Some(index) = changes.iter().position(|change| !change.fits(self.rows(), self.columns())) {
            return Err(ModelError::Change { index, change: changes[index] });
        }
        for &change in changes {
            match change {
                Change::Cost(column, cost) => self.costs[column] = cost,
                Change::RowBounds(row, lower, upper) => (self.row_lower[row], self.row_upper[row]) = (lower, upper),
                Change::ColumnBounds(column, lower, upper) => {
                    (self.column_lower[column], self.column_upper[column]) = (lower, upper);
                }
                Change::Entry(row, column, value) => {
                    self.matrix.set(row, column, value);
                    self.fit = LazyFit::default();
                }
            }
        }
        Ok(())
    }

    /// Adds the row `lower ≤ Σ entry·x[column] ≤ upper` after the others. If that is no row of this model, nothing changes.
    pub fn add_row(&mut self, entries: &[(usize, f64)], lower: f64, upper: f64) -> Result<(), ModelError> {
        let (row, mut dense) = (self.rows(), vec![0.0; self.columns()]);
        check_bounds(["the row's lower bound", "the row's upper bound"], 1, &[lower], &[upper])?;
        for (index, &(column, entry)) in entries.iter().enumerate() {
            let unknown = ModelError::Value { what: "the row's columns", index, value: column as f64 };
            *dense.get_mut(column).ok_or(unknown)? += entry;
        }
        let columns = dense.iter().enumerate().map(|(column, &entry)| self.matrix.column(column).chain([(row, entry)]));
        self.matrix = SparseMatrix::from_columns(row + 1, columns)?;
        self.fit = LazyFit::default();
        self.row_lower.push(lower);
        self.row_upper.push(upper);
        if self.row_names.stored() > 0 {
            self.row_names.push(&format!("R{}", row + 1));
        }
        Ok(())
    }

    /// These distinct `rows` and `columns` alone, in the order given, without names or a constant.
    ///
    /// Like indexing, it panics if one does not exist.
    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Result<Self, ModelError> {
        let mut places = vec![None; self.rows()];
        rows.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
        let entries =
            |&column: &usize| self.matrix.column(column).filter_map(|(row, entry)| Some((places[row]?, entry)));
        let of = |vector: &[f64], indices: &[usize]| Vec::from_iter(indices.iter().map(|&index| vector[index]));
        let matrix = SparseMatrix::from_columns(rows.len(), columns.iter().map(entries))?;
        Self::new(matrix, of(&self.costs, columns), of(&self.row_lower, rows), of(&self.row_upper, rows))?
            .with_column_bounds(of(&self.column_lower, columns), of(&self.column_upper, columns))?
            .with_sense(self.sense)
            .with_integer_columns((0..columns.len()).filter(|&place| self.is_integer(columns[place])).collect())
    }

    /// Whether `column` is marked as integer.
    pub fn is_integer(&self, column: usize) -> bool {
        self.integer_columns.binary_search(&column).is_ok()
    }

    /// The model's name, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The objective's name, which may be empty.
    pub fn objective_name(&self) -> &str {
        &self.objective_name
    }

    /// Whether to minimise or maximise.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective's constant term.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The number of constraints.
    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    /// The number of variables.
    pub fn columns(&self) -> usize {
        self.matrix.columns()
    }

    /// The constraint matrix.
    pub fn matrix(&self) -> &SparseMatrix {
        &self.matrix
    }

    /// The objective's coefficients.
    #[inline]
    pub fn costs(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.costs)
    }

    /// The least activity of each row.
    #[inline]
    pub fn row_lower(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.row_lower)
    }

    /// The greatest activity of each row.
    #[inline]
    pub fn row_upper(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.row_upper)
    }

    /// The least value of each variable.
    #[inline]
    pub fn column_lower(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.column_lower)
    }

    /// The greatest value of each variable.
    #[inline]
    pub fn column_upper(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.column_upper)
    }

    /// The columns marked as integer, in ascending order.
    pub fn integer_columns(&self) -> &[usize] {
        &self.integer_columns
    }

    /// The rows' names: `R1`, `R2`, … unless others were given.
    pub fn row_names(&self) -> &Names {
        &self.row_names
    }

    /// The columns' names: `C1`, `C2`, … unless others were given.
    pub fn column_names(&self) -> &Names {
        &self.column_names
    }
}
