//! `cutplane solve` on decomposed models.

use cutplane::Options;

use super::Solved;
use crate::failure::Failure;
use crate::report::Reading;

#[derive(clap::Args)]
pub(crate) struct BlockArguments {}

impl BlockArguments {
    /// Refuses flags that mean nothing for `model`.
    pub fn check(&self, _: &cutplane::formats::Model) -> Result<(), Failure> {
        Ok(())
    }

    pub fn are_wanted(&self) -> bool {
        false
    }
}

pub(super) fn solve<'a>(
    _: &'a cutplane::LinearProgram,
    _: &BlockArguments,
    _: &'a str,
    _: Reading,
    _: &Options,
) -> Result<Solved<'a>, Failure> {
    Err(Failure::NoSolver(cutplane::formats::Format::Mps))
}
