//! Building all that the suites run, in as few calls of cargo as may be, since each optimises the crates anew.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::setup::product::{Features, is_available};
use crate::setup::system;
use crate::{shell, workspace};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Program {
    Cutplane,
    CutplaneMpi,
    /// Times messages between two ranks.
    Exchange,
    /// The test that holds random programs to exact arithmetic.
    ExactTest,
    ExtensiveForm,
    Kernels,
    /// The native module of the Python package.
    PythonModule,
    WarmStarts,
}

impl Program {
    /// The kind and the name of cargo's target.
    fn target(self) -> (&'static str, &'static str) {
        match self {
            Self::Cutplane => ("bin", "cutplane"),
            Self::CutplaneMpi => ("bin", "cutplane-mpi"),
            Self::Exchange => ("example", "exchange"),
            Self::ExactTest => ("test", "exact"),
            Self::ExtensiveForm => ("example", "extensive_form"),
            Self::Kernels => ("example", "kernels"),
            Self::PythonModule => ("cdylib", "cutplane_native"),
            Self::WarmStarts => ("example", "warm_starts"),
        }
    }

    fn needs_mpi(self) -> bool {
        matches!(self, Self::CutplaneMpi | Self::Exchange)
    }
}

pub struct Programs {
    pub cutplane: PathBuf,
    pub features: Features,
    built: BTreeMap<Program, PathBuf>,
}

impl Programs {
    /// Builds the command and what is `wanted`. If one of those fails, only the suites that run it do.
    pub fn build(profile: &str, wanted: impl IntoIterator<Item = Program>) -> Result<Self> {
        // With an example among the targets, cargo gives the dependencies the same features whatever else is wanted.
        let mut wanted: BTreeSet<_> = wanted.into_iter().chain([Program::Cutplane, Program::ExtensiveForm]).collect();
        if wanted.iter().any(|program| program.needs_mpi())
            && let Err(error) = system::ensure_installed(&system::MPI)
        {
            eprintln!("{error:#}.\nGoing on without MPI.");
            wanted.retain(|program| !program.needs_mpi());
        }
        let features = Features::available();
        let mut built = BTreeMap::new();
        // The kernels are compared with OpenBLAS, which the command is built without.
        if wanted.contains(&Program::Kernels) && is_available("openblas", &[system::PKG_CONFIG, system::OPENBLAS]) {
            let kernels = wanted.take(&Program::Kernels).into_iter().collect();
            let cargo = workspace::cargo("build --package cutplane-benches --features openblas");
            built.extend(compile(cargo, profile, kernels)?);
        }
        let mut cargo = workspace::cargo("build --workspace --exclude cutplane-capi");
        cargo.args(features.flags()).args((!features.highs).then_some("--exclude=cutplane-highs"));
        built.extend(compile(cargo, profile, wanted)?);
        let cutplane = built.get(&Program::Cutplane).context("cutplane could not be built")?.clone();
        Ok(Self { cutplane, features, built })
    }

    pub fn path(&self, program: Program) -> Result<&Path> {
        let path = self.built.get(&program).map(PathBuf::as_path);
        path.with_context(|| format!("{} could not be built", program.target().1))
    }
}

/// Lets `cargo` build the `wanted` programs, and returns those that it could.
fn compile(mut cargo: Command, profile: &str, wanted: BTreeSet<Program>) -> Result<BTreeMap<Program, PathBuf>> {
    cargo.args(["--keep-going", "--message-format=json-render-diagnostics", "--profile", profile]);
    // As maturin does, so that the module leaves Python's symbols to the interpreter.
    cargo.env("PYO3_BUILD_EXTENSION_MODULE", "1");
    cargo.args(wanted.iter().map(|program| match program.target() {
        ("cdylib", _) => "--lib".to_owned(),
        (kind, name) => format!("--{kind}={name}"),
    }));
    eprintln!("$ {}", shell::describe(&cargo));
    let output = cargo.stderr(Stdio::inherit()).output().context("cannot start cargo")?;
    let text = String::from_utf8_lossy(&output.stdout);
    let messages: Vec<Value> = text.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
    Ok(wanted.into_iter().filter_map(|program| Some((program, artifact(&messages, program)?))).collect())
}

fn artifact(messages: &[Value], program: Program) -> Option<PathBuf> {
    let (kind, name) = program.target();
    let is_it = |message: &&Value| message["target"]["name"] == name && message["target"]["kind"][0] == kind;
    let file = |message: &Value| Some(message["executable"].as_str().or(message["filenames"][0].as_str())?.into());
    messages.iter().filter(is_it).find_map(file)
}
