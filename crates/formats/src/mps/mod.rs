//! MPS, free and fixed.
//!
//! A line opens a [`section`] or holds data. Data is split into [`fields`] by blanks or by card columns, as
//! [`layout`] decides, and goes to the part of the model that its section describes.

mod bounds;
mod columns;
mod fields;
mod layout;
mod reader;
mod rows;
mod section;
mod sets;
mod value;

use cutplane_core::LinearProgram;

use crate::error::ReadError;
use crate::lines::Lines;
use crate::warnings::Warnings;
use crate::window::Window;
use reader::Reader;
pub(crate) use reader::warn_of_integer_marks;
pub(crate) use rows::Sides;
pub(crate) use section::{opens_rows, starts_like_mps};
pub(crate) use value::{as_limit, coefficient, is_coefficient, is_limit, limit, not_a_coefficient};

pub(crate) fn read(window: Window<'_>, file: &str, warnings: &mut Warnings) -> Result<LinearProgram, ReadError> {
    read_with_sides(window, file, warnings).map(|(model, _)| model)
}

pub(crate) fn read_with_sides(
    window: Window<'_>,
    file: &str,
    warnings: &mut Warnings,
) -> Result<(LinearProgram, Sides), ReadError> {
    let (mut lines, mut reader) = (Lines::new(window), Reader::new(warnings));
    reader.read_all(&mut lines).map_err(|fault| fault.at(file, lines.number()))?;
    let sides = reader.sides();
    Ok((reader.finish().map_err(|fault| fault.at(file, None))?, sides))
}
