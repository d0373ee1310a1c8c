//! What a line of the stochastic file is about, and how its numbers change the core.

use cutplane_core::{Element, TwoStageProgram};

use super::cards::Vocabulary;
use super::time::Periods;
use crate::error::{Fault, invalid, quoted};
use crate::mps::{coefficient, limit, not_a_coefficient};
use crate::warnings::Warnings;

/// What a section's numbers do to the core's.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Replace,
    Add,
    Multiply,
}

/// One element, the two bounds of a fixed column, or nothing in a row that the core leaves out.
pub(super) type Datum = Vec<Element>;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub model: &'a TwoStageProgram,
    pub vocabulary: &'a Vocabulary,
    pub periods: &'a Periods,
}

impl Context<'_> {
    /// The datum that `words` start with, and the words after it.
    pub fn datum<'w>(&self, words: &'w [&'w [u8]]) -> Result<(Datum, &'w [&'w [u8]]), Fault> {
        let [first, second, rest @ ..] = words else {
            return Err(invalid!("expected a column, a row and a number, but found only {}", quoted(words.concat())));
        };
        let code = first.to_ascii_uppercase();
        if !matches!(&code[..], b"UP" | b"LO" | b"FX") || self.vocabulary.names_an_entry(words) {
            return Ok((self.in_row(first, second)?, rest));
        }
        let is_column = |name: &[u8]| self.vocabulary.columns.find(name).is_some();
        let (column, rest) = match rest {
            [column, after @ ..] if !is_column(second) || (is_column(column) && !after.is_empty()) => (column, after),
            _ => (second, rest),
        };
        let column = self.vocabulary.column(column)?;
        let bounds = [(b"UP", Element::Lower(column)), (b"LO", Element::Upper(column))];
        Ok((bounds.into_iter().filter(|(other, _)| code != *other).map(|(_, bound)| bound).collect(), rest))
    }

    /// The datum in the column or set called `name`, and in `row`.
    pub fn in_row(&self, name: &[u8], row: &[u8]) -> Result<Datum, Fault> {
        if self.vocabulary.after_unused(row).is_some() { Ok(Vec::new()) } else { Ok(vec![self.element(name, row)?]) }
    }

    fn element(&self, name: &[u8], row: &[u8]) -> Result<Element, Fault> {
        let (vocabulary, sides) = (self.vocabulary, &self.vocabulary.sides);
        let is_rhs = || [&sides.rhs_set[..], b"RHS", b"RIGHT"].iter().any(|set| name.eq_ignore_ascii_case(set));
        match vocabulary.columns.find(name) {
            Some(_) if name == sides.rhs_set => Err(invalid!("{} names both a column and the RHS set", quoted(name))),
            None if is_rhs() => match vocabulary.row(row)? {
                Some(row) => Ok(Element::Rhs(row)),
                None => Err(Fault::Unsupported("random constants in the objective".to_owned())),
            },
            None if name.eq_ignore_ascii_case(&sides.range_set) => Err(Fault::Unsupported("random ranges".to_owned())),
            _ => {
                let column = vocabulary.column(name)?;
                Ok(vocabulary.row(row)?.map_or(Element::Cost(column), |row| Element::Entry(row, column)))
            }
        }
    }

    /// `(offset, scale)`: a number `v` in the file gives `element` the value `offset + scale·v`.
    pub fn transform(&self, element: Element, mode: Mode) -> (f64, f64) {
        let held = self.model.core_value(element).unwrap_or(0.0);
        // The file's right-hand side may be either end of a range, but the model's is the lower end.
        let written = if let Element::Rhs(row) = element { self.vocabulary.sides.rhs[row] } else { held };
        let gap = if held == written { 0.0 } else { held - written };
        match mode {
            Mode::Replace => (gap, 1.0),
            Mode::Add => (held, 1.0),
            Mode::Multiply => (gap, written),
        }
    }

    /// The values that `word` gives `datum`. The first period's data may be restated, but not changed.
    pub fn settings(
        &self,
        datum: &[Element],
        word: &[u8],
        mode: Mode,
        line: u64,
        warnings: &mut Warnings,
    ) -> Result<Vec<(Element, f64)>, Fault> {
        let number = match datum {
            [Element::Lower(_)] | [Element::Upper(_)] => limit(word, || "the bound".to_owned(), line, warnings)?,
            _ => finite(word, "the value")?,
        };
        let mut settings = Vec::new();
        for &element in datum {
            let (offset, scale) = self.transform(element, mode);
            let value = offset + scale * number;
            if !(self.periods.of(element) == 0 && self.model.core_value(element) == Some(value)) {
                self.check_period(element)?;
                settings.push((element, value));
            }
        }
        Ok(settings)
    }

    pub fn check_period(&self, element: Element) -> Result<(), Fault> {
        let fault = || invalid!("this line changes data of the first period, which cannot be random");
        if self.periods.of(element) == 0 { Err(fault()) } else { Ok(()) }
    }
}

pub(super) fn finite(word: &[u8], what: &str) -> Result<f64, Fault> {
    coefficient(word).ok_or_else(|| not_a_coefficient(word, what))
}

pub(super) fn probability(word: &[u8]) -> Result<f64, Fault> {
    let value = finite(word, "the probability")?;
    if (0.0..=1.0).contains(&value) {
        Ok(value)
    } else {
        Err(invalid!("the probability {value} is not within 0 and 1"))
    }
}
