//! The command line.

use clap::{ArgAction, Parser, Subcommand};

use crate::{convert, example, run, solve, verify};

/// Interior-point cutting-plane solvers
#[derive(Parser)]
#[command(name = "cutplane", version, max_term_width = 120)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,

    /// Log what the solver does to standard error; twice for every step
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Solve the model in a file
    #[command(after_help = solve::EXAMPLES)]
    Solve(solve::SolveArguments),
    /// Write a linear program, or the extensive form of a stochastic one, in another format
    Convert(convert::ConvertArguments),
    /// Solve a built-in nonsmooth problem, or list them
    #[command(after_help = example::EXAMPLES)]
    Example(example::ExampleArguments),
    /// Optimise through an oracle in any language, which exchanges lines of JSON
    #[command(after_help = run::EXAMPLES)]
    Run(run::RunArguments),
    /// Check a solution or certificate against its model
    #[command(after_help = verify::EXAMPLES)]
    Verify(verify::VerifyArguments),
}
