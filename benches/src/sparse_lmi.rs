//! A seeded family of sparse eigenvalue problems.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use crate::random::Random;

/// The entries drawn for each row: of the constant matrix, and of each variable's.
const CONSTANT_ENTRIES: usize = 3;
const VARIABLE_ENTRIES: usize = 1;
/// Entries are multiples of a thousandth, from −1 to 1.
const STEPS: i64 = 1000;

/// Minimise the largest eigenvalue of `A₀ + Σ xᵢAᵢ`, as the matrix inequality `t·I − Σ xᵢAᵢ ⪰ A₀`.
///
/// Each matrix has random entries in random places off the diagonal: `A₀` about six a row, the others two. Their
/// traces are zero, so the problem is bounded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SparseLmi {
    /// The number of variables, `t` among them.
    pub variables: usize,
    /// The order of the matrices.
    pub order: usize,
    /// Chooses the entries.
    pub seed: u64,
}

impl SparseLmi {
    /// Writes it in the sparse SDPA format. The `writer` needs no buffering.
    pub fn write_sdpa(&self, writer: impl Write) -> io::Result<()> {
        let Self { variables, order, seed } = *self;
        if variables == 0 || order == 0 {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "the variables and the order must be at least 1"));
        }
        let (mut out, mut random) = (BufWriter::new(writer), Random::new(seed));
        writeln!(out, "{variables}\n1\n{order}\n{}1", "0 ".repeat(variables - 1))?;
        for matrix in 0..variables {
            let mut entries = BTreeMap::new();
            for _ in 0..order * if matrix == 0 { CONSTANT_ENTRIES } else { VARIABLE_ENTRIES } {
                let (i, j) = (1 + random.below(order), 1 + random.below(order));
                entries.insert((i.min(j), i.max(j)), random.below(2 * STEPS as usize + 1) as i64 - STEPS);
            }
            for ((row, column), steps) in entries.into_iter().filter(|&((i, j), steps)| i != j && steps != 0) {
                writeln!(out, "{matrix} 1 {row} {column} {steps}e-3")?;
            }
        }
        (1..=order).try_for_each(|row| writeln!(out, "{variables} 1 {row} {row} 1"))?;
        out.flush()
    }
}
