//! Checkpoints, from Rust and from the command.

mod files;
#[cfg(unix)]
mod kills;
mod library;
mod models;
mod recheck;

use std::path::PathBuf;

use tempfile::TempDir;

fn scratch() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.checkpoint");
    (folder, path)
}
