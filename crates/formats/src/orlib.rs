//! The set partitioning and set covering layouts of the OR-Library.

use cutplane_core::{LinearProgram, SparseMatrix};

use crate::error::{Fault, ReadError, invalid, quoted};
use crate::matrix_builder::MatrixBuilder;
use crate::number::{not_a_number, parse_digits, parse_number};
use crate::window::Window;
use crate::words::Words;

/// Rows that no column covers take no room in a file, so only this many are believed beyond the number of entries.
const MOST_UNSEEN_ROWS: usize = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    PartitionByColumns,
    CoverByColumns,
    CoverByRows,
}

pub(crate) fn read(window: Window<'_>, file: &str, layout: Layout) -> Result<LinearProgram, ReadError> {
    let mut reader = Reader { words: Words::new(window), list: Vec::new(), repeats: RepeatFinder::new() };
    reader.model(layout).map_err(|fault| fault.at(file, reader.words.line()))
}

/// The rows or the columns: what one is called, and how many the header promises.
#[derive(Clone, Copy)]
struct Axis {
    noun: &'static str,
    count: usize,
}

struct Reader<'a> {
    words: Words<'a>,
    /// The list last read, counted from zero.
    list: Vec<u32>,
    repeats: RepeatFinder,
}

impl Reader<'_> {
    fn model(&mut self, layout: Layout) -> Result<LinearProgram, Fault> {
        let (rows, columns) = (self.axis("row")?, self.axis("column")?);
        let (costs, matrix) = match layout {
            Layout::CoverByRows => self.by_rows(rows, columns)?,
            _ => self.by_columns(rows, columns)?,
        };
        let upper = if layout == Layout::PartitionByColumns { 1.0 } else { f64::INFINITY };
        Ok(LinearProgram::new(matrix, costs, vec![1.0; rows.count], vec![upper; rows.count])?)
    }

    fn by_columns(&mut self, rows: Axis, columns: Axis) -> Result<(Vec<f64>, SparseMatrix), Fault> {
        let (mut costs, mut matrix) = (Vec::new(), MatrixBuilder::new(rows.count));
        for column in 1..=columns.count {
            costs.push(self.cost(columns, column)?);
            self.append_list(columns, column, rows, &mut matrix)?;
        }
        self.end(columns)?;
        if rows.count > matrix.entries() + MOST_UNSEEN_ROWS {
            let (rows, entries) = (rows.count, matrix.entries());
            return Err(invalid!("the header promises {rows} rows, but all the columns cover at most {entries}"));
        }
        Ok((costs, matrix.finish(Vec::new())?))
    }

    fn by_rows(&mut self, rows: Axis, columns: Axis) -> Result<(Vec<f64>, SparseMatrix), Fault> {
        let mut costs = Vec::new();
        for column in 1..=columns.count {
            costs.push(self.cost(columns, column)?);
        }
        let mut transpose = MatrixBuilder::new(columns.count);
        for row in 1..=rows.count {
            self.append_list(rows, row, columns, &mut transpose)?;
        }
        self.end(rows)?;
        Ok((costs, transpose.finish(Vec::new())?.transpose()?))
    }

    fn axis(&mut self, noun: &'static str) -> Result<Axis, Fault> {
        let limits = *self.words.limits();
        let word = self.words.next()?.ok_or_else(|| invalid!("the file ends before the number of {noun}s"))?;
        limits.check_count(parse_number(word).unwrap_or(0.0), &format!("the number of {noun}s"))?;
        match parse_whole(word) {
            Some(count) if count <= u32::MAX.into() => Ok(Axis { noun, count: count as usize }),
            _ => Err(invalid!("the number of {noun}s is {}, not a whole number up to {}", quoted(word), u32::MAX)),
        }
    }

    #[inline]
    fn cost(&mut self, columns: Axis, column: usize) -> Result<f64, Fault> {
        let word = self.words.next()?.ok_or_else(|| cut_off(columns, column))?;
        match parse_number(word) {
            Some(cost) if cost.is_finite() => Ok(cost),
            Some(_) => Err(invalid!("the cost of column {column} is {}, which is not finite", quoted(word))),
            None => Err(not_a_number(word, &format!("the cost of column {column}"))),
        }
    }

    /// Reads a count and that many `members`, and appends them to `matrix` as a column.
    #[inline]
    fn append_list(
        &mut self,
        owners: Axis,
        owner: usize,
        members: Axis,
        matrix: &mut MatrixBuilder,
    ) -> Result<(), Fault> {
        let (owner_noun, Axis { noun, count: most }) = (owners.noun, members);
        let word = self.words.next()?.ok_or_else(|| cut_off(owners, owner))?;
        let length = parse_whole(word).filter(|&length| length <= most as u64).ok_or_else(|| {
            invalid!("{owner_noun} {owner} claims {} {noun}s, not a whole number from 0 to {most}", quoted(word))
        })?;
        self.list.clear();
        loop {
            self.words.take_plain_indices(length as usize - self.list.len(), most, &mut self.list);
            if self.list.len() == length as usize {
                break;
            }
            let word = self.words.next()?.ok_or_else(|| cut_off(owners, owner))?;
            let member = parse_whole(word).filter(|member| (1..=most as u64).contains(member)).ok_or_else(|| {
                invalid!("{owner_noun} {owner} names {noun} {}, but the {noun}s run from 1 to {most}", quoted(word))
            })?;
            self.list.push(member as u32 - 1);
        }
        if let Some(member) = self.repeats.find(&self.list) {
            return Err(invalid!("{owner_noun} {owner} names {noun} {} twice: is its count wrong?", member + 1));
        }
        matrix.push_column_of_ones(&self.list);
        Ok(())
    }

    fn end(&mut self, Axis { noun, count }: Axis) -> Result<(), Fault> {
        match self.words.next()? {
            Some(word) => Err(invalid!(
                "{} follows the last of the {count} {noun}s that the header promises: is a count or the format wrong?",
                quoted(word)
            )),
            None => Ok(()),
        }
    }
}

#[cold]
fn cut_off(Axis { noun, count }: Axis, position: usize) -> Fault {
    invalid!("the header promises {count} {noun}s, but the file ends before {noun} {position} is complete")
}

/// A whole number, also if a numerical tool has written it as `3.0` or `3e+00`.
#[inline]
fn parse_whole(word: &[u8]) -> Option<u64> {
    parse_digits(word)
        .or_else(|| Some(parse_number(word).filter(|value| *value >= 0.0 && value.fract() == 0.0)? as u64))
}

/// Finds a number that a list holds twice, in memory that does not depend on how large the numbers are.
struct RepeatFinder {
    lists_seen: u32,
    /// For each value of the low 16 bits, the last list that held it.
    last_held_by: Vec<u32>,
}

impl RepeatFinder {
    fn new() -> Self {
        Self { lists_seen: 0, last_held_by: vec![0; 1 << 16] }
    }

    #[inline]
    fn find(&mut self, list: &[u32]) -> Option<u32> {
        self.lists_seen += 1;
        let this = self.lists_seen;
        if list.iter().all(|&member| std::mem::replace(&mut self.last_held_by[member as u16 as usize], this) != this) {
            return None;
        }
        let mut sorted = list.to_vec();
        sorted.sort_unstable();
        sorted.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
    }
}
