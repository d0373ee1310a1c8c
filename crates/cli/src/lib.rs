//! The `cutplane` command, as a function that another binary can call.

mod arguments;
mod console;
mod failure;
mod interrupt;
mod live_table;
mod report;
mod solution_target;
mod solve;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};

const NO_VERDICT: u8 = 1;
const FAILED: u8 = 2;

/// Runs the command with these `arguments`, of which the first is the program's name.
///
/// It prints, and takes over Ctrl-C and SIGTERM for the rest of the process, so call it once, from `main`. The exit
/// code is 0 for a verdict, 1 for any other status, and 2 for bad usage, bad input or output that could not be written.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let command = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.command,
        Err(usage) => {
            // If even this cannot be printed, the exit code is all that is left.
            let _ = usage.print();
            return if usage.use_stderr() { FAILED.into() } else { ExitCode::SUCCESS };
        }
    };
    let status = match command {
        Command::Solve(arguments) => solve::run(&arguments),
    };
    match status {
        Ok(status) if status.is_verdict() => ExitCode::SUCCESS,
        Ok(_) => NO_VERDICT.into(),
        Err(failure) => {
            console::tell(&format!("error: {failure}"));
            FAILED.into()
        }
    }
}
