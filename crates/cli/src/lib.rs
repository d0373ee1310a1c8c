//! The `cutplane` command, as a function that another binary can call.

mod arguments;
mod console;
mod example;
mod example_list;
mod failure;
mod interrupt;
mod live_table;
mod outputs;
mod report;
mod solve;
mod target;
mod timed_oracle;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use failure::Failure;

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
    dispatch(&command).unwrap_or_else(|failure| {
        failure.tell();
        FAILED.into()
    })
}

fn dispatch(command: &Command) -> Result<ExitCode, Failure> {
    let status = match command {
        Command::Solve(arguments) => solve::run(arguments)?,
        Command::Example(arguments) => match &arguments.name {
            Some(name) => example::run(name, arguments)?,
            None if arguments.output.names_a_file() => return Err(Failure::NoExample),
            None => return example_list::print(arguments.output.json).map(|()| ExitCode::SUCCESS),
        },
    };
    Ok(if status.is_verdict() { ExitCode::SUCCESS } else { NO_VERDICT.into() })
}
