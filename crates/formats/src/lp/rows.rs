//! The objective and the constraints.

use super::reader::Reader;
use super::tokens::{Relation, Token, unsupported};
use crate::encoding::decode;
use crate::error::{Fault, invalid, quoted};
use crate::mps::{as_limit, is_coefficient, not_a_coefficient};

/// Where a sum stands, which decides where it ends and what becomes of its terms.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Objective,
    Left,
    /// After a constant and a relation, as in `2 <= x + y <= 5`.
    Middle,
    /// It ends with its line, since the next constraint may start with a sign.
    Right,
}

/// What is left of a sum once its terms are in the draft.
#[derive(Default)]
struct Sum {
    constant: f64,
    has_variables: bool,
}

impl Reader<'_, '_> {
    pub fn read_objective(&mut self) -> Result<(), Fault> {
        if self.token == Token::Label {
            self.draft.objective_name = decode(label_of(self.text())).into_owned();
            self.advance()?;
        }
        self.draft.constant = self.read_sum(Place::Objective)?.constant;
        match is_coefficient(self.draft.constant) {
            true => Ok(()),
            false => Err(invalid!("the objective's constant stands for infinity; it must be finite")),
        }
    }

    pub fn read_constraint(&mut self) -> Result<(), Fault> {
        let line = self.scanner.line;
        let label = (self.token == Token::Label).then(|| label_of(&self.scanner.rest()[..self.length]));
        self.draft.start_row(label, line, self.warnings)?;
        if self.token == Token::Label {
            self.advance()?;
        }
        let left = self.read_sum(Place::Left)?;
        let relation = self.read_relation(left.has_variables)?;
        let next = self.read_sum(if left.has_variables { Place::Right } else { Place::Middle })?;
        let mut sides = (f64::NEG_INFINITY, f64::INFINITY);
        if left.has_variables || !next.has_variables {
            self.restrict(&mut sides, relation, next.constant - left.constant, line)?;
        } else {
            self.restrict(&mut sides, relation.mirrored(), left.constant - next.constant, line)?;
            if let Token::Relation(second) = self.token {
                if second != relation || second == Relation::Equal {
                    return Err(invalid!("a range must have <= on both sides, or >= on both"));
                }
                self.read_relation(true)?;
                let right = self.read_sum(Place::Right)?;
                self.restrict(&mut sides, second, right.constant - next.constant, line)?;
                if right.has_variables {
                    return Err(invalid!("a range must have its variables in the middle"));
                }
            }
        }
        self.draft.end_row(sides);
        match self.token {
            Token::Label | Token::Keyword(_) | Token::EndOfText => Ok(()),
            Token::Relation(_) => Err(invalid!("a range must have its variables in the middle")),
            _ if self.starts_line() => Ok(()),
            _ => Err(self.unexpected("the end of the constraint's line")),
        }
    }

    fn read_relation(&mut self, limit_follows: bool) -> Result<Relation, Fault> {
        let Token::Relation(relation) = self.token else { return Err(self.unexpected("+, -, <=, >= or =")) };
        self.expects_limit = limit_follows;
        self.advance()?;
        match self.token {
            Token::Number(_) | Token::Name | Token::Plus | Token::Minus => Ok(relation),
            _ => Err(self.unexpected("a right-hand side")),
        }
    }

    /// Narrows a row's `sides` to "activity `relation` `limit`".
    fn restrict(&mut self, sides: &mut (f64, f64), relation: Relation, limit: f64, line: u64) -> Result<(), Fault> {
        let limit = as_limit(limit, || "the right-hand side".to_owned(), line, self.warnings);
        match relation {
            Relation::AtMost => sides.1 = limit,
            Relation::AtLeast => sides.0 = limit,
            Relation::Equal => *sides = (limit, limit),
        }
        match sides.0 < f64::INFINITY && sides.1 > f64::NEG_INFINITY {
            true => Ok(()),
            false => Err(invalid!("the constraint of line {line} has an infinite side that no activity can meet")),
        }
    }

    fn read_sum(&mut self, place: Place) -> Result<Sum, Fault> {
        let (mut sum, mut is_first) = (Sum::default(), true);
        loop {
            let keeps_to_line = place == Place::Right || place == Place::Middle && !sum.has_variables;
            match self.token {
                Token::Plus | Token::Minus if is_first || !(keeps_to_line && self.starts_line()) => {}
                Token::Number(_) | Token::Name if is_first => {}
                _ => return Ok(sum),
            }
            is_first = false;
            let mut factor = self.read_signs()?;
            self.expects_limit = false;
            if let Token::Number(number) = self.token {
                factor *= number;
                self.advance()?;
                if self.token == Token::Times {
                    self.advance()?;
                } else if self.token != Token::Name || keeps_to_line && self.starts_line() {
                    sum.constant += factor;
                    continue;
                }
            }
            self.read_variable(factor, place)?;
            sum.has_variables = true;
        }
    }

    /// The product of the signs at the position, of which there may be none.
    #[inline(always)]
    pub fn read_signs(&mut self) -> Result<f64, Fault> {
        let mut sign = 1.0;
        while let Token::Plus | Token::Minus = self.token {
            sign = if self.token == Token::Minus { -sign } else { sign };
            self.advance()?;
        }
        Ok(sign)
    }

    #[inline(always)]
    fn read_variable(&mut self, coefficient: f64, place: Place) -> Result<(), Fault> {
        if self.token != Token::Name {
            return Err(self.unexpected("a variable"));
        }
        let name = &self.scanner.rest()[..self.length];
        if !is_coefficient(coefficient) {
            let what = format!("the coefficient of {}", quoted(name));
            return Err(not_a_coefficient(format!("{coefficient:e}").as_bytes(), &what));
        }
        let (column, is_new) = self.draft.column(name)?;
        match place {
            Place::Objective => self.draft.costs[column] += coefficient,
            // A misspelt number, such as `nan` or `1O`, must not pass for a term.
            Place::Right if is_new => {
                return Err(invalid!("{} on the right is neither a number nor a variable used before", quoted(name)));
            }
            Place::Right => self.draft.add_entry(column, -coefficient),
            Place::Left | Place::Middle => self.draft.add_entry(column, coefficient),
        }
        self.advance()?;
        if self.token == Token::Times {
            self.advance()?;
            return Err(match self.token {
                Token::Name | Token::Times => unsupported("quadratic terms"),
                _ => invalid!("a coefficient must stand before its variable"),
            });
        }
        Ok(())
    }
}

fn label_of(token: &[u8]) -> &[u8] {
    token[..token.len() - 1].trim_ascii_end()
}
