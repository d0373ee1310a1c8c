//! The `.eo` layout: three counts, the coefficients, each term's posynomial, and then triples of exponents.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Arguments;

use cutplane_core::{GeometricProgram, Monomial};

use crate::error::{Fault, ReadError, invalid, quoted};
use crate::number::{not_a_number, parse_number};
use crate::warnings::Warnings;
use crate::whole::announced;
use crate::window::Window;
use crate::words::Words;

/// Variables without an exponent take no room in a file, so only this many are believed.
const MOST_UNSEEN_VARIABLES: usize = 1 << 16;

pub(crate) fn read(window: Window<'_>, file: &str, warnings: &mut Warnings) -> Result<GeometricProgram, ReadError> {
    let mut reader = Reader { words: Words::new(window) };
    reader.model(warnings).map_err(|fault| fault.at(file, reader.words.line()))
}

struct Reader<'a> {
    words: Words<'a>,
}

impl Reader<'_> {
    fn model(&mut self, warnings: &mut Warnings) -> Result<GeometricProgram, Fault> {
        let constraints = self.count("the number of constraints")?;
        let variables = self.count("the number of variables")?;
        let terms = self.count("the number of terms")?;
        let coefficients = (0..terms).map(|term| self.coefficient(term)).collect::<Result<Vec<_>, _>>()?;
        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for term in 0..terms {
            let owner = self.index(format_args!("the posynomial of term {term}"), constraints + 1)?;
            members.entry(owner).or_default().push(term);
        }
        members.values_mut().for_each(|terms| terms.retain(|&term| coefficients[term] > 0.0));
        if let Some(empty) = (0..=constraints).find(|owner| members.get(owner).is_none_or(Vec::is_empty)) {
            return Err(invalid!("no term belongs to posynomial {empty} (the objective is 0), unless it is zero"));
        }
        let exponents = self.exponents(terms, variables)?;
        let unseen = variables - exponents.iter().flatten().map(|entry| entry.0).collect::<HashSet<_>>().len();
        if unseen > MOST_UNSEEN_VARIABLES {
            return Err(invalid!("the header promises {variables} variables, but {unseen} of them have no exponent"));
        } else if unseen > 0 {
            warnings.note(None, format!("{unseen} of the {variables} variables have no exponent: is the file whole?"));
        }

        let monomial = |term: usize| Monomial::new(coefficients[term], exponents[term].iter().copied());
        let mut posynomials = members.into_values().map(|terms| terms.into_iter().map(monomial));
        let builder = GeometricProgram::minimize(variables, posynomials.next().into_iter().flatten());
        Ok(posynomials.fold(builder, |builder, terms| builder.at_most(terms, Monomial::constant(1.0))).build()?)
    }

    /// The `(variable, exponent)` pairs of each term, from the triples that fill the rest of the file.
    fn exponents(&mut self, terms: usize, variables: usize) -> Result<Vec<Vec<(usize, f64)>>, Fault> {
        let (mut exponents, mut seen) = (vec![Vec::new(); terms], HashSet::new());
        while let Some(word) = self.words.next()? {
            let term = parse_index(word, format_args!("the term of an exponent"), terms)?;
            let variable = self.index(format_args!("a variable of term {term}"), variables)?;
            let exponent = self.number(format_args!("the exponent of variable {variable} in term {term}"))?;
            if !seen.insert((term, variable)) {
                return Err(invalid!("term {term} has a second exponent for variable {variable}"));
            }
            exponents[term].push((variable, exponent));
        }
        Ok(exponents)
    }

    fn count(&mut self, what: &str) -> Result<usize, Fault> {
        let limits = *self.words.limits();
        Ok(announced(self.word(format_args!("{what}"))?, 0, what, &limits)? as usize)
    }

    fn coefficient(&mut self, term: usize) -> Result<f64, Fault> {
        match self.number(format_args!("the coefficient of term {term}"))? {
            value if value >= 0.0 => Ok(value),
            value => Err(invalid!("the coefficient of term {term} is {value}, but those of a posynomial are positive")),
        }
    }

    fn number(&mut self, what: Arguments<'_>) -> Result<f64, Fault> {
        parse_finite(self.word(what)?, what)
    }

    fn index(&mut self, what: Arguments<'_>, limit: usize) -> Result<usize, Fault> {
        parse_index(self.word(what)?, what, limit)
    }

    fn word(&mut self, what: Arguments<'_>) -> Result<&[u8], Fault> {
        self.words.next()?.ok_or_else(|| invalid!("the file ends before {what}"))
    }
}

fn parse_finite(word: &[u8], what: Arguments<'_>) -> Result<f64, Fault> {
    let value = parse_number(word).ok_or_else(|| not_a_number(word, &what.to_string()))?;
    if value.is_finite() { Ok(value) } else { Err(invalid!("{what} is {}, which is not finite", quoted(word))) }
}

fn parse_index(word: &[u8], what: Arguments<'_>, limit: usize) -> Result<usize, Fault> {
    match parse_finite(word, what)? {
        value if value.fract() == 0.0 && (0.0..limit as f64).contains(&value) => Ok(value as usize),
        _ => Err(invalid!("{what} is {}, but must be a whole number from 0 and below {limit}", quoted(word))),
    }
}
