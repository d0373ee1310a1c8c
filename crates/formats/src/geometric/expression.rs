//! Posynomials as a `.gp` file spells them: `2*w*h + 0.5/d^1.5`.

use std::collections::HashMap;

use cutplane_core::{Monomial, Names};

use crate::error::{Fault, invalid, quoted};
use crate::limits::{Limit, Limits};
use crate::number::leading_number;

/// The variables, numbered as they first appear.
#[derive(Default)]
pub(super) struct Variables {
    indices: HashMap<String, usize>,
    pub names: Names,
    pub limits: Limits,
    /// The exponents that multiplying out has added to those that are written.
    implied: u64,
}

impl Variables {
    /// Allows for `factor` to be multiplied into each of so many `terms`.
    pub fn spread(&mut self, factor: &Monomial, terms: usize) -> Result<(), Fault> {
        self.implied += terms.saturating_sub(1) as u64 * factor.exponents().count() as u64;
        let what = || format!("multiplying out the sums adds {} exponents", self.implied);
        Ok(self.limits.check(Limit::Implied, self.implied, what)?)
    }

    fn index(&mut self, name: &str) -> usize {
        *self.indices.entry(name.to_owned()).or_insert_with(|| {
            self.names.push(name);
            self.names.stored() - 1
        })
    }
}

/// The terms of the posynomial that is all of `text`, without those whose coefficient is zero.
pub(super) fn posynomial(text: &str, variables: &mut Variables) -> Result<Vec<Monomial>, Fault> {
    let mut parser = Parser { rest: text.trim(), variables, depth: 0 };
    let terms = parser.sum()?;
    if !parser.rest.is_empty() {
        return Err(parser.expected("+, * or /"));
    }
    let is_finite = |term: &Monomial| term.log_coefficient().is_finite() && term.exponents().all(|a| a.1.is_finite());
    if terms.iter().all(is_finite) { Ok(terms) } else { Err(invalid!("an exponent is too large")) }
}

/// The one term of `terms`, which the message calls `what`.
pub(super) fn monomial(terms: Vec<Monomial>, what: &str) -> Result<Monomial, Fault> {
    match <[Monomial; 1]>::try_from(terms) {
        Ok([term]) => Ok(term),
        Err(terms) if terms.is_empty() => Err(invalid!("{what} is zero, but must be positive")),
        Err(terms) => Err(invalid!("{what} must be a monomial, not a sum of {} terms", terms.len())),
    }
}

struct Parser<'a> {
    rest: &'a str,
    variables: &'a mut Variables,
    depth: u64,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Result<Vec<Monomial>, Fault> {
        self.eat("+");
        let mut terms = self.product()?;
        while self.eat("+") {
            terms.extend(self.product()?);
        }
        Ok(terms)
    }

    /// Factors of which at most one is a sum, so that the terms never outnumber those that are written.
    fn product(&mut self) -> Result<Vec<Monomial>, Fault> {
        let (mut terms, mut factors) = (self.power()?, Vec::new());
        loop {
            let factor = if self.eat("*") {
                let mut other = self.power()?;
                if terms.is_empty() || other.is_empty() {
                    terms.clear();
                    continue;
                } else if other.len() > 1 {
                    std::mem::swap(&mut terms, &mut other);
                }
                monomial(other, "all but one factor of a product")?
            } else if self.eat("/") {
                monomial(self.power()?, "a divisor in a posynomial")?.pow(-1.0)
            } else {
                break;
            };
            factors.push(factor);
        }
        if factors.is_empty() {
            return Ok(terms);
        }
        // All at once, since one by one would take the square of their number.
        let logarithm = factors.iter().map(Monomial::log_coefficient).sum();
        let factor = Monomial::from_logarithm(logarithm, factors.iter().flat_map(Monomial::exponents));
        self.variables.spread(&factor, terms.len())?;
        if let [term] = &terms[..] {
            let exponents = std::iter::once(term).chain(&factors).flat_map(Monomial::exponents);
            return Ok(vec![Monomial::from_logarithm(term.log_coefficient() + logarithm, exponents)]);
        }
        Ok(terms.into_iter().map(|term| term * factor.clone()).collect())
    }

    fn power(&mut self) -> Result<Vec<Monomial>, Fault> {
        let base = self.base()?;
        if self.eat("^") || self.eat("**") {
            let exponent = self.exponent()?;
            if !(base.is_empty() && exponent > 0.0) {
                return Ok(vec![monomial(base, "the base of a power")?.pow(exponent)]);
            }
        }
        Ok(base)
    }

    fn base(&mut self) -> Result<Vec<Monomial>, Fault> {
        if self.eat("(") {
            self.depth += 1;
            self.variables.limits.check(Limit::Nesting, self.depth, || "brackets nest too deep".into())?;
            let terms = self.sum()?;
            self.depth -= 1;
            return self.close(terms);
        }
        if self.rest.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            let name = self.take(self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len()));
            return Ok(vec![Monomial::variable(self.variables.index(name))]);
        }
        let mut mantissa = self.rest.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.');
        match self.number("a number or a variable")? {
            value if value > 0.0 => Ok(vec![Monomial::constant(value)]),
            _ if mantissa.all(|byte| b"0.".contains(&byte)) => Ok(Vec::new()),
            _ => Err(invalid!("a coefficient is too small for a double")),
        }
    }

    /// `-1.5`, `(-1.5)` or `(2/3)`.
    fn exponent(&mut self) -> Result<f64, Fault> {
        let is_bracketed = self.eat("(");
        let sign = if !self.eat("+") && (self.eat("-") || self.eat("−")) { -1.0 } else { 1.0 };
        let value = sign * self.number("a number as the exponent")?;
        if !is_bracketed {
            return Ok(value);
        }
        let divisor = if self.eat("/") { self.number("a number as the exponent's divisor")? } else { 1.0 };
        if divisor == 0.0 { Err(invalid!("an exponent divides by zero")) } else { self.close(value / divisor) }
    }

    fn number(&mut self, wanted: &str) -> Result<f64, Fault> {
        let is_numeric = self.rest.starts_with(|first: char| first.is_ascii_digit() || first == '.');
        match leading_number(self.rest.as_bytes()).filter(|_| is_numeric) {
            Some((value, length)) if value.is_finite() => {
                self.take(length);
                Ok(value)
            }
            Some((_, length)) => Err(invalid!("{} is too large for a double", quoted(&self.rest[..length]))),
            None => Err(self.expected(wanted)),
        }
    }

    fn close<T>(&mut self, inside: T) -> Result<T, Fault> {
        if self.eat(")") { Ok(inside) } else { Err(self.expected("a closing bracket")) }
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let is_next = self.rest.starts_with(symbol);
        self.take(if is_next { symbol.len() } else { 0 });
        is_next
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn expected(&self, wanted: &str) -> Fault {
        let found = quoted(self.rest);
        match self.rest.chars().next() {
            None => invalid!("{wanted} is missing at the end of the expression"),
            Some('-' | '−') => invalid!("{found} has a minus sign, but every term of a posynomial is positive"),
            Some(',') => invalid!("expected {wanted} at {found} (write a decimal point, and no commas)"),
            Some(_) => invalid!("expected {wanted} at {found}"),
        }
    }
}
