//! The rows, as `ROWS`, `RHS` and `RANGES` describe them.

use std::collections::HashMap;

use cutplane_core::Names;

use super::fields::{Fields, Pair};
use super::sets::Sets;
use super::value::{coefficient, limit, not_a_coefficient};
use crate::encoding::decode;
use crate::error::{Fault, invalid, quoted};
use crate::name_table::NameTable;
use crate::warnings::Warnings;

/// What a declared row becomes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Objective,
    /// An `N` row other than the objective.
    Unused,
    /// The model's row of this index.
    Constraint(u32),
}

#[derive(Clone, Copy)]
enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone, Copy)]
struct Constraint {
    relation: Relation,
    rhs: Option<f64>,
    range: Option<f64>,
}

impl Constraint {
    fn bounds(self) -> (f64, f64) {
        let rhs = self.rhs.unwrap_or(0.0);
        match (self.relation, self.range) {
            (Relation::AtMost, None) => (f64::NEG_INFINITY, rhs),
            (Relation::AtLeast, None) => (rhs, f64::INFINITY),
            (Relation::Equal, None) => (rhs, rhs),
            (Relation::AtMost, Some(range)) => (rhs - range.abs(), rhs),
            (Relation::AtLeast, Some(range)) => (rhs, rhs + range.abs()),
            (Relation::Equal, Some(range)) if range < 0.0 => (rhs + range, rhs),
            (Relation::Equal, Some(range)) => (rhs, rhs + range),
        }
    }

    fn check(self, row: &[u8]) -> Result<(), Fault> {
        match self.bounds() {
            (lower, upper) if lower < f64::INFINITY && upper > f64::NEG_INFINITY => Ok(()),
            _ => Err(invalid!("row {} has an infinite right-hand side that no activity can meet", quoted(row))),
        }
    }
}

/// The rows of a finished model.
pub(super) struct FinishedRows {
    pub names: Names,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub objective_name: String,
    pub constant: f64,
}

/// What `ROWS`, `RHS` and `RANGES` say beyond the rows' bounds.
#[derive(Default)]
pub(crate) struct Sides {
    /// The right-hand side of each row.
    pub rhs: Vec<f64>,
    /// The names of the sets that were used, which may be empty.
    pub rhs_set: Vec<u8>,
    pub range_set: Vec<u8>,
    /// The name of each `N` row that is left out, and how many of the model's rows stand before it.
    pub unused: HashMap<String, usize>,
}

#[derive(Default)]
pub(super) struct Rows {
    pub names: NameTable,
    /// One for each name.
    roles: Vec<Role>,
    constraints: Vec<Constraint>,
    /// What `OBJNAME` asks for, and then what was found.
    objective_name: Option<Vec<u8>>,
    has_objective: bool,
    objective_rhs: Option<f64>,
    rhs_sets: Sets,
    range_sets: Sets,
}

impl Rows {
    pub fn constraints(&self) -> usize {
        self.constraints.len()
    }

    pub fn choose_objective(&mut self, name: &[u8]) -> Result<(), Fault> {
        if self.objective_name.as_deref() != Some(name) && (self.objective_name.is_some() || self.names.len() > 0) {
            return Err(invalid!("OBJNAME must name one row, and come before ROWS"));
        }
        self.objective_name = Some(name.to_vec());
        Ok(())
    }

    pub fn declare(
        &mut self,
        Fields { code, name, .. }: Fields,
        line: u64,
        warnings: &mut Warnings,
    ) -> Result<(), Fault> {
        if let (_, false) = self.names.find_or_add(name)? {
            return Err(invalid!("row {} is declared twice", quoted(name)));
        }
        let role = match code {
            b"N" | b"n" => self.free_row(name, line, warnings),
            b"L" | b"l" => self.constraint(Relation::AtMost),
            b"G" | b"g" => self.constraint(Relation::AtLeast),
            b"E" | b"e" => self.constraint(Relation::Equal),
            _ => return Err(invalid!("row {} has type {}; the types are N, L, G and E", quoted(name), quoted(code))),
        };
        self.roles.push(role);
        Ok(())
    }

    fn free_row(&mut self, name: &[u8], line: u64, warnings: &mut Warnings) -> Role {
        let objective = self.objective_name.get_or_insert_with(|| name.to_vec());
        if objective == name {
            self.has_objective = true;
            return Role::Objective;
        }
        warnings.add("N rows that are left out", Some(line), || {
            format!("N row {} is left out: the objective is {}", quoted(name), quoted(&objective))
        });
        Role::Unused
    }

    fn constraint(&mut self, relation: Relation) -> Role {
        self.constraints.push(Constraint { relation, rhs: None, range: None });
        Role::Constraint(self.constraints.len() as u32 - 1)
    }

    /// The position of `row` among the names, and its role.
    #[inline(always)]
    pub fn find(&self, row: &[u8]) -> Option<(usize, Role)> {
        self.names.find(row).map(|position| (position, self.roles[position]))
    }

    /// The fault of a `user` that names a `row` which cannot be found.
    pub fn undeclared(&self, row: &[u8], user: &str) -> Fault {
        invalid!("{user} names row {}, which ROWS does not declare{}", quoted(row), self.names.suggestion(row))
    }

    pub fn set_rhs(&mut self, fields: Fields, line: u64, warnings: &mut Warnings) -> Result<(), Fault> {
        if !self.rhs_sets.admits(fields.name, "RHS", line, warnings) {
            return Ok(());
        }
        for Pair { name, number } in fields.pairs() {
            let what = || format!("the right-hand side of row {}", quoted(name));
            match self.find(name).ok_or_else(|| self.undeclared(name, "RHS"))?.1 {
                Role::Objective => {
                    let rhs = coefficient(number).ok_or_else(|| not_a_coefficient(number, &what()))?;
                    replace(&mut self.objective_rhs, rhs, what, line, warnings);
                    if rhs != 0.0 {
                        warnings.add("right-hand sides on the objective", Some(line), || {
                            format!("{} is {rhs}, which gives the objective the constant {}", what(), -rhs)
                        });
                    }
                }
                Role::Unused => {}
                Role::Constraint(row) => {
                    let constraint = &mut self.constraints[row as usize];
                    replace(&mut constraint.rhs, limit(number, what, line, warnings)?, what, line, warnings);
                    constraint.check(name)?;
                }
            }
        }
        Ok(())
    }

    pub fn set_range(&mut self, fields: Fields, line: u64, warnings: &mut Warnings) -> Result<(), Fault> {
        if !self.range_sets.admits(fields.name, "RANGES", line, warnings) {
            return Ok(());
        }
        for Pair { name, number } in fields.pairs() {
            let what = || format!("the range of row {}", quoted(name));
            let role = self.find(name).ok_or_else(|| self.undeclared(name, "RANGES"))?.1;
            let range = limit(number, what, line, warnings)?;
            if let Role::Constraint(row) = role {
                let constraint = &mut self.constraints[row as usize];
                replace(&mut constraint.range, range, what, line, warnings);
                constraint.check(name)?;
            } else {
                warnings.add("ranges on N rows", Some(line), || format!("{} is left out: it is an N row", what()));
            }
        }
        Ok(())
    }

    pub fn sides(&self) -> Sides {
        let rhs = self.constraints.iter().map(|constraint| constraint.rhs.unwrap_or(0.0)).collect();
        let (mut unused, mut before) = (HashMap::new(), 0);
        for (position, role) in self.roles.iter().enumerate() {
            match role {
                Role::Constraint(_) => before += 1,
                Role::Unused => _ = unused.insert(self.names.name(position).into_owned(), before),
                Role::Objective => {}
            }
        }
        Sides { rhs, rhs_set: self.rhs_sets.used(), range_set: self.range_sets.used(), unused }
    }

    pub fn finish(self, warnings: &mut Warnings) -> Result<FinishedRows, Fault> {
        match &self.objective_name {
            Some(name) if !self.has_objective => {
                return Err(invalid!("OBJNAME names {}, which ROWS does not declare as an N row", quoted(name)));
            }
            Some(_) => {}
            None => warnings.note(None, "ROWS declares no N row, so the objective is zero"),
        }
        let (lower, upper) = self.constraints.iter().map(|constraint| constraint.bounds()).unzip();
        let kept = self.roles.iter().enumerate().filter(|(_, role)| matches!(role, Role::Constraint(_)));
        Ok(FinishedRows {
            names: kept.map(|(position, _)| self.names.name(position)).collect(),
            lower,
            upper,
            objective_name: decode(&self.objective_name.unwrap_or_default()).into_owned(),
            constant: 0.0 - self.objective_rhs.unwrap_or(0.0),
        })
    }
}

fn replace(slot: &mut Option<f64>, value: f64, what: impl Fn() -> String, line: u64, warnings: &mut Warnings) {
    if let Some(earlier) = slot.replace(value).filter(|&earlier| earlier != value) {
        warnings.add("numbers that replace an earlier one", Some(line), || {
            format!("{} is given twice: {value} replaces {earlier}", what())
        });
    }
}
