//! The choice between the free and the fixed reading of a line.
//!
//! The two differ only where a name is blank or holds spaces. Such a line is read both ways, and
//! the reading whose names are declared and whose numbers are numbers is taken. Any doubt that remains is a warning.

use super::fields::{Fields, has_plain_names, keeps_to_columns};
use super::section::Table;
use crate::encoding::decode;
use crate::error::{Fault, invalid, quoted};
use crate::lines::Line;
use crate::name_table::NameTable;
use crate::number::parse_number;
use crate::warnings::Warnings;

/// What the lines so far have shown about the file's layout.
#[derive(Default)]
pub(super) struct Layout {
    /// The first line that only the free reading explains.
    first_free: Option<u64>,
    /// The first line that was read as having a name with spaces.
    first_spaced: Option<u64>,
}

impl Layout {
    /// Whether the words of `line` are its fields, if they make sense as such, and it shows nothing new.
    #[inline(always)]
    pub fn has_one_reading(&self, line: &[u8]) -> bool {
        match keeps_to_columns(line) {
            true => has_plain_names(line),
            false => self.first_free.is_some(),
        }
    }

    /// The fields of a `line` of `table`, whose pairs may use the names in `known`.
    pub fn fields<'a>(
        &mut self,
        line: Line<'a, '_>,
        table: Table,
        known: &NameTable,
        warnings: &mut Warnings,
    ) -> Result<Fields<'a>, Fault> {
        match Fields::free(line.words, table, known) {
            Some(fields) if self.has_one_reading(line.text) && line.text.is_ascii() => Ok(fields),
            _ => self.compare_readings(line, table, known, warnings),
        }
    }

    fn compare_readings<'a>(
        &mut self,
        line: Line<'a, '_>,
        table: Table,
        known: &NameTable,
        warnings: &mut Warnings,
    ) -> Result<Fields<'a>, Fault> {
        let (fields, is_fixed) = match (Fields::free(line.words, table, known), Fields::fixed(line.text, table, known))
        {
            (Some(free), Some(fixed)) if free == fixed => return Ok(free),
            (Some(free), Some(fixed)) if self.prefers_fixed(free, fixed, line.number, known, warnings) => (fixed, true),
            (Some(free), _) => (free, false),
            (None, Some(fixed)) => (fixed, true),
            (None, None) => return Err(misshapen(line.text, table)),
        };
        if !is_fixed {
            self.first_free.get_or_insert(line.number);
        } else if fields.has_spaced_name() {
            self.first_spaced.get_or_insert(line.number);
        }
        Ok(fields)
    }

    fn prefers_fixed(
        &self,
        free: Fields,
        fixed: Fields,
        line: u64,
        known: &NameTable,
        warnings: &mut Warnings,
    ) -> bool {
        let is_sound = |fields: Fields| {
            let is_number = |word: &[u8]| word.is_empty() || parse_number(word).is_some();
            fields.pairs().all(|pair| known.find(pair.name).is_some() && is_number(pair.number))
        };
        let all_fixed = self.first_free.is_none();
        match (is_sound(free), is_sound(fixed)) {
            (true, true) if !(all_fixed && self.first_spaced.is_some()) => {
                warnings.add("lines with two readings", Some(line), || {
                    let taken = if all_fixed { "fixed" } else { "free" };
                    format!("the line means one thing as free MPS and another as fixed; it is read as {taken}")
                });
                all_fixed
            }
            (false, false) => all_fixed && self.first_spaced.is_some(),
            (_, fixed_is_sound) => fixed_is_sound,
        }
    }

    /// Warns if the file needed both readings, since a free line that lacks a field can pass for a fixed one.
    pub fn finish(self, warnings: &mut Warnings) {
        if let (Some(free), Some(spaced)) = (self.first_free, self.first_spaced) {
            let doubt = format!("although line {free} does not keep to the fixed columns");
            warnings.note(Some(spaced), format!("the line is read as fixed MPS with spaces in a name, {doubt}"));
        }
    }
}

#[cold]
fn misshapen(line: &[u8], table: Table) -> Fault {
    let shape = match table {
        Table::Rows => "a ROWS line holds a type and a name",
        Table::Columns => "a COLUMNS line holds a column, then one or two rows, each with a number",
        Table::Rhs => "an RHS line holds a set's name, then one or two rows, each with a number",
        Table::Ranges => "a RANGES line holds a set's name, then one or two rows, each with a number",
        Table::Bounds => "a BOUNDS line holds a type, a set's name, a column and a number",
    };
    let advice = if decode(line).contains('\u{a0}') { " (replace its no-break spaces by plain ones)" } else { "" };
    invalid!("{shape}, but this is {}{advice}", quoted(line.trim_ascii()))
}
