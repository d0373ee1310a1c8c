//! The statements about single variables: bounds and integer marks.

use super::keywords::Section;
use super::reader::Reader;
use super::tokens::{Relation, Token};
use crate::error::{Fault, invalid, quoted};
use crate::mps::as_limit;

impl Reader<'_, '_> {
    /// Reads `x free`, `x <= u`, `l <= x`, `l <= x <= u`, their mirror images, or `x = v`.
    pub fn read_bound(&mut self) -> Result<(), Fault> {
        let before = match self.token {
            Token::Name => None,
            _ => Some((self.read_limit()?, self.read_bound_relation()?)),
        };
        let column = self.read_column()?;
        if let Some((limit, relation)) = before {
            self.set_bound(column, relation.mirrored(), limit)?;
        }
        match (before, self.token) {
            (Some((_, first)), Token::Relation(second)) if first != second || first == Relation::Equal => {
                Err(invalid!("a pair of bounds must have <= on both sides, or >= on both"))
            }
            (_, Token::Relation(_)) => {
                let (relation, limit) = (self.read_bound_relation()?, self.read_limit()?);
                self.set_bound(column, relation, limit)
            }
            (Some(_), _) => Ok(()),
            (None, Token::Name) if self.text().eq_ignore_ascii_case(b"free") => {
                self.draft.bounds[column] = (Some(f64::NEG_INFINITY), Some(f64::INFINITY));
                self.advance()
            }
            (None, _) => Err(self.unexpected("<=, >=, = or free")),
        }
    }

    pub fn read_integer_mark(&mut self) -> Result<(), Fault> {
        let column = self.read_column()?;
        self.draft.integer_columns.push(column);
        match self.section {
            Section::Binaries => self.draft.binary_columns.push(column),
            Section::Integers if self.draft.bounds[column].1.is_none() => {
                self.warnings.add("variables under Integers without an upper bound", Some(self.previous_line), || {
                    let name = quoted(&*self.draft.columns.name(column));
                    format!("{name} stands under Integers without an upper bound, and is given none")
                });
            }
            _ => {}
        }
        Ok(())
    }

    fn read_column(&mut self) -> Result<usize, Fault> {
        if self.token != Token::Name {
            return Err(self.unexpected("a variable"));
        }
        let name = &self.scanner.rest()[..self.length];
        if self.draft.columns.find(name).is_none() {
            self.warnings.add("variables in neither the objective nor a constraint", Some(self.scanner.line), || {
                let suggestion = self.draft.columns.suggestion(name);
                format!("{} is in neither the objective nor a constraint above{suggestion}", quoted(name))
            });
        }
        let (column, _) = self.draft.column(name)?;
        self.draft.bounds.resize(self.draft.costs.len(), (None, None));
        self.advance()?;
        Ok(column)
    }

    fn read_bound_relation(&mut self) -> Result<Relation, Fault> {
        let Token::Relation(relation) = self.token else { return Err(self.unexpected("<=, >= or =")) };
        self.advance()?;
        Ok(relation)
    }

    fn read_limit(&mut self) -> Result<f64, Fault> {
        let sign = self.read_signs()?;
        let Token::Number(number) = self.token else { return Err(self.unexpected("a number")) };
        let limit = as_limit(sign * number, || "the bound".to_owned(), self.scanner.line, self.warnings);
        self.advance()?;
        Ok(limit)
    }

    fn set_bound(&mut self, column: usize, relation: Relation, limit: f64) -> Result<(), Fault> {
        let bounds = &mut self.draft.bounds[column];
        match relation {
            Relation::AtMost => bounds.1 = Some(limit),
            Relation::AtLeast => bounds.0 = Some(limit),
            Relation::Equal => *bounds = (Some(limit), Some(limit)),
        }
        if bounds.0 == Some(f64::INFINITY) || bounds.1 == Some(f64::NEG_INFINITY) {
            let (name, line) = (quoted(&*self.draft.columns.name(column)), self.previous_line);
            return Err(invalid!("the bound of {name} in line {line} is an infinity that no value can meet"));
        }
        Ok(())
    }
}
