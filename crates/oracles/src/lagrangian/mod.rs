//! Lagrangian relaxation: `L(u) = b·u + Σₖ opt { (cₖ − Aₖᵀu)·x : x ∈ Xₖ }` as an oracle on the multipliers `u`.

mod ascent;
mod clusters;
mod dual;
mod frame;
mod held_karp;
mod lot_sizing;
mod one_tree;
mod relaxation;
mod response;

use cutplane_core::{OracleError, Sense, Tag};
use serde::{Deserialize, Serialize};

pub use dual::{BlockWithoutPoints, LagrangianDual, RelaxedBlocks};
pub use frame::RelaxedFrame;
pub use held_karp::OneTrees;
pub use lot_sizing::{LotItem, LotPlan, LotSizing};
pub use relaxation::Relaxation;
pub use response::BlockResponse;

/// The sense and right-hand side of a row that is relaxed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum RelaxedRow {
    /// The row's activity is at most this.
    AtMost(f64),
    /// It is at least this.
    AtLeast(f64),
    /// It equals this.
    Exactly(f64),
}

impl RelaxedRow {
    /// The right-hand side.
    pub fn rhs(self) -> f64 {
        let (Self::AtMost(rhs) | Self::AtLeast(rhs) | Self::Exactly(rhs)) = self;
        rhs
    }

    /// How far an activity that is `surplus` above the right-hand side lies on the wrong side of it.
    pub fn excess(self, surplus: f64) -> f64 {
        match self {
            Self::AtMost(_) => surplus,
            Self::AtLeast(_) => -surplus,
            Self::Exactly(_) => surplus.abs(),
        }
    }

    /// The least and the greatest multiplier that the row may have in a problem of this `sense`.
    fn multiplier_range(self, sense: Sense) -> (f64, f64) {
        match (self, sense) {
            (Self::Exactly(_), _) => (f64::NEG_INFINITY, f64::INFINITY),
            (Self::AtLeast(_), Sense::Minimize) | (Self::AtMost(_), Sense::Maximize) => (0.0, f64::INFINITY),
            _ => (f64::NEG_INFINITY, 0.0),
        }
    }
}

/// What every block is asked: the best point for the objective `(cost_weight·c − Aᵀ·multipliers)·x`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RowPrices {
    /// A price for each relaxed row.
    pub multipliers: Vec<f64>,
    /// One, or zero in a search for a feasible point.
    pub cost_weight: f64,
    /// The error in the value that would do no harm. It shows how far the method still expects to get.
    pub accuracy: f64,
    /// The relative gap at which the run ends.
    pub tolerance: f64,
}

/// A model whose rows, once relaxed, leave independent blocks.
pub trait Relaxed: Sync {
    /// Whether its objective is minimised or maximised.
    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    /// Whether the rows can be met whatever the data. Such a model is never asked to respond without costs.
    fn is_surely_feasible(&self) -> bool {
        false
    }

    /// Whether the user's own code answers for the blocks, and so may be at fault.
    fn has_users_solvers(&self) -> bool {
        false
    }

    /// Whether there is one block, whose points meet most rows exactly. Then `b − A·x` is sparser than `A·x`.
    fn meets_most_rows(&self) -> bool {
        false
    }

    /// The relaxed rows.
    fn rows(&self) -> Vec<RelaxedRow>;

    /// The number of blocks.
    fn blocks(&self) -> usize;

    /// Passes each `(row, coefficient)` of a block's `variable` to `entry`, and returns its cost.
    fn column(&self, block: usize, variable: usize, entry: impl FnMut(usize, f64)) -> f64;

    /// A best point of `block` or an improving ray, with any others that may be of use. None if the block is empty.
    fn respond(&self, block: usize, prices: &RowPrices) -> Result<Vec<BlockResponse>, OracleError>;

    /// A guess at the best multipliers, and at how far off each is. Lengthy work ends once `should_stop` says so.
    fn guess(&self, should_stop: &dyn Fn() -> bool) -> (Vec<f64>, f64);

    /// Like [`guess`](Self::guess), for one that is worth a checkpoint. It goes on from the `state` that it last
    /// gave to `save`, and also returns the bound at its multipliers, if it has found that.
    fn resumable_guess(
        &self,
        _state: Option<Tag>,
        _save: Option<&dyn Fn(Tag)>,
        should_stop: &dyn Fn() -> bool,
    ) -> ((Vec<f64>, f64), Option<f64>) {
        (self.guess(should_stop), None)
    }
}
