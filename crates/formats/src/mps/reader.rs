//! The walk through an MPS file, from section to section.

use cutplane_core::{LinearProgram, Sense};

use super::bounds::Bounds;
use super::columns::Columns;
use super::fields::MOST_WORDS;
use super::layout::Layout;
use super::rows::{Rows, Sides};
use super::section::{Section, Table};
use crate::blanks::is_blank;
use crate::encoding::decode;
use crate::error::{Fault, invalid, quoted};
use crate::lines::{Line, Lines};
use crate::number::parse_number;
use crate::warnings::Warnings;

pub(super) struct Reader<'w> {
    warnings: &'w mut Warnings,
    section: Section,
    layout: Layout,
    name: String,
    sense: Option<Sense>,
    /// The line of a `*SENSE:Maximize` comment, which is how PuLP records the sense.
    maximize_comment: Option<u64>,
    rows: Rows,
    columns: Columns,
    bounds: Bounds,
    /// Whether a section that refers to rows has begun, so that no more can be declared.
    rows_are_closed: bool,
}

impl<'w> Reader<'w> {
    pub fn new(warnings: &'w mut Warnings) -> Self {
        let rows = Rows::default();
        Self {
            warnings,
            section: Section::Name,
            layout: Layout::default(),
            name: String::new(),
            sense: None,
            maximize_comment: None,
            columns: Columns::new(&rows),
            rows,
            bounds: Bounds::default(),
            rows_are_closed: false,
        }
    }

    pub fn read_all(&mut self, lines: &mut Lines) -> Result<(), Fault> {
        while self.section != Section::End {
            let mut words = [&[][..]; MOST_WORDS];
            let line =
                lines.next(&mut words)?.ok_or_else(|| invalid!("the file ends without ENDATA: is it cut off?"))?;
            let may_be_plain = self.section == Section::Data(Table::Columns)
                && !line.text.starts_with(b"*")
                && self.layout.has_one_reading(line.text);
            if !(may_be_plain && self.columns.add_plain(line, &self.rows, self.warnings)?) {
                self.read_line(line)?;
            }
        }
        self.read_trailer(lines)
    }

    #[inline(never)]
    fn read_line(&mut self, line: Line) -> Result<(), Fault> {
        if self.is_comment(line) {
            self.read_comment(line);
            return Ok(());
        }
        match self.section.opened_by(line.words, is_blank(line.text[0])) {
            Some(section) => self.open(section, line),
            None => self.read_data(line),
        }
    }

    /// An indented `*` starts a comment only where it cannot start a name.
    fn is_comment(&self, line: Line) -> bool {
        let no_name_comes_first = matches!(self.section, Section::Name | Section::Data(Table::Rows) | Section::End);
        line.words.first().is_none_or(|word| word[0] == b'*' && (line.text[0] == b'*' || no_name_comes_first))
    }

    fn read_comment(&mut self, line: Line) {
        if line.text.trim_ascii().eq_ignore_ascii_case(b"*SENSE:Maximize") {
            self.maximize_comment = Some(line.number);
        }
    }

    fn open(&mut self, section: Section, line: Line) -> Result<(), Fault> {
        if self.section == Section::Sense && self.sense.is_none() {
            return Err(invalid!("the OBJSENSE above says neither MAX nor MIN"));
        }
        self.section = section;
        let rest = line.text.trim_ascii().get(line.words[0].len()..).unwrap_or_default().trim_ascii();
        match section {
            Section::Name => self.name = decode(rest).into_owned(),
            Section::Sense if !rest.is_empty() => self.read_sense(line.words.get(1).unwrap_or(&rest))?,
            Section::ObjectiveName if !rest.is_empty() => self.rows.choose_objective(rest)?,
            Section::Data(Table::Rows) if self.rows_are_closed => {
                return Err(invalid!("{} must come before COLUMNS, RHS, RANGES and BOUNDS", quoted(line.words[0])));
            }
            Section::Data(Table::Rows) => {}
            Section::Data(_) | Section::End if !self.rows_are_closed => {
                self.rows_are_closed = true;
                self.columns = Columns::new(&self.rows);
            }
            _ => {}
        }
        Ok(())
    }

    fn read_data(&mut self, line: Line) -> Result<(), Fault> {
        match self.section {
            Section::Sense => self.read_sense(line.words[0]),
            Section::ObjectiveName => self.rows.choose_objective(line.text.trim_ascii()),
            Section::Refused(keyword, feature) => Err(refusal(keyword, feature)),
            Section::Data(table) if line.words.len() > 1 || is_blank(line.text[0]) => self.read_fields(table, line),
            Section::Data(_) => Err(invalid!("{} is not a section of an MPS file", quoted(line.words[0]))),
            Section::Name | Section::End => {
                Err(invalid!("expected NAME, OBJSENSE, OBJNAME or ROWS, but found {}", quoted(line.text.trim_ascii())))
            }
        }
    }

    fn read_fields(&mut self, table: Table, line: Line) -> Result<(), Fault> {
        if table == Table::Columns && self.columns.take_marker(line.words)? {
            return Ok(());
        }
        // CPLEX and Gurobi give each of several objectives a priority, a weight and two tolerances.
        if let (Table::Rows, [b"N" | b"n", _, numbers @ ..]) = (table, line.words)
            && numbers.len() == 4
            && numbers.iter().all(|word| parse_number(word).is_some())
        {
            return Err(Fault::Unsupported("multiple objectives".to_owned()));
        }
        let known = if table == Table::Bounds { &self.columns.names } else { &self.rows.names };
        let fields = self.layout.fields(line, table, known, self.warnings)?;
        match table {
            Table::Rows => self.rows.declare(fields, line.number, self.warnings),
            Table::Columns => self.columns.add(fields, &self.rows, line.number, self.warnings),
            Table::Rhs => self.rows.set_rhs(fields, line.number, self.warnings),
            Table::Ranges => self.rows.set_range(fields, line.number, self.warnings),
            Table::Bounds => self.bounds.set(fields, &self.columns.names, line.number, self.warnings),
        }
    }

    fn read_sense(&mut self, word: &[u8]) -> Result<(), Fault> {
        let sense = match &word.to_ascii_uppercase()[..] {
            b"MAX" | b"MAXIMIZE" | b"MAXIMISE" => Sense::Maximize,
            b"MIN" | b"MINIMIZE" | b"MINIMISE" => Sense::Minimize,
            _ => return Err(invalid!("OBJSENSE is {}, but must be MAX or MIN", quoted(word))),
        };
        match self.sense.replace(sense) {
            Some(earlier) if earlier != sense => Err(invalid!("OBJSENSE is given as both MAX and MIN")),
            _ => Ok(()),
        }
    }

    /// Reads past `ENDATA`, where some writers put quadratic terms, and where a compressed file has its checksum.
    ///
    /// Remarks may follow, and so may another model. More of this one may not.
    fn read_trailer(&mut self, lines: &mut Lines) -> Result<(), Fault> {
        let (mut first_text, mut is_another_model) = (None, false);
        while let Some(line) = lines.next(&mut [&[][..]; MOST_WORDS])? {
            if self.is_comment(line) {
                continue;
            }
            let goes_on = match Section::from_keyword(line.words[0]) {
                Some(Section::Refused(keyword, feature)) => return Err(refusal(keyword, feature)),
                Some(Section::Name) => {
                    is_another_model = true;
                    false
                }
                Some(_) => line.words.len() <= 2,
                None => first_text.is_none() && self.is_data(line.words),
            };
            if goes_on && !is_another_model {
                let text = quoted(line.text.trim_ascii());
                return Err(invalid!("{text} is more of a model, but stands after ENDATA, where it would be left out"));
            }
            first_text.get_or_insert(line.number);
        }
        if first_text.is_some() {
            self.warnings.note(first_text, "the text after ENDATA is left out");
        }
        Ok(())
    }

    /// Whether `words` give a number to one of the model's rows or columns.
    fn is_data(&self, words: &[&[u8]]) -> bool {
        let is_name = |name| self.rows.names.find(name).or(self.columns.names.find(name)).is_some();
        matches!(words, [_, .., name, number] if is_name(name) && parse_number(number).is_some())
    }

    pub fn sides(&self) -> Sides {
        self.rows.sides()
    }

    pub fn finish(mut self) -> Result<LinearProgram, Fault> {
        self.layout.finish(self.warnings);
        if self.maximize_comment.is_some() && self.sense != Some(Sense::Maximize) {
            let message = match self.sense {
                None => {
                    "the objective is maximised, as PuLP's comment says; solvers that need OBJSENSE MAX minimise it"
                }
                _ => "the objective is minimised, as OBJSENSE says, though this comment says otherwise",
            };
            self.warnings.note(self.maximize_comment, message);
            self.sense.get_or_insert(Sense::Maximize);
        }
        let rows = self.rows.finish(self.warnings)?;
        let marked = std::mem::take(&mut self.columns.marked);
        let bounds = self.bounds.finish(&self.columns.names, marked, self.warnings);
        let columns = self.columns.finish()?;
        let mut model = LinearProgram::new(columns.matrix, columns.costs, rows.lower, rows.upper)?
            .with_title(self.name, rows.objective_name)
            .with_sense(self.sense.unwrap_or_default())
            .with_constant(rows.constant)?
            .with_names(rows.names, columns.names)?
            .with_integer_columns(bounds.integer_columns)?;
        if let Some((lower, upper)) = bounds.sides {
            model = model.with_column_bounds(lower, upper)?;
        }
        warn_of_integer_marks(&model, self.warnings);
        Ok(model)
    }
}

pub(crate) fn warn_of_integer_marks(model: &LinearProgram, warnings: &mut Warnings) {
    if let count @ 1.. = model.integer_columns().len() {
        let marks = format!("the integer marks on {count} of {} columns", model.columns());
        warnings.note(None, format!("{marks} are relaxed: only the linear program is solved"));
    }
}

fn refusal(keyword: &str, feature: &str) -> Fault {
    Fault::Unsupported(format!("{feature} (section {keyword})"))
}
