//! A refusal names the flag that lifts it, and that flag does.

use std::fs;
use std::process::Command;

use crate::support::{Run, solve};
use crate::{assert_fails, assert_near, example, solve_stdin};

#[test]
fn each_flag_sets_the_limit_that_names_it() {
    let gp = b"minimize ((x + 1/x^3))*x".as_slice();
    let cases: [(&str, &str, &[u8]); 8] = [
        ("--max-size", "gp", gp),
        ("--max-line", "gp", gp),
        ("--max-nesting", "gp", gp),
        ("--max-implied", "gp", gp),
        ("--max-count", "orlib-spp", b"1 1  1 1 1"),
        ("--max-order", "sdpa", b"1\n1\n1\n1\n1 1 1 1 1\n0 1 1 1 1\n"),
        ("--max-window", "mps", include_bytes!("../../../formats/tests/fixtures/two-members.xz")),
        ("--max-window", "mps", include_bytes!("../../../formats/tests/fixtures/two-members.zst")),
    ];
    for (flag, format, input) in cases {
        assert_fails(
            &solve_stdin(input, &["--format", format, flag, "0"]),
            &format!("limit is 0); raise it with {flag}"),
        );
        let raised = if flag == "--max-nesting" { "2" } else { "0.5G" };
        assert_eq!(solve_stdin(input, &["--format", format, flag, raised]).code, Some(0), "{flag}");
    }
    assert_fails(&solve_stdin(b"", &["--max-nesting", "1e6"]), "at most 500");
    assert_fails(&solve_stdin(b"", &["--max-size", "lots"]), "whole number");
}

#[test]
fn too_many_scenarios_or_samples_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let lines = |line: &dyn Fn(usize) -> String| (0..70).map(line).collect::<String>();
    let (rows, columns) = (lines(&|i| format!(" G R{i}\n")), lines(&|i| format!(" Y{i} C 1 R{i} 1\n")));
    let outcomes = lines(&|i| format!(" RHS R{i} 1 0.1\n").repeat(10));
    for (name, text) in [
        ("m.cor", format!("ROWS\n N C\n{rows}COLUMNS\n X C 1\n{columns}ENDATA\n")),
        ("m.tim", "TIME\nPERIODS\n X C P\n Y0 R0 Q\nENDATA\n".to_owned()),
        ("m.sto", format!("STOCH\nINDEP DISCRETE\n{outcomes}ENDATA\n")),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |flags: &[&str]| Run::of(solve().arg(folder.path().join("m.cor")).args(flags));
    assert_fails(&run(&[]), "1.0e70 scenarios");
    assert_fails(&run(&[]), "add --samples N\n");
    assert_fails(&run(&["--samples", "1000000000000"]), "raise it with --max-scenarios");
    assert_fails(&run(&["--samples", "5", "--max-scenarios", "4"]), "limit is 4");
    assert_near(&run(&["--samples", "5", "--max-scenarios", "5", "--json"]).json()["objective"], 70.0);
}

#[test]
fn the_size_of_an_example_can_be_raised_as_far_as_memory_goes() {
    assert_fails(&example(&["maxq", "--n", "5001"]), "--max-dimension");
    let flags = ["--max-dimension", "1e9", "--method", "subgradient", "--max-iterations", "1"];
    assert_eq!(example(&[&["maxq", "--n", "5001"], &flags[..]].concat()).code, Some(1));
    assert_fails(&example(&[&["max-affine", "--n", "1000000000"], &flags[..]].concat()), "not enough memory");
}

#[test]
fn a_huge_dimension_is_refused_before_the_oracle_starts() {
    let run = |flags: &[&str]| {
        Run::of(Command::new(env!("CARGO_BIN_EXE_cutplane")).arg("run").args(flags).args(["--", "/no/oracle"]))
    };
    assert_fails(&run(&["--dimension", "1000000000000"]), "raise it with --max-dimension");
    assert_fails(&run(&["--dimension", "1", "--components", "3", "--max-dimension", "2"]), "--components is 3");
    assert_fails(&run(&["--dimension", "1000001", "--max-dimension", "2e6"]), "cannot start the oracle");
}

#[test]
fn a_matrix_above_the_memory_limit_is_refused() {
    assert_fails(
        &example(&["maxq", "--n", "1000", "--method", "ellipsoid", "--max-memory", "1M"]),
        "8 MiB; --max-memory",
    );
    let odd_cycle = b"3 3  1 2 1 2  1 2 2 3  1 2 1 3";
    assert_fails(&solve_stdin(odd_cycle, &["--format", "orlib-rail", "--max-memory", "8"]), "--max-memory");
    let lmi = b"1\n1\n2\n1\n1 1 1 1 1\n1 1 2 2 1\n0 1 1 2 1\n";
    assert_fails(&solve_stdin(lmi, &["--format", "sdpa", "--max-memory", "8"]), "--max-memory");
}
