//! `cargo xtask installs`: installs the command as users do, and solves a file with it away from the checkout.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use pico_args::Arguments;
use serde_json::Value;

use crate::setup::system;
use crate::{shell, workspace};

/// Files with their optima: Netlib's smallest if the public instances are at hand, or else one of our own.
const PUBLIC_MODEL: (&str, f64) = ("netlib/afiro.mps.gz", -464.753_142_86);
const OWN_MODEL: (&str, f64) = ("crates/cli/tests/cases/ranges.mps", -15.0);

/// Crates are compiled anew for an install, so they go unoptimised.
const UNOPTIMISED: [&str; 4] = [
    "profile.dev.opt-level=0",
    "profile.dev.package.cutplane-linalg.opt-level=0",
    "profile.dev.package.cutplane-oracles.opt-level=0",
    "profile.dev.package.cutplane-drivers.opt-level=0",
];

pub fn run(arguments: Arguments) -> Result<()> {
    crate::expect_no_more(arguments)?;
    system::ensure_installed(&system::HIGHS_TOOLS)?;
    let outside = tempfile::tempdir()?;

    let root = outside.path().join("from-git");
    let url = format!("file://{}", workspace::root().display());
    shell::prepare(install(outside.path(), &root)?.args(["--locked", "--git", &url, "cutplane-cli"]))?;
    solve_with(&root)?;

    let (root, unpacked) = (outside.path().join("from-crates"), outside.path().join("crates"));
    unpack_crates(&unpacked)?;
    let command = unpacked.join(concat!("cutplane-cli-", env!("CARGO_PKG_VERSION")));
    shell::prepare(install(outside.path(), &root)?.args(["--locked", "--path"]).arg(command))?;
    solve_with(&root)
}

fn install(folder: &Path, root: &Path) -> Result<Command> {
    let mut cargo = workspace::cargo("install --debug --root");
    cargo.arg(root).arg("--target-dir").arg(workspace::target()?).current_dir(folder);
    cargo.args(UNOPTIMISED.iter().flat_map(|setting| ["--config", setting]));
    Ok(cargo)
}

/// Unpacks what `cargo package` makes into a workspace in which those crates stand in for the registry's.
fn unpack_crates(folder: &Path) -> Result<()> {
    let archives = folder.with_file_name("archives");
    let mut package = workspace::cargo("package --no-verify --exclude-lockfile --allow-dirty --target-dir");
    shell::prepare(package.arg(&archives))?;
    fs::create_dir(folder)?;
    let mut manifest = String::from("[workspace]\nresolver = \"3\"\nmembers = [\"*\"]\n\n[patch.crates-io]\n");
    for archive in fs::read_dir(archives.join("package"))? {
        let archive = archive?.path();
        let file_name = archive.file_name().unwrap_or_default().to_string_lossy();
        if let Some(name) = file_name.strip_suffix(concat!("-", env!("CARGO_PKG_VERSION"), ".crate")) {
            shell::read(Command::new("tar").arg("-xzf").arg(&archive).current_dir(folder))?;
            manifest += &format!("{name} = {{ path = \"{name}-{}\" }}\n", env!("CARGO_PKG_VERSION"));
        }
    }
    let ours = fs::read_to_string(workspace::root().join("Cargo.toml"))?;
    manifest += &ours[ours.find("[profile.").context("Cargo.toml has no profiles")?..];
    fs::write(folder.join("Cargo.toml"), manifest)?;
    // The same versions of the dependencies, less those of the crates that are not packaged.
    fs::copy(workspace::root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    shell::prepare(workspace::cargo("update --quiet --workspace").current_dir(folder))
}

fn solve_with(root: &Path) -> Result<()> {
    let public = (workspace::data().join(PUBLIC_MODEL.0), PUBLIC_MODEL.1);
    let (model, optimum) = if public.0.exists() { public } else { (workspace::root().join(OWN_MODEL.0), OWN_MODEL.1) };
    let mut solve = Command::new(root.join(format!("bin/cutplane{EXE_SUFFIX}")));
    solve.args(["solve", "--json"]).arg(fs::canonicalize(&model)?).current_dir(root);
    let report: Value = serde_json::from_str(&shell::read(&mut solve)?)?;
    let is_right = report["objective"].as_f64().is_some_and(|objective| (objective / optimum - 1.0).abs() < 1e-7);
    ensure!(report["status"] == "optimal" && is_right, "the installed command gave {report}, not {optimum}");
    eprintln!("The installed command solves {}.", model.display());
    Ok(())
}
