//! What is wrong with a solution, and where: by the names of the model's rows and columns.

use std::collections::HashMap;

use cutplane::formats::NamedValues;
use cutplane::ndarray::Array1;
use cutplane::verify::{Place, Rejection};
use cutplane::{LinearProgram, Names};
use serde::Serialize;

/// The most violations that are listed.
const LISTED: usize = 10;

#[derive(Clone, Serialize)]
pub(super) struct Violation {
    pub kind: Option<&'static str>,
    pub name: Option<String>,
    pub condition: String,
    pub relative_error: Option<f64>,
}

/// The conditions that do not hold.
#[derive(Clone, Default, Serialize)]
pub(super) struct Found {
    #[serde(rename = "violations")]
    pub count: usize,
    pub worst: Vec<Violation>,
}

impl Found {
    /// Counts a violation at a `place`, such as `("row", "IRON")`. The worst must come first.
    pub fn add(&mut self, place: Option<(&'static str, &str)>, condition: &str, relative_error: Option<f64>) {
        self.count += 1;
        if self.worst.len() < LISTED {
            let (kind, name) = place.map(|(kind, name)| (kind, name.to_owned())).unzip();
            let relative_error = relative_error.filter(|error| error.is_finite());
            self.worst.push(Violation { kind, name, condition: condition.to_owned(), relative_error });
        }
    }

    /// These and the `others`.
    pub fn and(mut self, others: Self) -> Self {
        self.worst.extend(others.worst.into_iter().take(LISTED - self.worst.len()));
        Self { count: self.count + others.count, ..self }
    }

    /// These and the violations of a `check`, whose rows and columns lie along these axes.
    pub fn with(mut self, check: Result<(), Rejection>, [rows, columns]: [Axis<'_>; 2]) -> Self {
        let Err(rejection) = check else { return self };
        for violation in &rejection.worst {
            let place = match violation.place {
                Place::Row(index) => Some((rows.noun, rows.name(index))),
                Place::Column(index) => Some((columns.noun, columns.name(index))),
                _ => None,
            };
            let place = place.as_ref().map(|(noun, name)| (*noun, name.as_str()));
            self.add(place, violation.condition, Some(violation.relative_error));
        }
        self.count += rejection.count - rejection.worst.len();
        self
    }
}

/// What is wrong with a solution at a given tolerance.
pub(super) type Audit<'a> = Box<dyn Fn(f64) -> Found + 'a>;

/// The audit of a model whose rows and columns have these `nouns`, and no names.
pub(super) fn numbered<'a>(nouns: [&'static str; 2], check: impl Fn(f64) -> Result<(), Rejection> + 'a) -> Audit<'a> {
    Box::new(move |tolerance| Found::default().with(check(tolerance), nouns.map(Axis::numbered)))
}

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
