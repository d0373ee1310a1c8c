//! Geometric, semi-infinite and semidefinite programs against other solvers.

mod geometric;
mod lmi;
mod semi_infinite;

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::report::Part;

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    semi_infinite::run(bench, part)?;
    lmi::run(bench, part)?;
    geometric::run(bench, part)
}
