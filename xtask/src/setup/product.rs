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
    pub openblas: bool,
    pub highs: bool,
}

impl Features {
    /// Those for which what they need is there or can be installed.
    pub fn available() -> Self {
        Self {
            openblas: is_available("openblas", &[system::PKG_CONFIG, system::OPENBLAS]),
            highs: is_available("highs", &system::HIGHS_TOOLS),
        }
    }

    /// The flags that make cargo build with these.
    pub fn flags(self) -> Vec<&'static str> {
        match (self.openblas, self.highs) {
            (true, true) => vec![],
            (true, false) => vec!["--no-default-features", "--features=cutplane-cli/openblas"],
            (false, true) => vec!["--no-default-features", "--features=cutplane-cli/highs"],
            (false, false) => vec!["--no-default-features"],
        }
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

fn is_available(feature: &str, packages: &[system::Package]) -> bool {
    let installed = system::ensure_installed(packages);
    if let Err(error) = &installed {
        eprintln!("{error:#}.\nBuilding without the feature {feature}; the same problems are solved.");
    }
    installed.is_ok()
}
