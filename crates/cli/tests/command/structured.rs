//! Decomposed models in unlike units or with large penalties, and files as other programs write them.

use crate::case;
use crate::support::{Expected, Run, solve};

#[test]
fn every_structured_case_gets_its_known_answer() {
    let directory = case("structured");
    let shortfall = |expected: &Expected| {
        let mut command = solve();
        command.current_dir(&directory).arg(&expected.file).args(&expected.flags).args(["--json", "--relax"]);
        expected.shortfall(&Run::of(&mut command), 2e-6)
    };
    let shortfalls: Vec<String> = Expected::table(&directory).iter().filter_map(shortfall).collect();
    assert!(shortfalls.is_empty(), "{}", shortfalls.join("\n"));
}
