//! Prices the columns of a stored matrix, without copying it.

mod pool;
mod seeds;
mod select;
mod shortlist;

use std::borrow::Cow;

use cutplane_core::{
    Cut, ModelError, Normal, Oracle, OracleError, Query, Reply, RowIndices, SparseMatrix, Tag, check_length,
};
use cutplane_linalg::{Indices, SparseView};
use ndarray::ArrayView1;

pub use select::Selection;

/// How the oracle's columns derive from the stored ones: entry `rows[i]·aᵢⱼ·columns[j]`, cost `costs·cⱼ·columns[j]`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scales {
    /// A factor for each row. Zero leaves the row out.
    pub rows: Vec<f64>,
    /// A factor for each column, or `None` for all ones. A negative one mirrors the column.
    pub columns: Option<Vec<f64>>,
    /// A factor on every cost.
    pub costs: f64,
}

impl Scales {
    /// No scaling, for a matrix of `rows` rows.
    pub fn none(rows: usize) -> Self {
        Self { rows: vec![1.0; rows], columns: None, costs: 1.0 }
    }

    /// The factor of one column.
    #[inline]
    pub fn column(&self, column: usize) -> f64 {
        self.columns.as_ref().map_or(1.0, |factors| factors[column])
    }
}

/// An oracle that gives each column of a matrix at most once, as a feasibility cut tagged with its index.
#[derive(Debug)]
pub struct ListedColumns<'a> {
    matrix: &'a SparseMatrix,
    costs: Cow<'a, [f64]>,
    scales: Scales,
    /// Each scaled column's upper bound, if any has one.
    limits: Option<Vec<f64>>,
    selection: Selection,
    taken: Vec<bool>,
    remaining: usize,
    calls: usize,
    pool: Option<pool::Pool>,
}

impl<'a> ListedColumns<'a> {
    /// The nonnegative columns of `matrix`, with their `costs`.
    pub fn new(matrix: &'a SparseMatrix, costs: ArrayView1<'a, f64>) -> Result<Self, ModelError> {
        check_length("the costs", matrix.columns(), costs.len())?;
        Ok(Self {
            matrix,
            costs: costs.to_slice().map_or_else(|| costs.to_vec().into(), Cow::Borrowed),
            scales: Scales::none(matrix.rows()),
            limits: None,
            selection: Selection::default(),
            taken: vec![false; matrix.columns()],
            remaining: matrix.columns(),
            calls: 0,
            pool: None,
        })
    }

    /// Scales the matrix and the costs.
    pub fn with_scales(self, scales: Scales) -> Result<Self, ModelError> {
        check_length("the row scales", self.matrix.rows(), scales.rows.len())?;
        check_length(
            "the column scales",
            self.costs.len(),
            scales.columns.as_ref().map_or(self.costs.len(), Vec::len),
        )?;
        Ok(Self { scales, ..self })
    }

    /// Gives each scaled column an upper bound, which may be infinite.
    pub fn with_limits(self, limits: Vec<f64>) -> Result<Self, ModelError> {
        check_length("the upper bounds", self.costs.len(), limits.len())?;
        Ok(Self { limits: Some(limits), ..self })
    }

    /// Sets which of the wanted columns a reply holds.
    pub fn with_selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// The scales in use.
    pub fn scales(&self) -> &Scales {
        &self.scales
    }

    /// Keeps `column` out of all later replies. Returns false if it was out already.
    pub fn take(&mut self, column: usize) -> bool {
        let fresh = !std::mem::replace(&mut self.taken[column], true);
        self.remaining -= usize::from(fresh);
        fresh
    }

    /// The scaled `(row, value)` entries of a column.
    pub fn entries(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let factor = self.scales.column(column);
        self.matrix.column(column).map(move |(row, value)| (row, self.scales.rows[row] * value * factor))
    }

    /// The scaled cost of a column.
    pub fn cost(&self, column: usize) -> f64 {
        self.scales.costs * self.costs[column] * self.scales.column(column)
    }

    /// The upper bound of a scaled column.
    pub fn limit(&self, column: usize) -> f64 {
        self.limits.as_ref().map_or(f64::INFINITY, |limits| limits[column])
    }

    fn view(&self) -> SparseView<'a> {
        let indices = match self.matrix.indices() {
            RowIndices::Narrow(indices) => Indices::Narrow(indices),
            RowIndices::Wide(indices) => Indices::Wide(indices),
        };
        SparseView { starts: self.matrix.starts(), indices, values: self.matrix.values() }
    }
}

impl Oracle for ListedColumns<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        check_length("the query's point", self.matrix.rows(), query.point.len())?;
        self.calls += 1;
        let chosen = if self.remaining == 0 { Vec::new() } else { self.select(query) };
        let mut reply = Reply::cuts(chosen.into_iter().map(|column| {
            self.take(column);
            Cut::penalty(Normal::Sparse(self.entries(column).collect()), self.cost(column), self.limit(column))
                .tagged(column)
        }));
        reply.exhaustive = query.wants_exhaustive || self.selection != Selection::Anticipating;
        Ok(reply)
    }

    fn note(&self, reply: &Reply) -> Result<Option<Tag>, OracleError> {
        Ok(Some(Tag::encode(&Vec::from_iter(reply.cuts.iter().map(|cut| &cut.tag)))?))
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        self.calls += 1;
        for column in note.decode::<Vec<usize>>()? {
            self.taken.get(column).ok_or("it names a column that the matrix lacks")?;
            self.take(column);
        }
        Ok(())
    }
}
