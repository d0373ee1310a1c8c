//! The lines of a time or stochastic file, and the core's names that they use.

use std::ops::Range;

use cutplane_core::{LinearProgram, Names};

use crate::blanks::is_blank;
use crate::encoding::decode;
use crate::error::{Fault, ReadError, invalid, quoted};
use crate::lines::Lines;
use crate::mps::Sides;
use crate::name_table::NameTable;
use crate::window::Window;

/// More words than the longest line has, with a period's name of several, so that a longer line shows.
const MOST_WORDS: usize = 16;
/// The card columns that number the cards of a deck, and the blank ones before them.
const CARD_NUMBER: Range<usize> = 72..80;
const MARGIN: Range<usize> = 61..72;
/// The card columns, counted from zero, of the six fields.
const FIELDS: [Range<usize>; 6] = [0..4, 4..14, 14..24, 24..39, 39..49, 49..usize::MAX];

pub(super) struct Vocabulary {
    pub rows: NameTable,
    pub columns: NameTable,
    pub sides: Sides,
    objective: String,
    /// Whether a name holds a space, so that fields must be found by card columns.
    is_fixed: bool,
}

/// A line that is neither blank nor a comment.
pub(super) enum Card<'a> {
    /// A section's keyword, in upper case, and the words after it.
    Header(&'static str, &'a [&'a [u8]]),
    Data(&'a [&'a [u8]]),
}

impl Vocabulary {
    pub fn of(core: &LinearProgram, sides: Sides) -> Result<Self, Fault> {
        let mut is_fixed = core.objective_name().contains(' ');
        let mut table = |names: &Names, count: usize| {
            let mut table = NameTable::default();
            for name in (0..count).map(|index| names.get(index)) {
                is_fixed |= name.contains(' ');
                table.find_or_add(name.as_bytes())?;
            }
            Ok::<_, Fault>(table)
        };
        let (rows, columns) = (table(core.row_names(), core.rows())?, table(core.column_names(), core.columns())?);
        Ok(Self { rows, columns, sides, objective: core.objective_name().to_owned(), is_fixed })
    }

    /// The row called `name`, or `None` for the objective.
    pub fn row(&self, name: &[u8]) -> Result<Option<usize>, Fault> {
        match self.rows.find(name) {
            None if decode(name) != self.objective => {
                Err(invalid!("the core has no row {}{}", quoted(name), self.rows.suggestion(name)))
            }
            row => Ok(row),
        }
    }

    /// If `name` is an `N` row that the core leaves out, the first row after it.
    pub fn after_unused(&self, name: &[u8]) -> Option<usize> {
        self.sides.unused.get(&*decode(name)).copied()
    }

    pub fn column(&self, name: &[u8]) -> Result<usize, Fault> {
        let unknown = || invalid!("the core has no column {}{}", quoted(name), self.columns.suggestion(name));
        self.columns.find(name).ok_or_else(unknown)
    }

    /// Whether `words` start with a column and a row, so that the first is no code or keyword.
    pub fn names_an_entry(&self, words: &[&[u8]]) -> bool {
        matches!(words, [column, row, ..] if self.columns.find(column).is_some() && (self.row(row).is_ok() || self.after_unused(row).is_some()))
    }

    /// Hands each card up to `ENDATA` to `take`, with its line. Sections open with one of the `keywords`.
    pub fn read_cards(
        &self,
        window: Window<'_>,
        file: &str,
        keywords: &[&'static str],
        mut take: impl FnMut(Card<'_>, u64) -> Result<(), Fault>,
    ) -> Result<(), ReadError> {
        let mut lines = Lines::new(window);
        let mut read_all = || {
            let mut has_ended = false;
            loop {
                let mut room = [&[][..]; MOST_WORDS];
                let Some(line) = lines.next(&mut room)? else {
                    return if has_ended {
                        Ok(())
                    } else {
                        Err(invalid!("the file ends without ENDATA: is it cut off?"))
                    };
                };
                let (text, words) = match without_card_number(line.text) {
                    Some(text) => (text, &line.words[..line.words.len() - 1]),
                    None => (line.text, line.words),
                };
                let Some(&first) = words.first() else { continue };
                let is_name = || is_blank(line.text[0]) && self.columns.find(first).or(self.rows.find(first)).is_some();
                let is = |keyword: &str| first.eq_ignore_ascii_case(keyword.as_bytes()) && !is_name();
                if first[0] == b'*' && !is_name() {
                    continue;
                } else if has_ended {
                    return Err(invalid!("there is text after ENDATA"));
                } else if is("ENDATA") {
                    has_ended = true;
                } else if let Some(keyword) = keywords.iter().find(|keyword| is(keyword)) {
                    take(Card::Header(keyword, &words[1..]), line.number)?;
                } else if self.is_fixed {
                    take(Card::Data(&fixed_fields(text)), line.number)?;
                } else {
                    take(Card::Data(words), line.number)?;
                }
            }
        };
        read_all().map_err(|fault| fault.at(file, lines.number()))
    }
}

/// A line without the number that it has in columns 73 to 80, if it has one.
///
/// A wide free line may have its last field there, so the line must keep to the card columns, or the word be a counter.
fn without_card_number(line: &[u8]) -> Option<&[u8]> {
    let (text, number) = line.trim_ascii_end().split_at_checked(CARD_NUMBER.start)?;
    let is_empty = |columns: Range<usize>| text[columns].trim_ascii().is_empty();
    let word = number.trim_ascii();
    let is_apart = is_empty(MARGIN) && (1..=CARD_NUMBER.len()).contains(&number.len()) && !word.contains(&b' ');
    let second = FIELDS[2].start;
    let keeps_columns = is_empty(second - 1..second) && (!is_blank(text[second]) || is_empty(second..MARGIN.end));
    let is_counter = word.starts_with(b"00") && word.iter().all(u8::is_ascii_digit);
    (is_apart && (keeps_columns || is_counter)).then_some(text)
}

fn fixed_fields(text: &[u8]) -> Vec<&[u8]> {
    let field = |columns: &Range<usize>| text[columns.start.min(text.len())..columns.end.min(text.len())].trim_ascii();
    FIELDS.iter().map(field).filter(|field| !field.is_empty()).collect()
}
