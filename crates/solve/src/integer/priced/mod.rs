//! Branch and price: one tree over a master whose columns are generated.
//!
//! The interior method finds the root's duals. Each node then starts from its parent's, and ends at a vertex, where
//! few columns are fractional.

mod dive;
mod master;
mod pool;

use std::rc::Rc;
use std::sync::Arc;

use cutplane_core::{LinearProgram, OracleError, Status};
use cutplane_oracles::{Column, PricingRequest};
use cutplane_search::{Branching, Finding, Record, Tree, Visit};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::fixes::{Fix, WHOLE, splits, whole_bounds};
use super::point::FEASIBILITY;
use super::searcher::{Searcher, beside};
use crate::{Options, SolveError, solve_columns};
use master::{Start, Vertex};
use pool::Pool;

pub(super) const METHOD: &str = "branch-and-price";
/// Dives may take one call of the pricer in this many.
const DIVE_SHARE: usize = 4;

pub(super) type Shared<T> = Arc<Column<T>>;

/// Columns for a request, and if it is known, the most that all columns together could gain at its duals.
pub(super) struct Offer<T> {
    pub columns: Vec<Column<T>>,
    pub gain: Option<f64>,
}

/// Where the columns come from, and how a mixture of them is told from a plan.
pub(super) trait Generator: Send {
    type Tag: Clone + Send + Sync;
    type Decision: Clone + Serialize + DeserializeOwned;
    type Point: Serialize + DeserializeOwned;

    /// Takes a node's decisions. Returns the bounds of the rows that they add to the master.
    fn enter(&mut self, decisions: Vec<&Self::Decision>) -> Vec<[f64; 2]>;

    /// The added rows, from zero, in which `column` has a one; or `None` if the decisions forbid it.
    fn admit(&self, column: &Column<Self::Tag>) -> Option<Vec<usize>>;

    /// The request has duals for the added rows too. The columns have no entries there.
    fn price(&mut self, request: PricingRequest<'_>) -> Result<Offer<Self::Tag>, OracleError>;

    /// The ways to split a mixture, by fractions of more than `least`.
    fn splits(&self, used: &[(Shared<Self::Tag>, f64)], least: f64) -> Vec<Branching<Self::Decision>>;

    /// The point of a mixture that needs no split, beside the master's `own` columns, with its objective to minimise.
    fn point(&self, own: &[f64], used: &[(Shared<Self::Tag>, f64)]) -> Option<(f64, Self::Point)>;

    /// Decisions that lose only points which are worse by `room` than the bound that a request's duals give.
    fn implied(&self, _request: PricingRequest<'_>, _room: f64) -> Vec<Self::Decision> {
        Vec::new()
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Decision<D> {
    Own(Fix),
    Generated(D),
}

pub(super) struct Priced<'a, G: Generator> {
    master: &'a LinearProgram,
    /// So many of its first rows have their duals held near a centre.
    boxed: usize,
    generator: &'a mut G,
    pool: Pool<G::Tag>,
    root: Arc<Start<G::Tag>>,
    /// At the last node, the bounds of the master's own columns and of all rows.
    bounds: Vec<[f64; 2]>,
    rows: Vec<[f64; 2]>,
    /// The half-width of a node's first box, as a share of the duals.
    width: f64,
    /// The calls of the pricer that dives have made.
    dived: usize,
}

impl<'a, G: Generator> Priced<'a, G> {
    /// Searches for the best whole point of `master` and the generated columns, from the relaxation's `duals` if known.
    pub fn search(
        (master, boxed): (&'a LinearProgram, usize),
        generator: &'a mut G,
        duals: Option<Vec<f64>>,
        searcher: &mut Searcher<'_, G::Point>,
    ) -> Result<(), SolveError> {
        let (mut pool, sign) = (Pool::new(master.rows()), master.sense().sign());
        generator.enter(Vec::new());
        let mut duals = match duals {
            Some(duals) => duals,
            None => {
                let mut pricer = |request: &PricingRequest<'_>| generator.price(*request).map(|offer| offer.columns);
                let found = solve_columns(master, &mut pricer, &Options::nested().with_tolerance(FEASIBILITY))?;
                found.columns.into_iter().for_each(|column| pool.add(Arc::new(column)));
                let root = found.solution;
                searcher.record.work = searcher.record.work + beside(root.work);
                root.objective
                    .filter(|_| root.status == Status::Optimal)
                    .map_or(Ok(()), |it| searcher.recheck(sign * it))?;
                root.duals.map(|duals| duals.to_vec()).unwrap_or_default()
            }
        };
        duals.resize(master.rows(), 0.0);
        let root = Arc::new(Start::at(duals.into_iter().map(|dual| sign * dual).collect()));
        let (bounds, rows) = Default::default();
        let mut tree =
            Self { master, boxed, generator, pool, root, bounds, rows, width: master::FIRST_WIDTH, dived: 0 };
        searcher.explore(&mut tree, &[], |_| false)
    }

    /// The ways to split `vertex`. If it needs none, its point is offered.
    fn judge(&self, vertex: &Vertex<G::Tag>, record: &mut Record<G::Point>) -> Vec<Branching<Decision<G::Decision>>> {
        let wrapped = |Branching { key, children, first }: Branching<G::Decision>| Branching {
            key: !key,
            children: children.map(|(decision, distance)| (Decision::Generated(decision), distance)),
            first,
        };
        let by = |least: f64| {
            let own = splits(self.master.integer_columns(), (&vertex.own, &self.bounds), least, Decision::Own);
            Vec::from_iter(own.into_iter().chain(self.generator.splits(&vertex.used, least).into_iter().map(wrapped)))
        };
        let found = by(WHOLE);
        if !found.is_empty() {
            return found;
        }
        self.generator
            .point(&vertex.own, &vertex.used)
            .into_iter()
            .for_each(|(value, point)| record.offer(value, point));
        // Rounding may break a row that has a large entry, and the least fraction must then go.
        if record.closes(vertex.bound) { found } else { by(WHOLE * WHOLE) }
    }
}

impl<G: Generator> Tree for Priced<'_, G> {
    type Decision = Decision<G::Decision>;
    type Point = G::Point;
    type Hint = Start<G::Tag>;
    type Error = SolveError;

    fn bound(&mut self, node: Visit<'_, Self>, record: &mut Record<G::Point>) -> Result<Finding<Self>, SolveError> {
        let mut generated = Vec::new();
        self.bounds = whole_bounds(self.master);
        for decision in node.decisions() {
            match decision {
                Decision::Own(fix) => fix.apply(&mut self.bounds),
                Decision::Generated(decision) => generated.push(decision),
            }
        }
        let own =
            self.master.row_lower().into_iter().zip(self.master.row_upper()).map(|(&lower, &upper)| [lower, upper]);
        self.rows = own.chain(self.generator.enter(generated)).collect();

        let root = Arc::clone(&self.root);
        let vertex = match self.relax(node.hint.unwrap_or(&root), &[], node.bound, record)? {
            Ok(vertex) => Rc::new(vertex),
            Err(bound) => return Ok(Finding::at(bound)),
        };
        let branchings = self.judge(&vertex, record);
        if !record.closes(vertex.bound) && (node.depth() == 0 || DIVE_SHARE * self.dived < record.work.oracle_calls) {
            let before = record.work.oracle_calls;
            self.dive(&vertex, node.depth() == 0, record)?;
            self.dived += record.work.oracle_calls - before;
        }
        let request = PricingRequest::new(vertex.start.centre.as_slice().into(), self.master.sense().sign());
        let implied = self.generator.implied(request, record.cutoff() - vertex.start.bound);
        let implied = implied.into_iter().map(Decision::Generated).collect();
        let finding = Finding::open(vertex.bound, branchings);
        Ok(Finding { implied, hint: Rc::into_inner(vertex).map(|vertex| vertex.start), ..finding })
    }
}
