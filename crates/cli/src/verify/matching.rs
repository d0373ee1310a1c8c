//! Puts the numbers of a solution file in the model's order.

use std::collections::HashMap;

use cutplane::Names;
use cutplane::formats::NamedValues;
use cutplane::ndarray::Array1;

use super::report::Found;

/// The rows, columns, variables, constraints or blocks of a model.
#[derive(Clone, Copy)]
pub(super) struct Axis<'a> {
    pub noun: &'static str,
    /// Without names, they go by their numbers from one.
    pub names: Option<&'a Names>,
    pub count: usize,
}

impl Axis<'_> {
    pub fn name(&self, index: usize) -> String {
        self.names.map_or_else(|| (index + 1).to_string(), |names| names.get(index).into_owned())
    }

    /// The file's vector `field`, in this order. Each name that is unknown, repeated or missing goes to `found`.
    pub fn arrange(&self, field: &str, vector: Option<NamedValues>, found: &mut Found) -> Option<Array1<f64>> {
        let (NamedValues { names: given, values, .. }, names) = vector.zip(self.names)?;
        if values.len() == self.count && (0..self.count).all(|index| given.get(index) == names.get(index)) {
            return Some(values);
        }
        let positions: HashMap<_, _> = (0..self.count).map(|index| (names.get(index), index)).collect();
        let mut arranged = vec![None; self.count];
        let mut note = |name: &str, fault: &str| found.add(Some((self.noun, name)), &format!("{fault} {field}"), None);
        for (index, value) in values.into_iter().enumerate() {
            let name = given.get(index);
            match positions.get(&name).map(|&position| arranged[position].replace(value)) {
                None => note(&name, "it is not in the model, but is in"),
                Some(Some(_)) => note(&name, "it is repeated in"),
                Some(None) => {}
            }
        }
        for index in (0..self.count).filter(|&index| arranged[index].is_none()) {
            note(&names.get(index), "it is missing from");
        }
        arranged.into_iter().collect()
    }
}
