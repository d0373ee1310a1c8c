//! Names that a format can hold, each different from all others.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::plan::Dialect;
use crate::error::quoted;
use crate::warnings::Warnings;

/// The most bytes that CPLEX, Gurobi and GLPK allow in a name.
const LONGEST_NAME: usize = 255;

/// What a changed name leaves free for a prefix and a number.
const ROOM_FOR_AFFIXES: usize = 16;

/// The names of one kind that a file uses.
pub(super) struct Namer<'a> {
    dialect: &'static Dialect,
    taken: HashSet<Cow<'a, str>>,
    /// The last number that was put after each stem.
    last_numbers: HashMap<String, usize>,
}

impl<'a> Namer<'a> {
    pub fn new(dialect: &'static Dialect) -> Self {
        Self { dialect, taken: HashSet::default(), last_numbers: HashMap::default() }
    }

    /// The `names` of each `noun`. All that can stay are reserved before any other is changed.
    pub fn fit(&mut self, mut names: Vec<Cow<'a, str>>, noun: &str, warnings: &mut Warnings) -> Vec<Cow<'a, str>> {
        self.taken.reserve(names.len());
        let unfit: Vec<usize> = (0..names.len())
            .filter(|&index| !(self.holds(&names[index]) && self.taken.insert(names[index].clone())))
            .collect();
        for index in unfit {
            let (old, new) = (&*names[index], self.fresh(&names[index]));
            let cause = if self.holds(old) { "another has that name" } else { "the format cannot hold its name" };
            warnings.add("changed names", None, || {
                format!("{noun} {} is written as {}: {cause}", quoted(old), quoted(&new))
            });
            names[index] = new.into();
        }
        names
    }

    /// An unused name that is as near to `wish` as the format allows.
    pub fn fresh(&mut self, wish: &str) -> String {
        let mut stem: String = wish.chars().map(self.dialect.stand_in).collect();
        while stem.len() > LONGEST_NAME - ROOM_FOR_AFFIXES {
            stem.pop();
        }
        if !self.holds(&stem) {
            stem.insert(0, '_');
        }
        let mut name = stem.clone();
        while !self.taken.insert(name.clone().into()) {
            let number = self.last_numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }

    fn holds(&self, name: &str) -> bool {
        (1..=LONGEST_NAME).contains(&name.len())
            && name.chars().all(|character| (self.dialect.stand_in)(character) == character)
            && !(self.dialect.is_reserved)(name)
    }
}
