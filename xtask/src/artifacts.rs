//! Building with cargo, and finding what it built.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::setup::system;
use crate::{shell, workspace};

/// Cargo's messages on what it built.
#[derive(Default)]
pub struct Artifacts(Vec<Value>);

impl Artifacts {
    /// Adds what `cargo` builds. If it fails, its errors are shown, and asking for what is missing is an error.
    pub fn and(mut self, cargo: &mut Command) -> Result<Self> {
        eprintln!("$ {}", shell::describe(cargo));
        cargo.arg("--message-format=json-render-diagnostics").stderr(Stdio::inherit());
        let output = cargo.output().context("cannot start cargo")?;
        self.0.extend(String::from_utf8_lossy(&output.stdout).lines().flat_map(serde_json::from_str));
        Ok(self)
    }

    /// Builds `targets`, given as cargo's flags, as `cargo xtask test` does, so that after the tests nothing is
    /// compiled again. One must be a test or an example, or the features would differ.
    pub fn as_tested(targets: &str) -> Result<Self> {
        system::ensure_installed(&[system::PKG_CONFIG, system::OPENBLAS])?;
        system::ensure_installed(&system::HIGHS_TOOLS)?;
        Self::default().and(&mut workspace::cargo(&format!("build --workspace --features cutplane/openblas {targets}")))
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
