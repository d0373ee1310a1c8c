//! The `cutplane` command, as a function that another binary can call.
//!
//! ```
//! use std::process::ExitCode;
//!
//! let code = cutplane_cli::run(["cutplane", "example", "maxquad", "--json"]);
//! assert_eq!(code, ExitCode::SUCCESS);
//! ```

mod advice;
mod arguments;
mod checkpoint;
mod child;
mod console;
mod convert;
mod example;
mod example_list;
mod failure;
mod flags;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod interrupt;
mod limits;
mod live_table;
mod oracle_report;
mod outputs;
mod ranks;
mod report;
mod run;
mod solve;
mod target;
mod timed_oracle;
mod verify;
mod warm_start;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use cutplane::Cluster;

use arguments::{Arguments, Command};
use failure::Failure;

const NO_VERDICT: u8 = 1;
const REJECTED: u8 = 1;
const FAILED: u8 = 2;

/// Runs the command with these `arguments`, of which the first is the program's name.
///
/// It prints, and takes over Ctrl-C, SIGTERM and SIGHUP for the rest of the process, so call it once, from `main`.
/// The exit code is 0 for a verdict, 1 for any other status, and 2 for bad usage, bad input or output that could not
/// be written.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    run_on(arguments, None)
}

/// Like [`run`], on rank 0 of a `cluster` whose other ranks [`follow`] with the same arguments.
pub fn lead(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>, cluster: Arc<dyn Cluster>) -> ExitCode {
    run_on(arguments, Some(cluster))
}

/// Evaluates this rank's blocks for the one that [`lead`]s. It prints and writes nothing.
///
/// An error is for the leader to hear. Where the leader has no blocks, this waits until the cluster gives up on it.
pub fn follow(
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    cluster: Arc<dyn Cluster>,
) -> Result<(), String> {
    console::mute();
    match Arguments::try_parse_from(arguments).map_err(|usage| usage.to_string())?.command {
        Command::Solve(arguments) => solve::follow(&arguments, cluster).map_err(|failure| failure.to_string()),
        _ => Ok(()),
    }
}

fn run_on(
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    cluster: Option<Arc<dyn Cluster>>,
) -> ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    heap::fit_address_space();
    let Arguments { command, verbose } = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments,
        Err(usage) => {
            // If even this cannot be printed, the exit code is all that is left.
            let _ = usage.print();
            return if usage.use_stderr() { FAILED.into() } else { ExitCode::SUCCESS };
        }
    };
    console::log(verbose);
    dispatch(&command, cluster).unwrap_or_else(|failure| {
        console::fail(&failure);
        FAILED.into()
    })
}

fn dispatch(command: &Command, cluster: Option<Arc<dyn Cluster>>) -> Result<ExitCode, Failure> {
    let status = match command {
        Command::Solve(arguments) => solve::run(arguments, cluster)?,
        Command::Run(arguments) => run::run(arguments)?,
        Command::Convert(arguments) => return convert::run(arguments).map(|()| ExitCode::SUCCESS),
        Command::Verify(arguments) => {
            return Ok(if verify::run(arguments)? { ExitCode::SUCCESS } else { REJECTED.into() });
        }
        Command::Example(arguments) => match &arguments.name {
            Some(name) => example::run(name, arguments)?,
            None if arguments.output.names_a_file() => return Err(Failure::NoExample),
            None => return example_list::print(arguments.output.json).map(|()| ExitCode::SUCCESS),
        },
    };
    Ok(if status.is_verdict() { ExitCode::SUCCESS } else { NO_VERDICT.into() })
}
