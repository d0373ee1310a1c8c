//! Writing a solution through serde, with no copy of a vector.

use std::io::{self, BufWriter, Write};

use cutplane_core::{LinearProgram, LpSolution, Names, Status};
use ndarray::Array1;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::layout::Layout;
use super::{FORMAT, VERSION};

/// Writes the `solution` of `model` as JSON, with numbers that read back to the same bits.
///
/// The `writer` needs no buffering. To write a file, use [`Destination`](crate::Destination). If a vector of the
/// solution does not fit the model or is not finite, nothing is written and the error is of kind `InvalidInput`.
pub fn write_lp_solution(writer: impl Write, model: &LinearProgram, solution: &LpSolution) -> io::Result<()> {
    let columns = (model.column_names(), model.columns());
    let rows = (model.row_names(), model.rows());
    let activities = solution.values.as_ref().map(|values| model.matrix().times(values.iter().copied()).into());
    let vectors = [
        ("values", columns, &solution.values),
        ("reduced_costs", columns, &solution.reduced_costs),
        ("activities", rows, &activities),
        ("duals", rows, &solution.duals),
        ("farkas_ray", rows, &solution.farkas_ray),
        ("improving_ray", columns, &solution.improving_ray),
    ];
    let vectors = vectors.map(|(field, axis, vector)| vector.as_ref().map(|vector| (field, axis, vector)));
    for (field, (_, length), vector) in vectors.into_iter().flatten() {
        if vector.len() != length || !vector.iter().all(|value| value.is_finite()) {
            let cause = format!("the solution's {field} must be {length} finite numbers");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
    }

    write_solution(writer, model.name(), solution.status, solution.objective, solution.bound, |file| {
        vectors.into_iter().flatten().try_for_each(|(field, (names, _), vector)| file.named(field, names, Some(vector)))
    })
}

/// Writes the fields that every solution file has, and then those that `more` adds.
pub(super) fn write_solution<W: Write>(
    writer: W,
    model: &str,
    status: Status,
    objective: Option<f64>,
    bound: Option<f64>,
    more: impl FnOnce(&mut Fields<'_, W>) -> io::Result<()>,
) -> io::Result<()> {
    let mut json = Json::with_formatter(BufWriter::with_capacity(1 << 16, writer), Layout::default());
    let mut file = Fields(json.serialize_map(None)?);
    file.field("format", FORMAT)?;
    file.field("version", VERSION)?;
    file.field("model", model)?;
    file.field("status", status)?;
    file.field("objective", objective)?;
    file.field("bound", bound)?;
    more(&mut file)?;
    file.0.end()?;
    let mut out = json.into_inner();
    writeln!(out)?;
    out.flush()
}

type Json<W> = serde_json::Serializer<BufWriter<W>, Layout>;

/// The object of a solution file, while it is being written.
pub(super) struct Fields<'a, W: Write>(<&'a mut Json<W> as Serializer>::SerializeMap);

impl<W: Write> Fields<'_, W> {
    pub fn field(&mut self, field: &str, value: impl Serialize) -> io::Result<()> {
        Ok(self.0.serialize_entry(field, &value)?)
    }

    /// Adds a list of the `items`, if there are such.
    pub fn list(&mut self, field: &str, items: Option<impl IntoIterator<Item: Serialize> + Clone>) -> io::Result<()> {
        items.map_or(Ok(()), |items| self.field(field, List(items)))
    }

    /// Adds an object of the `vector`'s numbers by their `names`, if there is such a vector.
    pub fn named(&mut self, field: &str, names: &Names, vector: Option<&Array1<f64>>) -> io::Result<()> {
        vector.map_or(Ok(()), |vector| self.field(field, Named(names, vector)))
    }
}

/// Items that are serialised as they come.
pub(super) struct List<I>(pub I);

impl<I: IntoIterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

struct Named<'a>(&'a Names, &'a Array1<f64>);

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.1.iter().enumerate().map(|(index, value)| (self.0.get(index), value)))
    }
}
