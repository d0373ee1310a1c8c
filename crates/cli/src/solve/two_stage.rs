//! `cutplane solve` on two_stage models.

use cutplane::Options;

use super::Solved;
use crate::failure::Failure;
use crate::report::Reading;

#[derive(clap::Args)]
pub(crate) struct SampleArguments {}

impl SampleArguments {
    /// Refuses flags that mean nothing for `model`.
    pub fn check(&self, _: &cutplane::formats::Model) -> Result<(), Failure> {
        Ok(())
    }
}

pub(super) fn solve<'a>(
    _: &'a cutplane::TwoStageProgram,
    _: &SampleArguments,
    _: &'a str,
    _: Reading,
    _: &Options,
) -> Result<Solved<'a>, Failure> {
    Err(Failure::NoSolver(cutplane::formats::Format::Smps))
}
