//! The matrix and the costs, as `COLUMNS` lists them.

use cutplane_core::{Names, SparseMatrix};

use super::fields::{Fields, Pair};
use super::rows::{Role, Rows};
use super::value::{coefficient, not_a_coefficient};
use crate::error::{Fault, invalid, quoted};
use crate::lines::Line;
use crate::matrix_builder::{Addend, MatrixBuilder};
use crate::name_table::NameTable;
use crate::packed::same;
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
    run: Run,
    /// Empty before the first run.
    run_name: Vec<u8>,
    /// For each declared row, the first line of the last run that named it.
    last_named_by: Vec<u64>,
    between_markers: bool,
}

/// Consecutive lines about one column.
#[derive(Clone, Copy, Default)]
struct Run {
    column: usize,
    first_line: u64,
    is_resumed: bool,
}

/// A declared row and a coefficient.
#[derive(Clone, Copy)]
struct Entry {
    /// Among the declared names.
    position: usize,
    role: Role,
    value: f64,
}

impl Entry {
    #[inline(always)]
    fn read(row: &[u8], number: &[u8], rows: &Rows) -> Option<Self> {
        let (position, role) = rows.find(row)?;
        Some(Self { position, role, value: coefficient(number)? })
    }
}

impl Columns {
    pub fn new(rows: &Rows) -> Self {
        Self {
            names: NameTable::default(),
            marked: Vec::new(),
            costs: Vec::new(),
            matrix: MatrixBuilder::new(rows.constraints()),
            addends: Vec::new(),
            run: Run::default(),
            run_name: Vec::new(),
            last_named_by: vec![0; rows.names.len()],
            between_markers: false,
        }
    }

    /// Acts on a line of these `words` if it is a marker, and says whether it was.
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

    /// Adds a line if its words are just a column and one or two sound entries, and says whether they were.
    ///
    /// Nearly every line of a large file is such a line. It gets what [`add`](Self::add) would do, with less work.
    #[inline(always)]
    pub fn add_plain(&mut self, line: Line, rows: &Rows, warnings: &mut Warnings) -> Result<bool, Fault> {
        let &[name, row, number, ref rest @ ..] = line.words else { return Ok(false) };
        let Some(first) = Entry::read(row, number, rows) else { return Ok(false) };
        let second = match *rest {
            [] => None,
            [row, number] => match Entry::read(row, number, rows) {
                None => return Ok(false),
                second => second,
            },
            _ => return Ok(false),
        };
        if !same(name, &self.run_name) {
            self.start_run(name, line.number, warnings)?;
        }
        self.add_entry(first, rows, line.number, warnings);
        if let Some(second) = second {
            self.add_entry(second, rows, line.number, warnings);
        }
        Ok(true)
    }

    pub fn add(&mut self, fields: Fields, rows: &Rows, line: u64, warnings: &mut Warnings) -> Result<(), Fault> {
        match fields.name {
            [] if self.run_name.is_empty() => return Err(invalid!("the first line of COLUMNS names no column")),
            [] => {}
            name if same(name, &self.run_name) => {}
            name => self.start_run(name, line, warnings)?,
        }
        for Pair { name: row, number } in fields.pairs() {
            let entry = Entry::read(row, number, rows).ok_or_else(|| match rows.find(row) {
                Some(_) => not_a_coefficient(number, &self.describe_entry(row)),
                None => rows.undeclared(row, &format!("column {}", quoted(&self.run_name))),
            })?;
            self.add_entry(entry, rows, line, warnings);
        }
        Ok(())
    }

    #[inline(always)]
    fn add_entry(&mut self, Entry { position, role, value }: Entry, rows: &Rows, line: u64, warnings: &mut Warnings) {
        let Run { column, first_line, is_resumed } = self.run;
        let is_repeat = std::mem::replace(&mut self.last_named_by[position], first_line) == first_line;
        if is_repeat {
            self.warn_of_repeat(position, rows, line, warnings);
        }
        match role {
            Role::Objective => self.costs[column] += value,
            Role::Constraint(row) if is_repeat || is_resumed => {
                self.addends.push(Addend { column, row: row as usize, value });
            }
            Role::Constraint(row) if value != 0.0 => self.matrix.push(row as usize, value),
            Role::Constraint(_) | Role::Unused => {}
        }
    }

    #[cold]
    fn warn_of_repeat(&self, position: usize, rows: &Rows, line: u64, warnings: &mut Warnings) {
        warnings.add("repeated entries", Some(line), || {
            format!("{} is given twice; the two are added", self.describe_entry(rows.names.name(position).as_bytes()))
        });
    }

    fn describe_entry(&self, row: &[u8]) -> String {
        format!("the entry of column {} in row {}", quoted(&self.run_name), quoted(row))
    }

    #[inline(never)]
    fn start_run(&mut self, name: &[u8], line: u64, warnings: &mut Warnings) -> Result<(), Fault> {
        let (column, is_new) = self.names.find_or_add(name)?;
        self.run = Run { column, first_line: line, is_resumed: !is_new };
        name.clone_into(&mut self.run_name);
        if is_new {
            self.costs.push(0.0);
            self.matrix.start_column();
            self.marked.extend(self.between_markers.then_some(column));
        } else {
            warnings.add("columns that resume after others", Some(line), || {
                format!("column {} resumes after other columns; its parts are added up", quoted(name))
            });
        }
        Ok(())
    }

    pub fn finish(self) -> Result<FinishedColumns, Fault> {
        let names = self.names.into_names();
        Ok(FinishedColumns { names, costs: self.costs, matrix: self.matrix.finish(self.addends)? })
    }
}
