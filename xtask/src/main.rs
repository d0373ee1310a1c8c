//! The workspace's chores, run as `cargo xtask`. It links no native library and no solver crate, so it builds on a
//! machine that has only Rust, and can set up the rest.

#![allow(clippy::print_stdout, clippy::print_stderr, reason = "reporting to a person is this program's job")]

mod artifacts;
mod bench;
mod checks;
mod demo;
mod docs;
mod files;
mod fuzz;
mod generate;
mod installs;
mod python_package;
mod setup;
mod shell;
mod workspace;

use std::process::ExitCode;

use anyhow::{Result, bail};
use pico_args::Arguments;

const USAGE: &str = "\
cargo xtask demo [--profile NAME | --command FILE]
    Build the cutplane command with Rust alone (profile: demo), or take a built one, and solve a generated
    crew scheduling LP.

cargo xtask test
    Install what the tests need, then run the formatters' checks, the linters, all tests and the
    checks on the docs.

cargo xtask docs [book|check]
    Build the site in target/site. With `book`, only its pages. With `check`, also run its code,
    follow its links and open each page in Chromium.

cargo xtask docs snippets [PAGE...]
    Run the code that the README and the manual show, or only that of the pages named.

cargo xtask installs
    Install the command from the last commit and from packaged crates, and solve a file with each.

cargo xtask fuzz [TARGET...] [--seconds N]
    Run cargo-fuzz on each parser, or on those named, for N seconds each (300).

cargo xtask generate spp|rail ROWS COLUMNS FILE... [--seed N]
    Write a crew scheduling instance, set partitioning (spp) or covering (rail). A FILE that ends in
    .mps gets MPS, any other the OR-Library layout.

cargo xtask generate lmi VARIABLES ORDER FILE... [--seed N]
    Write a sparse largest-eigenvalue problem in the SDPA format.

cargo xtask generate expansion PERIODS HOURS FILE... [--seed N]
    Write a capacity-expansion LP, whose periods share the capacities and a cap on emissions.

cargo xtask generate blocks BLOCKS LINKING_ROWS NAME... [--seed N]
    Write a block-angular production plan as NAME.mps and NAME.dec.

cargo xtask generate roads LINKS COMMODITIES NAME... [--seed N]
    Write a congested road network as NAME_net.tntp and NAME_trips.tntp.
";

fn main() -> ExitCode {
    match dispatch(Arguments::from_env()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch(mut arguments: Arguments) -> Result<()> {
    let wants_help = arguments.contains(["-h", "--help"]);
    let task = arguments.subcommand()?.filter(|_| !wants_help);
    match task.as_deref() {
        Some("demo") => demo::run(arguments),
        Some("test") => checks::run(arguments),
        Some("docs") => docs::run(arguments),
        Some("installs") => installs::run(arguments),
        Some("fuzz") => fuzz::run(arguments),
        Some("generate") => generate::run(arguments),
        Some("bench") => bench::run(arguments),
        Some("help") | None => {
            print!("{USAGE}\n{}", bench::usage());
            Ok(())
        }
        Some(other) => bail!("there is no task \"{other}\"; `cargo xtask help` lists the tasks"),
    }
}

/// The arguments that no option has claimed. One that looks like an option is an error.
fn operands(arguments: Arguments) -> Result<Vec<String>> {
    let operands: Vec<String> = arguments.finish().iter().map(|word| word.to_string_lossy().into_owned()).collect();
    if let Some(option) = operands.iter().find(|word| word.starts_with('-')) {
        bail!("unknown option {option}; `cargo xtask help` lists the options");
    }
    Ok(operands)
}

/// Fails if any argument is left.
fn expect_no_more(arguments: Arguments) -> Result<()> {
    match operands(arguments)?.first() {
        Some(operand) => bail!("unexpected argument \"{operand}\"; see `cargo xtask help`"),
        None => Ok(()),
    }
}
