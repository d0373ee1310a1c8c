//! Risk, the values of information, and confidence in a sample's plan.

use serde_json::Value;

use super::smps::files;
use crate::support::{Run, solve};
use crate::{assert_fails, assert_near};

/// Stock costs 1 now and 3 later, and must cover a demand of 4, or one time in four of 8.
const CORE: &str =
    "NAME STOCK\nROWS\n N COST\n G DEMAND\nCOLUMNS\n NOW COST 1 DEMAND 1\n LATER COST 3 DEMAND 1\nENDATA\n";
const TIME: &str = "TIME\nPERIODS\n NOW COST FIRST\n LATER DEMAND SECOND\nENDATA\n";
const DEMAND: &str = "INDEP DISCRETE\n RHS DEMAND 4 0.75\n RHS DEMAND 8 0.25";

fn report(core: &str, sections: &str, flags: &str) -> Value {
    let (_folder, core) = files(core, TIME, sections);
    Run::verified(solve().args(flags.split(' ')).args(["--json", "--tolerance=1e-8"]), &core, &[]).json()
}

fn maximised() -> String {
    CORE.replace("ROWS", "OBJSENSE\n MAX\nROWS").replace("COST 1", "COST -1").replace("COST 3", "COST -3")
}

#[test]
fn cvar_weighs_the_worst_outcomes_in_either_sense() {
    // With 4 bought, the later cost is 12 one time in four, so its mean is 3 and that of its worse half is 6.
    for (flags, optimum) in [("--cvar 0", 7.0), ("--cvar 0.2 --cvar-level 0.5", 7.6), ("--cvar 1", 8.0)] {
        assert_near(&report(CORE, DEMAND, flags)["objective"], optimum);
        assert_near(&report(&maximised(), DEMAND, flags)["objective"], -optimum);
    }
    let prices = "BLOCKS DISCRETE\n BL P 0.5\n LATER COST 0.2\n RHS DEMAND 10\n BL P 0.5\n LATER COST 0.6";
    assert_near(&report(CORE, prices, "--cvar 0.5 --cvar-level 0.5")["objective"], 5.0);
    let (_folder, core) = files(CORE, TIME, DEMAND);
    assert_fails(&Run::of(solve().arg(core).args(["--cvar", "1", "--cvar-level", "1"])), "below 1");
}

#[test]
fn information_lies_between_the_mean_plan_and_foresight() {
    // The plan for the mean buys 5 and costs 7.25. Foresight costs 5.
    for core in [CORE.to_owned(), maximised()] {
        let found = report(&core, DEMAND, "--information");
        assert_near(&found["vss"], 0.25);
        assert_near(&found["evpi"], 2.0);
    }
}

#[test]
fn fresh_samples_bracket_a_plans_true_cost() {
    // A demand that is even on [0, 12] makes the plan x cost x + (12 − x)²/8, which is least at 10.
    let (_folder, core) = files(CORE, TIME, "INDEP UNIFORM\n RHS DEMAND 0 12");
    let covers = |seed: &u64| {
        let flags = format!("--samples 40 --seed {} --confidence --json --solution plan.json", 100 * seed);
        let found = Run::of(solve().current_dir(core.parent().unwrap()).arg(&core).args(flags.split(' '))).json();
        let saved: Value = serde_json::from_slice(&std::fs::read(core.with_file_name("plan.json")).unwrap()).unwrap();
        let plan = saved["values"]["NOW"].as_f64().unwrap();
        let ([low, high, gap], cost) = (
            ["plan_low", "plan_high", "plan_gap"].map(|field| found[field].as_f64().unwrap()),
            plan + (12.0 - plan).powi(2) / 8.0,
        );
        assert!(high - low < 1.0 && gap < 1.5, "{found}");
        (low..high).contains(&cost) && cost - 10.0 <= gap
    };
    assert!((0..10).filter(covers).count() >= 8);
}
