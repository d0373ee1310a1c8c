//! System packages and toolchain components.

use std::io::{self, IsTerminal};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::shell;

/// Something that a Debian package provides.
pub struct Package {
    debian_name: &'static str,
    /// A command that succeeds if it is there, however it was installed.
    probe: &'static [&'static str],
}

pub const PKG_CONFIG: Package = Package { debian_name: "pkg-config", probe: &["pkg-config", "--version"] };
pub const OPENBLAS: Package =
    Package { debian_name: "libopenblas-dev", probe: &["pkg-config", "--exists", "openblas"] };
/// What the build of HiGHS and of its bindings needs.
pub const HIGHS_TOOLS: [Package; 4] = [
    Package { debian_name: "cmake", probe: &["cmake", "--version"] },
    Package { debian_name: "make", probe: &["make", "--version"] },
    CXX,
    LIBCLANG,
];
pub const CXX: Package = Package { debian_name: "g++", probe: &["c++", "--version"] };
const LIBCLANG: Package = Package {
    debian_name: "libclang-dev",
    probe: &[
        "sh",
        "-c",
        r#"test -n "$LIBCLANG_PATH" || xcode-select -p || ls /usr/lib*/ /usr/lib/llvm*/lib/ | grep -q '^libclang\.so'"#,
    ],
};
/// What the build of `cutplane-mpi` and its ranks need.
pub const MPI: [Package; 3] = [
    Package {
        debian_name: "libopenmpi-dev",
        probe: &["sh", "-c", "pkg-config --exists ompi || pkg-config --exists mpich"],
    },
    Package { debian_name: "openmpi-bin", probe: &["mpirun", "--version"] },
    LIBCLANG,
];
pub const PYTHON: Package =
    Package { debian_name: "python3-venv", probe: &["python3", "-c", "import ensurepip, venv"] };
pub const KATEX: [Package; 2] = [
    Package { debian_name: "libjs-katex", probe: &["test", "-e", "/usr/share/javascript/katex/katex.min.js"] },
    Package {
        debian_name: "fonts-katex",
        probe: &["test", "-e", "/usr/share/javascript/katex/fonts/KaTeX_Main-Regular.woff2"],
    },
];
pub const CHROMIUM: Package =
    Package { debian_name: "chromium", probe: &["sh", "-c", "command -v chromium || command -v chromium-browser"] };
pub const CLP: Package = Package { debian_name: "coinor-clp", probe: &["clp", "-quit"] };
pub const CSDP: Package = Package { debian_name: "coinor-csdp", probe: &["sh", "-c", "command -v csdp"] };

/// Installs those of `packages` that are missing, or says why it cannot and what to do.
pub fn ensure_installed(packages: &[Package]) -> Result<()> {
    let names = missing(packages);
    if names.is_empty() {
        return Ok(());
    }
    let list = names.join(" ");
    eprintln!("Missing system packages: {list}. Trying to install them.");
    install(&names).with_context(|| {
        format!("cannot install {list} (run `apt-get install {list}` as root, or install your system's equivalents)")
    })?;
    let still_missing = missing(packages);
    ensure!(still_missing.is_empty(), "{} is installed but not found; check PATH", still_missing.join(" "));
    eprintln!("Installed {list}.");
    Ok(())
}

/// Adds a rustup component unless `cargo SUBCOMMAND` works already.
pub fn ensure_component(component: &str, subcommand: &str) -> Result<()> {
    if shell::succeeds(&["cargo", subcommand, "--version"]) {
        return Ok(());
    }
    shell::prepare(Command::new("rustup").args(["component", "add", component]))
        .with_context(|| format!("`cargo {subcommand}` is missing; install {component} the way you installed Rust"))
}

fn missing(packages: &[Package]) -> Vec<&'static str> {
    packages.iter().filter(|package| !shell::succeeds(package.probe)).map(|package| package.debian_name).collect()
}

fn install(names: &[&str]) -> Result<()> {
    ensure!(shell::succeeds(&["apt-get", "--version"]), "this system has no apt-get");
    let prefix = as_root()?;
    let apt_get = || {
        let mut command = Command::new(prefix[0]);
        command.args(&prefix[1..]).args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]);
        command.args(["-o", "DPkg::Lock::Timeout=120"]);
        command
    };
    // One unreachable source fails the update, though the others may well have the packages.
    if let Err(error) = shell::prepare(apt_get().arg("update")) {
        eprintln!("{error:#}; going on with the package lists at hand");
    }
    shell::prepare(apt_get().args(["install", "--yes", "--no-install-recommends"]).args(names))
}

/// The words that run a command as root, with environment settings before it.
fn as_root() -> Result<&'static [&'static str]> {
    if shell::read(Command::new("id").arg("-u")).is_ok_and(|user| user == "0") {
        return Ok(&["env"]);
    }
    let can_ask_password = || io::stdin().is_terminal() && shell::prepare(Command::new("sudo").arg("-v")).is_ok();
    if shell::succeeds(&["sudo", "-n", "true"]) || can_ask_password() {
        return Ok(&["sudo", "env"]);
    }
    bail!("this user is not root and cannot use sudo here")
}
