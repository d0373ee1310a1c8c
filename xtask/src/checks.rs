//! `cargo xtask test`: every linter, every test, and the checks on the docs.

use std::process::Command;

use anyhow::{Result, ensure};
use pico_args::Arguments;

use crate::python_package::Installed;
use crate::setup::python::Python;
use crate::setup::system;
use crate::workspace::cargo;
use crate::{docs, python_package, shell};

/// The linters are held to a release series, so that a new rule cannot fail an old commit. mypy needs the types of
/// highspy, pytest, pdoc and Playwright to check the scripts and tests.
const PYTHON_TOOLS: [&str; 7] = ["ruff~=0.17.0", MYPY, "highspy", "pytest", docs::PDOC, docs::PLAYWRIGHT, docs::LYCHEE];
const MYPY: &str = "mypy~=2.5.0";

/// Runs all the checks, even after one has failed, and then names those that did.
pub fn run(arguments: Arguments) -> Result<()> {
    crate::expect_no_more(arguments)?;
    let python = install_tools()?;
    let mut results: Vec<Result<()>> = checks(&python).iter_mut().map(shell::run).collect();
    match Installed::build("dev") {
        Ok(wheel) => results.extend([python_package::check(&wheel, MYPY), docs::check(&wheel)]),
        Err(error) => results.push(Err(error)),
    }
    let failures: Vec<String> = results.into_iter().filter_map(Result::err).map(|error| format!("{error:#}")).collect();
    ensure!(failures.is_empty(), "not every check passed:\n  {}", failures.join("\n  "));
    eprintln!("All checks passed.");
    Ok(())
}

fn install_tools() -> Result<Python> {
    system::ensure_installed(&[system::PKG_CONFIG, system::OPENBLAS, system::PYTHON])?;
    system::ensure_installed(&system::HIGHS_TOOLS)?;
    system::ensure_installed(&system::MPI)?;
    system::ensure_installed(&[system::CHROMIUM])?;
    system::ensure_component("rustfmt", "fmt")?;
    system::ensure_component("clippy", "clippy")?;
    let python = Python::locate()?;
    python.install(&PYTHON_TOOLS)?;
    Ok(python)
}

/// The quick ones come first. All use the dev profile, so the dependencies are optimised only once.
fn checks(python: &Python) -> Vec<Command> {
    let ruff = |arguments: &[&str]| {
        let mut command = python.module("ruff");
        command.args(arguments);
        command
    };
    let mut pytest = python.module("pytest");
    pytest.args(["--quiet", "xtask/python"]);
    vec![
        cargo("fmt --all --check"),
        ruff(&["format", "--check"]),
        ruff(&["check"]),
        python.module("mypy"),
        pytest,
        cargo("clippy --workspace --features cutplane/openblas --all-targets -- -D warnings"),
        cargo("clippy --package cutplane-cli --no-default-features -- -D warnings"),
        docs::rustdoc(),
        // Unit, integration and documentation tests.
        cargo("test --workspace --features cutplane/openblas --no-fail-fast"),
        // With the Python crate selected, faer is built as the wheel needs it, and so only once more.
        cargo("test --package cutplane-linalg --package cutplane-py --no-default-features"),
    ]
}
