//! The book. Pages are written for a git host; mdBook gets copies whose formulas and links are made for the site.

mod links;
mod markdown;
mod source;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::page::{Page, files_of_the_manual};
use crate::setup::mdbook;
use crate::{files, shell, workspace};

const SUMMARY: &str = "docs/SUMMARY.md";

/// Builds the book in `site`, in place of all that is there, with a page for each source file that it links to.
pub fn build(site: &Path) -> Result<()> {
    let staging = tempfile::tempdir()?;
    for path in files_of_the_manual()?.iter().filter(|path| !path.ends_with(".md")) {
        let name = &path["docs/".len()..];
        // Settings, theme and scripts stand beside the pages' folder, and pictures in it.
        let is_content = !name.starts_with("theme/") && ![".toml", ".js", ".css"].iter().any(|end| name.ends_with(end));
        let folder = staging.path().join(if is_content { "src" } else { "" });
        files::copy(&workspace::root().join(path), &folder.join(name))?;
    }

    let (pages, mut sources, mut faults) = (Page::all()?, BTreeSet::new(), Vec::new());
    ensure_all_are_listed(&pages)?;
    for page in &pages {
        match markdown::for_the_site(page, &mut sources) {
            Ok(text) => files::write(&staging.path().join("src").join(links::path_in_book(&page.path)), &text)?,
            Err(error) => faults.push(format!("{error:#}")),
        }
    }
    ensure!(faults.is_empty(), "the pages have faults:\n{}", faults.join("\n"));

    // mdBook only warns of a tag that is left open, though it swallows the text.
    let mut mdbook = Command::new(mdbook::program()?);
    let built =
        mdbook.arg("build").arg(staging.path()).arg("--dest-dir").arg(site).env("MDBOOK_LOG", "warn").output()?;
    let complaints = String::from_utf8_lossy(&built.stderr);
    ensure!(built.status.success() && complaints.is_empty(), "`{}` says:\n{complaints}", shell::describe(&mdbook));

    sources.iter().try_for_each(|path| files::write(&site.join(source::address(path)), &source::page(path)?))
}

/// mdBook silently leaves out a page that the summary lacks.
fn ensure_all_are_listed(pages: &[Page]) -> Result<()> {
    let summaries = pages.iter().filter(|page| page.path == SUMMARY);
    let listed: BTreeSet<String> = summaries.flat_map(links::targets).chain([SUMMARY.to_owned()]).collect();
    for page in pages {
        ensure!(listed.contains(&page.path), "{SUMMARY} does not list {}", page.path);
    }
    Ok(())
}
