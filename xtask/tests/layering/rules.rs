//! Which crate may depend on what.

use crate::graph::Workspace;

/// The libraries below `cutplane-solve`.
const LOWER_LAYERS: &[&str] = &[
    "core",
    "linalg",
    "barrier",
    "restart",
    "drivers",
    "oracles",
    "formats",
    "highs",
    "search",
    "structure",
    "verify",
];

/// The workspace crates that a crate may use, by short name; `None` for a crate that has no place in the design.
fn may_use(member: &str) -> Option<Vec<&'static str>> {
    Some(match member {
        "core" | "linalg" | "benches" => vec![],
        "barrier" => vec!["linalg"],
        "restart" => vec!["linalg", "barrier"],
        "drivers" => vec!["core", "linalg", "barrier", "restart"],
        "oracles" | "verify" => vec!["core", "linalg"],
        "formats" | "highs" | "search" | "structure" => vec!["core"],
        "solve" => LOWER_LAYERS.to_vec(),
        "cutplane" => [LOWER_LAYERS, &["solve"]].concat(),
        "cli" | "py" | "capi" => vec!["cutplane"],
        "mpi" => vec!["cutplane", "cli"],
        "xtask" => vec!["benches"],
        _ => return None,
    })
}

/// Outside crates that only one member may name. A family also covers names such as `FAMILY-sys`.
struct Reserved {
    owner: &'static str,
    job: &'static str,
    families: &'static str,
}

const RESERVED: [Reserved; 3] = [
    Reserved {
        owner: "linalg",
        job: "a BLAS or factorisation library",
        families: "accelerate blas blis cblas faer gemm intel-mkl lapack lapacke lax linfa-linalg mumps nalgebra \
                   ndarray-linalg netlib openblas sprs suitesparse",
    },
    Reserved {
        owner: "cli",
        job: "a signal or terminal library",
        families: "anstream clap colored console crossterm ctrlc dialoguer indicatif is-terminal nix owo-colors \
                   ratatui signal-hook termcolor terminal_size termion",
    },
    Reserved { owner: "highs", job: "HiGHS", families: "highs" },
];

impl Reserved {
    fn covers(&self, package: &str) -> bool {
        let is_in =
            |family| package.strip_prefix(family).is_some_and(|rest| rest.is_empty() || rest.starts_with(['-', '_']));
        self.families.split(' ').any(is_in)
    }
}

fn short(package: &str) -> &str {
    package.strip_prefix("cutplane-").unwrap_or(package)
}

/// A sentence for each broken rule.
pub fn violations(workspace: &Workspace) -> Vec<String> {
    let mut found = Vec::new();
    for (name, member) in workspace {
        let Some(allowed) = may_use(short(name)) else {
            found.push(format!("{name} has no place in the table of layers"));
            continue;
        };
        for used in &member.names {
            if workspace.contains_key(used) && !allowed.contains(&short(used)) {
                found.push(format!("{name} may not use {used}"));
            }
            for reserved in RESERVED.iter().filter(|reserved| reserved.owner != short(name) && reserved.covers(used)) {
                found.push(format!("{name} names {used}, but only {} may name {}", reserved.owner, reserved.job));
            }
        }
    }
    let native = workspace.get("xtask").into_iter().flat_map(|xtask| &xtask.native);
    found.extend(native.map(|package| format!("xtask links a native library through {package}")));
    found
}
