//! The Markdown pages: the README and all under `docs/`.

use std::ops::Range;
use std::{fs, iter};

use anyhow::{Context, Result};
use pulldown_cmark::{Event, Options, Parser};
use walkdir::WalkDir;

use crate::workspace;

pub const README: &str = "README.md";

pub struct Page {
    /// From the root of the workspace, with `/` between folders.
    pub path: String,
    pub text: String,
}

impl Page {
    pub fn all() -> Result<Vec<Self>> {
        let manual = files_of_the_manual()?.into_iter().filter(|path| path.ends_with(".md"));
        iter::once(README.to_owned()).chain(manual).map(Self::read).collect()
    }

    fn read(path: String) -> Result<Self> {
        let text = fs::read_to_string(workspace::root().join(&path)).with_context(|| format!("cannot read {path}"))?;
        Ok(Self { path, text })
    }

    /// The page's elements, each with its bytes in `text`.
    pub fn events(&self) -> impl Iterator<Item = (Event<'_>, Range<usize>)> {
        let options = Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES | Options::ENABLE_MATH;
        Parser::new_ext(&self.text, options).into_offset_iter()
    }

    /// The line, counted from one, that holds the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        self.text[..offset].matches('\n').count() + 1
    }

    /// `path:line`, for a message.
    pub fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.path, self.line_at(offset))
    }

    #[cfg(test)]
    pub fn of(path: &str, text: &str) -> Self {
        Self { path: path.into(), text: text.into() }
    }
}

/// Every file under `docs/`, by its path from the root of the workspace.
pub fn files_of_the_manual() -> Result<Vec<String>> {
    let mut paths = Vec::new();
    for entry in WalkDir::new(workspace::root().join("docs")).sort_by_file_name() {
        let entry = entry?;
        if entry.file_type().is_file() {
            paths.push(entry.path().strip_prefix(workspace::root())?.to_string_lossy().replace('\\', "/"));
        }
    }
    Ok(paths)
}
