//! Dantzig–Wolfe decomposition of block-angular programs.

mod copies;
mod detect;
mod rays;
mod run;

use cutplane_core::{Balance, LinearProgram, LpSolution, Partition, Units, check_length};
use cutplane_oracles::{BlockPricing, DantzigWolfeOracle};
use ndarray::Array1;

use crate::budget::Budget;
use crate::checkpoint::Identity;
use crate::scaled::Gap;
use crate::{Options, SolveError};
pub use detect::detect_blocks;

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
        let (model, partition) = (self.model, self.partition);
        check_length("the partition", model.rows(), partition.rows())?;
        options.apply(|| {
            let is_in_block =
                |&column: &usize| model.matrix().column(column).any(|(row, _)| partition.block_of(row).is_some());
            let is_integer = self.keeps_integers && model.integer_columns().iter().any(is_in_block);
            let budget = Budget::new(options, || Identity::decomposed(model, partition, is_integer))?;
            let copied = copies::with_copies(model, partition)?;
            let (split, partition) =
                copied.as_ref().map_or((model, partition), |(model, partition)| (model, partition));
            let balance = Balance::of(split);
            let units = Units::balancing(&balance, if is_integer { split.integer_columns() } else { &[] });
            let blocks = BlockPricing::new(split, units, partition, options.subproblem_solver(), is_integer)?;
            let oracle = DantzigWolfeOracle::new(options.farm(blocks)?);
            run::Run::new(model, oracle, budget, Gap::new(options, balance.ordinary_objective()), is_integer).answer()
        })
    }
}
