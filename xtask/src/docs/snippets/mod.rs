//! Running the code that the pages show, and comparing what it prints.

pub mod blocks;
mod output;
mod runner;
mod rust;

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Result, ensure};

use self::blocks::{Blocks, Language};
use self::runner::Runner;
use super::page::Page;
use crate::artifacts::Artifacts;
use crate::python_package::Installed;

/// The command, and the test that comes with the C library.
const TARGETS: &str = "--bin cutplane --test c";

/// Runs the snippets of the pages at `paths`, or of all if there are none. Without `wheel`, it builds one if need be.
pub fn check(paths: &[String], wheel: Option<&Installed>) -> Result<()> {
    let pages = Page::all()?;
    for path in paths {
        ensure!(pages.iter().any(|page| page.path == *path), "{path} is not a page; name one as docs/oracles.md");
    }
    let is_chosen = |page: &Page| paths.is_empty() || paths.contains(&page.path);
    // The other pages only lend their files, so their faults can wait.
    let read =
        |page| Blocks::of(page).or_else(|error| if is_chosen(page) { Err(error) } else { Ok(Blocks::default()) });
    let blocks = pages.iter().map(read).collect::<Result<Vec<_>>>()?;
    let files = shown_files(&blocks)?;
    let chosen: Vec<_> = pages.iter().zip(&blocks).filter(|(page, _)| is_chosen(page)).collect();
    let snippets = || chosen.iter().flat_map(|(_, blocks)| &blocks.snippets);

    let lacks_wheel = wheel.is_none() && snippets().any(|snippet| snippet.language == Language::Python);
    let own_wheel = lacks_wheel.then(|| Installed::build("dev")).transpose()?;
    let wheel = wheel.or(own_wheel.as_ref());
    wheel.map_or(Ok(()), Installed::add_extras)?;
    let (artifacts, scratch) = (Artifacts::as_tested(TARGETS)?, tempfile::tempdir()?);
    let rust_program = rust::compile(&chosen, &artifacts, scratch.path())?;
    let runner = Runner { artifacts: &artifacts, rust_program, wheel };

    let mut failures = Vec::new();
    for (page, blocks) in &chosen {
        let folder = tempfile::tempdir()?;
        files.iter().try_for_each(|(name, text)| fs::write(folder.path().join(name), text))?;
        failures.extend(runner.run(page, blocks, folder.path()).iter().map(|error| format!("{error:#}")));
    }
    ensure!(failures.is_empty(), "snippets failed:\n\n{}", failures.join("\n\n"));
    eprintln!("All {} snippets run.", snippets().count());
    Ok(())
}

/// The files that any page shows, by name. Every page's snippets may read them.
fn shown_files(blocks: &[Blocks]) -> Result<BTreeMap<&str, &str>> {
    let mut files = BTreeMap::new();
    for (name, text) in blocks.iter().flat_map(|blocks| &blocks.files) {
        ensure!(files.insert(name.as_str(), text.as_str()).is_none(), "two blocks show a file {name}");
    }
    Ok(files)
}
