//! `cutplane solve` on tours, cutting stock and assignment.

use cutplane::Options;

use super::Solved;
use crate::failure::Failure;
use crate::report::Reading;

pub(super) fn held_karp<'a>(
    _: &'a cutplane::Cities,
    _: &'a str,
    _: Reading,
    _: &Options,
) -> Result<Solved<'a>, Failure> {
    Err(Failure::NoSolver(cutplane::formats::Format::Tsplib))
}

pub(super) fn cutting_stock<'a>(
    _: &'a cutplane::CuttingStock,
    _: &'a str,
    _: Reading,
    _: &Options,
) -> Result<Solved<'a>, Failure> {
    Err(Failure::NoSolver(cutplane::formats::Format::CuttingStock))
}

pub(super) fn assignment<'a>(
    _: &'a cutplane::Assignment,
    _: &'a str,
    _: Reading,
    _: &Options,
) -> Result<Solved<'a>, Failure> {
    Err(Failure::NoSolver(cutplane::formats::Format::Gap))
}
