//! `cargo xtask fuzz`: cargo-fuzz on everything that cutplane parses.
//!
//! This installs cargo-fuzz if it is missing, and works on stable Rust, with overflow checks and debug assertions but no
//! sanitizer. There is a target for each folder of `fuzz/seeds`: every model format, `.dec` and solution files,
//! decompression, the oracle protocol and checkpoints. A panic, ten seconds or a gigabyte on an input of up to 4 KiB is a
//! finding, and its input is saved in `target/fuzz/artifacts`. The corpus grows in `target/fuzz/corpus`.
//!
//! The `smps` and `tntp` targets part an input into files at each line `=====`. The `checkpoint` target also wraps its
//! input in valid checksums, so that the decoder behind them is reached.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};
use pico_args::Arguments;

use crate::setup::system;
use crate::shell;
use crate::workspace::{self, cargo};

const DEFAULT_SECONDS: u32 = 300;
/// An input of at most 4 KiB is a finding if it takes ten seconds or a gigabyte.
const BOUNDS: [&str; 3] = ["-max_len=4096", "-timeout=10", "-rss_limit_mb=1024"];

/// Fuzzes the targets that are named, or all, even after one has failed, and then names those that did.
pub fn run(mut arguments: Arguments) -> Result<()> {
    let seconds = arguments.opt_value_from_str("--seconds")?.unwrap_or(DEFAULT_SECONDS);
    ensure!(seconds > 0, "--seconds must be at least 1");
    let (known, mut targets) = (targets()?, crate::operands(arguments)?);
    for target in &targets {
        ensure!(known.contains(target), "there is no target \"{target}\"; the targets are {}", known.join(", "));
    }
    if targets.is_empty() {
        targets = known;
    }
    system::ensure_installed(&[system::CXX])?;
    if shell::read(&mut cargo("fuzz --version")).is_err() {
        shell::prepare(&mut cargo("install cargo-fuzz --locked"))?;
    }
    let mut failures = Vec::new();
    for target in targets {
        if shell::run(&mut command(&target, seconds)?).is_err() {
            failures.push(target);
        }
    }
    let findings = workspace::scratch("fuzz/artifacts")?;
    ensure!(failures.is_empty(), "{} failed; any input that did it is in {}", failures.join(", "), findings.display());
    Ok(())
}

/// Each target has a folder of seeds.
fn targets() -> Result<Vec<String>> {
    let folders = fs::read_dir(workspace::root().join("fuzz/seeds"))?.flatten().filter(|entry| entry.path().is_dir());
    let mut names: Vec<_> = folders.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    Ok(names)
}

/// No sanitizer is used: they need a nightly compiler, and the parsers are safe Rust.
fn command(target: &str, seconds: u32) -> Result<Command> {
    let mut command = cargo("fuzz run --sanitizer none --debug-assertions --codegen-units 16 --target-dir");
    command.arg(workspace::scratch("fuzz/build")?).arg(target);
    command.arg(workspace::scratch(&format!("fuzz/corpus/{target}"))?).arg(format!("fuzz/seeds/{target}"));
    command.args(["--", "-dict=fuzz/words.dict", "-print_final_stats=1", "-verbosity=0"]).args(BOUNDS);
    command.arg(format!("-max_total_time={seconds}"));
    command.arg(format!("-artifact_prefix={}/{target}-", workspace::scratch("fuzz/artifacts")?.display()));
    Ok(command)
}
