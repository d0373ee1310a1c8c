//! 100,000 random small LPs against exact arithmetic. The programs and the exact solver are those of the quick tests.

use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::workspace;

pub fn run(bench: &Bench) -> Result<()> {
    let mut test = workspace::cargo("test -p cutplane-solve --test exact --profile");
    test.args([&bench.options.profile, "--", "--ignored"]).stderr(Stdio::inherit());
    let output = test.output().context("cannot start cargo")?;
    let text = String::from_utf8_lossy(&output.stdout);
    println!("## Random small LPs\n");
    text.lines().filter(|line| line.starts_with('|')).for_each(|line| println!("{line}"));
    println!();
    ensure!(output.status.success(), "the random programs fall short:\n{text}");
    Ok(())
}
