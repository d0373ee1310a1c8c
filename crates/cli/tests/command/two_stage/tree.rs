//! More than two stages.

use std::process::Command;

use super::smps::files;
use crate::support::{Run, solve};
use crate::{assert_fails, assert_near};

/// What is bought in three periods, at 1, 1.5 and 4, must cover the demand of the last.
const CORE: &str = "NAME STOCK\nROWS\n N COST\n L SHELF\n G SIGN\n G DEMAND\nCOLUMNS\n A COST 1 SHELF 1\n A DEMAND 1\n \
    B COST 1.5 SIGN 1\n B DEMAND 1\n C COST 4 DEMAND 1\nRHS\n RHS SHELF 20\nENDATA\n";
const TIME: &str = "TIME\nPERIODS\n A SHELF ONE\n B SIGN TWO\n C DEMAND THE END\nENDATA\n";

#[test]
fn a_decision_knows_only_what_its_period_has_shown() {
    // The demand is 2 or 10. Known only at the end, all 10 are bought first; known before, 2 and then perhaps 8.
    let scenarios =
        |period: &str| format!("SCENARIOS\n SC X ROOT 0.5 ONE\n RHS DEMAND 2\n SC Y X 0.5 {period}\n RHS DEMAND 10");
    let cases = [
        ("INDEP DISCRETE\n RHS DEMAND 2 0.5\n RHS DEMAND 10 0.5".to_owned(), 10.0),
        ("INDEP DISCRETE\n RHS DEMAND 2 TWO 0.5\n RHS DEMAND 10 TWO 0.5".to_owned(), 8.0),
        ("BLOCKS DISCRETE\n BL D 0.5\n RHS DEMAND 2 SIGN 0\n BL D 0.5\n RHS DEMAND 10".to_owned(), 8.0),
        ("BLOCKS DISCRETE\n BL D THE END 0.5\n RHS DEMAND 2\n BL D THE END 0.5\n RHS DEMAND 10".to_owned(), 10.0),
        (scenarios("THE END"), 10.0),
        (scenarios("TWO"), 8.0),
        (scenarios(""), 10.0),
    ];
    for (sections, optimum) in cases {
        let (folder, core) = files(CORE, TIME, &sections);
        assert_near(&Run::verified(solve().arg("--json"), &core, &[]).json()["objective"], optimum);
        let form = folder.path().join("form.mps");
        assert_eq!(
            Run::of(Command::new(env!("CARGO_BIN_EXE_cutplane")).arg("convert").args([&core, &form])).code,
            Some(0)
        );
        assert_near(&Run::of(solve().arg(form).arg("--json")).json()["objective"], optimum);
    }
}

#[test]
fn what_makes_no_tree_is_refused() {
    for (time, sections, cause) in [
        (
            TIME,
            "SCENARIOS\n SC X ROOT 0.5\n SC Y X 0.5 THE END\n RHS SIGN 1",
            "line 4: this scenario changes data of a period before",
        ),
        (TIME, "BLOCKS DISCRETE\n BL D TOO 1\n RHS DEMAND 2", "line 3: the time file has no period \"TOO\""),
        (TIME, "INDEP NORMAL\n RHS DEMAND 5 1", "line 3: continuous distributions in more than two stages"),
        (TIME, "INDEP DISCRETE\n C SIGN 1 1", "of an earlier period"),
        (&TIME.replace("B SIGN", "C SIGN").replace("C DEMAND", "B DEMAND"), "", "in the order of the core's"),
    ] {
        let (_folder, core) = files(CORE, time, sections);
        assert_fails(&Run::of(solve().arg(core)), cause);
    }
}
