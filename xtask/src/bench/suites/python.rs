//! What the Python package adds to an oracle call.

use anyhow::Result;

use crate::bench::Bench;
use crate::python_package::Installed;
use crate::shell;

pub fn run(bench: &Bench) -> Result<()> {
    let installed = Installed::build(&bench.options.profile)?;
    println!("\n## Python\n");
    shell::run(installed.script("call_overhead.py").arg(bench.options.repeats.to_string()))
}
