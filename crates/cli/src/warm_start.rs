//! `--warm-start`: from a solution file to the options of a solve.

use std::path::{Path, PathBuf};

use cutplane::formats::{Limits, MatchedStart, Model, SavedSolution};
use cutplane::{Options, Status};

use crate::console;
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

    /// `options`, begun from the saved solution of a model like `model`. What does not match goes into `warnings`.
    pub fn for_model(
        &self,
        model: &Model,
        options: Options,
        limits: Limits,
        warnings: &mut Vec<String>,
    ) -> Result<Options, Failure> {
        if self.reuse_cuts {
            return Err(Failure::FlagIsFor("--reuse-cuts", "example and run"));
        }
        let Some((path, saved)) = self.read(limits)? else { return Ok(options) };
        let mut warn = |text: String| {
            console::tell(&format!("warning: {text}"));
            warnings.push(text);
        };
        match saved.warm_start_for(model) {
            Some(MatchedStart { start, added, removed, .. }) => {
                if added + removed > 0 {
                    let path = path.display();
                    warn(format!("of the rows and columns, {added} are not in {path}, and {removed} there are gone"));
                }
                Ok(options.with_warm_start(start))
            }
            None if saved.status != Status::Optimal && saved.objective.is_none() && saved.bound.is_none() => {
                warn(format!("{} ended as {} with no solution, so the start is cold", path.display(), saved.status));
                Ok(options)
            }
            None => Err(Failure::ForeignSolution(path.to_owned())),
        }
    }

    /// `options`, begun from the saved point of a run on an oracle, and from its cuts only on the user's word.
    pub fn for_oracle(&self, options: Options, limits: Limits) -> Result<Options, Failure> {
        let Some((path, saved)) = self.read(limits)? else { return Ok(options) };
        let start = saved.warm_start().ok_or_else(|| Failure::ForeignSolution(path.to_owned()))?;
        Ok(options.with_warm_start(if self.reuse_cuts { start } else { start.without_cuts() }))
    }

    fn read(&self, limits: Limits) -> Result<Option<(&Path, SavedSolution)>, Failure> {
        self.warm_start.as_deref().map(|path| Ok((path, limits.read_solution(path)?))).transpose()
    }
}
