//! Tours, cutting stock and assignment against their published bounds, if `CUTPLANE_DATA` names the instances.

mod support;

use std::path::Path;

use support::{Expected, Run, solve};

#[test]
fn held_karp_and_pattern_bounds_are_right() {
    let Some(root) = std::env::var_os("CUTPLANE_DATA").filter(|root| !root.is_empty()) else { return };
    for format in ["tsplib", "cutting-stock", "gap"] {
        let instances = Expected::table(&Path::new(&root).join(format));
        assert!(!instances.is_empty());
        for instance in instances {
            let run = Run::of(solve().arg(&instance.file).args(["--format", format, "--json", "--threads", "1"]));
            assert_eq!(instance.shortfall(&run, 2e-6), None);
        }
    }
}
