//! The statements of a `.gp` file: an objective, `subject to`, and one constraint a line.

use std::collections::HashSet;

use cutplane_core::{GeometricProgram, Monomial, Names, Sense};

use super::expression::{Variables, monomial, posynomial};
use crate::encoding::decode;
use crate::error::{Fault, ReadError, invalid, quoted};
use crate::lines::Lines;
use crate::window::Window;

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

/// Longer spellings come first.
const RELATIONS: [(&str, Relation); 8] = [
    ("<=", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("=<", Relation::AtMost),
    ("=>", Relation::AtLeast),
    ("==", Relation::Equal),
    ("≤", Relation::AtMost),
    ("≥", Relation::AtLeast),
    ("=", Relation::Equal),
];

pub(crate) fn read(window: Window<'_>, file: &str) -> Result<GeometricProgram, ReadError> {
    let (mut lines, mut statements) = (Lines::new(window), Statements::default());
    statements.variables.limits = *lines.limits();
    statements.read(&mut lines).map_err(|fault| fault.at(file, lines.number()))?;
    statements.finish().map_err(|fault| fault.at(file, None))
}

/// The sum of `terms` is at most `limit`, or the one term equals it.
struct Constraint {
    label: Option<String>,
    terms: Vec<Monomial>,
    limit: Monomial,
    is_equality: bool,
}

#[derive(Default)]
struct Statements {
    variables: Variables,
    sense: Option<Sense>,
    objective: Vec<Monomial>,
    is_in_constraints: bool,
    constraints: Vec<Constraint>,
    labels: HashSet<String>,
}

impl Statements {
    fn read(&mut self, lines: &mut Lines<'_>) -> Result<(), Fault> {
        while let Some(line) = lines.next(&mut [])? {
            self.statement(decode(line.text.split(|&byte| byte == b'#').next().unwrap_or_default()).trim())?;
        }
        Ok(())
    }

    fn statement(&mut self, text: &str) -> Result<(), Fault> {
        if text.is_empty() {
            return Ok(());
        }
        match self.sense {
            None => {
                let after = |words: [&str; 2]| words.iter().find_map(|word| after_keyword(text, word));
                let (sense, rest) = (after(["minimize", "minimise"]).map(|rest| (Sense::Minimize, rest)))
                    .or_else(|| after(["maximize", "maximise"]).map(|rest| (Sense::Maximize, rest)))
                    .ok_or_else(|| invalid!("expected \"minimize\" or \"maximize\", not {}", quoted(text)))?;
                self.sense = Some(sense);
                self.statement(rest)
            }
            Some(sense) if self.objective.is_empty() => {
                self.objective = posynomial(text, &mut self.variables)?;
                if self.objective.is_empty() {
                    return Err(invalid!("the objective is zero, but a posynomial is positive"));
                } else if sense == Sense::Maximize {
                    self.objective = vec![monomial(std::mem::take(&mut self.objective), "an objective to maximize")?];
                }
                Ok(())
            }
            Some(_) if self.is_in_constraints => self.constraint(text),
            Some(_) => {
                let rest = after_keyword(text, "subject").and_then(|rest| after_keyword(rest, "to"));
                self.is_in_constraints = true;
                self.statement(rest.ok_or_else(|| invalid!("expected \"subject to\", not {}", quoted(text)))?)
            }
        }
    }

    fn constraint(&mut self, text: &str) -> Result<(), Fault> {
        let (label, text) = text.split_once(':').map_or((None, text), |(label, rest)| (Some(label.trim()), rest));
        if let Some(label) = label {
            if label.is_empty() || split_at_relation(label).is_some() {
                return Err(invalid!("expected a label before the colon, not {}", quoted(label)));
            } else if !self.labels.insert(label.to_owned()) {
                return Err(invalid!("the label {} is used twice", quoted(label)));
            }
        }
        let (left, relation, right) =
            split_at_relation(text).ok_or_else(|| invalid!("the constraint {} has no <=, >= or ==", quoted(text)))?;
        if split_at_relation(left).or(split_at_relation(right)).is_some() {
            return Err(invalid!("the line has two comparisons: write one constraint a line"));
        }
        let (left, right) = (posynomial(left, &mut self.variables)?, posynomial(right, &mut self.variables)?);
        let (greater, equated) = ("the greater side of a posynomial inequality", "each side of an equality");
        let (mut terms, limit) = match relation {
            Relation::AtMost => (left, monomial(right, greater)?),
            Relation::AtLeast => (right, monomial(left, greater)?),
            Relation::Equal => (vec![monomial(left, equated)?], monomial(right, equated)?),
        };
        if terms.is_empty() {
            // Zero is below any monomial. So is half of it, which keeps the constraint's place and name.
            terms.push(Monomial::constant(0.5) * limit.clone());
        }
        self.variables.spread(&limit, terms.len())?;
        let (label, is_equality) = (label.map(str::to_owned), relation == Relation::Equal);
        self.constraints.push(Constraint { label, terms, limit, is_equality });
        Ok(())
    }

    fn finish(mut self) -> Result<GeometricProgram, Fault> {
        let variables = self.variables.names.stored();
        let mut builder = match (self.sense, self.objective.first()) {
            (_, None) => return Err(invalid!("there is no objective to minimize or maximize")),
            (Some(Sense::Maximize), Some(term)) => GeometricProgram::maximize(variables, term.clone()),
            _ => GeometricProgram::minimize(variables, self.objective),
        };
        let mut names = Names::default();
        for Constraint { label, terms, limit, is_equality } in self.constraints {
            names.push(&label.unwrap_or_else(|| unused_label(&mut self.labels, names.stored() + 1)));
            builder = if is_equality { builder.equal(terms[0].clone(), limit) } else { builder.at_most(terms, limit) };
        }
        Ok(builder.build()?.with_names(self.variables.names, names)?)
    }
}

/// What follows `keyword` and an optional colon, if `text` starts with that word in any case.
fn after_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(keyword.len())?;
    let is_word = head.eq_ignore_ascii_case(keyword) && !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    is_word.then(|| rest.trim_start().trim_start_matches(':').trim_start())
}

fn split_at_relation(text: &str) -> Option<(&str, Relation, &str)> {
    RELATIONS
        .iter()
        .find_map(|&(symbol, relation)| text.split_once(symbol).map(|(left, right)| (left, relation, right)))
}

/// `c7` for the seventh constraint, with underscores added if the user has taken that label.
fn unused_label(labels: &mut HashSet<String>, number: usize) -> String {
    let mut label = format!("c{number}");
    while !labels.insert(label.clone()) {
        label.push('_');
    }
    label
}
