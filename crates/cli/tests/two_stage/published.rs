//! The collection `smps` under `CUTPLANE_DATA`. Without it these tests check nothing.

use std::path::PathBuf;

use crate::support::{Expected, Run, solve};

fn collection() -> Option<PathBuf> {
    std::env::var_os("CUTPLANE_DATA").filter(|root| !root.is_empty()).map(|root| PathBuf::from(root).join("smps"))
}

#[test]
fn every_instance_is_right() {
    let Some(folder) = collection() else { return };
    let instances = Expected::table(&folder);
    let shortfall = |instance: &Expected| instance.shortfall(&Run::of(solve().arg(&instance.file).arg("--json")), 2e-6);
    let wrong: String = instances.iter().filter_map(shortfall).collect();
    assert!(!instances.is_empty() && wrong.is_empty(), "{wrong}");
}

/// Linderoth, Shapiro and Wright (2006) put the optimum at 225.62 ± 0.02.
#[test]
fn a_million_scenarios_of_lands_meet_the_published_estimate() {
    let Some(folder) = collection() else { return };
    let report = Run::of(solve().arg(folder.join("large/lands3.cor")).arg("--json")).json();
    assert!(
        report["status"] == "optimal" && (report["objective"].as_f64().unwrap() - 225.62).abs() <= 0.02,
        "{report}"
    );
}
