//! Writing the solution of matrix inequalities.

use std::io::{self, Write};

use cutplane_core::{DualBlock, LmiSolution};
use serde::ser::{Serialize, Serializer};

use super::write::{List, write_solution};

/// Writes `solution` as a solution file for the model called `name`, with numbers that read back to the same bits.
///
/// Each block of the dual matrix is its `diagonal`, or the rows of a `factor` W with `Y = W·Wᵀ`.
pub fn write_lmi_solution(writer: impl Write, name: &str, solution: &LmiSolution) -> io::Result<()> {
    write_solution(writer, name, solution.status, solution.objective, solution.bound, |file| {
        file.list("point", solution.point.as_ref())?;
        file.list("ray", solution.ray.as_ref())?;
        file.list("dual", solution.dual.as_ref().map(|dual| dual.iter().map(Block)))
    })
}

struct Block<'a>(&'a DualBlock);

impl Serialize for Block<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            DualBlock::Diagonal(diagonal) => serializer.collect_map([("diagonal", List(diagonal))]),
            DualBlock::Factor(factor) => serializer.collect_map([("factor", List(factor.outer_iter().map(List)))]),
        }
    }
}
