//! The Python package, tried as a user gets it: a wheel in a fresh environment outside the checkout.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{self, Command};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::setup::python::Python;
use crate::{shell, workspace};

const MATURIN: &str = "maturin>=1.9.4,<2";

/// An environment that holds only the package and NumPy. It is removed when dropped.
pub struct Installed {
    folder: PathBuf,
    wheel: PathBuf,
}

impl Installed {
    /// Builds the wheel with this cargo `profile`, in the workspace's own target folder, and installs it.
    pub fn build(profile: &str) -> Result<Self> {
        let tools = Python::locate()?;
        tools.install(&[MATURIN])?;
        let folder = env::temp_dir().join(format!("cutplane-wheel-{}", process::id()));
        fs::create_dir(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        let mut installed = Self { wheel: PathBuf::new(), folder };

        let (wheels, mut maturin) = (installed.folder.join("wheels"), tools.module("maturin"));
        for (name, _) in workspace::cargo("").get_envs().filter(|(_, value)| value.is_none()) {
            maturin.env_remove(name);
        }
        shell::prepare(maturin.args(["build", "--profile", profile, "--out"]).arg(&wheels))?;
        installed.wheel = fs::read_dir(&wheels)?.next().context("maturin built no wheel")??.path();
        shell::prepare(tools.module("venv").arg(installed.folder.join("venv")))?;
        installed.install([installed.wheel.clone().into()])?;
        Ok(installed)
    }

    pub fn install(&self, requirements: impl IntoIterator<Item = OsString>) -> Result<()> {
        let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"];
        shell::prepare(self.python().args(pip).args(requirements))
    }

    /// Installs the packages that the tests and the manual use.
    pub fn add_extras(&self) -> Result<()> {
        let mut with_extras = OsString::from(&self.wheel);
        with_extras.push("[test]");
        self.install([with_extras])
    }

    /// The environment's interpreter, in a folder from which nothing of the checkout can be imported.
    pub fn python(&self) -> Command {
        let mut command = Command::new(self.folder.join("venv/bin/python"));
        command.current_dir(&self.folder).env_remove("PYTHONPATH");
        command
    }

    /// Runs a script of `xtask/python`.
    pub fn script(&self, name: &str) -> Command {
        let mut command = self.python();
        command.arg(workspace::root().join("xtask/python").join(name));
        command
    }
}

impl Drop for Installed {
    fn drop(&mut self) {
        // A folder that stays behind harms nothing.
        let _ = fs::remove_dir_all(&self.folder);
    }
}

/// Solves files with the bare wheel, then runs the package's tests and compares its stubs with the native module.
pub fn check(installed: &Installed, mypy: &str) -> Result<()> {
    let root = workspace::root();
    let folders = [root.join("crates/cli/tests/cases"), workspace::data().join("netlib")];
    shell::run(installed.script("solve_with_wheel.py").args(folders))?;

    installed.add_extras()?;
    installed.install([mypy.into()])?;
    shell::run(installed.python().args(["-m", "pytest", "--quiet"]).arg(root.join("crates/py/tests")))?;
    shell::run(installed.python().args(["-m", "mypy.stubtest", "cutplane._native"]))
}
