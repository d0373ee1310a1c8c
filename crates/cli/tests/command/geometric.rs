//! Geometric programs through the command.

use crate::{FURNITURE, assert_fails, assert_near, solve_case, solve_stdin};

#[test]
fn the_solution_file_names_values_and_sensitivities() {
    let solution = solve_case("surface.gp", &["--solution", "-"]).json();
    assert_near(&solution["objective"], 24.0);
    assert!((solution["values"]["h"].as_f64().unwrap() - 2.0).abs() < 1e-3, "{solution}");
    // The surface grows as the volume to the power 2/3.
    assert!((solution["sensitivities"]["volume"].as_f64().unwrap() + 2.0 / 3.0).abs() < 1e-4, "{solution}");
}

#[test]
fn every_kind_of_cut_finds_the_cube() {
    for cuts in ["terms", "query", "boundary"] {
        assert_near(&solve_case("surface.gp", &["--json", "--cuts", cuts]).json()["objective"], 24.0);
    }
    assert_fails(&solve_case(FURNITURE, &["--cuts", "terms"]), "geometric programs only");
}

#[test]
fn an_eo_stream_is_read_from_standard_input() {
    // t + 4/t
    let run = solve_stdin(b"0 1 2  1 4  0 0  0 0 1  1 0 -1", &["--format", "eo", "--json"]);
    assert_near(&run.json()["objective"], 4.0);
}
