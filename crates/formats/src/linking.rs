//! The linking columns of a Benders decomposition, one name a line.

use std::path::Path;

use cutplane_core::LinearProgram;

use crate::error::{Fault, ReadError, invalid, quoted};
use crate::files::open;
use crate::limits::Limits;
use crate::lines::Lines;
use crate::meter::Appetite;
use crate::name_table::NameTable;

impl Limits {
    /// Reads which columns of `model` the file at `path` names, in ascending order.
    pub fn read_linking_columns(&self, path: &Path, model: &LinearProgram) -> Result<Vec<usize>, ReadError> {
        let (window, file) = open(path, *self, Appetite::Hungry)?;
        let names =
            NameTable::of(model.column_names(), model.columns(), "columns").map_err(|fault| fault.at(&file, None))?;
        let mut lines = Lines::new(window);
        let mut columns = named(&mut lines, &names).map_err(|fault| fault.at(&file, lines.number()))?;
        if columns.is_empty() {
            return Err(invalid!("it names no column").at(&file, None));
        }
        columns.sort_unstable();
        columns.dedup();
        Ok(columns)
    }
}

fn named(lines: &mut Lines<'_>, names: &NameTable) -> Result<Vec<usize>, Fault> {
    let mut columns = Vec::new();
    while let Some(line) = lines.next(&mut [])? {
        // A name may hold blanks, and may start like a comment.
        let text = line.text.trim_ascii();
        match names.find(text) {
            Some(column) => columns.push(column),
            None if matches!(text, [] | [b'#' | b'\\', ..]) => {}
            None => return Err(invalid!("the model has no column {}; give one name a line", quoted(text))),
        }
    }
    Ok(columns)
}
