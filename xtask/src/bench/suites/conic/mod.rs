//! Geometric, semi-infinite and semidefinite programs against other solvers.

mod geometric;
mod lmi;
mod semi_infinite;

use anyhow::Result;

use crate::bench::Bench;

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n## Conic and semi-infinite programs");
    geometric::run(bench)?;
    lmi::run(bench)?;
    semi_infinite::run(bench)
}
