//! A Python environment of the workspace's own, under the target folder.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use super::system;
use crate::{shell, workspace};

pub struct Python {
    folder: PathBuf,
}

impl Python {
    /// The environment, which need not exist before the first [`install`](Self::install).
    pub fn locate() -> Result<Self> {
        Ok(Self { folder: workspace::scratch("venv")? })
    }

    /// A further one, for packages that must not meet the others.
    pub fn apart(name: &str) -> Result<Self> {
        Ok(Self { folder: workspace::scratch(&format!("venv-{name}"))? })
    }

    /// Installs packages from PyPI, in a new environment if need be. Those that are there already need no network.
    pub fn install(&self, requirements: &[&str]) -> Result<()> {
        if shell::read(self.module("pip").arg("--version")).is_err() {
            system::ensure_installed(&[system::PYTHON])?;
            shell::prepare(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&self.folder))?;
        }
        let mut pip = self.module("pip");
        shell::prepare(pip.args(["install", "--quiet", "--disable-pip-version-check"]).args(requirements))
            .with_context(|| format!("cannot install {} from PyPI", requirements.join(", ")))
    }

    /// `python -m NAME`, at the root of the workspace.
    pub fn module(&self, name: &str) -> Command {
        let mut command = Command::new(self.folder.join("bin/python"));
        command.current_dir(workspace::root()).args(["-m", name]);
        command
    }

    /// Runs a script of `xtask/python`.
    pub fn script(&self, name: &str) -> Command {
        let mut command = Command::new(self.folder.join("bin/python"));
        command.arg(workspace::root().join("xtask/python").join(name));
        command
    }
}
