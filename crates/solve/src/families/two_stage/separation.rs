//! The single steps of Benders decomposition, for a master of the user's own.

use cutplane_core::{
    Cut, CutKind, Deadline, HeldCut, LinearProgram, Normal, Query, TwoStageProgram, TwoStageSolution, WarmStart,
    power_of_two,
};
use cutplane_drivers::consult;
use cutplane_oracles::BendersOracle;
use ndarray::{Array1, ArrayView1};
use serde::{Deserialize, Serialize};

use super::formulation;
use crate::{Options, SolveError};

/// A cut that comes back from a solve may have moved by this share.
const RESTATED: f64 = 1e-12;

/// An inequality on the first stage `x` that holds whether or not `x` is integer.
///
/// With a `group`, that group's share `θ` of the expected cost has `θ ≥ constant + slope·x`, or `≤` when maximising.
/// Without one, `0 ≥ constant + slope·x` is needed for every scenario to be feasible.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BendersCut {
    /// The group of scenarios, or `None` for a feasibility cut.
    pub group: Option<usize>,
    /// The value at `x = 0`.
    pub constant: f64,
    /// The nonzero `(first-stage column, coefficient)` pairs.
    pub slope: Vec<(usize, f64)>,
}

impl BendersCut {
    pub(super) fn new(cut: &Cut, point: ArrayView1<'_, f64>) -> Self {
        let (group, constant, size) = match cut.kind {
            CutKind::Optimality { component, value, .. } => (Some(component), value - cut.normal.dot(point), 1.0),
            // A MIP solver's tolerances suit a largest coefficient near one.
            CutKind::Feasibility { rhs, .. } => (
                None,
                -rhs,
                power_of_two(cut.normal.entries().map(|entry| entry.1.abs()).reduce(f64::max).unwrap_or(rhs.abs())),
            ),
            _ => unreachable!("Benders cuts are linear"),
        };
        Self {
            group,
            constant: constant / size,
            slope: cut.normal.entries().map(|(j, entry)| (j, entry / size)).collect(),
        }
    }

    /// The cut as a reply at `point` would state it.
    fn held(&self, point: ArrayView1<'_, f64>) -> HeldCut {
        let slope = Normal::Sparse(self.slope.clone());
        let cut = match self.group {
            Some(group) => Cut::optimality(group, self.at(point), slope),
            None => Cut::feasibility(slope, -self.constant),
        };
        HeldCut::new(cut, 0.0)
    }

    /// `constant + slope·x`. Like indexing, it panics if `x` is too short.
    pub fn at(&self, x: ArrayView1<'_, f64>) -> f64 {
        self.constant + self.slope.iter().map(|&(column, coefficient)| coefficient * x[column]).sum::<f64>()
    }
}

/// What the scenarios say about one first stage.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Separation {
    /// The whole objective there, unless a scenario is infeasible. The first stage's own rows are not checked.
    pub objective: Option<f64>,
    /// A tight cut for each group, or else violated feasibility cuts.
    pub cuts: Vec<BendersCut>,
}

/// The warm subproblems of a two-stage program, and a pool of their cuts.
///
/// For a search of your own, [`solve`](Self::solve) the relaxation, give a MIP solver the
/// [`first_stage`](Self::first_stage), a free column of cost one for each of the [`groups`](Self::groups) and the
/// [`pool`](Self::pool), and call [`separate`](Self::separate) on each of its candidates.
pub struct Benders<'a> {
    model: &'a TwoStageProgram,
    options: Options,
    first_stage: LinearProgram,
    oracle: BendersOracle,
    pool: Vec<BendersCut>,
    /// Where the last solve ended, or else the last point that was separated.
    point: Option<Array1<f64>>,
    separations: usize,
}

impl<'a> Benders<'a> {
    /// Prepares the subproblems of `model`. The limits in `options` apply to each [`solve`](Self::solve).
    pub fn new(model: &'a TwoStageProgram, options: &Options) -> Result<Self, SolveError> {
        let oracle = options.apply(|| formulation::open(model, options))?;
        Ok(Self {
            model,
            options: options.clone(),
            first_stage: model.first_stage()?,
            oracle,
            pool: Vec::new(),
            point: None,
            separations: 0,
        })
    }

    /// The first stage by itself, with its integer marks.
    pub fn first_stage(&self) -> &LinearProgram {
        &self.first_stage
    }

    /// The number of groups into which the scenarios fall.
    pub fn groups(&self) -> usize {
        self.oracle.groups()
    }

    /// Solves the relaxation from the cuts of the pool, and adds to it those that prove the bound.
    pub fn solve(&mut self) -> Result<TwoStageSolution, SolveError> {
        let pooled = |point: &Array1<f64>| {
            WarmStart::at(point.clone()).with_cuts(self.pool.iter().map(|cut| cut.held(point.view())))
        };
        let mut start = self.point.as_ref().map_or_else(WarmStart::default, pooled);
        let (solution, mut cuts) =
            self.options.apply(|| formulation::solve(self.model, &mut self.oracle, &self.options, Some(&mut start)))?;
        self.point = start.point().map(|point| point.to_owned());
        let implies = |old: &BendersCut, cut: &BendersCut| {
            let sign = if cut.group.is_some() { self.first_stage.sense().sign() } else { 1.0 };
            let rise = sign * (cut.constant - old.constant);
            old.group == cut.group && old.slope == cut.slope && rise <= RESTATED * old.constant.abs()
        };
        cuts.retain(|cut| !self.pool.iter().any(|old| implies(old, cut)));
        self.pool.extend(cuts);
        Ok(solution)
    }

    /// Evaluates every scenario at the first stage `x`, and adds the cuts to the pool.
    ///
    /// It is an error if all are feasible and one is unbounded, because then no cut exists.
    pub fn separate(&mut self, x: ArrayView1<'_, f64>) -> Result<Separation, SolveError> {
        self.separations += 1;
        let query = Query::at(Array1::from_iter(x.iter().copied()));
        let reply = self.options.apply(|| {
            let untimed = Deadline::current().with_time_left(None);
            Ok(untimed.within(|| consult(&mut self.oracle, &query, self.separations))?)
        })?;
        let cuts: Vec<_> = reply.cuts.iter().map(|cut| BendersCut::new(cut, x)).collect();
        self.pool.extend_from_slice(&cuts);
        self.point.get_or_insert(query.point);
        let first = self.first_stage();
        Ok(Separation { objective: reply.value.map(|value| first.costs().dot(&x) + first.constant() + value), cuts })
    }

    /// The cuts so far.
    pub fn pool(&self) -> &[BendersCut] {
        &self.pool
    }
}
