//! The fields of a reply.

use std::fmt;
use std::marker::PhantomData;

use cutplane_core::{Curve, Cut, Normal, Reply, Tag};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ReplyLine {
    value: Option<f64>,
    subgradient: Option<Vector>,
    tag: Option<Tag>,
    #[serde(default)]
    optimality_cuts: Vec<Object<OptimalityCut>>,
    #[serde(default)]
    feasibility_cuts: Vec<Object<FeasibilityCut>>,
    exhaustive: Option<bool>,
    feasible_point: Option<Vec<f64>>,
    feasible_value: Option<f64>,
    pub error: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OptimalityCut {
    #[serde(default)]
    component: usize,
    value: f64,
    subgradient: Vector,
    hessian: Option<Vec<(usize, usize, f64)>>,
    tag: Option<Tag>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FeasibilityCut {
    normal: Vector,
    rhs: f64,
    weight_limit: Option<f64>,
    norm: Option<Vec<(Vector, f64)>>,
    squares: Option<Vec<(Vector, f64)>>,
    hessian: Option<Vec<(usize, usize, f64)>>,
    tag: Option<Tag>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sparse {
    indices: Vec<usize>,
    values: Vec<f64>,
}

impl ReplyLine {
    pub fn into_reply(self) -> Result<Reply, String> {
        let tagged = |cut: Cut, tag: Option<Tag>| tag.into_iter().fold(cut, Cut::tagged);
        let first = match (self.value, self.subgradient, self.tag) {
            (Some(value), Some(Vector(slope)), tag) => Some(tagged(Cut::optimality(0, value, slope), tag)),
            (None, Some(_), _) => return Err("a `subgradient` needs a number as its `value`".into()),
            (_, None, Some(_)) => return Err("a `tag` belongs inside a cut, or beside a `subgradient`".into()),
            (_, None, None) => None,
        };
        let optimality = self.optimality_cuts.into_iter().map(|Object(cut)| {
            let linear = tagged(Cut::optimality(cut.component, cut.value, cut.subgradient.0), cut.tag);
            cut.hessian.map(Curve::Hessian).into_iter().fold(linear, Cut::curved)
        });
        let feasibility = self.feasibility_cuts.into_iter().map(|Object(cut)| {
            let rows = |rows: Vec<(Vector, f64)>| rows.into_iter().map(|(normal, offset)| (normal.0, offset)).collect();
            let curves = [
                cut.norm.map(rows).map(Curve::Norm),
                cut.squares.map(rows).map(Curve::Squares),
                cut.hessian.map(Curve::Hessian),
            ];
            let is_ambiguous = curves.iter().flatten().count() > 1;
            let linear =
                tagged(Cut::penalty(cut.normal.0, cut.rhs, cut.weight_limit.unwrap_or(f64::INFINITY)), cut.tag);
            (!is_ambiguous).then(|| curves.into_iter().flatten().fold(linear, Cut::curved))
        });
        let feasibility = feasibility
            .collect::<Option<Vec<_>>>()
            .ok_or("a cut has at most one of `norm`, `squares` and `hessian`")?;
        let mut reply = Reply::cuts(first.into_iter().chain(optimality).chain(feasibility));
        (reply.value, reply.exhaustive) = (self.value, self.exhaustive.unwrap_or(true));
        match (self.feasible_point, self.feasible_value) {
            (Some(point), value) => Ok(reply.with_feasible_point(point, value)),
            (None, Some(_)) => Err("a `feasible_value` belongs beside a `feasible_point`".into()),
            (None, None) => Ok(reply),
        }
    }
}

/// A list of numbers, or a [`Sparse`] object.
struct Vector(Normal);

impl<'de> Deserialize<'de> for Vector {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(VectorVisitor).map(Self)
    }
}

struct VectorVisitor;

impl<'de> Visitor<'de> for VectorVisitor {
    type Value = Normal;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of numbers, or an object of `indices` and `values`")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, numbers: A) -> Result<Normal, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(numbers)).map(Normal::Dense)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Normal, A::Error> {
        let Sparse { indices, values } = Sparse::deserialize(MapAccessDeserializer::new(fields))?;
        if indices.len() != values.len() {
            return Err(A::Error::custom(format!("there are {} indices but {} values", indices.len(), values.len())));
        }
        Ok(Normal::Sparse(indices.into_iter().zip(values).collect()))
    }
}

/// A `T` whose fields are named. On its own, serde would also take them from a list, by position.
struct Object<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ObjectVisitor(PhantomData)).map(Self)
    }
}

struct ObjectVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ObjectVisitor<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a cut, as an object with named fields")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(fields))
    }
}
