//! The matrix and the costs, as `COLUMNS` lists them.

use cutplane_core::{Names, SparseMatrix};

use super::fields::{Fields, Pair};
use super::rows::{Role, Rows};
use super::value::coefficient;
use crate::error::{Fault, invalid, quoted};
use crate::matrix_builder::{Addend, MatrixBuilder};
use crate::name_table::NameTable;
use crate::warnings::Warnings;

/// The columns of a finished model.
pub(super) struct FinishedColumns {
    pub names: Names,
    pub costs: Vec<f64>,
    pub matrix: SparseMatrix,
}

pub(super) struct Columns {
    pub names: NameTable,
    /// The columns that stand between integer markers, in ascending order.
    pub marked: Vec<usize>,
    costs: Vec<f64>,
    matrix: MatrixBuilder,
    /// Entries that repeat a row, or come after their column's first run of lines.
    addends: Vec<Addend>,
    /// The run of lines that is being read.
    run: Option<Run>,
    run_name: Vec<u8>,
    /// For each declared row, the first line of the last run that named it.
    last_named_by: Vec<u64>,
    between_markers: bool,
}

/// Consecutive lines about one column.
#[derive(Clone, Copy)]
struct Run {
    column: usize,
    first_line: u64,
    is_resumed: bool,
}

impl Columns {
    pub fn new(rows: &Rows) -> Self {
        Self {
            names: NameTable::default(),
            marked: Vec::new(),
            costs: Vec::new(),
            matrix: MatrixBuilder::new(rows.constraints()),
            addends: Vec::new(),
            run: None,
            run_name: Vec::new(),
            last_named_by: vec![0; rows.names.len()],
            between_markers: false,
        }
    }

    /// Acts on a line of these `words` if it is a marker, and says whether it was.
    #[inline]
    pub fn take_marker(&mut self, words: &[&[u8]]) -> Result<bool, Fault> {
        let is = |word: &[u8], keyword: &str| {
            let bare = word.strip_prefix(b"'").and_then(|rest| rest.strip_suffix(b"'")).unwrap_or(word);
            bare.eq_ignore_ascii_case(keyword.as_bytes())
        };
        for pair in words.windows(2).filter(|pair| is(pair[0], "MARKER")) {
            if is(pair[1], "INTORG") || is(pair[1], "INTEND") {
                self.between_markers = is(pair[1], "INTORG");
                return Ok(true);
            }
            if is(pair[1], "SOSORG") {
                return Err(Fault::Unsupported("special ordered sets (marker SOSORG)".to_owned()));
            }
        }
        Ok(false)
    }

    #[inline]
    pub fn add(&mut self, fields: Fields, rows: &Rows, line: u64, warnings: &mut Warnings) -> Result<(), Fault> {
        let run = match self.run {
            Some(run) if fields.name == self.run_name || fields.name.is_empty() => run,
            _ => self.start_run(fields.name, line, warnings)?,
        };
        for Pair { name: row, number } in fields.pairs() {
            let (position, role) = rows.find(row, || format!("column {}", quoted(&self.run_name)))?;
            let what = || format!("the entry of column {} in row {}", quoted(&self.run_name), quoted(row));
            let value = coefficient(number, what)?;
            let is_repeat = std::mem::replace(&mut self.last_named_by[position], run.first_line) == run.first_line;
            if is_repeat {
                warnings
                    .add("repeated entries", Some(line), || format!("{} is given twice; the two are added", what()));
            }
            match role {
                Role::Objective => self.costs[run.column] += value,
                Role::Constraint(row) if is_repeat || run.is_resumed => {
                    self.addends.push(Addend { column: run.column, row: row as usize, value });
                }
                Role::Constraint(row) if value != 0.0 => self.matrix.push(row as usize, value),
                Role::Constraint(_) | Role::Unused => {}
            }
        }
        Ok(())
    }

    fn start_run(&mut self, name: &[u8], line: u64, warnings: &mut Warnings) -> Result<Run, Fault> {
        if name.is_empty() {
            return Err(invalid!("the first line of COLUMNS names no column"));
        }
        name.clone_into(&mut self.run_name);
        let earlier = self.names.find(name);
        let column = match earlier {
            Some(column) => {
                warnings.add("columns that resume after others", Some(line), || {
                    format!("column {} resumes after other columns; its parts are added up", quoted(name))
                });
                column
            }
            None => self.append(name)?,
        };
        Ok(*self.run.insert(Run { column, first_line: line, is_resumed: earlier.is_some() }))
    }

    fn append(&mut self, name: &[u8]) -> Result<usize, Fault> {
        let column = self.names.push(name)?;
        self.costs.push(0.0);
        self.matrix.start_column();
        if self.between_markers {
            self.marked.push(column);
        }
        Ok(column)
    }

    pub fn finish(self) -> Result<FinishedColumns, Fault> {
        let names = self.names.into_names();
        Ok(FinishedColumns { names, costs: self.costs, matrix: self.matrix.finish(self.addends)? })
    }
}
