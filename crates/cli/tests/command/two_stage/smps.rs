//! The reader and the command, on variations of one small model.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use cutplane::formats::{Model, read_model};
use cutplane::ndarray::Array1;
use cutplane::{Element, TwoStageProgram};
use tempfile::TempDir;

use crate::support::{Run, close, solve};

/// DEMAND is the range [4, 7], stated by its upper end.
const CORE: &str = "NAME PLANT\nROWS\n N COST\n L BUDGET\n L CAP\n L DEMAND\nCOLUMNS\n BUILD COST 3 BUDGET 1\n \
    BUILD CAP -1\n MAKE COST 2 CAP 1\n MAKE DEMAND 1\nRHS\n B BUDGET 20 DEMAND 7\nRANGES\n R DEMAND 3\nENDATA\n";
const TIME: &str = "TIME PLANT\nPERIODS\n BUILD BUDGET NOW\n MAKE CAP LATER\nENDATA\n";
/// Demands of at least 2, 4 and 9: build 9, and make 3.5 on average.
const PEAK: &str = "INDEP DISCRETE\n B DEMAND 5 LATER 0.5\n B DEMAND 7 LATER 0.4\n B DEMAND 12 LATER 0.1";

pub fn files(core: &str, time: &str, sections: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    for (extension, text) in [("cor", core), ("tim", time), ("sto", &format!("STOCH PLANT\n{sections}\nENDATA\n"))] {
        fs::write(folder.path().join("plant").with_extension(extension), text).unwrap();
    }
    let core = folder.path().join("plant.cor");
    (folder, core)
}

fn read(time: &str, sections: &str) -> Result<TwoStageProgram, String> {
    match read_model(&files(CORE, time, sections).1, None).map_err(|error| error.to_string())?.model {
        Model::TwoStage(model) => Ok(*model),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn assert_reads(sections: &str, elements: &[Element], scenarios: &[(f64, &[f64])]) {
    let model = read(TIME, sections).unwrap();
    assert_eq!((model.elements(), model.scenarios().unwrap()), (elements, scenarios.len()));
    for (index, expected) in scenarios.iter().enumerate() {
        let mut values = Array1::zeros(elements.len());
        assert_eq!((model.scenario(index, values.view_mut()), values.as_slice().unwrap()), *expected);
    }
}

#[test]
fn numbers_replace_add_to_or_multiply_the_cores() {
    let one = |mode: &str| format!("INDEP DISCRETE {mode}\n rhs DEMAND 2 1\n MAKE COST 5 1\n BUILD CAP 3 LATER 1");
    let elements = [Element::Rhs(2), Element::Cost(1), Element::Entry(1, 0)];
    assert_reads(&one("REPLACE"), &elements, &[(1.0, &[-1.0, 5.0, 3.0])]);
    assert_reads(&one("ADD"), &elements, &[(1.0, &[6.0, 7.0, 2.0])]);
    assert_reads(&one("MULTIPLY"), &elements, &[(1.0, &[11.0, 10.0, -3.0])]);
}

#[test]
fn a_blocks_outcomes_start_from_its_first() {
    let sections = "BLOCKS DISCRETE\n BL A LATER 0.5\n MAKE COST 5 CAP 6\n BL A LATER 0.25\n MAKE CAP 7\n \
        BL A 0.25\n UP BND MAKE 8";
    let scenarios: [(f64, &[f64]); 3] =
        [(0.5, &[5.0, 6.0, f64::INFINITY]), (0.25, &[5.0, 7.0, f64::INFINITY]), (0.25, &[5.0, 6.0, 8.0])];
    assert_reads(sections, &[Element::Cost(1), Element::Entry(1, 1), Element::Upper(1)], &scenarios);
}

#[test]
fn a_scenario_starts_from_its_parent_and_may_restate_the_first_period() {
    let sections = "SCENARIOS\n SC A 'ROOT' 0.5 NOW\n B BUDGET 20\n FX MAKE 5\n SC B ROOT 0.25 LATER\n MAKE COST 9\n \
        SC C A 0.25 LATER\n LO BND MAKE 1";
    let scenarios: [(f64, &[f64]); 3] =
        [(0.5, &[5.0, 5.0, 2.0]), (0.25, &[0.0, f64::INFINITY, 9.0]), (0.25, &[1.0, 5.0, 2.0])];
    assert_reads(sections, &[Element::Lower(1), Element::Upper(1), Element::Cost(1)], &scenarios);
}

#[test]
fn continuous_distributions_take_their_two_parameters_in_order() {
    let means = [("UNIFORM", 2.5), ("NORMAL", 1.0), ("LOGNORM", 3f64.exp()), ("GAMMA", 4.0), ("BETA", 0.2)];
    for (law, mean) in means {
        let model = read(TIME, &format!("INDEP {law} ADD\n MAKE COST 1 LATER 4")).unwrap();
        assert!(close(model.means()[0], 2.0 + mean, 1e-14), "{law}");
    }
}

#[test]
fn the_explicit_time_file_says_the_same() {
    let explicit = "TIME\nPERIODS EXPLICIT\n A\n B\nROWS\n COST A\n DEMAND B\n CAP B\n BUDGET A\nCOLUMNS\n MAKE B\n \
        BUILD A\nENDATA";
    assert_eq!(read(explicit, PEAK).unwrap(), read(TIME, PEAK).unwrap());
}

#[test]
fn faults_name_their_file_line_and_cause() {
    let cases = [
        (&TIME.replace("MAKE CAP", "MAKE DEMAND")[..], PEAK, "has an entry in row \"CAP\" of the earlier"),
        (&TIME.replace("ENDATA", ""), PEAK, "without ENDATA"),
        (TIME, &PEAK.replace("0.4", "0.1"), "plant.sto, line 3: the probabilities sum to 0.7"),
        (TIME, "INDEP DISCRETE\n B DEMANT 1 1", "line 3: the core has no row \"DEMANT\" (did you mean \"DEMAND\"?)"),
        (TIME, "INDEP DISCRETE\n MAKR CAP 1 1", "no column \"MAKR\""),
        (TIME, "INDEP DISCRETE\n B DEMAND 1,5 1", "decimal point"),
        (TIME, "INDEP DISCRETE\n B DEMAND 1", "expected two numbers"),
        (TIME, "INDEP DISCRETE\n B BUDGET 1 1", "first period"),
        (TIME, "INDEP DISCRETE\n R DEMAND 1 1", "random ranges"),
        (TIME, "INDEP NORMAL\n B DEMAND 1 -1", "out of range"),
        (TIME, "BLOCKS LINTR", "\"LINTR\""),
        (TIME, "BLOCKS DISCRETE\n B DEMAND 1", "must come before"),
        (TIME, "SCENARIOS\n SC A B 1 LATER", "parent \"B\""),
        (TIME, "CHANCE", "CHANCE sections"),
    ];
    for (time, sections, cause) in cases {
        let message = read(time, sections).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_command_writes_both_stages_by_name_from_compressed_companions() {
    let (folder, core) = files(CORE, TIME, PEAK);
    let plain = core.with_extension("sto");
    let packed = fs::File::create(folder.path().join("plant.STOCH.gz")).unwrap();
    flate2::write::GzEncoder::new(packed, flate2::Compression::fast()).write_all(&fs::read(&plain).unwrap()).unwrap();
    fs::remove_file(plain).unwrap();
    let saved = Run::of(solve().arg(&core).args(["--solution", "-", "--scenario", "1,2"])).json();
    let figures = [&saved["objective"], &saved["values"]["BUILD"], &saved["values@1"]["MAKE"], &saved["objective@2"]];
    for (found, expected) in figures.into_iter().zip([34.0, 9.0, 4.0, 18.0]) {
        assert!(close(found.as_f64().unwrap(), expected, 1e-5), "{saved}");
    }
}

#[test]
fn names_may_hold_spaces_in_fixed_columns() {
    let core = "NAME\nROWS\n N  COST\n G  THE NEED\nCOLUMNS\n    BUY NOW   COST      1              THE NEED  1\n    \
        BUY LATE  COST      3              THE NEED  1\nENDATA\n";
    let time =
        "TIME\nPERIODS\n    BUY NOW   COST                     A\n    BUY LATE  THE NEED                 B\nENDATA\n";
    let sections = "INDEP         DISCRETE\n    RHS       THE NEED  4              B         0.75\n    \
        RHS       THE NEED  8                        0.25";
    let report = Run::of(solve().arg(&files(core, time, sections).1).arg("--json")).json();
    assert!(close(report["objective"].as_f64().unwrap(), 7.0, 1e-6), "{report}");
}

#[test]
fn a_peak_beyond_the_budget_is_infeasible() {
    let report = Run::of(solve().arg(&files(CORE, TIME, &PEAK.replace("12", "24")).1).arg("--json")).json();
    assert_eq!(report["status"], "infeasible");
}

#[test]
fn a_model_that_needs_sampling_says_so() {
    let (_folder, core) = files(CORE, TIME, "INDEP UNIFORM\n B DEMAND 5 6");
    let run = Run::of(solve().arg(&core));
    assert!(run.code == Some(2) && run.stderr.contains("--samples"), "{run:?}");
    // Build for a demand of nearly 3, and make 2.5 on average.
    let report = Run::of(solve().arg(&core).args(["--samples", "20000", "--seed", "3", "--json"])).json();
    assert!(close(report["objective"].as_f64().unwrap(), 14.0, 2e-3), "{report}");
}
