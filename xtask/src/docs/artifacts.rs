//! The product as `cargo xtask test` builds it, so that after the tests nothing is compiled again.

use std::path::PathBuf;
use std::process::Stdio;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::setup::system;
use crate::{shell, workspace};

/// Cargo's messages on what it built.
pub struct Artifacts(Vec<Value>);

impl Artifacts {
    /// Builds `targets`, given as cargo's flags. One must be a test or an example, or the features would differ.
    pub fn build(targets: &str) -> Result<Self> {
        system::ensure_installed(&[system::PKG_CONFIG, system::OPENBLAS])?;
        system::ensure_installed(&system::HIGHS_TOOLS)?;
        let mut cargo =
            workspace::cargo("build --workspace --features cutplane/openblas --message-format json-render-diagnostics");
        let messages = shell::read(cargo.args(targets.split(' ')).stderr(Stdio::inherit()))?;
        Ok(Self(messages.lines().map(serde_json::from_str).collect::<Result<_, _>>()?))
    }

    pub fn executable(&self, name: &str) -> Result<PathBuf> {
        let path = self.of(name).find_map(|message| message["executable"].as_str());
        path.map(PathBuf::from).with_context(|| format!("cargo built no program {name}"))
    }

    pub fn library(&self, name: &str, suffix: &str) -> Result<PathBuf> {
        let path = self.of(name).flat_map(|message| strings(&message["filenames"])).find(|path| path.ends_with(suffix));
        path.map(PathBuf::from).with_context(|| format!("cargo built no {suffix} of {name}"))
    }

    /// Where the build scripts found or put native libraries, as `rustc -L` takes them.
    pub fn native_folders(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|message| strings(&message["linked_paths"]))
    }

    fn of(&self, name: &str) -> impl Iterator<Item = &Value> {
        self.0.iter().filter(move |message| message["target"]["name"] == name)
    }
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}
