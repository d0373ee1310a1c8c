//! `--warm-start`: from a solution file to the options of a solve.

use std::path::PathBuf;

use cutplane::formats::Limits;
use cutplane::{Options, SolveError};

use crate::failure::Failure;
use crate::target::Input;

#[derive(clap::Args)]
pub(crate) struct WarmArguments {
    /// Begin from a solution file, of this problem or of one that has changed since
    #[arg(long, value_name = "SOLUTION")]
    warm_start: Option<PathBuf>,

    /// Also take that file's cuts as true. The oracle must not have changed; the bounds may have
    #[arg(long, requires = "warm_start")]
    reuse_cuts: bool,
}

impl WarmArguments {
    /// The solution file, as an input that only a new solution may replace.
    pub fn input(&self) -> Option<Input<'_>> {
        Some(Input { name: "--warm-start", path: self.warm_start.as_deref()?, successor: Some("--solution") })
    }

    /// The solution file that the solve of a model begins from.
    pub fn for_model(&self) -> Result<Option<PathBuf>, Failure> {
        let refusal = SolveError::NotFor { option: "reuse_cuts", models: "example and run" };
        if self.reuse_cuts { Err(refusal.into()) } else { Ok(self.warm_start.clone()) }
    }

    /// `options`, begun from the saved point of a run on an oracle, and from its cuts only on the user's word.
    pub fn for_oracle(&self, options: Options, limits: Limits) -> Result<Options, Failure> {
        let Some(path) = &self.warm_start else { return Ok(options) };
        let start =
            limits.read_solution(path)?.warm_start().ok_or_else(|| SolveError::ForeignSolution(path.clone()))?;
        Ok(options.with_warm_start(if self.reuse_cuts { start } else { start.without_cuts() }))
    }
}
