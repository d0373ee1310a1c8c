//! Building the `cutplane` command.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use super::system;
use crate::{shell, workspace};

/// A built `cutplane` command.
pub struct Product {
    pub executable: PathBuf,
    pub uses_openblas: bool,
    uses_highs: bool,
}

impl Product {
    /// Builds one of the command's example programs with the same features, and returns its path.
    pub fn build_example(&self, profile: &str, name: &str) -> Result<PathBuf> {
        shell::prepare(cargo(profile, self.uses_openblas, self.uses_highs).args(["--example", name]))?;
        Ok(self.executable.with_file_name("examples").join(format!("{name}{EXE_SUFFIX}")))
    }
}

fn cargo(profile: &str, openblas: bool, highs: bool) -> Command {
    let mut cargo = workspace::cargo("build --package cutplane-cli --profile");
    cargo.arg(profile);
    if !(openblas && highs) {
        cargo.arg("--no-default-features");
        cargo.args(openblas.then_some("--features=openblas")).args(highs.then_some("--features=highs"));
    }
    cargo
}

/// Builds the command with OpenBLAS and HiGHS, each if what it needs is there or can be installed.
pub fn build(profile: &str) -> Result<Product> {
    let openblas = is_available("openblas", &[system::PKG_CONFIG, system::OPENBLAS]);
    let highs = is_available("highs", &system::HIGHS_TOOLS);
    shell::prepare(&mut cargo(profile, openblas, highs))?;
    let folder = match profile {
        "dev" | "test" => "debug",
        "bench" => "release",
        other => other,
    };
    let executable = workspace::target()?.join(folder).join(format!("cutplane{EXE_SUFFIX}"));
    Ok(Product { executable, uses_openblas: openblas, uses_highs: highs })
}

fn is_available(feature: &str, packages: &[system::Package]) -> bool {
    let installed = system::ensure_installed(packages);
    if let Err(error) = &installed {
        eprintln!("{error:#}.\nBuilding without the feature {feature}; the same problems are solved.");
    }
    installed.is_ok()
}
