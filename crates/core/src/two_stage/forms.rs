//! The linear programs that a two-stage program gives rise to.

use ndarray::{Array1, ArrayView1, Axis};

use super::data::Data;
use super::{Element, TwoStageError, TwoStageProgram};
use crate::error::check_length;
use crate::{Change, LinearProgram, ModelError, Names, SparseMatrix, Units};

/// A row's bound that the first stage cancels to this share of its terms is zero. Else a row that holds in the whole
/// model could fail in the second stage, where those terms are not seen.
const CANCELLED: f64 = 1e-9;

/// A core split in two: optimise `c·x + q·y` with `x` in `first`, and `T·x + W·y` within the row bounds of `second`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stages {
    /// The first stage by itself, with the objective's constant.
    pub first: LinearProgram,
    /// The second stage at `x = 0`. Its matrix is `W`.
    pub second: LinearProgram,
    /// `T`: the first-stage columns in the second-stage rows.
    pub technology: SparseMatrix,
    /// For each row of the core, its position within its stage.
    pub row_positions: Vec<usize>,
    /// For each column of the core, its position within its stage.
    pub column_positions: Vec<usize>,
    /// The core's rows in each stage.
    pub rows: [Vec<usize>; 2],
    /// The core's columns in each stage.
    pub columns: [Vec<usize>; 2],
}

impl TwoStageProgram {
    /// Whether a column of the core belongs to the first stage.
    pub fn is_first_stage(&self, column: usize) -> bool {
        self.is_first_stage.get(column) == Some(&true)
    }

    /// The columns of the [second stage](Self::second_stage) that the core marks as integer.
    pub fn integer_recourse(&self) -> impl Iterator<Item = usize> + '_ {
        let later = (0..self.core.columns()).filter(|&column| !self.is_first_stage[column]);
        later.enumerate().filter(|&(_, column)| self.core.is_integer(column)).map(|(position, _)| position)
    }

    /// The core, with these `values` for the [`elements`](Self::elements).
    pub fn realize(&self, values: ArrayView1<'_, f64>) -> Result<LinearProgram, ModelError> {
        check_length("a scenario's values", self.elements.len(), values.len())?;
        let mut data = Data::of(&self.core);
        for (&element, &value) in self.elements.iter().zip(values) {
            match element {
                Element::Rhs(row) if data.row_lower[row].is_finite() => {
                    data.row_upper[row] = value + (data.row_upper[row] - data.row_lower[row]);
                    data.row_lower[row] = value;
                }
                Element::Rhs(row) => data.row_upper[row] = value,
                Element::Cost(column) => data.costs[column] = value,
                Element::Lower(column) => data.lower[column] = value,
                Element::Upper(column) => data.upper[column] = value,
                Element::Entry(row, column) => {
                    data.columns[column].retain(|entry| entry.0 != row);
                    data.columns[column].push((row, value));
                }
            }
        }
        data.finish(&self.core)?.with_integer_columns(self.core.integer_columns().to_vec())
    }

    /// The two stages, with these `values` for the [`elements`](Self::elements). Only the first keeps integer marks.
    pub fn stages(&self, values: ArrayView1<'_, f64>) -> Result<Stages, ModelError> {
        let whole = self.realize(values)?;
        let mut is_first_row = vec![true; whole.rows()];
        let later = (0..whole.columns()).filter(|&column| !self.is_first_stage[column]);
        later.flat_map(|column| self.core.matrix().column(column)).for_each(|(row, _)| is_first_row[row] = false);
        for element in &self.elements {
            if let Element::Rhs(row) | Element::Entry(row, _) = *element {
                is_first_row[row] = false;
            }
        }
        let ((rows, row_positions), (columns, column_positions)) = (split(&is_first_row), split(&self.is_first_stage));
        let block = |row_stage: usize, column_stage: usize| {
            let (is_first_row, row_positions) = (&is_first_row, &row_positions);
            let column = |&column: &usize| {
                let entries =
                    whole.matrix().column(column).filter(move |entry| is_first_row[entry.0] == (row_stage == 0));
                entries.map(move |(row, value)| (row_positions[row], value))
            };
            SparseMatrix::from_columns(rows[row_stage].len(), columns[column_stage].iter().map(column))
        };
        let part = |stage: usize| {
            let (rows, columns) = (&rows[stage], &columns[stage]);
            let by_row = |vector: ArrayView1<'_, f64>| vector.select(Axis(0), rows);
            let by_column = |vector: ArrayView1<'_, f64>| vector.select(Axis(0), columns);
            let names = |names: &Names, kept: &[usize]| kept.iter().map(|&index| names.get(index)).collect();
            let (lower, upper) = (by_row(whole.row_lower()), by_row(whole.row_upper()));
            LinearProgram::new(block(stage, stage)?, by_column(whole.costs()), lower, upper)?
                .with_column_bounds(by_column(whole.column_lower()), by_column(whole.column_upper()))?
                .with_sense(whole.sense())
                .with_title(whole.name(), whole.objective_name())
                .with_names(names(whole.row_names(), rows), names(whole.column_names(), columns))
        };
        let marked = whole.integer_columns().iter().filter(|&&column| self.is_first_stage[column]);
        let marked = marked.map(|&column| column_positions[column]).collect();
        let first = part(0)?.with_constant(whole.constant())?.with_integer_columns(marked)?;
        let (second, technology) = (part(1)?, block(1, 0)?);
        Ok(Stages { first, second, technology, row_positions, column_positions, rows, columns })
    }

    /// The first stage by itself: its columns, with their names, costs and integer marks, and its rows.
    pub fn first_stage(&self) -> Result<LinearProgram, ModelError> {
        Ok(self.stages(ArrayView1::from(&self.defaults))?.first)
    }

    /// Makes `changes` to the first stage, in the rows and columns of [`first_stage`](Self::first_stage). If one is
    /// refused, none is made.
    pub fn change_first_stage(&mut self, changes: &[Change]) -> Result<(), ModelError> {
        let Stages { mut first, rows: [rows, _], columns: [columns, _], .. } =
            self.stages(ArrayView1::from(&self.defaults))?;
        first.change(changes)?;
        let in_core = |change: &Change| match *change {
            Change::Cost(column, cost) => Change::Cost(columns[column], cost),
            Change::RowBounds(row, lower, upper) => Change::RowBounds(rows[row], lower, upper),
            Change::ColumnBounds(column, lower, upper) => Change::ColumnBounds(columns[column], lower, upper),
            Change::Entry(row, column, entry) => Change::Entry(rows[row], columns[column], entry),
        };
        self.core.change(&Vec::from_iter(changes.iter().map(in_core)))
    }

    /// Adds a row on those columns, as [`LinearProgram::add_row`] does.
    pub fn add_first_stage_row(&mut self, entries: &[(usize, f64)], lower: f64, upper: f64) -> Result<(), ModelError> {
        self.first_stage()?.add_row(entries, lower, upper)?;
        let ([columns, _], _) = split(&self.is_first_stage);
        let in_core = Vec::from_iter(entries.iter().map(|&(column, entry)| (columns[column], entry)));
        self.core.add_row(&in_core, lower, upper)
    }

    /// The second stage of one `scenario`, once the first stage has these `values`.
    pub fn second_stage(&self, scenario: usize, values: ArrayView1<'_, f64>) -> Result<LinearProgram, TwoStageError> {
        let Stages { second, technology, .. } = self.stages_of(scenario)?.1;
        check_length("the first-stage values", technology.columns(), values.len())?;
        let (mut data, mut sizes) = (Data::of(&second), vec![0.0; second.rows()]);
        // In a row with no second-stage column, which costs nothing, a value counts as at least one.
        let mut floors = vec![1.0; second.rows()];
        data.columns.iter().flatten().for_each(|&(row, _)| floors[row] = 0.0);
        for (column, value) in values.iter().enumerate() {
            for (row, entry) in technology.column(column) {
                data.row_lower[row] -= entry * value;
                data.row_upper[row] -= entry * value;
                sizes[row] += entry.abs() * value.abs().max(floors[row]);
            }
        }
        for bounds in [&mut data.row_lower, &mut data.row_upper] {
            let cancelled = bounds.iter_mut().zip(&sizes).filter(|(bound, size)| bound.abs() <= CANCELLED * **size);
            cancelled.for_each(|(bound, _)| *bound = 0.0);
        }
        Ok(data.finish(&second)?)
    }

    fn stages_of(&self, index: usize) -> Result<(f64, Stages), TwoStageError> {
        let count = self.scenarios()?;
        if index >= count {
            return Err(TwoStageError::NoSuchScenario { index, count });
        }
        let mut values = Array1::zeros(self.elements.len());
        Ok((self.scenario(index, values.view_mut()), self.stages(values.view())?))
    }

    /// The whole program as one, with its integer marks: the first stage, then the second for each scenario, whose
    /// names end in `@` and its number.
    pub fn extensive_form(&self) -> Result<LinearProgram, TwoStageError> {
        let first = self.first_stage()?;
        let (mut data, mut marked) = (Data::of(&first), first.integer_columns().to_vec());
        for index in 0..self.scenarios()? {
            let (probability, Stages { second, technology, .. }) = self.stages_of(index)?;
            let top = data.row_lower.len();
            marked.extend(self.integer_recourse().map(|column| data.columns.len() + column));
            let lowered = |(row, value): (usize, f64)| (top + row, value);
            (0..first.columns()).for_each(|column| data.columns[column].extend(technology.column(column).map(lowered)));
            for column in 0..second.columns() {
                data.columns.push(second.matrix().column(column).map(lowered).collect());
                data.column_names.push(&format!("{}@{index}", second.column_names().get(column)));
            }
            (0..second.rows()).for_each(|row| data.row_names.push(&format!("{}@{index}", second.row_names().get(row))));
            data.costs.extend(second.costs().iter().map(|cost| probability * cost));
            data.lower.extend(second.column_lower());
            data.upper.extend(second.column_upper());
            data.row_lower.extend(second.row_lower());
            data.row_upper.extend(second.row_upper());
        }
        Ok(data.finish(&first)?.with_integer_columns(marked)?)
    }

    /// The program of directions: every finite bound is zero, and the first stage lies within `[−1, 1]`. A feasible
    /// program is unbounded exactly if this one has a point that is better than zero.
    pub fn recession(&self) -> Result<Self, ModelError> {
        let zero = |bound: &mut f64| *bound = if bound.is_finite() { 0.0 } else { *bound };
        let mut data = Data::of(&self.core);
        let bounds = [&mut data.lower, &mut data.upper, &mut data.row_lower, &mut data.row_upper];
        bounds.into_iter().flatten().for_each(zero);
        for column in (0..self.core.columns()).filter(|&column| self.is_first_stage[column]) {
            (data.lower[column], data.upper[column]) = (data.lower[column].max(-1.0), data.upper[column].min(1.0));
        }
        let factor = |element| f64::from(matches!(element, Element::Cost(_) | Element::Entry(..)));
        Ok(self.multiplied(data.finish(&self.core)?.with_constant(0.0)?, factor))
    }

    /// The core with a typical value of each random datum.
    pub fn typical(&self) -> Result<LinearProgram, ModelError> {
        let mut values = self.defaults.clone();
        self.sources.iter().for_each(|source| source.typical(&self.defaults, &mut values));
        self.realize(ArrayView1::from(&values))
    }

    /// The same program in these `units` of the core.
    pub fn in_units(&self, units: &Units) -> Result<Self, ModelError> {
        Ok(self.multiplied(units.program(&self.core)?, |element| match element {
            Element::Rhs(row) => units.rows[row].recip(),
            Element::Cost(column) => units.variables[column] / units.objective,
            Element::Lower(column) | Element::Upper(column) => units.variables[column].recip(),
            Element::Entry(row, column) => units.variables[column] / units.rows[row],
        }))
    }

    /// With another `core`, and the finite values of each random datum multiplied by its `factor`.
    fn multiplied(&self, core: LinearProgram, factor: impl Fn(Element) -> f64) -> Self {
        let (mut program, factors) = (self.clone(), Vec::from_iter(self.elements.iter().copied().map(factor)));
        program.core = core;
        program
            .defaults
            .iter_mut()
            .zip(&factors)
            .filter(|(value, _)| value.is_finite())
            .for_each(|(value, factor)| *value *= factor);
        program.sources.iter_mut().for_each(|source| source.multiply(&factors));
        program
    }
}

/// The indices of each stage, and the position of each index within its stage.
fn split(is_first: &[bool]) -> ([Vec<usize>; 2], Vec<usize>) {
    let (mut stages, mut positions) = ([Vec::new(), Vec::new()], Vec::new());
    for (index, &is_first) in is_first.iter().enumerate() {
        let stage = &mut stages[usize::from(!is_first)];
        positions.push(stage.len());
        stage.push(index);
    }
    (stages, positions)
}
