//! A seeded geometric program with few variables and very many constraints.

use std::io::{self, BufWriter, Write};

use crate::random::Random;

const TERMS: usize = 3;
const FACTORS: usize = 3;

/// Minimise `Σ xⱼ + cⱼ/xⱼ` under posynomials of three terms, each in three random variables. All hold at `x = 1`, and
/// many fail at the minimum without them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Posynomials {
    /// The number of variables.
    pub variables: usize,
    /// The number of constraints.
    pub constraints: usize,
    /// Chooses the coefficients and the exponents.
    pub seed: u64,
}

impl Posynomials {
    /// Writes it in the `.gp` format. The `writer` needs no buffering.
    pub fn write_gp(&self, writer: impl Write) -> io::Result<()> {
        let Self { variables, constraints, seed } = *self;
        let (mut out, mut random) = (BufWriter::new(writer), Random::new(seed));
        let costs = Vec::from_iter((0..variables).map(|j| format!("x{j} + {}e-2*x{j}^-1", random.within(100..=900))));
        writeln!(out, "minimize {}\nsubject to", costs.join(" + "))?;
        for _ in 0..constraints {
            for term in 0..TERMS {
                write!(out, "{}{}e-3", if term == 0 { "" } else { " + " }, random.within(10..=300))?;
                for _ in 0..FACTORS {
                    write!(out, "*x{}^{}e-2", random.below(variables), i64::from(random.within(0..=200)) - 100)?;
                }
            }
            writeln!(out, " <= 1")?;
        }
        out.flush()
    }
}
