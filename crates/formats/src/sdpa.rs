//! The sparse SDPA format: a header of sizes, the costs, then one matrix entry a line.

use std::collections::BTreeMap;

use cutplane_core::{Lmi, LmiError, SymmetricMatrix};

use crate::error::{Fault, ReadError, invalid, quoted};
use crate::limits::{Limit, Limits};
use crate::lines::Lines;
use crate::number::parse_number;
use crate::warnings::Warnings;
use crate::whole::{announced, finite};
use crate::window::Window;

/// The value and the line of each entry, by matrix, row and column.
type Entries = BTreeMap<(usize, usize, usize), (f64, u64)>;

struct Block {
    order: usize,
    is_diagonal: bool,
    entries: Entries,
}

#[derive(Default)]
struct Reader {
    limits: Limits,
    variables: Option<usize>,
    block_count: Option<usize>,
    blocks: Vec<Block>,
    rows: usize,
    costs: Vec<f64>,
    extension: Option<Extension>,
    integer_marks: usize,
}

/// A section that SCIP-SDP adds in the guise of comments: a keyword, then a number on each line.
#[derive(Clone, Copy)]
enum Extension {
    Integer,
    RankOne,
}

pub(crate) fn read(window: Window<'_>, file: &str, warnings: &mut Warnings) -> Result<Lmi, ReadError> {
    let (mut lines, mut reader) = (Lines::new(window), Reader::default());
    reader.limits = *lines.limits();
    loop {
        let taken = match lines.next(&mut []) {
            Ok(Some(line)) => reader.take(line.text, line.number).map_err(|fault| with_comma_advice(fault, line.text)),
            Ok(None) => return reader.finish(warnings).map_err(|fault| fault.at(file, lines.number())),
            Err(fault) => Err(fault),
        };
        taken.map_err(|fault| fault.at(file, lines.number()))?;
    }
}

impl Reader {
    fn take(&mut self, text: &[u8], line: u64) -> Result<(), Fault> {
        if let Some(comment) = text.trim_ascii().strip_prefix(b"*") {
            return self.take_comment(comment.trim_ascii());
        }
        let text = text.split(|byte| b"\"*#".contains(byte)).next().unwrap_or_default();
        let is_separator = |byte: &u8| byte.is_ascii_whitespace() || b",(){}=".contains(byte);
        let words: Vec<&[u8]> = text.split(is_separator).filter(|word| !word.is_empty()).collect();
        match (self.variables, self.block_count) {
            _ if words.is_empty() => {}
            (None, _) => self.variables = Some(header_count(&words, 0, "the number of variables", &self.limits)?),
            (_, None) => self.block_count = Some(header_count(&words, 1, "the number of blocks", &self.limits)?),
            (_, Some(count)) if self.blocks.len() < count => {
                list(&words, count - self.blocks.len(), "block sizes")?
                    .iter()
                    .try_for_each(|word| self.take_size(word))?;
            }
            (Some(count), _) if self.costs.len() < count => {
                for word in list(&words, count - self.costs.len(), "costs")? {
                    self.costs.push(finite(word, || "a cost".into())?);
                }
            }
            _ => self.take_entry(&words, line)?,
        }
        Ok(())
    }

    fn take_comment(&mut self, text: &[u8]) -> Result<(), Fault> {
        let is_number = || text.split(u8::is_ascii_whitespace).next().and_then(parse_number).is_some();
        match self.extension {
            _ if text.eq_ignore_ascii_case(b"INTEGER") => self.extension = Some(Extension::Integer),
            _ if text.eq_ignore_ascii_case(b"RANK1") => self.extension = Some(Extension::RankOne),
            Some(Extension::Integer) if is_number() => self.integer_marks += 1,
            Some(Extension::RankOne) if is_number() => {
                return Err(Fault::Unsupported("constraints of rank one (section *RANK1)".to_owned()));
            }
            _ => {}
        }
        Ok(())
    }

    fn take_size(&mut self, word: &[u8]) -> Result<(), Fault> {
        let magnitude = word.strip_prefix(b"-");
        let order = announced(magnitude.unwrap_or(word), 1, "a block's size", &self.limits)? as usize;
        if magnitude.is_none() {
            self.limits.check(Limit::Order, order as u64, || format!("a block has the order {order}"))?;
        }
        self.rows += order;
        self.blocks.push(Block { order, is_diagonal: magnitude.is_some(), entries: Entries::new() });
        Ok(())
    }

    fn take_entry(&mut self, words: &[&[u8]], line: u64) -> Result<(), Fault> {
        let &[matrix, block, row, column, value] = words else {
            let found = words.len();
            return Err(invalid!(
                "an entry has 5 fields (matrix, block, row, column, value), but this line has {found}"
            ));
        };
        let matrix = whole(matrix, "the matrix", 0, self.costs.len())?;
        let number = whole(block, "the block", 1, self.blocks.len())?;
        let block = &mut self.blocks[number - 1];
        let (row, column) = (whole(row, "the row", 1, block.order)?, whole(column, "the column", 1, block.order)?);
        if block.is_diagonal && row != column {
            return Err(invalid!(
                "block {number} has a negative size, so it is diagonal, and has no entry ({row}, {column})"
            ));
        }
        let place = (matrix, row.min(column) - 1, row.max(column) - 1);
        match block.entries.insert(place, (finite(value, || "the value".into())?, line)) {
            Some((_, first)) => Err(invalid!(
                "entry ({row}, {column}) of matrix {matrix} in block {number} was given on line {first}; \
                 give each entry once, in one triangle"
            )),
            None => Ok(()),
        }
    }

    fn finish(self, warnings: &mut Warnings) -> Result<Lmi, Fault> {
        if self.integer_marks > 0 {
            let marks = format!("the integer marks on {} of {} variables", self.integer_marks, self.costs.len());
            warnings.note(None, format!("{marks} are relaxed: only the matrix inequalities are solved"));
        }
        let empty = self.rows.saturating_sub(2 * self.blocks.iter().map(|block| block.entries.len()).sum::<usize>());
        self.limits
            .check(Limit::Implied, empty as u64, || format!("at least {empty} rows of the blocks have no entry"))?;
        let missing = match (self.variables, self.block_count) {
            (None, _) => "the number of variables",
            (_, None) => "the number of blocks",
            (_, Some(count)) if self.blocks.len() < count => "the last block size",
            (Some(count), _) if self.costs.len() < count => "the last cost",
            _ if self.blocks.iter().all(|block| block.entries.is_empty()) => "the first matrix entry",
            _ => return self.build().map_err(|error| invalid!("{error}")),
        };
        Err(invalid!("the file ends before {missing}"))
    }

    fn build(self) -> Result<Lmi, LmiError> {
        self.blocks.into_iter().try_fold(Lmi::minimize(self.costs)?, |model, Block { order, entries, .. }| {
            let mut matrices = BTreeMap::<usize, Vec<_>>::new();
            for ((matrix, row, column), (value, _)) in entries {
                matrices.entry(matrix).or_default().push((row, column, value));
            }
            let constant = SymmetricMatrix::sparse(order, matrices.remove(&0).unwrap_or_default())?;
            let terms = matrices
                .into_iter()
                .map(|(matrix, entries)| Ok((matrix - 1, SymmetricMatrix::sparse(order, entries)?)));
            model.subject_to(terms.collect::<Result<Vec<_>, LmiError>>()?, constant)
        })
    }
}

/// A comma parts numbers, so a decimal comma shows as a number too many.
fn with_comma_advice(fault: Fault, line: &[u8]) -> Fault {
    let is_between_digits = |bytes: &[u8]| matches!(bytes, [b'0'..=b'9', b',', b'0'..=b'9']);
    match fault {
        Fault::Invalid(cause) if line.windows(3).any(is_between_digits) => {
            invalid!("{cause} (a comma parts two numbers here; a fraction needs a decimal point)")
        }
        _ => fault,
    }
}

fn header_count(words: &[&[u8]], least: u64, what: &str, limits: &Limits) -> Result<usize, Fault> {
    let count = announced(words[0], least, what, limits)? as usize;
    if words.get(1).is_some_and(|word| parse_number(word).is_some()) {
        return Err(invalid!("{what} must be the only number on its line"));
    }
    Ok(count)
}

/// The words that continue a list of which `missing` numbers are still to come. A remark may follow the last.
fn list<'a>(words: &'a [&'a [u8]], missing: usize, what: &str) -> Result<&'a [&'a [u8]], Fault> {
    match words.get(missing) {
        Some(word) if parse_number(word).is_some() => {
            Err(invalid!("the header leaves room for {missing} more {what}, but this line has more numbers than that"))
        }
        _ => Ok(&words[..missing.min(words.len())]),
    }
}

fn whole(word: &[u8], what: &str, least: usize, most: usize) -> Result<usize, Fault> {
    let is_allowed = |value: &f64| value.fract() == 0.0 && (least as f64..=most as f64).contains(value);
    let value = parse_number(word).filter(is_allowed).map(|value| value as usize);
    value.ok_or_else(|| invalid!("{what} is {}, but must be a whole number from {least} to {most}", quoted(word)))
}
