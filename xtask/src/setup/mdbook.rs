//! Getting mdBook.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{shell, workspace};

/// The release series whose settings and theme the book is written for.
const SERIES: &str = "0.5";

/// The program on `PATH`, or else one under the target folder: conda-forge's build where micromamba can fetch it,
/// since compiling it takes minutes.
pub fn program() -> Result<PathBuf> {
    let folder = workspace::target()?.join("mdbook");
    let ours = folder.join(format!("bin/mdbook{EXE_SUFFIX}"));
    if let Some(found) = [Path::new("mdbook"), &ours].into_iter().find(|program| is_of_the_series(program)) {
        return Ok(found.to_owned());
    }
    if shell::succeeds(&["micromamba", "--version"]) {
        let mut micromamba = Command::new("micromamba");
        micromamba.args(["create", "--yes", "--quiet", "--override-channels", "--channel", "conda-forge", "--prefix"]);
        if let Err(error) = shell::prepare(micromamba.arg(&folder).arg(format!("mdbook={SERIES}"))) {
            eprintln!("{error:#}; compiling mdBook instead");
        }
    }
    if !is_of_the_series(&ours) {
        let install = format!("install mdbook --locked --force --debug --version ^{SERIES} --root");
        shell::prepare(workspace::cargo(&install).arg(&folder))?;
    }
    ensure!(is_of_the_series(&ours), "{} is not mdBook {SERIES}", ours.display());
    Ok(ours)
}

fn is_of_the_series(program: &Path) -> bool {
    shell::read(Command::new(program).arg("--version")).is_ok_and(|text| text.contains(&format!(" v{SERIES}.")))
}
