//! Writing the solution of matrix inequalities.

use std::io::{self, Write};

use cutplane_core::{DualBlock, LmiSolution};
use serde_json::json;

use super::write::{begin, end, write_field, write_value};

/// Writes `solution` as a solution file for the model called `name`, with numbers that read back to the same bits.
///
/// Each block of the dual matrix is its `diagonal`, or the rows of a `factor` W with `Y = W·Wᵀ`.
pub fn write_lmi_solution(writer: impl Write, name: &str, solution: &LmiSolution) -> io::Result<()> {
    let mut out = begin(writer, name, solution.status, solution.objective, solution.bound)?;
    for (field, vector) in [("point", &solution.point), ("ray", &solution.ray)] {
        vector.iter().try_for_each(|vector| write_field(&mut out, field, vector.to_vec()))?;
    }
    if let Some(dual) = &solution.dual {
        out.write_all(b",\n  \"dual\": [")?;
        for (index, block) in dual.iter().enumerate() {
            out.write_all(if index == 0 { b"\n    " } else { b",\n    " })?;
            let block = match block {
                DualBlock::Diagonal(diagonal) => json!({ "diagonal": diagonal.to_vec() }),
                DualBlock::Factor(factor) => {
                    json!({ "factor": factor.outer_iter().map(|row| row.to_vec()).collect::<Vec<_>>() })
                }
            };
            write_value(&mut out, block)?;
        }
        out.write_all(b"\n  ]")?;
    }
    end(out)
}
