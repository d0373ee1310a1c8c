//! Building all that the suites run, in as few calls of cargo as may be, since each optimises the crates anew.

use std::collections::BTreeSet;

use anyhow::Result;

use super::suites::Suite;
use crate::artifacts::Artifacts;
use crate::setup::system::{self, Package};
use crate::workspace;

pub const KERNELS: &str = "--example=kernels";
pub const MPI: [&str; 2] = ["--bin=cutplane-mpi", "--example=exchange"];
/// With an example among the targets, cargo gives the dependencies the same features whatever else is wanted.
const ALWAYS: [&str; 2] = ["--bin=cutplane", "--example=extensive_form"];

/// Builds the command and the `suites`' programs, and tells whether that was with HiGHS. If one of those programs fails
/// to build, only the suites that run it fail.
pub fn build(profile: &str, suites: &[&Suite]) -> Result<(Artifacts, bool)> {
    let mut wanted: BTreeSet<_> = suites.iter().flat_map(|suite| suite.programs).copied().chain(ALWAYS).collect();
    if wanted.contains(MPI[0]) && !is_available("MPI", &system::MPI) {
        wanted.retain(|target| !MPI.contains(target));
    }
    let cargo = |packages: &str| {
        let mut cargo = workspace::cargo(&format!("build --keep-going {packages} --profile"));
        // As maturin does, so that the module leaves Python's symbols to the interpreter.
        cargo.arg(profile).env("PYO3_BUILD_EXTENSION_MODULE", "1");
        cargo
    };
    let mut built = Artifacts::default();
    // The kernels are compared with OpenBLAS, which the command is built without.
    if wanted.contains(KERNELS) && is_available("OpenBLAS", &[system::PKG_CONFIG, system::OPENBLAS]) {
        built = built.and(cargo("--package cutplane-benches --features openblas").args(wanted.take(KERNELS)))?;
    }
    let has_highs = is_available("HiGHS", &system::HIGHS_TOOLS);
    let highs = if has_highs { "--features=cutplane-cli/highs" } else { "--exclude=cutplane-highs" };
    built = built.and(cargo("--workspace --exclude cutplane-capi --no-default-features").arg(highs).args(wanted))?;
    built.executable("cutplane")?;
    Ok((built, has_highs))
}

/// Installs the `packages` that a `library` needs, or says why the build goes without it.
fn is_available(library: &str, packages: &[Package]) -> bool {
    system::ensure_installed(packages).inspect_err(|error| eprintln!("{error:#}.\nGoing on without {library}.")).is_ok()
}
