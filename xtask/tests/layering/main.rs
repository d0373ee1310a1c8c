//! The workspace keeps to its layers, and the check that says so can fail.

mod graph;
mod rules;

use rules::violations;
use serde_json::json;

/// What is newly wrong with the real workspace once `member` names `dependency`.
fn violations_from_adding(member: &str, dependency: &str) -> Vec<String> {
    let mut workspace = graph::workspace();
    let before = violations(&workspace);
    if dependency.starts_with("cutplane") {
        workspace.entry(dependency.to_owned()).or_default();
    }
    workspace.entry(member.to_owned()).or_default().names.insert(dependency.to_owned());
    violations(&workspace).into_iter().filter(|violation| !before.contains(violation)).collect()
}

#[test]
fn the_workspace_keeps_to_its_layers() {
    let found = violations(&graph::workspace());
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn the_check_sees_the_real_dependencies() {
    let workspace = graph::workspace();
    assert!(workspace["cutplane-linalg"].names.contains("faer"));
    assert!(workspace["xtask"].names.contains("cutplane-benches"));
}

#[test]
fn drivers_and_oracles_may_not_know_each_other() {
    for (user, used) in [("cutplane-drivers", "cutplane-oracles"), ("cutplane-oracles", "cutplane-drivers")] {
        assert_eq!(violations_from_adding(user, used), [format!("{user} may not use {used}")]);
    }
}

#[test]
fn the_command_may_not_reach_past_the_facade() {
    assert_eq!(violations_from_adding("cutplane-cli", "cutplane-core"), ["cutplane-cli may not use cutplane-core"]);
    assert!(violations_from_adding("cutplane-mpi", "cutplane-cli").is_empty());
}

#[test]
fn only_linalg_may_name_a_blas() {
    assert_eq!(
        violations_from_adding("cutplane-barrier", "openblas-src"),
        ["cutplane-barrier names openblas-src, but only linalg may name a BLAS or factorisation library"]
    );
    assert!(violations_from_adding("cutplane-linalg", "lapack-sys").is_empty());
}

#[test]
fn only_the_command_may_handle_signals() {
    assert_eq!(
        violations_from_adding("cutplane-solve", "ctrlc"),
        ["cutplane-solve names ctrlc, but only cli may name a signal or terminal library"]
    );
}

#[test]
fn a_new_crate_must_be_given_a_layer() {
    assert_eq!(
        violations_from_adding("cutplane-utils", "serde"),
        ["cutplane-utils has no place in the table of layers"]
    );
}

#[test]
fn a_native_library_behind_another_crate_is_found_unless_only_tests_use_it() {
    let violations_with = |kind: Option<&str>| {
        violations(&graph::from_metadata(&json!({
            "workspace_members": ["x"],
            "packages": [
                {"id": "x", "name": "xtask", "dependencies": [{"name": "zipper", "kind": kind}]},
                {"id": "z", "name": "zipper"},
                {"id": "s", "name": "libz-sys", "links": "z"},
            ],
            "resolve": {"nodes": [
                {"id": "x", "deps": [{"pkg": "z", "dep_kinds": [{"kind": kind}]}]},
                {"id": "z", "deps": [{"pkg": "s", "dep_kinds": [{"kind": null}]}]},
                {"id": "s", "deps": []},
            ]},
        })))
    };
    assert_eq!(violations_with(None), ["xtask links a native library through libz-sys"]);
    assert!(violations_with(Some("dev")).is_empty());
}
