//! Building the site: the book, its pictures and formulas, and the two API references.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use super::book;
use crate::artifacts::Artifacts;
use crate::python_package::Installed;
use crate::setup::system;
use crate::{files, shell, workspace};

pub const PDOC: &str = "pdoc~=16.0";

/// Builds the site anew, and returns its folder.
pub fn build(wheel: &Installed) -> Result<PathBuf> {
    let site = build_book()?;
    add_pictures(&site.join("pictures"))?;
    add_rust_reference(&site.join("api/rust"))?;
    add_python_reference(&site.join("api/python"), wheel)?;
    Ok(site)
}

/// Builds the part of the site for which nothing is compiled.
pub fn build_book() -> Result<PathBuf> {
    let site = workspace::scratch("site")?;
    book::build(&site)?;
    add_katex(&site.join("katex"))?;
    Ok(site)
}

/// The command that documents every library. Cargo keeps its result for whoever runs it next.
pub fn rustdoc() -> Command {
    let mut rustdoc = workspace::cargo("doc --workspace --features cutplane/openblas --lib --no-deps");
    rustdoc.env("RUSTDOCFLAGS", "-D warnings");
    rustdoc
}

fn add_katex(folder: &Path) -> Result<()> {
    let katex = match env::var_os("KATEX_DIR") {
        Some(katex) => PathBuf::from(katex),
        None => {
            system::ensure_installed(&system::KATEX).context("KATEX_DIR may name a folder with KaTeX instead")?;
            PathBuf::from("/usr/share/javascript/katex")
        }
    };
    let parts = ["katex.min.js", "katex.min.css", "fonts"];
    parts.iter().try_for_each(|part| files::copy(&katex.join(part), &folder.join(part)))
}

fn add_pictures(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    shell::prepare(Command::new(Artifacts::as_tested("--example pictures")?.executable("pictures")?).arg(folder))
}

fn add_rust_reference(folder: &Path) -> Result<()> {
    system::ensure_installed(&system::MPI)?;
    shell::prepare(&mut rustdoc())?;
    files::copy(&workspace::target()?.join("doc"), folder)
}

fn add_python_reference(folder: &Path, wheel: &Installed) -> Result<()> {
    // pdoc reads the annotations that the package imports only for type checkers.
    wheel.install([PDOC.into(), "typing_extensions".into()])?;
    shell::prepare(wheel.script("api_reference.py").arg(folder))
}
