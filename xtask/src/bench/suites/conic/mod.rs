//! Geometric, semi-infinite and semidefinite programs against other solvers.

mod semi_infinite;

use anyhow::Result;

use crate::bench::Bench;

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n## Conic and semi-infinite programs");
    semi_infinite::run(bench)
}
