//! Our counts and gaps beside the tables of the log-barrier paper, by den Hertog, Kaliski, Roos and Terlaky.

mod geometric;
mod semi_infinite;

use anyhow::Result;

use crate::bench::Bench;

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n## The log-barrier paper");
    geometric::run(bench)?;
    semi_infinite::run(bench)
}
