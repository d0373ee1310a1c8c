//! Columns that a user's code makes on demand.

use std::sync::{Mutex, PoisonError};

use cutplane_core::{Cut, Normal, Oracle, OracleError, Query, Reply, Sense, Tag};
use ndarray::ArrayView1;
use serde::Serialize;
use serde::de::DeserializeOwned;

const UNSAVED_TAGS: &str = "a checkpoint must hold the columns' tags: wrap the pricer in Resumable, or give it \
                            save_tag and load_tag";

/// A nonnegative variable of a linear program, with the user's own description of it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Column<T> {
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Its `(row, coefficient)` entries, in any order. Those of one row add up.
    pub entries: Vec<(usize, f64)>,
    /// What it stands for: a duty, a route, a pattern.
    pub tag: T,
    /// The pairs of rows that it joins, if not just any two in which it has entries.
    pub pairs: Option<Vec<[usize; 2]>>,
}

impl<T> Column<T> {
    /// A column from its cost, its `(row, coefficient)` entries and its tag.
    pub fn new(cost: f64, entries: impl IntoIterator<Item = (usize, f64)>, tag: T) -> Self {
        Self { cost, entries: entries.into_iter().collect(), tag, pairs: None }
    }

    /// Says which `pairs` of its rows it joins, such as each stop of a route and the next. A search branches on those.
    pub fn with_pairs(self, pairs: impl IntoIterator<Item = [usize; 2]>) -> Self {
        Self { pairs: Some(pairs.into_iter().collect()), ..self }
    }

    /// Whether it has an entry in `row`.
    pub fn covers(&self, row: usize) -> bool {
        self.entries.iter().any(|&(at, entry)| at == row && entry != 0.0)
    }

    /// Whether it joins the `pair` of rows.
    pub fn joins(&self, pair: [usize; 2]) -> bool {
        self.pairs.as_ref().map_or_else(|| pair.iter().all(|&row| self.covers(row)), |pairs| pairs.contains(&pair))
    }

    /// Adds up its entries in each row, and puts them in order.
    pub fn merged(mut self) -> Self {
        self.entries.sort_by_key(|&(row, _)| row);
        self.entries.dedup_by(|later, earlier| {
            let repeat = later.0 == earlier.0;
            if repeat {
                earlier.1 += later.1;
            }
            repeat
        });
        self
    }
}

/// Asks a [`Pricer`] for columns with `cost_weight·cost − duals·entries < threshold`.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct PricingRequest<'a> {
    /// A price for each row.
    pub duals: ArrayView1<'a, f64>,
    /// The weight on a column's cost: usually 1, or −1 when maximising. Zero is Farkas pricing, which asks for
    /// columns that help to make the program feasible, whatever they cost.
    pub cost_weight: f64,
    /// Never positive.
    pub threshold: f64,
    /// The most columns that the method has use for. Several that cover different rows save many calls.
    pub max_columns: usize,
    /// Whether the reply must hold the best column, if any is wanted. Otherwise a heuristic will do.
    pub exact: bool,
    /// In an integer search, the pairs of rows that a column must join if it covers either,
    pub together: &'a [[usize; 2]],
    /// and those that it may not join.
    pub apart: &'a [[usize; 2]],
    bounds: Option<&'a Mutex<Vec<f64>>>,
}

impl<'a> PricingRequest<'a> {
    /// An exact request for any number of columns with a negative reduced cost.
    pub fn new(duals: ArrayView1<'a, f64>, cost_weight: f64) -> Self {
        let (together, apart, bounds) = Default::default();
        Self { duals, cost_weight, threshold: 0.0, max_columns: usize::MAX, exact: true, together, apart, bounds }
    }

    /// The same request for a shorter time, so that its fields may be replaced.
    pub fn reborrow<'b>(self) -> PricingRequest<'b>
    where
        'a: 'b,
    {
        let Self { duals, cost_weight, threshold, max_columns, exact, together, apart, bounds } = self;
        PricingRequest { duals: duals.reborrow(), cost_weight, threshold, max_columns, exact, together, apart, bounds }
    }

    /// Whether `column` heeds [`together`](Self::together) and [`apart`](Self::apart).
    pub fn allows<T>(&self, column: &Column<T>) -> bool {
        self.together.iter().all(|&pair| column.joins(pair) || !pair.iter().any(|&row| column.covers(row)))
            && !self.apart.iter().any(|&pair| column.joins(pair))
    }

    /// Says that the program's optimum is no better than `value`, as a Lagrangian bound shows after an exact search.
    ///
    /// The best such bound steers how closely the master is solved, and a solve that is cut short gives it as its own.
    /// No verdict rests on it. It is ignored while `cost_weight` is zero.
    pub fn report_bound(&self, value: f64) {
        self.bounds.iter().for_each(|bounds| bounds.lock().unwrap_or_else(PoisonError::into_inner).push(value));
    }

    /// `cost_weight·cost − duals·entries`. A row that does not exist has no price.
    pub fn reduced_cost<T>(&self, column: &Column<T>) -> f64 {
        let earned = column.entries.iter().map(|&(row, value)| value * self.duals.get(row).unwrap_or(&0.0));
        self.cost_weight * column.cost - earned.sum::<f64>()
    }
}

/// Makes the columns of a linear program that has too many to list.
///
/// It need not remember what it has returned: repeats, and columns that were not asked for, do no harm.
pub trait Pricer {
    /// What describes a column to the user.
    type Tag;

    /// Returns columns that `request` asks for. An empty reply to an exact request says that there are none.
    fn price(&mut self, request: &PricingRequest<'_>) -> Result<Vec<Column<Self::Tag>>, OracleError>;

    /// A column's `tag` in the form that a checkpoint holds. [`Resumable`] provides this.
    fn save_tag(&self, _tag: &Self::Tag) -> Result<Tag, OracleError> {
        Err(UNSAVED_TAGS.into())
    }

    /// Undoes [`save_tag`](Self::save_tag).
    fn load_tag(&mut self, _saved: &Tag) -> Result<Self::Tag, OracleError> {
        Err(UNSAVED_TAGS.into())
    }
}

/// A pricer whose tags serde can write and read, so that a checkpoint can hold its columns.
#[derive(Debug, Clone)]
pub struct Resumable<P>(pub P);

impl<P: Pricer<Tag: Serialize + DeserializeOwned>> Pricer for Resumable<P> {
    type Tag = P::Tag;

    fn price(&mut self, request: &PricingRequest<'_>) -> Result<Vec<Column<P::Tag>>, OracleError> {
        self.0.price(request)
    }

    fn save_tag(&self, tag: &P::Tag) -> Result<Tag, OracleError> {
        Ok(Tag::encode(tag)?)
    }

    fn load_tag(&mut self, saved: &Tag) -> Result<P::Tag, OracleError> {
        Ok(saved.decode()?)
    }
}

impl<T, F: FnMut(&PricingRequest<'_>) -> Result<Vec<Column<T>>, OracleError>> Pricer for F {
    type Tag = T;

    fn price(&mut self, request: &PricingRequest<'_>) -> Result<Vec<Column<T>>, OracleError> {
        self(request)
    }
}

/// A [`Pricer`] as an oracle. It keeps the columns, and tags each cut with its column's place among them.
pub struct GeneratedColumns<'a, P: Pricer> {
    pricer: &'a mut P,
    /// 1 when minimising, −1 when maximising, and 0 when costs are ignored.
    cost_factor: f64,
    columns: Vec<Column<P::Tag>>,
    /// The rows that have no bounds, in order. Cuts leave them out.
    free_rows: Vec<usize>,
    bound: Option<f64>,
}

impl<'a, P: Pricer> GeneratedColumns<'a, P> {
    /// An oracle for a linear program of the given sense.
    pub fn new(pricer: &'a mut P, sense: Sense) -> Self {
        Self { pricer, cost_factor: sense.sign(), columns: Vec::new(), free_rows: Vec::new(), bound: None }
    }

    /// Begins with these `columns`, as if the pricer had made them.
    pub fn with_columns(self, columns: Vec<Column<P::Tag>>) -> Self {
        Self { columns: columns.into_iter().map(Column::merged).collect(), ..self }
    }

    /// Says that these `rows` have no bounds, so that a column's entries there restrict nothing.
    pub fn with_free_rows(self, rows: impl IntoIterator<Item = usize>) -> Self {
        let mut free_rows = Vec::from_iter(rows);
        free_rows.sort_unstable();
        Self { free_rows, ..self }
    }

    /// From now on every column costs nothing, as in a search for a feasible point.
    pub fn ignore_costs(&mut self) {
        self.cost_factor = 0.0;
    }

    /// The columns so far.
    pub fn columns(&self) -> &[Column<P::Tag>] {
        &self.columns
    }

    /// The tightest bound that the pricer has reported.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    fn take_bound(&mut self, value: f64) -> Result<(), OracleError> {
        if value.is_nan() {
            return Err("the bound that the pricer reported is NaN".into());
        }
        if self.cost_factor * value > self.bound.map_or(f64::NEG_INFINITY, |best| self.cost_factor * best) {
            self.bound = Some(value);
        }
        Ok(())
    }

    /// Gives up the columns.
    pub fn into_columns(self) -> Vec<Column<P::Tag>> {
        self.columns
    }
}

impl<P: Pricer> Oracle for GeneratedColumns<'_, P> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let bounds = Mutex::default();
        let request = PricingRequest {
            threshold: query.threshold,
            max_columns: query.max_cuts,
            exact: query.wants_exhaustive,
            bounds: Some(&bounds),
            ..PricingRequest::new(query.point.view(), self.cost_factor * query.cost_weight)
        };
        let mut reply = Reply::cuts([]);
        reply.exhaustive = request.exact;
        let columns = self.pricer.price(&request)?;
        if request.cost_weight != 0.0 {
            bounds
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .iter()
                .try_for_each(|&value| self.take_bound(value))?;
        }
        reply.attainable = self.bound.map(|bound| self.cost_factor * bound).filter(|bound| bound.is_finite());
        for column in columns.into_iter().map(Column::merged) {
            // Malformed columns go on, so that the loop can refuse them by name.
            let well_formed = column.entries.last().is_none_or(|&(row, _)| row < request.duals.len());
            let reduced_cost = request.reduced_cost(&column);
            if well_formed && reduced_cost.is_finite() && reduced_cost >= request.threshold {
                continue;
            }
            let mut entries = column.entries.clone();
            entries.retain(|(row, value)| !value.is_finite() || self.free_rows.binary_search(row).is_err());
            let cut = Cut::feasibility(Normal::Sparse(entries), self.cost_factor * column.cost);
            reply.cuts.push(cut.tagged(self.columns.len()));
            self.columns.push(column);
        }
        Ok(reply)
    }

    fn note(&self, reply: &Reply) -> Result<Option<Tag>, OracleError> {
        let mut saved = Vec::new();
        for column in &self.columns[self.columns.len().saturating_sub(reply.cuts.len())..] {
            saved.push((column.cost, &column.entries, self.pricer.save_tag(&column.tag)?));
        }
        Ok(Some(Tag::encode(&saved)?))
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        for (cost, entries, tag) in note.decode::<Vec<(f64, Vec<(usize, f64)>, Tag)>>()? {
            self.columns.push(Column::new(cost, entries, self.pricer.load_tag(&tag)?));
        }
        Ok(())
    }
}
