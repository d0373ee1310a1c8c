//! A Python environment of the workspace's own, under the target folder.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use super::system;
use crate::{shell, workspace};

#[derive(Clone)]
pub struct Python {
    interpreter: PathBuf,
}

impl Python {
    /// Opens the environment, making it anew if it is absent or broken.
    pub fn prepare() -> Result<Self> {
        let folder = workspace::scratch("venv")?;
        let python = Self { interpreter: folder.join("bin/python") };
        if shell::read(python.module("pip").arg("--version")).is_err() {
            system::ensure_installed(&[system::PYTHON])?;
            shell::prepare(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&folder))?;
        }
        Ok(python)
    }

    /// Installs packages from PyPI. Those that are there already need no network.
    pub fn install(&self, requirements: &[&str]) -> Result<()> {
        shell::prepare(
            self.module("pip").args(["install", "--quiet", "--disable-pip-version-check"]).args(requirements),
        )
        .with_context(|| format!("cannot install {} from PyPI", requirements.join(", ")))
    }

    /// `python -m NAME`, at the root of the workspace.
    pub fn module(&self, name: &str) -> Command {
        let mut command = Command::new(&self.interpreter);
        command.current_dir(workspace::root()).args(["-m", name]);
        command
    }

    /// Runs a script of `xtask/python`.
    pub fn script(&self, name: &str) -> Command {
        let mut command = Command::new(&self.interpreter);
        command.arg(workspace::root().join("xtask/python").join(name));
        command
    }
}
