//! Where things are, and how cargo is called.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell;

/// The folder of the workspace's `Cargo.toml`.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// Cargo's target folder, wherever it is configured to be.
pub fn target() -> Result<PathBuf> {
    let metadata: Value = serde_json::from_str(&shell::read(&mut cargo("metadata --no-deps --format-version 1"))?)?;
    metadata["target_directory"].as_str().map(PathBuf::from).context("cargo metadata names no target directory")
}

/// A folder for files that can be made again, created if need be.
pub fn scratch(name: &str) -> Result<PathBuf> {
    let folder = target()?.join(name);
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    Ok(folder)
}

/// The folder of public instances. It need not exist.
pub fn data() -> PathBuf {
    env::var_os("CUTPLANE_DATA").map_or_else(|| root().join("../shared/data"), PathBuf::from)
}

/// Cargo at the root of the workspace, with `arguments` split at spaces.
pub fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root()).args(arguments.split(' '));
    // `cargo run` sets these to describe xtask. Some build scripts watch them, and would run again whenever a
    // build by hand and one from here take turns.
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")) {
            command.env_remove(name);
        }
    }
    command
}
