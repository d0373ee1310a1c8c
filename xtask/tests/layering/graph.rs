//! The workspace's dependencies, as `cargo metadata` reports them. Those of tests and benchmarks are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

#[derive(Clone, Default)]
pub struct Member {
    /// The packages that its manifest names, optional ones and build dependencies included.
    pub names: BTreeSet<String>,
    /// The packages that it depends on, directly or not, that declare a native library with `links`.
    pub native: BTreeSet<String>,
}

pub type Workspace = BTreeMap<String, Member>;

pub fn workspace() -> Workspace {
    static WORKSPACE: LazyLock<Workspace> = LazyLock::new(|| {
        let version = cargo(&["-vV"]);
        let host = version.lines().find_map(|line| line.strip_prefix("host: ")).expect("cargo names its host");
        let metadata = cargo(&["metadata", "--format-version", "1", "--filter-platform", host]);
        from_metadata(&serde_json::from_str(&metadata).unwrap())
    });
    WORKSPACE.clone()
}

pub fn from_metadata(metadata: &Value) -> Workspace {
    let member = |id: &Value| {
        let package = find(&metadata["packages"], id);
        let named = list(&package["dependencies"]).filter(|dependency| dependency["kind"] != "dev");
        let reached = reachable(metadata, id).into_iter().map(|id| find(&metadata["packages"], id));
        let native = reached.filter(|package| !package["links"].is_null());
        (name(package), Member { names: named.map(name).collect(), native: native.map(name).collect() })
    };
    list(&metadata["workspace_members"]).map(member).collect()
}

fn reachable<'a>(metadata: &'a Value, root: &'a Value) -> Vec<&'a Value> {
    let (mut found, mut pending) = (vec![root], vec![root]);
    while let Some(id) = pending.pop() {
        for edge in list(&find(&metadata["resolve"]["nodes"], id)["deps"]) {
            if list(&edge["dep_kinds"]).any(|kind| kind["kind"] != "dev") && !found.contains(&&edge["pkg"]) {
                found.push(&edge["pkg"]);
                pending.push(&edge["pkg"]);
            }
        }
    }
    found
}

fn cargo(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().expect("a list").iter()
}

fn find<'a>(items: &'a Value, id: &Value) -> &'a Value {
    list(items).find(|item| item["id"] == *id).expect("a known package")
}

fn name(package: &Value) -> String {
    package["name"].as_str().expect("a name").to_owned()
}
