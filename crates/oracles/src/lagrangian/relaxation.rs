//! A relaxation whose subproblems the user solves.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use cutplane_core::{ModelError, OracleError, Sense, SparseMatrix, check_length, check_values};
use ndarray::{Array1, ArrayView1};

use super::{BlockResponse, Relaxed, RelaxedRow, RowPrices};

type Solver<'a> = dyn FnMut(ArrayView1<'_, f64>) -> Result<Vec<BlockResponse>, OracleError> + Send + 'a;

struct Block<'a> {
    costs: Array1<f64>,
    matrix: SparseMatrix,
    solver: Mutex<Box<Solver<'a>>>,
}

/// Optimise `Σₖ cₖ·xₖ` with each `xₖ` in a set that only its solver knows, under relaxed rows on `Σₖ Aₖ·xₖ`.
pub struct Relaxation<'a> {
    sense: Sense,
    rows: Vec<RelaxedRow>,
    blocks: Vec<Block<'a>>,
    start: Vec<f64>,
}

fn check(what: &'static str, length: usize, values: &[f64]) -> Result<(), ModelError> {
    check_length(what, length, values.len())?;
    check_values(what, values, f64::is_finite)
}

impl<'a> Relaxation<'a> {
    /// A problem with these relaxed `rows`, and no blocks yet.
    pub fn new(sense: Sense, rows: impl IntoIterator<Item = RelaxedRow>) -> Result<Self, ModelError> {
        let rows: Vec<_> = rows.into_iter().collect();
        check("the right-hand sides", rows.len(), &rows.iter().map(|row| row.rhs()).collect::<Vec<_>>())?;
        Ok(Self { sense, start: vec![0.0; rows.len()], rows, blocks: Vec::new() })
    }

    /// Adds a block with these `costs`, and a column of `matrix` on the relaxed rows, for each of its variables.
    ///
    /// `solver` gets an objective for those variables, to be optimised in the problem's sense. It returns a best
    /// point, or an improving ray if there is none, and any further points that may be of use; or nothing, if the
    /// block is empty. Blocks are solved in parallel.
    pub fn add_block(
        &mut self,
        costs: impl Into<Array1<f64>>,
        matrix: SparseMatrix,
        solver: impl FnMut(ArrayView1<'_, f64>) -> Result<Vec<BlockResponse>, OracleError> + Send + 'a,
    ) -> Result<(), ModelError> {
        let costs = costs.into();
        check("a block's costs", matrix.columns(), &costs.to_vec())?;
        check_length("a column of a block's matrix", self.rows.len(), matrix.rows())?;
        self.blocks.push(Block { costs, matrix, solver: Mutex::new(Box::new(solver)) });
        Ok(())
    }

    /// Starts from these `multipliers` instead of zeros: those of a parent node, say.
    pub fn with_start(self, multipliers: impl Into<Array1<f64>>) -> Result<Self, ModelError> {
        let start = multipliers.into().to_vec();
        check("the starting multipliers", self.rows.len(), &start)?;
        Ok(Self { start, ..self })
    }

    /// The number of variables of each block.
    pub fn block_sizes(&self) -> impl Iterator<Item = usize> + '_ {
        self.blocks.iter().map(|block| block.costs.len())
    }
}

impl Relaxed for Relaxation<'_> {
    fn sense(&self) -> Sense {
        self.sense
    }

    fn has_users_solvers(&self) -> bool {
        true
    }

    fn rows(&self) -> Vec<RelaxedRow> {
        self.rows.clone()
    }

    fn blocks(&self) -> usize {
        self.blocks.len()
    }

    fn column(&self, block: usize, variable: usize, mut entry: impl FnMut(usize, f64)) -> f64 {
        self.blocks[block].matrix.column(variable).for_each(|(row, coefficient)| entry(row, coefficient));
        self.blocks[block].costs[variable]
    }

    fn respond(&self, block: usize, prices: &RowPrices) -> Result<Vec<BlockResponse>, OracleError> {
        let Block { costs, matrix, solver } = &self.blocks[block];
        let reduced = |j: usize| prices.cost_weight * costs[j] - matrix.column_dot(j, &prices.multipliers);
        let objective = Array1::from_shape_fn(costs.len(), reduced);
        let responses = solver.lock().unwrap_or_else(PoisonError::into_inner)(objective.view())?;
        let is_bad = |&(variable, value): &(usize, f64)| variable >= costs.len() || !value.is_finite();
        if let Some((variable, value)) = responses.iter().flat_map(BlockResponse::entries).find(is_bad) {
            let count = costs.len();
            return Err(format!("variable {variable} is {value}, but a response is {count} finite values").into());
        }
        match responses.iter().find(|response| !(response.gap.is_finite() && response.gap >= 0.0)) {
            Some(response) => {
                Err(format!("a response's gap is {}, but must be finite and nonnegative", response.gap).into())
            }
            None => Ok(responses),
        }
    }

    /// A multiplier is of the order of a cost over a coefficient.
    fn guess(&self, _: &dyn Fn() -> bool) -> (Vec<f64>, f64) {
        let (mut costs, mut coefficients) = (0.0, 0.0);
        for block in &self.blocks {
            costs += block.costs.iter().map(|cost| cost.abs()).sum::<f64>();
            let entries = (0..block.costs.len()).flat_map(|j| block.matrix.column(j));
            coefficients += entries.map(|(_, coefficient)| coefficient.abs()).sum::<f64>();
        }
        (self.start.clone(), costs / coefficients)
    }
}

impl fmt::Debug for Relaxation<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Relaxation");
        fields.field("sense", &self.sense).field("rows", &self.rows).field("blocks", &self.blocks.len());
        fields.finish_non_exhaustive()
    }
}
