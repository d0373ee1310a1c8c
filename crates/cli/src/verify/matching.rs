//! Puts the numbers of a solution file in the model's order.

use std::collections::HashMap;

use cutplane::formats::NamedValues;
use cutplane::ndarray::Array1;
use cutplane::{LinearProgram, Names};

use super::report::Found;

/// What a violation's row or its column is in a model: constraints, blocks, cities and the like.
#[derive(Clone, Copy)]
pub(super) struct Axis<'a> {
    pub noun: &'static str,
    /// The names and their count. Without them, each goes by its number from one.
    names: Option<(&'a Names, usize)>,
}

impl<'a> Axis<'a> {
    pub fn named(noun: &'static str, names: &'a Names, count: usize) -> Self {
        Self { noun, names: Some((names, count)) }
    }

    pub fn numbered(noun: &'static str) -> Self {
        Self { noun, names: None }
    }

    /// The rows and the columns of `model`.
    pub fn of(model: &'a LinearProgram) -> [Self; 2] {
        [
            Self::named("row", model.row_names(), model.rows()),
            Self::named("column", model.column_names(), model.columns()),
        ]
    }

    pub fn name(&self, index: usize) -> String {
        self.names.map_or_else(|| (index + 1).to_string(), |(names, _)| names.get(index).into_owned())
    }

    /// The file's vector `field`, in this order. Each name that is unknown, repeated or missing goes to `found`.
    pub fn arrange(&self, field: &str, vector: Option<NamedValues>, found: &mut Found) -> Option<Array1<f64>> {
        let (NamedValues { names: given, values, .. }, (names, count)) = vector.zip(self.names)?;
        if values.len() == count && (0..count).all(|index| given.get(index) == names.get(index)) {
            return Some(values);
        }
        let positions: HashMap<_, _> = (0..count).map(|index| (names.get(index), index)).collect();
        let mut arranged = vec![None; count];
        let mut note = |name: &str, fault: &str| found.add(Some((self.noun, name)), &format!("{fault} {field}"), None);
        for (index, value) in values.into_iter().enumerate() {
            let name = given.get(index);
            match positions.get(&name).map(|&position| arranged[position].replace(value)) {
                None => note(&name, "it is not in the model, but is in"),
                Some(Some(_)) => note(&name, "it is repeated in"),
                Some(None) => {}
            }
        }
        for index in (0..count).filter(|&index| arranged[index].is_none()) {
            note(&names.get(index), "it is missing from");
        }
        arranged.into_iter().collect()
    }
}
