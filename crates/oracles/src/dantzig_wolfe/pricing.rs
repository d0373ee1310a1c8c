//! Solves the blocks under the costs that the prices leave.

use std::ops::Range;
use std::sync::Arc;

use cutplane_core::{
    Blocks, Change, Deadline, LinearProgram, ModelError, OracleError, Partition, Status, Subproblem, SubproblemSolver,
    Unfinished, Units,
};
use ndarray::Array1;
use serde::{Deserialize, Serialize};

use super::layout::{Block, Layout};

/// Blocks are gathered into about this many chunks at most, of at least this many rows and columns each.
const MOST_CHUNKS: usize = 1024;
const LEAST_CHUNK_SIZE: usize = 16;
/// A reduced cost that cancels to this share of its terms is zero: its sign must not make a block unbounded.
const COST_NOISE: f64 = 1e-11;
/// But no more than this many units are taken for zero, unless the terms' own rounding is more.
const MOST_COST_NOISE: f64 = 1e-9;
/// Any other sum that cancels to this share is zero.
const ROUNDING: f64 = 1e-14;

/// The blocks of a block-angular program, for a [`Farm`](crate::Farm) to evaluate.
pub struct BlockPricing<'a> {
    pub(super) layout: Layout<'a>,
    solver: Arc<dyn SubproblemSolver>,
    keeps_integers: bool,
    chunks: Vec<Range<usize>>,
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

pub struct LoadedBlock {
    index: usize,
    subproblem: Box<dyn Subproblem>,
    units: Units,
    /// The dual's variables that the block meets, and each column's entries by their positions there.
    variables: Vec<usize>,
    coupling: Vec<Vec<(usize, f64)>>,
}

impl<'a> BlockPricing<'a> {
    /// The blocks of `model`, which must share no column, in these `units`. Integer marks count if `keeps_integers`.
    pub fn new(
        model: &'a LinearProgram,
        units: Units,
        partition: &Partition,
        solver: Arc<dyn SubproblemSolver>,
        keeps_integers: bool,
    ) -> Result<Self, ModelError> {
        let layout = Layout::new(model, units, partition)?;
        let least = LEAST_CHUNK_SIZE.max((model.rows() + model.columns()) / MOST_CHUNKS);
        let (mut chunks, mut start, mut size) = (Vec::new(), 0, 0);
        for (end, block) in (1..).zip(&layout.blocks) {
            size += block.rows.len() + block.columns.len();
            if size >= least || end == layout.blocks.len() {
                chunks.push(start..end);
                (start, size) = (end, 0);
            }
        }
        Ok(Self { layout, solver, keeps_integers, chunks })
    }

    fn load_block(&self, index: usize) -> Result<LoadedBlock, OracleError> {
        let block = &self.layout.blocks[index];
        let entries = block.columns.iter().flat_map(|&column| self.layout.coupling(column));
        let mut variables: Vec<_> = entries.map(|entry| entry.0).collect();
        variables.sort_unstable();
        variables.dedup();
        let local = |(variable, entry)| (variables.partition_point(|&other| other < variable), entry);
        let coupling = block.columns.iter().map(|&column| self.layout.coupling(column).map(local).collect()).collect();
        let subproblem = self.solver.load(&self.layout.program(block, self.keeps_integers)?)?;
        Ok(LoadedBlock {
            index,
            subproblem,
            units: self.layout.units.select(&block.columns, &block.rows),
            variables,
            coupling,
        })
    }

    fn price(&self, loaded: &mut LoadedBlock, request: &Request) -> Result<Answer, OracleError> {
        if let Some(limit) = Deadline::reached() {
            return Err(Unfinished(limit).into());
        }
        let (block, units) = (&self.layout.blocks[loaded.index], &loaded.units);
        let reduced_cost = |(k, entries): (usize, &Vec<(usize, f64)>)| {
            let charges = entries.iter().map(|&(at, entry)| -entry * request.point[loaded.variables[at]]);
            let cost = request.cost_weight * self.layout.cost(block.columns[k]);
            let balanced = charges.chain([cost]).map(|term| term * units.variables[k] / units.objective);
            let sum = balanced.fold(Sum::default(), Sum::plus);
            Change::Cost(k, sum.beyond(COST_NOISE.min(MOST_COST_NOISE / sum.1).max(2.0 * f64::EPSILON)))
        };
        let changes: Vec<_> = loaded.coupling.iter().enumerate().map(reduced_cost).collect();
        loaded.subproblem.change(&changes)?;
        let solution = loaded.subproblem.solve()?;
        let on_rows =
            |vector: Array1<f64>| block.rows.iter().copied().zip(vector * units.objective / &units.rows).collect();
        let proposal =
            |vector: Array1<f64>| self.proposal(block, loaded, vector * &units.variables, request.cost_weight);
        Ok(match (solution.status, solution.values, solution.improving_ray) {
            _ if request.wants_duals => Answer::Duals(solution.duals.map(on_rows).unwrap_or_default()),
            (Status::Infeasible, ..) => Answer::Empty(solution.farkas_ray.map(on_rows)),
            (Status::Optimal, Some(point), _) => {
                let gap = solution.objective.zip(solution.bound).map_or(0.0, |(objective, bound)| objective - bound);
                Answer::Priced { point: proposal(point), ray: None, gap: gap.max(0.0) * units.objective }
            }
            (Status::Unbounded, Some(point), Some(ray)) => {
                let length = ray.fold(0.0, |largest, step| step.abs().max(largest));
                Answer::Priced { point: proposal(point), ray: Some(proposal(ray / length)), gap: 0.0 }
            }
            _ => return Err(Unfinished::now().into()),
        })
    }

    fn proposal(&self, block: &Block, loaded: &LoadedBlock, vector: Array1<f64>, cost_weight: f64) -> Proposal {
        let (mut columns, mut values) = (Vec::new(), Vec::new());
        let (mut cost, mut sums) = (Sum::default(), vec![Sum::default(); loaded.variables.len()]);
        for ((&column, entries), value) in block.columns.iter().zip(&loaded.coupling).zip(vector) {
            if value != 0.0 {
                columns.push(column);
                values.push(value);
                cost = cost.plus(cost_weight * self.layout.cost(column) * value);
                entries.iter().for_each(|&(at, entry)| sums[at] = sums[at].plus(entry * value));
            }
        }
        let usage = loaded.variables.iter().zip(sums).map(|(&variable, sum)| (variable, sum.beyond(ROUNDING)));
        Proposal { columns, values, cost: cost.beyond(ROUNDING), usage: usage.filter(|entry| entry.1 != 0.0).collect() }
    }

    fn naming(&self, index: usize, error: OracleError) -> OracleError {
        let (block, model) = (&self.layout.blocks[index], self.layout.model);
        match block.rows.first() {
            Some(&row) => {
                Unfinished::or_blame(format_args!("the block of row {:?}", model.row_names().get(row)), error)
            }
            None => error,
        }
    }
}

impl Blocks for BlockPricing<'_> {
    type Chunk = Vec<LoadedBlock>;
    type Request = Request;
    type Answer = Vec<Answer>;

    fn chunks(&self) -> usize {
        self.chunks.len()
    }

    fn load(&self, index: usize) -> Result<Self::Chunk, OracleError> {
        self.chunks[index]
            .clone()
            .map(|block| self.load_block(block).map_err(|error| self.naming(block, error)))
            .collect()
    }

    fn evaluate(&self, chunk: &mut Self::Chunk, request: &Request) -> Result<Self::Answer, OracleError> {
        chunk
            .iter_mut()
            .map(|block| self.price(block, request).map_err(|error| self.naming(block.index, error)))
            .collect()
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
