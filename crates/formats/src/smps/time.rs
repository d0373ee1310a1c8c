//! The time file: where each period starts, or the period of each row and column.

use cutplane_core::LinearProgram;

use super::cards::{Card, Vocabulary};
use crate::error::{Fault, ReadError, invalid, quoted};
use crate::name_table::NameTable;
use crate::window::Window;

pub(super) struct Periods {
    pub is_first_row: Vec<bool>,
    pub is_first_column: Vec<bool>,
    /// The words of each period's name.
    names: Vec<Vec<Vec<u8>>>,
}

impl Periods {
    /// The `words` of a line with the first word of a period's name in place of all, if the name has several.
    pub fn shortened<'a>(&self, words: &[&'a [u8]]) -> Option<Vec<&'a [u8]>> {
        self.names.iter().filter(|name| name.len() > 1).find_map(|name| {
            let start = words.windows(name.len()).rposition(|window| window == name)?;
            Some([&words[..=start], &words[start + name.len()..]].concat())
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
            (2.., _) => Err(Fault::Unsupported(format!("more than two stages (the third is {})", quoted(period)))),
            _ => Ok(()),
        }
    }

    fn period(&self, name: &[u8]) -> Result<usize, Fault> {
        self.names.find(name).ok_or_else(|| invalid!("PERIODS does not declare {}", quoted(name)))
    }

    fn finish(self, core: &LinearProgram) -> Result<Periods, Fault> {
        if self.names.len() != 2 {
            return Err(invalid!("two periods are needed, but PERIODS declares {}", self.names.len()));
        }
        let is_explicit = self.rows.iter().chain(&self.columns).any(Option::is_some);
        let words = |period| self.names.name(period).split(' ').map(|word| word.as_bytes().to_vec()).collect();
        let names = vec![words(0), words(1)];
        let periods = match self.starts[..] {
            [] => Periods {
                is_first_row: listed(&self.rows, "row", &self.vocabulary.rows)?,
                is_first_column: listed(&self.columns, "column", &self.vocabulary.columns)?,
                names,
            },
            [(0, None | Some(0)), (column, row)] if !is_explicit => Periods {
                is_first_row: (0..core.rows()).map(|index| index < row.unwrap_or(0)).collect(),
                is_first_column: (0..core.columns()).map(|index| index < column).collect(),
                names,
            },
            [_, _] if !is_explicit => {
                return Err(invalid!("the first period must start at the core's first column and first row"));
            }
            _ => {
                return Err(invalid!(
                    "the implicit and the explicit form are mixed: either every line of PERIODS has a column, a row \
                     and a period, or ROWS and COLUMNS list them (the periods are {} and {})",
                    quoted(&*self.names.name(0)),
                    quoted(&*self.names.name(1))
                ));
            }
        };
        for column in (0..core.columns()).filter(|&column| !periods.is_first_column[column]) {
            if let Some((row, _)) = core.matrix().column(column).find(|(row, _)| periods.is_first_row[*row]) {
                let (column, row) = (quoted(&*core.column_names().get(column)), quoted(&*core.row_names().get(row)));
                return Err(invalid!("column {column} of the second period has an entry in row {row} of the first"));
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

fn listed(periods: &[Option<usize>], kind: &str, names: &NameTable) -> Result<Vec<bool>, Fault> {
    let missing = |index| invalid!("{kind} {} is given no period", quoted(&*names.name(index)));
    periods.iter().enumerate().map(|(index, period)| Ok(period.ok_or_else(|| missing(index))? == 0)).collect()
}
