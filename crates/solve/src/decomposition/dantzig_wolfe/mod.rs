//! Dantzig–Wolfe decomposition of block-angular programs.

pub(crate) mod copies;
mod dual;

use std::sync::Arc;

use cutplane_core::{Balance, LinearProgram, LpSolution, Partition, Status, Units, WarmStart, check_length};
use cutplane_oracles::{DantzigWolfeOracle, ModelBlocks, PriceLayout, PricedBlock};
use ndarray::Array1;

use super::dual::maximize;
use super::whole::solve_whole;
use super::{Decomposition, Resolved};
use crate::run::checkpoint::Identity;
use crate::run::scaled::Gap;
use crate::run::{Supervisor, is_limit};
use crate::{Options, SolveError};
use dual::Prices;

/// Solves a linear program block by block, with prices on the rows that link the blocks.
///
/// Integer marks count inside the blocks. The optimum is then that over the convex hulls of the blocks' integer
/// points, which bounds the integer program at least as well as its linear relaxation does.
///
/// ```
/// use cutplane_core::{LinearProgram, Partition, SparseMatrix};
/// use cutplane_solve::{DantzigWolfe, Options};
///
/// // min −2·x₀ − x₁ with x₀ + x₁ ≤ 3, and the blocks x₀ ≤ 2 and x₁ ≤ 2
/// let matrix = SparseMatrix::from_columns(3, [[(0, 1.0), (1, 1.0)], [(0, 1.0), (2, 1.0)]])?;
/// let model = LinearProgram::new(matrix, vec![-2.0, -1.0], vec![f64::NEG_INFINITY; 3], vec![3.0, 2.0, 2.0])?;
/// let partition = Partition::new([None, Some(0), Some(1)]);
/// let answer = DantzigWolfe::new(&model, &partition).solve(&Options::default())?;
/// assert!((answer.solution.objective.unwrap() + 5.0).abs() < 1e-5);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct DantzigWolfe<'a> {
    model: &'a LinearProgram,
    partition: &'a Partition,
    keeps_integers: bool,
}

/// The answer of [`DantzigWolfe::solve`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DantzigWolfeSolution {
    /// In the model's own rows and columns. Where integer marks count, the values are a mixture of the blocks' integer
    /// points, and the bound or the infeasibility rests on the blocks' searches instead of on duals or a ray.
    pub solution: LpSolution,
    /// The best duals of the linking rows, with zero for the other rows, if any gave a bound.
    pub prices: Option<Array1<f64>>,
    /// Whether the decomposition gave no verdict that passed its check, so that the model was solved whole.
    pub was_solved_whole: bool,
}

impl<'a> DantzigWolfe<'a> {
    /// Decomposes `model` into the blocks of `partition`.
    pub fn new(model: &'a LinearProgram, partition: &'a Partition) -> Self {
        Self { model, partition, keeps_integers: true }
    }

    /// Relaxes the integer marks inside the blocks too.
    pub fn relaxed(self) -> Self {
        Self { keeps_integers: false, ..self }
    }

    /// Solves to the tolerance for oracles, and checks the verdict on the model.
    pub fn solve(&self, options: &Options) -> Result<DantzigWolfeSolution, SolveError> {
        options.apply(|| {
            let mut decomposition = self.decomposition(options)?;
            let Resolved { solution, prices, was_solved_whole } = decomposition.solve(options)?;
            Ok(DantzigWolfeSolution { solution, prices, was_solved_whole })
        })
    }

    /// Loads the blocks, so that the model can be changed and solved again. Of the `options`, the cluster and the
    /// subproblem solver count.
    pub fn decomposition(&self, options: &Options) -> Result<Decomposition, SolveError> {
        check_length("the partition", self.model.rows(), self.partition.rows())?;
        let (model, partition) = (Arc::new(self.model.clone()), self.partition.clone());
        let (layout, blocks, size) = laid_out(&model, &partition, self.keeps_integers)?;
        let oracle =
            DantzigWolfeOracle::new(layout, options.farm(ModelBlocks::new(blocks, options.subproblem_solver()))?);
        Ok(Decomposition::of(model, Priced { oracle, partition, keeps_integers: self.keeps_integers, size }))
    }
}

/// Whether some integer mark lies inside a block.
fn has_integer_block(model: &LinearProgram, partition: &Partition) -> bool {
    let is_in_block = |&column: &usize| model.matrix().column(column).any(|(row, _)| partition.block_of(row).is_some());
    model.integer_columns().iter().any(is_in_block)
}

/// The dual's layout and blocks, and the size of the objective.
fn laid_out(
    model: &Arc<LinearProgram>,
    partition: &Partition,
    keeps_integers: bool,
) -> Result<(PriceLayout, Vec<PricedBlock>, f64), SolveError> {
    let is_integer = keeps_integers && has_integer_block(model, partition);
    let (split, partition) = match copies::with_copies(model, partition)? {
        Some((split, partition)) => (Arc::new(split), partition),
        None => (Arc::clone(model), partition.clone()),
    };
    let balance = Balance::of(&split);
    let units = Units::balancing(&balance, if is_integer { split.integer_columns() } else { &[] });
    let (layout, blocks) = PriceLayout::new(Arc::clone(&split), units, &partition, is_integer)?;
    Ok((layout, blocks, balance.ordinary_objective()))
}

pub(crate) fn identity(model: &LinearProgram, partition: &Partition, is_integer: bool) -> Identity {
    let mut identity = Identity::of_linear("a block-angular program", model);
    let blocks = (0..model.rows()).map(|row| partition.block_of(row).map_or(0, |block| block + 1));
    identity.digest.counts(blocks).counts(model.integer_columns().iter().copied().filter(|_| is_integer));
    identity
}

struct Priced {
    oracle: DantzigWolfeOracle,
    partition: Partition,
    keeps_integers: bool,
    size: f64,
}

impl super::Parts for Priced {
    /// A row that was added lies in a block if all its columns do, and otherwise links.
    fn follow(&mut self, model: &Arc<LinearProgram>) -> Result<(), SolveError> {
        let old = &self.partition;
        let mut labels = Vec::from_iter((0..model.rows()).map(|row| old.block_of(row)));
        let mut is_met = vec![false; model.rows()];
        for entries in (0..model.columns()).map(|column| model.matrix().column(column)) {
            let home = entries.clone().find_map(|(row, _)| old.block_of(row));
            for (row, _) in entries.filter(|entry| entry.0 >= old.rows()) {
                let is_first = !std::mem::replace(&mut is_met[row], true);
                labels[row] = home.filter(|_| is_first || labels[row] == home);
            }
        }
        self.partition = Partition::new(labels);
        let (layout, blocks, size) = laid_out(model, &self.partition, self.keeps_integers)?;
        self.oracle.change((layout, blocks));
        self.size = size;
        Ok(())
    }

    fn solve(
        &mut self,
        model: &LinearProgram,
        pool: &mut WarmStart,
        options: &Options,
    ) -> Result<Resolved, SolveError> {
        let is_integer = self.keeps_integers && has_integer_block(model, &self.partition);
        let mut supervisor = Supervisor::new(options, || identity(model, &self.partition, is_integer))?;
        let (oracle, gap) = (&mut self.oracle, Gap::new(options, self.size));
        let mut dual = Prices { model, oracle, is_integer, gap, pool, set_aside: Vec::new(), prices: None };
        let (mut solution, method) = match dual.refuted_by(Array1::zeros(model.rows())) {
            Some(crossed_bounds) => (crossed_bounds, options.method.name()),
            None => maximize(&mut dual, &mut supervisor)?,
        };
        if solution.status == Status::Stalled {
            let whole = solve_whole(model, gap, &mut supervisor)?;
            if whole.status == Status::Infeasible || (whole.status.is_verdict() && !is_integer) {
                return Ok(Resolved { solution: whole, prices: None, was_solved_whole: true });
            } else if is_limit(whole.status) {
                solution.status = whole.status;
            }
        }
        (solution.method, solution.work) = (method, supervisor.work());
        Ok(Resolved { solution, prices: dual.prices, was_solved_whole: false })
    }
}
