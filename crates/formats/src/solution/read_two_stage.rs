//! Reading the solution of a two-stage program back.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{Error, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::NamedValues;
use super::read_vectors::Vector;
use crate::error::quoted;

/// The solution of a two-stage program's extensive form, in the order of its rows and columns.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(expecting = "an object of arrays")]
#[non_exhaustive]
pub struct SavedExtensive {
    /// The first stage, and then the second for each scenario.
    pub values: Option<Vec<f64>>,
    /// The dual value of each row.
    pub duals: Option<Vec<f64>>,
    /// The multiplier of each row in a proof of infeasibility.
    pub farkas_ray: Option<Vec<f64>>,
    /// The share of each column in a direction of endless improvement.
    pub improving_ray: Option<Vec<f64>>,
}

/// The fields `objective@K` and `values@K` of one scenario.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SavedSecondStage {
    /// The cost of `values`.
    pub objective: Option<f64>,
    /// The value of each second-stage column.
    pub values: Option<NamedValues>,
}

/// Picks those fields from among the ones that have no fixed name.
#[derive(Default)]
pub(super) struct SecondStages(pub BTreeMap<usize, SavedSecondStage>);

impl<'de> Deserialize<'de> for SecondStages {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for SecondStages {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Self, A::Error> {
        while let Some(key) = fields.next_key::<String>()? {
            let Some((field @ ("objective" | "values"), number)) = key.split_once('@') else {
                fields.next_value::<IgnoredAny>()?;
                continue;
            };
            let scenario =
                number.parse().map_err(|_| A::Error::custom(format_args!("{} names no scenario", quoted(&key))))?;
            let stage = self.0.entry(scenario).or_default();
            if field == "objective" {
                stage.objective = fields.next_value()?;
            } else {
                stage.values = fields.next_value::<Option<Vector>>()?.map(|vector| vector.0);
            }
        }
        Ok(self)
    }
}
