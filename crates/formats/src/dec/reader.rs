//! The sections of a `.dec` or `.blk` file.

use std::collections::BTreeSet;

use cutplane_core::{LinearProgram, Partition};

use super::columns::blocks_of_rows;
use crate::error::{Fault, invalid, quoted};
use crate::lines::Lines;
use crate::name_table::NameTable;
use crate::number::parse_digits;
use crate::warnings::Warnings;

/// What the next word should be.
#[derive(Clone, Copy, PartialEq)]
enum Expected {
    Keyword,
    /// The value of this keyword, which changes nothing here.
    Switch(&'static str),
    BlockCount,
    BlockNumber,
    /// A row of this block, or of the master.
    Row(Option<usize>),
    /// A column of this block, in a `.blk` file.
    Column(usize),
    /// A word of a section on columns in a `.dec` file.
    Unused,
}

fn keyword(word: &[u8]) -> Option<Expected> {
    Some(match &word.to_ascii_uppercase()[..] {
        b"PRESOLVED" => Expected::Switch("PRESOLVED"),
        b"CONSDEFAULTMASTER" => Expected::Switch("CONSDEFAULTMASTER"),
        b"INCOMPLETE" => Expected::Switch("INCOMPLETE"),
        b"END" => Expected::Keyword,
        b"NBLOCKS" => Expected::BlockCount,
        b"BLOCK" | b"BLOCKCONS" | b"BLOCKCONSS" => Expected::BlockNumber,
        b"MASTERCONS" | b"MASTERCONSS" => Expected::Row(None),
        b"BLOCKVAR" | b"BLOCKVARS" | b"MASTERVAR" | b"MASTERVARS" | b"LINKINGVAR" | b"LINKINGVARS" | b"STATICVAR"
        | b"STATICVARS" => Expected::Unused,
        _ => return None,
    })
}

pub(super) struct Reader<'a> {
    model: &'a LinearProgram,
    names: NameTable,
    /// In a `.blk` file: the names of the columns, and each `(column, block)` that has been listed.
    columns: Option<NameTable>,
    memberships: BTreeSet<(usize, usize)>,
    /// For each row that has been listed: its block, and the line.
    listings: Vec<Option<(Option<usize>, u64)>>,
    expected: Expected,
    block_count: Option<u64>,
    numbers: BTreeSet<u64>,
    has_columns: bool,
}

impl<'a> Reader<'a> {
    pub fn new(model: &'a LinearProgram, lists_columns: bool) -> Result<Self, Fault> {
        Ok(Self {
            model,
            names: NameTable::of(model.row_names(), model.rows(), "rows")?,
            columns: lists_columns
                .then(|| NameTable::of(model.column_names(), model.columns(), "columns"))
                .transpose()?,
            memberships: BTreeSet::new(),
            listings: vec![None; model.rows()],
            expected: Expected::Keyword,
            block_count: None,
            numbers: BTreeSet::new(),
            has_columns: false,
        })
    }

    pub fn read_all(&mut self, lines: &mut Lines<'_>) -> Result<(), Fault> {
        while let Some(line) = lines.next(&mut [])? {
            // A name from a fixed MPS file may hold blanks, and any name a backslash.
            let text = line.text.trim_ascii();
            let names = match self.expected {
                Expected::Row(_) => Some(&self.names),
                Expected::Column(_) => self.columns.as_ref(),
                _ => None,
            };
            if names.is_some_and(|names| names.find(text).is_some()) {
                self.take(text, line.number)?;
                continue;
            }
            let words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            words.take_while(|word| word[0] != b'\\').try_for_each(|word| self.take(word, line.number))?;
        }
        match self.expected {
            Expected::Keyword | Expected::Row(_) | Expected::Column(_) | Expected::Unused => Ok(()),
            _ => Err(invalid!("the file ends where a number should follow")),
        }
    }

    fn take(&mut self, word: &[u8], line: u64) -> Result<(), Fault> {
        let number =
            |what| parse_digits(word).ok_or_else(|| invalid!("{what} needs a whole number, not {}", quoted(word)));
        let switch = |what| match word {
            b"0" | b"1" => Ok(word == b"1"),
            _ => Err(invalid!("{what} needs 0 or 1, not {}", quoted(word))),
        };
        self.expected = match self.expected {
            Expected::Switch(what) => switch(what).map(|_| Expected::Keyword)?,
            Expected::BlockCount => match self.block_count.replace(number("NBLOCKS")?) {
                None => Expected::Keyword,
                Some(_) => return Err(invalid!("NBLOCKS is given twice")),
            },
            Expected::BlockNumber if self.columns.is_some() => Expected::Column(self.open_block(number("BLOCK")?)?),
            Expected::BlockNumber => Expected::Row(Some(self.open_block(number("BLOCK")?)?)),
            Expected::Row(block) => match self.names.find(word) {
                Some(row) => return self.list(row, block, line),
                None => keyword(word)
                    .ok_or_else(|| invalid!("the model has no row {}{}", quoted(word), self.names.suggestion(word)))?,
            },
            Expected::Column(block) => match self.columns.as_ref().and_then(|columns| columns.find(word)) {
                Some(column) => {
                    self.memberships.insert((column, block));
                    return Ok(());
                }
                None => keyword(word).ok_or_else(|| {
                    let suggestion = self.columns.as_ref().map(|columns| columns.suggestion(word)).unwrap_or_default();
                    invalid!("a .blk file lists columns, but the model has none called {}{suggestion}", quoted(word))
                })?,
            },
            Expected::Unused => {
                self.has_columns |= keyword(word).is_none();
                keyword(word).unwrap_or(Expected::Unused)
            }
            Expected::Keyword => keyword(word)
                .ok_or_else(|| invalid!("{} is not a keyword such as NBLOCKS, BLOCK or MASTERCONSS", quoted(word)))?,
        };
        Ok(())
    }

    /// Blocks count from one, but some writers count from zero.
    fn open_block(&mut self, number: u64) -> Result<usize, Fault> {
        let count = self.block_count.ok_or_else(|| invalid!("NBLOCKS must come before the first BLOCK"))?;
        self.numbers.insert(number);
        let fits = number <= count && self.numbers.len() as u64 <= count;
        usize::try_from(number)
            .ok()
            .filter(|_| fits)
            .ok_or_else(|| invalid!("BLOCK {number} is more than NBLOCKS, {count}, allows"))
    }

    fn list(&mut self, row: usize, block: Option<usize>, line: u64) -> Result<(), Fault> {
        match *self.listings[row].get_or_insert((block, line)) {
            (earlier, _) if earlier == block => Ok(()),
            (_, line) => Err(invalid!("line {line} has put row {} elsewhere", quoted(self.names.name(row).as_bytes()))),
        }
    }

    pub fn finish(mut self, warnings: &mut Warnings) -> Result<Partition, Fault> {
        let count = self.block_count.ok_or_else(|| invalid!("there is no NBLOCKS: is this a .dec or .blk file?"))?;
        if self.columns.is_some() {
            for (listing, block) in self.listings.iter_mut().zip(blocks_of_rows(self.model, &self.memberships)) {
                listing.get_or_insert((block, 0));
            }
        }
        let partition = Partition::new(self.listings.iter().map(|listing| listing.and_then(|(block, _)| block)));
        if partition.blocks() as u64 != count {
            warnings.note(
                None,
                format!("NBLOCKS is {count}, but the number of blocks with rows is {}", partition.blocks()),
            );
        }
        if let Some(first) = self.listings.iter().position(Option::is_none) {
            let (count, first) = (self.listings.iter().filter(|row| row.is_none()).count(), self.names.name(first));
            let first = quoted(first.as_bytes());
            warnings.note(None, format!("rows that are not listed link the blocks: {count}, the first being {first}"));
        }
        if self.has_columns {
            warnings.note(None, "the sections on variables are passed over: a column goes where its rows are");
        }
        Ok(partition)
    }
}
