//! The time file: where each period starts, or the period of each row and column.

use cutplane_core::{Element, LinearProgram};

use super::cards::{Card, Vocabulary};
use crate::error::{Fault, ReadError, invalid, quoted};
use crate::name_table::NameTable;
use crate::window::Window;

pub(super) struct Periods {
    /// The period of each row and column, from zero.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    names: Vec<Vec<u8>>,
}

impl Periods {
    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// The period by which `element` is needed.
    pub fn of(&self, element: Element) -> usize {
        match element {
            Element::Rhs(row) | Element::Entry(row, _) => self.rows[row],
            Element::Cost(column) | Element::Lower(column) | Element::Upper(column) => self.columns[column],
            _ => 0,
        }
    }

    /// The period that a [`shortened`](Self::shortened) line calls `word`. Between two periods there is no choice.
    pub fn named(&self, word: Option<&[u8]>) -> Result<Option<usize>, Fault> {
        let Some(word) = word.filter(|_| self.count() > 2) else { return Ok(None) };
        let found = self.names.iter().position(|name| name == word);
        found.map(Some).ok_or_else(|| invalid!("the time file has no period {}", quoted(word)))
    }

    /// The `words` of a line with a period's name as one, if the name has several.
    pub fn shortened<'a>(&'a self, words: &[&'a [u8]]) -> Option<Vec<&'a [u8]>> {
        self.names.iter().filter(|name| name.contains(&b' ')).find_map(|name| {
            let parts = Vec::from_iter(name.split(|&byte| byte == b' '));
            let start = words.windows(parts.len()).rposition(|window| window == parts)?;
            Some([&words[..start], &[name.as_slice()], &words[start + parts.len()..]].concat())
        })
    }
}

pub(super) fn read(
    window: Window<'_>,
    file: &str,
    core: &LinearProgram,
    vocabulary: &Vocabulary,
) -> Result<Periods, ReadError> {
    let (rows, columns) = (vec![None; core.rows()], vec![None; core.columns()]);
    let (names, starts) = Default::default();
    let mut reader = Reader { vocabulary, section: "TIME", is_explicit: false, names, starts, rows, columns };
    vocabulary
        .read_cards(window, file, &["TIME", "NAME", "PERIODS", "ROWS", "COLUMNS"], |card, _| reader.take(card))?;
    reader.finish(core).map_err(|fault| fault.at(file, None))
}

struct Reader<'a> {
    vocabulary: &'a Vocabulary,
    section: &'static str,
    /// Whether the header says that `PERIODS` lists only names.
    is_explicit: bool,
    names: NameTable,
    /// In the implicit form, each period's first column and row. The objective is no row.
    starts: Vec<(usize, Option<usize>)>,
    /// In the explicit form, the period of each row and column.
    rows: Vec<Option<usize>>,
    columns: Vec<Option<usize>>,
}

impl Reader<'_> {
    fn take(&mut self, card: Card<'_>) -> Result<(), Fault> {
        let vocabulary = self.vocabulary;
        let is_column = |name| vocabulary.columns.find(name).is_some();
        match (self.section, card) {
            (_, Card::Header(keyword, words)) => {
                self.section = keyword;
                self.is_explicit = words.iter().any(|word| word.eq_ignore_ascii_case(b"EXPLICIT"));
            }
            ("PERIODS", Card::Data(&[column, row, ref period @ ..]))
                if !period.is_empty() && (is_column(column) || !self.is_explicit) =>
            {
                let row = vocabulary.after_unused(row).map_or_else(|| vocabulary.row(row), |next| Ok(Some(next)));
                self.starts.push((vocabulary.column(column)?, row?));
                self.declare(&period.join(&b' '))?;
            }
            ("PERIODS", Card::Data(period @ &[first, ..])) if period.len() == 1 || !is_column(first) => {
                self.declare(&period.join(&b' '))?;
            }
            ("ROWS", Card::Data(&[name, ..])) if vocabulary.after_unused(name).is_some() => {}
            ("ROWS", Card::Data(&[name, ref period @ ..])) if !period.is_empty() => {
                let period = self.period(&period.join(&b' '))?;
                vocabulary.row(name)?.map_or(Ok(()), |row| assign(&mut self.rows[row], period, name))?;
            }
            ("COLUMNS", Card::Data(&[name, ref period @ ..])) if !period.is_empty() => {
                let period = self.period(&period.join(&b' '))?;
                assign(&mut self.columns[vocabulary.column(name)?], period, name)?;
            }
            ("PERIODS", _) => return Err(invalid!("expected a column, a row and a period, or a period alone")),
            ("ROWS" | "COLUMNS", _) => return Err(invalid!("expected a name and its period")),
            _ => return Err(invalid!("expected TIME or PERIODS")),
        }
        Ok(())
    }

    fn declare(&mut self, period: &[u8]) -> Result<(), Fault> {
        match self.names.find_or_add(period)? {
            (_, false) => Err(invalid!("period {} is declared twice", quoted(period))),
            _ => Ok(()),
        }
    }

    fn period(&self, name: &[u8]) -> Result<usize, Fault> {
        self.names.find(name).ok_or_else(|| invalid!("PERIODS does not declare {}", quoted(name)))
    }

    fn finish(self, core: &LinearProgram) -> Result<Periods, Fault> {
        let count = self.names.len();
        if count < 2 {
            return Err(invalid!("at least two periods are needed, but PERIODS declares {count}"));
        }
        let is_explicit = self.rows.iter().chain(&self.columns).any(Option::is_some);
        let names = Vec::from_iter((0..count).map(|period| self.names.name(period).as_bytes().to_vec()));
        let periods = match self.starts[..] {
            [] => Periods {
                rows: listed(&self.rows, "row", &self.vocabulary.rows)?,
                columns: listed(&self.columns, "column", &self.vocabulary.columns)?,
                names,
            },
            _ if is_explicit || self.starts.len() < count => {
                return Err(invalid!(
                    "the implicit and the explicit form are mixed: either every line of PERIODS has a column, a row \
                     and a period, or ROWS and COLUMNS list them (the first periods are {} and {})",
                    quoted(&names[0]),
                    quoted(&names[1])
                ));
            }
            [(0, None | Some(0)), ref later @ ..] => {
                let (columns, rows): (Vec<_>, Vec<_>) =
                    later.iter().map(|start| (start.0, start.1.unwrap_or(0))).unzip();
                if !(columns.is_sorted() && rows.is_sorted()) {
                    return Err(invalid!("the periods must start in the order of the core's columns and rows"));
                }
                let spread = |starts: &[usize], length: usize| {
                    (0..length).map(|index| starts.partition_point(|&start| start <= index)).collect()
                };
                Periods { rows: spread(&rows, core.rows()), columns: spread(&columns, core.columns()), names }
            }
            _ => return Err(invalid!("the first period must start at the core's first column and first row")),
        };
        for (column, &period) in periods.columns.iter().enumerate() {
            if let Some((row, _)) = core.matrix().column(column).find(|(row, _)| periods.rows[*row] < period) {
                let [late, early] = [period, periods.rows[row]].map(|period| quoted(&periods.names[period]));
                let (column, row) = (quoted(&*core.column_names().get(column)), quoted(&*core.row_names().get(row)));
                return Err(invalid!(
                    "column {column} of period {late} has an entry in row {row} of the earlier {early}"
                ));
            }
        }
        Ok(periods)
    }
}

fn assign(slot: &mut Option<usize>, period: usize, name: &[u8]) -> Result<(), Fault> {
    match slot.replace(period) {
        Some(earlier) if earlier != period => Err(invalid!("{} is given two periods", quoted(name))),
        _ => Ok(()),
    }
}

fn listed(periods: &[Option<usize>], kind: &str, names: &NameTable) -> Result<Vec<usize>, Fault> {
    let missing = |index| invalid!("{kind} {} is given no period", quoted(&*names.name(index)));
    periods.iter().enumerate().map(|(index, period)| period.ok_or_else(|| missing(index))).collect()
}
