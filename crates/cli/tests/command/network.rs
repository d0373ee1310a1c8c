//! Networks from TNTP files.

use std::io::Write;

use crate::support::{Run, solve};
use crate::{FURNITURE, assert_fails, assert_near, solve_case};

/// Two roads from zone 1 to zone 2, and a free way through zone 3 that no path may take.
const NETWORK: &str = "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 3\n<FIRST THRU NODE> 4\n<NUMBER OF LINKS> 4\n\
    <END OF METADATA>\n~ a comment\n1 2 4 1 1 4 1 0 2 1 ;\n1\t2\t9\t5\t2\t0.5\t0\t0\t0\t1;\n\
    1 3 9 0 0 1 4 0 0 1 ;\n3 2 9 0 0 1 4 0 0 1 ;\n";
const TRIPS: &str = "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 7\n<END OF METADATA>\nOrigin 1\n1 : 2; 2:5.0;\nOrigin 2\n";

fn run(network: &str, trips: &str, flags: &[&str]) -> Run {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("a_net.tntp"), network).unwrap();
    let file = std::fs::File::create(directory.path().join("a_trips.tntp.gz")).unwrap();
    flate2::write::GzEncoder::new(file, flate2::Compression::fast()).write_all(trips.as_bytes()).unwrap();
    Run::of(solve().arg(directory.path().join("a_net.tntp")).args(flags))
}

#[test]
fn each_cost_and_factor_gives_its_optimum() {
    // The times are 1 + x and 3, so the first road takes 2. The delays' slopes 4/(4 − x)² and 9/(4 + x)² meet at 0.8.
    let cases: [(&[&str], f64); 5] = [
        (&[], 13.0),
        (&["--toll-factor", "0.5"], 14.5),
        (&["--distance-factor", "0.25"], 16.75),
        (&["--link-cost", "linear"], 6.0),
        (&["--link-cost", "kleinrock"], 1.125),
    ];
    for (flags, optimum) in cases {
        assert_near(&run(NETWORK, TRIPS, &[flags, &["--json"]].concat()).json()["objective"], optimum);
    }
    assert_near(&run(&format!("<TOLL FACTOR> 0.5\n{NETWORK}"), TRIPS, &["--json"]).json()["objective"], 14.5);
}

#[test]
fn the_solution_file_holds_flows_routes_or_a_proof() {
    let file = run(NETWORK, TRIPS, &["--solution", "-", "--tolerance", "1e-9", "--link-cost", "linear"]).json();
    assert_near(&file["links"][0]["flow"], 4.0);
    assert_near(&file["links"][0]["price"], 2.0);
    assert_near(&file["routes"][1]["flow"], 1.0);
    assert_eq!(file["routes"][1]["links"], serde_json::json!([1]));
    let file = run(NETWORK, &format!("{TRIPS}1 : 1;"), &["--solution", "-"]).json();
    assert_eq!((&file["status"], &file["unreachable"]["nodes"]), (&"infeasible".into(), &serde_json::json!([2])));
    let file = run(NETWORK, &TRIPS.replace("5.0", "14"), &["--solution", "-", "--link-cost", "linear"]).json();
    assert!(file["status"] == "infeasible" && file["overload_lengths"][1].as_f64().unwrap() > 0.0);
}

#[test]
fn bad_files_are_refused_with_their_line() {
    for (from, to, cause) in [
        ("1 2 4 1", "1 5 4 1", "a_net.tntp, line 7: the head is 5, but <NUMBER OF NODES> is 3"),
        ("1 2 4 1", "1 2 4,5 1", "line 7: the capacity is \"4,5\""),
        ("1 3 9 0", "1 3 9", "line 9: this link has 9 fields, but the first has 10"),
        ("LINKS> 4", "LINKS> 999999999", "there are 4 links"),
        ("<END OF METADATA>", "", "line 7: \"1 2 4"),
        ("ZONES> 3", "ZONES> 2", "do the files belong together?"),
    ] {
        assert_fails(&run(&NETWORK.replace(from, to), TRIPS, &[]), cause);
    }
    for (from, to, cause) in [
        ("5.0", "-5", "a_trips.tntp.gz, line 5: the demand is \"-5\", which is negative"),
        ("Origin 1", "", "before the first \"Origin\""),
        ("2; 2", "2 2", "line 5: the demand"),
    ] {
        assert_fails(&run(NETWORK, &TRIPS.replace(from, to), &[]), cause);
    }
    assert!(run(NETWORK, &TRIPS.replace("5.0", "4"), &[]).stderr.contains("add up to 6"));
    assert_fails(&run(NETWORK, TRIPS, &["--toll-factor", "-1"]), "tolls");
    assert_fails(&solve_case(FURNITURE, &["--toll-factor", "1"]), "--toll-factor is for networks only");
}
