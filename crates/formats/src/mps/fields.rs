//! The fields of a data line, found by blanks (free MPS) or by card columns (fixed MPS).

use std::ops::Range;

use super::bounds::BoundKind;
use super::section::Table;
use crate::blanks::is_blank;
use crate::name_table::NameTable;
use crate::number::parse_number;
use crate::packed::packed;

/// One more word than the longest data line has, so that a longer line shows.
pub(super) const MOST_WORDS: usize = 6;

/// The card columns, counted from zero, that part the fields.
const GAPS: [usize; 7] = [0, 3, 12, 13, 22, 38, 47];

/// The card columns of the three names.
const NAME_FIELDS: [Range<usize>; 3] = [4..12, 14..22, 39..47];

/// Whether every column between the fields of a card is blank.
#[inline(always)]
pub(super) fn keeps_to_columns(line: &[u8]) -> bool {
    GAPS.iter().all(|&column| line.get(column).is_none_or(|&byte| byte == b' '))
}

/// Whether a card starts with a name and has no space within any. If so, its words are its fields.
#[inline]
pub(super) fn has_plain_names(line: &[u8]) -> bool {
    let [name, first, second] = NAME_FIELDS.map(|columns| {
        let field = packed(&line[columns.start.min(line.len())..columns.end.min(line.len())]).unwrap_or(0);
        // The top bit of each byte that is neither a space nor past the end, then of each that starts a word.
        let differs = field & !0x2020_2020_2020_2020;
        let filled = (differs | ((differs & 0x7f7f_7f7f_7f7f_7f7f) + 0x7f7f_7f7f_7f7f_7f7f)) & 0x8080_8080_8080_8080;
        filled & !(filled << 8)
    });
    name != 0 && [name, first, second].iter().all(|starts| starts & starts.wrapping_sub(1) == 0)
}

/// A row and its number, or in `BOUNDS` a column and its number.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) struct Pair<'a> {
    pub name: &'a [u8],
    pub number: &'a [u8],
}

/// The six fields of a card. One that the line leaves out is empty.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) struct Fields<'a> {
    /// The type of a row or bound.
    pub code: &'a [u8],
    /// The row, column or set that the line is about.
    pub name: &'a [u8],
    pub first: Pair<'a>,
    pub second: Pair<'a>,
}

impl<'a> Fields<'a> {
    /// The pairs that are present.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = Pair<'a>> {
        [self.first, self.second].into_iter().filter(|pair| !pair.name.is_empty())
    }

    pub fn has_spaced_name(&self) -> bool {
        [self.name, self.first.name, self.second.name].iter().any(|name| name.contains(&b' '))
    }

    /// The free reading, if the number of words suits the table. `known` holds the names that pairs may use.
    #[inline]
    pub fn free(words: &[&'a [u8]], table: Table, known: &NameTable) -> Option<Self> {
        let comment = words.iter().skip(2).position(|word| opens_comment(word, known));
        let words = comment.map_or(words, |position| &words[..position + 2]);
        let fields = |code, name, first: (_, _), second: (_, _)| {
            let (first, second) = (Pair { name: first.0, number: first.1 }, Pair { name: second.0, number: second.1 });
            Some(Self { code, name, first, second })
        };
        let (none, no_pair): (&[u8], (&[u8], &[u8])) = (b"", (b"", b""));
        match (table, words) {
            (Table::Rows, &[code, name]) => fields(code, name, no_pair, no_pair),
            (Table::Rows, _) => None,
            (Table::Bounds, &[code, set, column, number]) => fields(code, set, (column, number), no_pair),
            (Table::Bounds, &[code, set, column]) if names_set_and_column(code, set, column, known) => {
                fields(code, set, (column, none), no_pair)
            }
            (Table::Bounds, &[code, column, number]) => fields(code, none, (column, number), no_pair),
            (Table::Bounds, &[code, column]) => fields(code, none, (column, none), no_pair),
            (Table::Bounds, _) => None,
            (_, &[name, a, x]) => fields(none, name, (a, x), no_pair),
            (_, &[name, a, x, b, y]) => fields(none, name, (a, x), (b, y)),
            (Table::Rhs | Table::Ranges, &[a, x]) => fields(none, none, (a, x), no_pair),
            (Table::Rhs | Table::Ranges, &[a, x, b, y]) => fields(none, none, (a, x), (b, y)),
            _ => None,
        }
    }

    /// The fixed reading, if the line keeps to the card columns and fills the fields that the table needs.
    pub fn fixed(line: &'a [u8], table: Table, known: &NameTable) -> Option<Self> {
        let by_characters = || {
            let text = str::from_utf8(line).ok()?;
            Self::cut(line, |column| text.char_indices().nth(column).map_or(line.len(), |(offset, _)| offset), known)
        };
        let by_bytes = Self::cut(line, |column| column.min(line.len()), known);
        let fields = by_bytes.or_else(|| if line.is_ascii() { None } else { by_characters() })?;
        fields.suits(table).then_some(fields)
    }

    /// Cuts a card up, given the `offset` in bytes of each column, counted from zero.
    #[inline]
    fn cut(line: &'a [u8], offset: impl Fn(usize) -> usize, known: &NameTable) -> Option<Self> {
        let is_gap = |column| line.get(offset(column)).is_none_or(|&byte| byte == b' ');
        let field = |from, to| line[offset(from)..offset(to)].trim_ascii();
        if ![0, 3, 12, 13].into_iter().all(is_gap) {
            return None;
        }
        let mut fields = Self { code: field(1, 3), name: field(4, 12), ..Self::default() };
        // A number may spread into the blank columns around its field.
        for (is_first, [name, gap, end]) in [(true, [14, 22, 38]), (false, [39, 47, 71])] {
            if opens_comment(field(name, gap), known) {
                return Some(fields);
            }
            if !is_gap(gap) || !is_gap(end) {
                return None;
            }
            let pair = if is_first { &mut fields.first } else { &mut fields.second };
            *pair = Pair { name: field(name, gap), number: field(gap, end) };
        }
        // Columns 73 to 80 number the cards of a deck.
        (line[offset(80)..].trim_ascii().is_empty() && is_one_word(field(72, 80))).then_some(fields)
    }

    #[inline]
    fn suits(&self, table: Table) -> bool {
        let is_absent = |pair: Pair| pair.name.is_empty() && pair.number.is_empty();
        let is_whole = |pair: Pair| !pair.name.is_empty() && !pair.number.is_empty() && is_one_word(pair.number);
        let Self { code, name, first, second } = *self;
        !name.contains(&b'\t')
            && match table {
                Table::Rows => !code.is_empty() && !name.is_empty() && is_absent(first) && is_absent(second),
                Table::Bounds => {
                    !code.is_empty() && !first.name.is_empty() && is_one_word(first.number) && is_absent(second)
                }
                _ => code.is_empty() && is_whole(first) && (is_whole(second) || is_absent(second)),
            }
    }
}

#[inline]
fn is_one_word(field: &[u8]) -> bool {
    !field.iter().any(|&byte| is_blank(byte))
}

/// A `$` where a name is due starts a comment, unless the file has declared that name.
#[inline]
fn opens_comment(word: &[u8], known: &NameTable) -> bool {
    word.starts_with(b"$") && known.find(word).is_none()
}

/// Tells `FR BND X`, which has no number, from `UP X 4` and `BV X 1`, which have no set.
fn names_set_and_column(code: &[u8], second: &[u8], third: &[u8], columns: &NameTable) -> bool {
    let needs_number = BoundKind::from_code(code).is_some_and(BoundKind::needs_number);
    let is_column = |word| columns.find(word).is_some();
    match (parse_number(third).is_some(), needs_number) {
        (true, true) => false,
        (true, false) => is_column(third) || !is_column(second),
        (false, true) => !is_column(second),
        (false, false) => true,
    }
}
