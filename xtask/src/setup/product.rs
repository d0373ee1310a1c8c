//! Building the `cutplane` command.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;

use anyhow::Result;

use super::system;
use crate::{shell, workspace};

/// A built `cutplane` command.
pub struct Product {
    pub executable: PathBuf,
}

/// The command's optional features.
#[derive(Clone, Copy)]
pub struct Features {
    pub highs: bool,
}

impl Features {
    /// The default ones for which what they need is there or can be installed.
    pub fn available() -> Self {
        Self { highs: is_available("highs", &system::HIGHS_TOOLS) }
    }

    /// The flags that make cargo build with these alone, whatever other packages are selected.
    pub fn flags(self) -> Vec<&'static str> {
        ["--no-default-features"].into_iter().chain(self.highs.then_some("--features=cutplane-cli/highs")).collect()
    }
}

/// Builds the command with the features that are available.
pub fn build(profile: &str) -> Result<Product> {
    let flags = Features::available().flags();
    shell::prepare(workspace::cargo("build --package cutplane-cli --profile").arg(profile).args(flags))?;
    let folder = match profile {
        "dev" | "test" => "debug",
        "bench" => "release",
        other => other,
    };
    let executable = workspace::target()?.join(folder).join(format!("cutplane{EXE_SUFFIX}"));
    Ok(Product { executable })
}

/// Installs the `packages` that a `feature` needs, or says why the build goes without it.
pub fn is_available(feature: &str, packages: &[system::Package]) -> bool {
    let installed = system::ensure_installed(packages);
    if let Err(error) = &installed {
        eprintln!("{error:#}.\nBuilding without the feature {feature}; the same problems are solved.");
    }
    installed.is_ok()
}
