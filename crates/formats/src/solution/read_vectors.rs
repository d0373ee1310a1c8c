//! The shapes that a solution file's vectors and matrices take.

use std::fmt;

use cutplane_core::{DualBlock, Names};
use ndarray::{Array1, Array2};
use serde::de::value::SeqAccessDeserializer;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::NamedValues;

/// An object of names and numbers, packed as it is read. If `OVERFLOWS`, `null` is a number too large for a double.
pub(super) struct Vector<const OVERFLOWS: bool = false>(pub NamedValues);

impl<'de, const OVERFLOWS: bool> Deserialize<'de> for Vector<OVERFLOWS> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(VectorVisitor { overflows: OVERFLOWS }).map(Self)
    }
}

struct VectorVisitor {
    overflows: bool,
}

impl<'de> Visitor<'de> for VectorVisitor {
    type Value = NamedValues;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object of names and numbers")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<NamedValues, A::Error> {
        let (mut names, mut values) = (Names::default(), Vec::new());
        while let Some(name) = entries.next_key::<String>()? {
            let value: Option<f64> = if self.overflows { entries.next_value()? } else { Some(entries.next_value()?) };
            names.push(&name);
            values.push(value.unwrap_or(f64::INFINITY));
        }
        Ok(NamedValues { names, values: values.into() })
    }
}

/// A geometric program's ray has names. Any other is an array.
pub(super) enum Ray {
    Named(NamedValues),
    Plain(Array1<f64>),
}

impl<'de> Deserialize<'de> for Ray {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(RayVisitor)
    }
}

struct RayVisitor;

impl<'de> Visitor<'de> for RayVisitor {
    type Value = Ray;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an array of numbers, or an object of names and numbers")
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<Ray, A::Error> {
        VectorVisitor { overflows: false }.visit_map(entries).map(Ray::Named)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, entries: A) -> Result<Ray, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(entries)).map(|entries| Ray::Plain(entries.into()))
    }
}

/// A block of a dual matrix.
#[derive(Deserialize)]
#[serde(try_from = "BlockFields")]
pub(super) struct Block(pub DualBlock);

#[derive(Deserialize)]
#[serde(expecting = "an object with a diagonal or a factor")]
struct BlockFields {
    diagonal: Option<Vec<f64>>,
    factor: Option<Vec<Vec<f64>>>,
}

impl TryFrom<BlockFields> for Block {
    type Error = &'static str;

    fn try_from(fields: BlockFields) -> Result<Self, Self::Error> {
        match (fields.diagonal, fields.factor) {
            (Some(diagonal), None) => Ok(Self(DualBlock::Diagonal(diagonal.into()))),
            (None, Some(rows)) => {
                let width = rows.first().map_or(0, Vec::len);
                if rows.iter().any(|row| row.len() != width) {
                    return Err("the rows of a factor differ in length");
                }
                Ok(Self(DualBlock::Factor(Array2::from_shape_fn((rows.len(), width), |(i, j)| rows[i][j]))))
            }
            _ => Err("a block of the dual needs either a diagonal or a factor"),
        }
    }
}
