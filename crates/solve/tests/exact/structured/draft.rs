//! A linear program in whole numbers that is built round a point, and the same in other units.

use cutplane_core::{LinearProgram, Sense, SparseMatrix};

use super::Dice;

const INFINITY: f64 = f64::INFINITY;

#[derive(Clone)]
pub struct Column {
    pub cost: f64,
    pub bounds: [f64; 2],
    pub entries: Vec<(usize, f64)>,
    pub unit: f64,
}

#[derive(Clone)]
pub struct Draft {
    pub sense: Sense,
    pub columns: Vec<Column>,
    /// The columns that were drawn as whole.
    pub whole: Vec<usize>,
    /// Each row's activity at the point, and then its bounds.
    activities: Vec<f64>,
    pub rows: Vec<[f64; 2]>,
    pub row_units: Vec<f64>,
    pub currency: f64,
}

impl Draft {
    pub fn new(rows: usize, dice: &mut Dice) -> Self {
        let sense = if dice.chance(0.3) { Sense::Maximize } else { Sense::Minimize };
        let row_units = (0..rows).map(|_| dice.unit()).collect();
        Self {
            sense,
            columns: Vec::new(),
            whole: Vec::new(),
            activities: vec![0.0; rows],
            rows: Vec::new(),
            row_units,
            currency: dice.currency,
        }
    }

    /// Adds a column with entries in some of these `rows`. A `whole` one has few values, and keeps its unit.
    pub fn add_column(&mut self, rows: impl Iterator<Item = usize>, is_whole: bool, dice: &mut Dice) {
        let value = dice.whole(0, 3);
        let bounds = match dice.count(0, 9) {
            _ if is_whole => [value - dice.whole(0, 1), value + dice.whole(0, 2)],
            0 => [-INFINITY, INFINITY],
            1 => [-INFINITY, value + dice.whole(0, 4)],
            2..=4 => [0.0, INFINITY],
            _ => [0.0, value + dice.whole(0, 6)],
        };
        self.place(rows, (value, bounds), is_whole, dice);
    }

    pub fn add_binary(&mut self, rows: impl Iterator<Item = usize>, dice: &mut Dice) {
        self.place(rows, (dice.whole(0, 1), [0.0, 1.0]), true, dice);
    }

    fn place(
        &mut self,
        rows: impl Iterator<Item = usize>,
        (value, bounds): (f64, [f64; 2]),
        is_whole: bool,
        dice: &mut Dice,
    ) {
        self.whole.extend(is_whole.then_some(self.columns.len()));
        let entries = rows.map(|row| (row, if dice.chance(0.7) { dice.whole(-5, 5) } else { 0.0 }));
        let entries: Vec<_> = entries.filter(|entry| entry.1 != 0.0).collect();
        entries.iter().for_each(|&(row, entry)| self.activities[row] += entry * value);
        let (cost, unit) = (self.sense.sign() * dice.whole(-4, 9), if is_whole { 1.0 } else { dice.unit() });
        self.columns.push(Column { cost, bounds, entries, unit });
    }

    /// Bounds each row near the point, and mostly so that it holds there.
    pub fn close_rows(&mut self, dice: &mut Dice) {
        for &activity in &self.activities {
            let activity = activity + if dice.chance(0.1) { dice.whole(-9, 9) } else { 0.0 };
            let (lower, upper) = (activity - dice.whole(0, 3), activity + dice.whole(0, 3));
            self.rows.push(
                [
                    [activity; 2],
                    [lower, upper],
                    [lower, INFINITY],
                    [lower, INFINITY],
                    [-INFINITY, upper],
                    [-INFINITY, upper],
                ][dice.count(0, 5)],
            );
        }
    }

    /// Lets most of these `rows` be missed at the model's penalty, if it has one.
    pub fn soften(&mut self, rows: impl Iterator<Item = usize>, dice: &mut Dice) {
        let Some(penalty) = dice.penalty else { return };
        for row in rows {
            for (bound, entry) in self.rows[row].into_iter().zip([1.0, -1.0]) {
                if bound.is_finite() && dice.chance(0.9) {
                    let (cost, entries) = (self.sense.sign() * penalty, vec![(row, entry)]);
                    self.columns.push(Column { cost, bounds: [0.0, INFINITY], entries, unit: dice.unit() });
                }
            }
        }
    }

    /// The same with every unit one.
    pub fn plain(&self) -> Self {
        let columns = self.columns.iter().map(|column| Column { unit: 1.0, ..column.clone() }).collect();
        Self { columns, row_units: vec![1.0; self.rows.len()], currency: 1.0, ..self.clone() }
    }

    /// The program with its integer marks.
    pub fn marked(&self) -> LinearProgram {
        self.program().with_integer_columns(self.whole.clone()).unwrap()
    }

    pub fn program(&self) -> LinearProgram {
        let entries = |column: &Column| -> Vec<_> {
            column.entries.iter().map(|&(row, entry)| (row, entry * column.unit * self.row_units[row])).collect()
        };
        let matrix = SparseMatrix::from_columns(self.rows.len(), self.columns.iter().map(entries)).unwrap();
        let costs = Vec::from_iter(self.columns.iter().map(|column| column.cost * column.unit * self.currency));
        let rows =
            |side: usize| Vec::from_iter(self.rows.iter().zip(&self.row_units).map(|(row, unit)| row[side] * unit));
        let columns = |side: usize| Vec::from_iter(self.columns.iter().map(|column| column.bounds[side] / column.unit));
        let program = LinearProgram::new(matrix, costs, rows(0), rows(1)).unwrap().with_sense(self.sense);
        program.with_column_bounds(columns(0), columns(1)).unwrap()
    }
}
