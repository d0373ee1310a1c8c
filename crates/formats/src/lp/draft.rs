//! The model, as far as the file has stated it.

use cutplane_core::{LinearProgram, Names, RowIndices, Sense, SparseMatrix};

use crate::encoding::decode;
use crate::error::{Fault, invalid, quoted};
use crate::mps::warn_of_integer_marks;
use crate::name_table::NameTable;
use crate::warnings::Warnings;

#[derive(Default)]
pub(super) struct Draft {
    pub sense: Sense,
    pub objective_name: String,
    pub constant: f64,
    pub columns: NameTable,
    pub costs: Vec<f64>,
    /// The stated lower and upper bounds. Columns past its end have none.
    pub bounds: Vec<(Option<f64>, Option<f64>)>,
    pub integer_columns: Vec<usize>,
    pub binary_columns: Vec<usize>,
    labels: NameTable,
    /// The rows without a label of their own, in ascending order.
    unlabelled: Vec<usize>,
    row_lower: Vec<f64>,
    row_upper: Vec<f64>,
    /// The entries, row by row.
    row_starts: Vec<usize>,
    entry_columns: Vec<u32>,
    entry_values: Vec<f64>,
    /// Where each column's last entry was put. A later entry may since have taken the place.
    last_entry: Vec<usize>,
}

impl Draft {
    /// The column called `name`, and whether it had to be added.
    #[inline(always)]
    pub fn column(&mut self, name: &[u8]) -> Result<(usize, bool), Fault> {
        match self.columns.find(name) {
            Some(column) => Ok((column, false)),
            None => self.add_column(name).map(|column| (column, true)),
        }
    }

    fn add_column(&mut self, name: &[u8]) -> Result<usize, Fault> {
        check_name(name)?;
        self.costs.push(0.0);
        self.last_entry.push(usize::MAX);
        Ok(self.columns.find_or_add(name)?.0)
    }

    pub fn start_row(&mut self, label: Option<&[u8]>, line: u64, warnings: &mut Warnings) -> Result<(), Fault> {
        match label {
            Some(label) if self.labels.find_or_add(label)?.1 => {}
            _ => {
                if let Some(label) = label {
                    warnings.add("repeated labels", Some(line), || {
                        format!("the label {} is taken, so this constraint is named by its position", quoted(label))
                    });
                }
                self.unlabelled.push(self.row_starts.len());
            }
        }
        self.row_starts.push(self.entry_columns.len());
        Ok(())
    }

    /// Adds `value` to the current row's entry in `column`.
    #[inline(always)]
    pub fn add_entry(&mut self, column: usize, value: f64) {
        let (last, start) = (self.last_entry[column], self.row_starts[self.row_lower.len()]);
        if last >= start && self.entry_columns.get(last) == Some(&(column as u32)) {
            self.entry_values[last] += value;
        } else {
            self.last_entry[column] = self.entry_columns.len();
            self.entry_columns.push(column as u32);
            self.entry_values.push(value);
        }
    }

    /// Gives the current row its sides, and drops its zeros.
    pub fn end_row(&mut self, (lower, upper): (f64, f64)) {
        let start = self.row_starts[self.row_lower.len()];
        let mut kept = start;
        for entry in start..self.entry_values.len() {
            (self.entry_columns[kept], self.entry_values[kept]) = (self.entry_columns[entry], self.entry_values[entry]);
            kept += usize::from(self.entry_values[kept] != 0.0);
        }
        self.entry_columns.truncate(kept);
        self.entry_values.truncate(kept);
        self.row_lower.push(lower);
        self.row_upper.push(upper);
    }

    pub fn finish(mut self, title: String, warnings: &mut Warnings) -> Result<LinearProgram, Fault> {
        let (row_names, (lower, upper)) = (self.row_names(), self.column_bounds(warnings));
        self.row_starts.push(self.entry_columns.len());
        let (indices, values) = (RowIndices::Wide(self.entry_columns), Some(self.entry_values));
        let matrix = SparseMatrix::from_parts(self.costs.len(), self.row_starts, indices, values)?.transpose()?;
        let model = LinearProgram::new(matrix, self.costs, self.row_lower, self.row_upper)?
            .with_title(title, self.objective_name)
            .with_sense(self.sense)
            .with_constant(self.constant)?
            .with_names(row_names, self.columns.into_names())?
            .with_column_bounds(lower, upper)?
            .with_integer_columns(self.integer_columns)?;
        warn_of_integer_marks(&model, warnings);
        Ok(model)
    }

    /// A row without a label is `R` and its position, with as many `_` as make that a new name.
    fn row_names(&self) -> Names {
        let (mut names, mut passed) = (Names::default(), 0);
        for row in 0..self.row_starts.len() {
            if self.unlabelled.get(passed) == Some(&row) {
                let mut name = format!("R{}", row + 1);
                while self.labels.find(name.as_bytes()).is_some() {
                    name.push('_');
                }
                names.push(&name);
                passed += 1;
            } else {
                names.push(&self.labels.name(row - passed));
            }
        }
        names
    }

    fn column_bounds(&mut self, warnings: &mut Warnings) -> (Vec<f64>, Vec<f64>) {
        self.bounds.resize(self.costs.len(), (None, None));
        let name = |column| quoted(&*self.columns.name(column));
        for &column in &self.binary_columns {
            let (lower, upper) = (self.bounds[column].0.unwrap_or(0.0), self.bounds[column].1.unwrap_or(1.0));
            if lower.is_finite() && lower < 0.0 || upper.is_finite() && upper > 1.0 {
                warnings.add("binary variables with wider bounds", None, || {
                    format!("{} is binary, so its bounds [{lower}, {upper}] are narrowed to [0, 1]", name(column))
                });
            }
            self.bounds[column] = (Some(lower.max(0.0)), Some(upper.min(1.0)));
        }
        let sides = self.bounds.iter().enumerate().map(|(column, &(lower, upper))| {
            if let (None, Some(upper @ ..0.0)) = (lower, upper) {
                warnings.add("negative upper bounds without a lower bound", None, || {
                    let advice = "write -inf <= before it to free it";
                    format!("{} has the upper bound {upper} and keeps its lower bound of 0: {advice}", name(column))
                });
            }
            (lower.unwrap_or(0.0), upper.unwrap_or(f64::INFINITY))
        });
        sides.unzip()
    }
}

/// Refuses a name that is more likely to be mathematics in a notation that the format lacks.
fn check_name(name: &[u8]) -> Result<(), Fault> {
    if name.starts_with(b"(") && !name.contains(&b')') {
        return Err(invalid!("{} opens a bracket, but the format has none: multiply it out", quoted(name)));
    }
    if name.eq_ignore_ascii_case(b"nan") {
        return Err(invalid!("{} is not a number, and cannot name a variable", quoted(name)));
    }
    let is_typeset = |text: &str| text.starts_with('–') || text.contains(['−', '≤', '≥', '×', '\u{a0}']);
    if !name.is_ascii() && is_typeset(&decode(name)) {
        return Err(invalid!("{} holds a typeset sign or a no-break space: write it in plain ASCII", quoted(name)));
    }
    Ok(())
}
