//! Block structures in the files of GCG: a `.dec` file lists each block's rows, and a `.blk` file its columns.

mod columns;
mod reader;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

use cutplane_core::{LinearProgram, Partition};

use crate::error::ReadError;
use crate::files::{has_extension, window_on};
use crate::input;
use crate::limits::Limits;
use crate::lines::Lines;
use crate::meter::Appetite;
use crate::warnings::Warnings;
use reader::Reader;

/// What a `.dec` or `.blk` file held.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ParsedBlocks {
    /// The block of each row.
    pub partition: Partition,
    /// Each place where the reader chose between meanings or left something out. Show these to the user.
    pub warnings: Vec<String>,
}

/// Reads the blocks of `model` from the `.dec` or `.blk` file at `path`, which may be compressed.
pub fn read_blocks(path: &Path, model: &LinearProgram) -> Result<ParsedBlocks, ReadError> {
    Limits::default().read_blocks(path, model)
}

/// Like [`read_blocks`], from a `reader`. The `name` stands for the file's, in messages and in telling the two
/// formats apart.
pub fn read_blocks_from(reader: impl Read, name: &str, model: &LinearProgram) -> Result<ParsedBlocks, ReadError> {
    Limits::default().read_blocks_from(reader, name, model)
}

impl Limits {
    /// [`read_blocks`] within these limits.
    pub fn read_blocks(&self, path: &Path, model: &LinearProgram) -> Result<ParsedBlocks, ReadError> {
        let (stream, name) = input::open_within(path, self)?;
        self.read_blocks_from(stream, &name, model)
    }

    /// [`read_blocks_from`] within these limits.
    pub fn read_blocks_from(
        &self,
        reader: impl Read,
        name: &str,
        model: &LinearProgram,
    ) -> Result<ParsedBlocks, ReadError> {
        parse(Lines::new(window_on(reader, name, *self, Appetite::Hungry)?), name, model)
    }
}

fn parse(mut lines: Lines<'_>, name: &str, model: &LinearProgram) -> Result<ParsedBlocks, ReadError> {
    let mut reader = Reader::new(model, has_extension(Path::new(name), "blk")).map_err(|fault| fault.at(name, None))?;
    reader.read_all(&mut lines).map_err(|fault| fault.at(name, lines.number()))?;
    let mut warnings = Warnings::new(name);
    let partition = reader.finish(&mut warnings).map_err(|fault| fault.at(name, None))?;
    Ok(ParsedBlocks { partition, warnings: warnings.into_messages() })
}
