//! Solves the blocks under the costs that the prices leave.

use cutplane_core::{Change, OracleError, Status, Subproblem, Unfinished};
use ndarray::Array1;
use serde::{Deserialize, Serialize};

use super::PriceLayout;
use crate::{Block, Submodel};

/// A reduced cost that cancels to this share of its terms is zero: its sign must not make a block unbounded.
const COST_NOISE: f64 = 1e-11;
/// But no more than this many units are taken for zero, unless the terms' own rounding is more.
const MOST_COST_NOISE: f64 = 1e-9;
/// Any other sum that cancels to this share is zero.
const ROUNDING: f64 = 1e-14;

/// A block of a block-angular program.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PricedBlock {
    own: Submodel,
    /// The dual's variables that the block meets, and each column's entries by their positions there.
    variables: Vec<usize>,
    coupling: Vec<Vec<(usize, f64)>>,
}

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub(super) point: Vec<f64>,
    pub(super) cost_weight: f64,
    pub(super) wants_duals: bool,
}

/// A point or ray of a block, with its cost and what it puts in the linking rows, by the dual's variables.
#[derive(Serialize, Deserialize)]
pub struct Proposal {
    pub(super) columns: Vec<usize>,
    pub(super) values: Vec<f64>,
    pub(super) cost: f64,
    pub(super) usage: Vec<(usize, f64)>,
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    /// Unless there is a ray, the block's optimum is at most `gap` below the point's.
    Priced {
        point: Proposal,
        ray: Option<Proposal>,
        gap: f64,
    },
    /// The block is infeasible, perhaps with a Farkas ray on the model's rows.
    Empty(Option<Vec<(usize, f64)>>),
    Duals(Vec<(usize, f64)>),
}

impl PricedBlock {
    pub(super) fn new(own: Submodel, layout: &PriceLayout) -> Self {
        let entries = || own.columns.iter().map(|column| layout.coupling(column.index));
        let mut variables: Vec<_> = entries().flatten().map(|entry| entry.0).collect();
        variables.sort_unstable();
        variables.dedup();
        let local = |(variable, entry)| (variables.partition_point(|&other| other < variable), entry);
        let coupling = entries().map(|entries| entries.map(local).collect()).collect();
        Self { own, variables, coupling }
    }

    fn proposal(&self, vector: Vec<f64>, cost_weight: f64) -> Proposal {
        let (mut columns, mut values) = (Vec::new(), Vec::new());
        let (mut cost, mut sums) = (Sum::default(), vec![Sum::default(); self.variables.len()]);
        for ((column, entries), value) in self.own.columns.iter().zip(&self.coupling).zip(vector) {
            if value != 0.0 {
                columns.push(column.index);
                values.push(value);
                cost = cost.plus(cost_weight * column.cost * value);
                entries.iter().for_each(|&(at, entry)| sums[at] = sums[at].plus(entry * value));
            }
        }
        let usage = self.variables.iter().zip(sums).map(|(&variable, sum)| (variable, sum.beyond(ROUNDING)));
        Proposal { columns, values, cost: cost.beyond(ROUNDING), usage: usage.filter(|entry| entry.1 != 0.0).collect() }
    }

    /// The proposal of these `values` of the model's `columns`, if they make a point or a ray of the block.
    pub(super) fn admitted(&self, columns: &[usize], values: &[f64], is_ray: bool) -> Option<Proposal> {
        let mut vector = vec![0.0; self.own.columns.len()];
        for (index, &value) in columns.iter().zip(values) {
            vector[self.own.columns.binary_search_by_key(index, |column| column.index).ok()?] = value;
        }
        self.own.admits(&vector, is_ray).then(|| self.proposal(vector, 1.0))
    }

    /// Zero if the origin is one of its points, since no prices then raise its term above that; otherwise no bound.
    pub(super) fn ceiling(&self) -> f64 {
        let mut all = self.own.rows.iter().map(|row| row.bounds).chain(self.own.columns.iter().map(|own| own.bounds));
        if all.all(|[lower, upper]| (lower..=upper).contains(&0.0)) { 0.0 } else { f64::INFINITY }
    }
}

impl Block for PricedBlock {
    type Request = Request;
    type Answer = Answer;

    fn own(&self) -> &Submodel {
        &self.own
    }

    fn answer(&self, subproblem: &mut dyn Subproblem, request: &Request) -> Result<Answer, OracleError> {
        let own = &self.own;
        let reduced_cost = |(k, entries): (usize, &Vec<(usize, f64)>)| {
            let charges = entries.iter().map(|&(at, entry)| -entry * request.point[self.variables[at]]);
            let terms = charges.chain([request.cost_weight * own.columns[k].cost]);
            let sum = terms.map(|term| term * own.columns[k].unit / own.objective_unit).fold(Sum::default(), Sum::plus);
            Change::Cost(k, sum.beyond(COST_NOISE.min(MOST_COST_NOISE / sum.1).max(2.0 * f64::EPSILON)))
        };
        subproblem.change(&Vec::from_iter(self.coupling.iter().enumerate().map(reduced_cost)))?;
        let solution = subproblem.solve()?;
        let on_rows = |vector: Array1<f64>| own.rows.iter().map(|row| row.index).zip(own.duals(vector)).collect();
        let proposal = |vector: Array1<f64>| self.proposal(own.values(vector), request.cost_weight);
        Ok(match (solution.status, solution.values, solution.improving_ray) {
            _ if request.wants_duals => Answer::Duals(solution.duals.map(on_rows).unwrap_or_default()),
            (Status::Infeasible, ..) => Answer::Empty(solution.farkas_ray.map(on_rows)),
            (Status::Optimal, Some(point), _) => {
                let gap = solution.objective.zip(solution.bound).map_or(0.0, |(objective, bound)| objective - bound);
                Answer::Priced { point: proposal(point), ray: None, gap: gap.max(0.0) * own.objective_unit }
            }
            (Status::Unbounded, Some(point), Some(ray)) => {
                let length = ray.fold(0.0, |largest, step| step.abs().max(largest));
                Answer::Priced { point: proposal(point), ray: Some(proposal(ray / length)), gap: 0.0 }
            }
            _ => return Err(Unfinished::now().into()),
        })
    }
}

/// A sum, and that of its terms' sizes.
#[derive(Default, Clone, Copy)]
struct Sum(f64, f64);

impl Sum {
    fn plus(self, term: f64) -> Self {
        Self(self.0 + term, self.1 + term.abs())
    }

    /// The sum, or zero if it is no more than this `share` of its terms.
    fn beyond(self, share: f64) -> f64 {
        if self.0.abs() <= share * self.1 { 0.0 } else { self.0 }
    }
}
