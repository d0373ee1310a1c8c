//! Building the `cutplane` command.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;

use anyhow::Result;

use super::system;
use crate::{shell, workspace};

/// A built `cutplane` command.
pub struct Product {
    pub executable: PathBuf,
    pub uses_openblas: bool,
}

/// Builds the command with OpenBLAS if that is there or can be installed, and in pure Rust otherwise.
pub fn build(profile: &str) -> Result<Product> {
    let mut cargo = workspace::cargo("build --package cutplane-cli --profile");
    cargo.arg(profile);
    let openblas = system::ensure_installed(&[system::PKG_CONFIG, system::OPENBLAS]);
    if let Err(error) = &openblas {
        eprintln!(
            "{error:#}.\nBuilding with --no-default-features, which needs only Rust and solves the same problems."
        );
        cargo.arg("--no-default-features");
    }
    shell::prepare(&mut cargo)?;
    let folder = match profile {
        "dev" | "test" => "debug",
        "bench" => "release",
        other => other,
    };
    let executable = workspace::target()?.join(folder).join(format!("cutplane{EXE_SUFFIX}"));
    Ok(Product { executable, uses_openblas: openblas.is_ok() })
}
