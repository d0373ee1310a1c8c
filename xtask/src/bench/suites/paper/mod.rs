//! Our counts and gaps beside the tables of the log-barrier paper, by den Hertog, Kaliski, Roos and Terlaky.

mod geometric;
mod semi_infinite;

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::report::Part;

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    geometric::run(bench, part)?;
    semi_infinite::run(bench, part)
}
