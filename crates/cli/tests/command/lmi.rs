//! Matrix inequalities from SDPA files.

use crate::{assert_near, solve_case};

#[test]
fn the_solution_file_holds_the_point_and_the_dual_matrix() {
    // min x + 4·y with x·y ≥ 1 and x ≥ 3, whose multiplier is 1 − 4/x².
    let file = solve_case("punctuation.dat-s", &["--solution", "-"]).json();
    assert_near(&file["point"][0], 3.0);
    assert_near(&file["point"][1], 1.0 / 3.0);
    assert_near(&file["bound"], 13.0 / 3.0);
    assert!((file["dual"][1]["diagonal"][0].as_f64().unwrap() - 5.0 / 9.0).abs() < 1e-4);
    assert_eq!(file["dual"][0]["factor"].as_array().unwrap().len(), 2);
}
