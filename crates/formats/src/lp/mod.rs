//! The CPLEX LP format, with the dialects of Gurobi, Xpress, GLPK, HiGHS and the modelling libraries.
//!
//! The [`scanner`] passes over blanks and comments, [`tokens`] cuts up what is left, and the [`reader`] hands each
//! section's statements to the [`draft`] of the model.

mod bounds;
mod draft;
mod keywords;
mod reader;
mod rows;
mod scanner;
mod spelling;
mod tokens;

use cutplane_core::LinearProgram;

use crate::error::ReadError;
use crate::warnings::Warnings;
use crate::window::Window;
pub(crate) use keywords::{is_keyword, starts_like_lp};
use reader::Reader;

pub(crate) fn read(window: Window<'_>, file: &str, warnings: &mut Warnings) -> Result<LinearProgram, ReadError> {
    let mut reader = Reader::new(window, warnings);
    reader.read_all().map_err(|fault| fault.at(file, Some(reader.line())))?;
    reader.finish().map_err(|fault| fault.at(file, None))
}
