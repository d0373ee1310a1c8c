//! Files, standard input and flags.

use std::fs;
use std::io::Write;

use flate2::write::GzEncoder;

use crate::support::{Run, solve};
use crate::{FURNITURE, assert_fails, assert_near, case, solve_case, solve_stdin};

fn gzipped(name: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&fs::read(case(name)).unwrap()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn standard_input_is_read_compressed_or_not() {
    for input in [fs::read(case(FURNITURE)).unwrap(), gzipped(FURNITURE)] {
        assert_near(&solve_stdin(&input, &["--json"]).json()["objective"], 16.0);
    }
}

#[test]
fn a_compressed_file_is_known_by_its_name() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("spp-odd-cycle.gz");
    fs::write(&path, gzipped("spp-odd-cycle")).unwrap();
    assert_near(&Run::of(solve().arg(path).arg("--json")).json()["objective"], 3.0);
}

#[test]
fn an_unknown_format_names_the_flag_that_settles_it() {
    // Two duties that overlap in a trip cover all three trips, but cannot partition them.
    let duties = b"3 2  1 2 1 2  1 2 2 3";
    assert_fails(&solve_stdin(duties, &[]), "--format");
    assert_near(&solve_stdin(duties, &["--json", "--format", "orlib-rail"]).json()["objective"], 2.0);
    assert_eq!(solve_stdin(duties, &["--json", "--format", "orlib-spp"]).json()["status"], "infeasible");
}

#[test]
fn bad_input_gives_the_file_and_the_cause() {
    assert_fails(&solve_case("absent.mps", &["--json"]), "absent.mps");
    assert_fails(&solve_case("", &[]), "cases");
    assert_fails(&solve_case("undeclared-row.mps", &[]), "undeclared-row.mps, line 10");
    assert_fails(&solve_stdin(b"", &[]), "standard input: there is nothing to read");
}

#[test]
fn bad_usage_names_what_is_wrong() {
    let cases = [
        (["--format", "xls"], "orlib-spp"),
        (["--method", "magic"], "self-dual"),
        (["--tolerance", "-1e-3"], "tolerance"),
        (["--tolerance", "nan"], "tolerance"),
        (["--time-limit", "-1"], "--time-limit"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--max-iterations", "-1"], "--max-iterations"),
        (["--threads", "0"], "threads"),
        (["--thread", "2"], "--threads"),
    ];
    for (flags, cause) in cases {
        assert_fails(&solve_case(FURNITURE, &flags), cause);
    }
    assert_fails(&Run::of(&mut solve()), "<FILE>");
}

#[test]
fn every_lp_method_and_generous_limits_reach_the_optimum() {
    for (method, seconds) in [("auto", "inf"), ("self-dual", "1e300"), ("self-dual-published", "1e19")] {
        let flags = ["--json", "--method", method, "--time-limit", seconds, "--threads", "2", "--tolerance", "1e-7"];
        assert_near(&solve_case(FURNITURE, &flags).json()["objective"], 16.0);
    }
}

#[test]
fn a_method_for_oracles_refuses_an_lp_by_name() {
    assert_fails(&solve_case(FURNITURE, &["--method", "kelley"]), "kelley");
}
