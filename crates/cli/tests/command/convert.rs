//! `cutplane convert`, and the files that no output may replace.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{Run, solve};
use crate::{FURNITURE, assert_fails, assert_near, case};

fn convert(input: &Path, output: &Path, flags: &[&str]) -> Run {
    Run::of(Command::new(env!("CARGO_BIN_EXE_cutplane")).arg("convert").args([input, output]).args(flags))
}

#[test]
fn a_chain_of_conversions_keeps_the_optimum() {
    let chains = [
        (FURNITURE, &["a.lp.gz", "b.mps"][..], 16.0),
        ("ranges.mps", &["a.lp", "b.mps.xz"], -15.0),
        ("names-with-spaces.mps", &["a.mps", "b.lp"], 9.0),
        ("spp-odd-cycle", &["a.lp", "b.mps", "spp-again"], 3.0),
    ];
    for (first, names, optimum) in chains {
        let (directory, mut input) = (tempfile::tempdir().unwrap(), case(first));
        for output in names.iter().map(|name| directory.path().join(name)) {
            assert_eq!(convert(&input, &output, &[]).code, Some(0));
            assert_near(&Run::of(solve().arg(&output).arg("--json")).json()["objective"], optimum);
            input = output;
        }
    }
}

#[test]
fn standard_output_takes_the_format_of_the_flag() {
    let run = convert(&case("marked-integer.mps"), Path::new("-"), &["--to", "lp"]);
    assert!(run.stdout.contains("Generals") && !run.stderr.contains("relaxed"), "{run:?}");
    assert_fails(&convert(&case(FURNITURE), Path::new("-"), &[]), "--to");
}

#[test]
fn a_failed_conversion_leaves_the_output_as_it_was() {
    let directory = tempfile::tempdir().unwrap();
    let output = directory.path().join("kept.mps");
    fs::copy(case(FURNITURE), &output).unwrap();
    assert_fails(&convert(&case("quadratic.lp"), &output, &[]), "quadratic");
    assert_fails(&convert(&case(FURNITURE), &output, &["--to", "orlib-spp"]), "maximises");
    assert_fails(&convert(&output, &directory.path().join("./kept.mps"), &["--to", "lp"]), "would overwrite");
    assert_eq!(fs::read(output).unwrap(), fs::read(case(FURNITURE)).unwrap());
}

#[test]
fn no_output_replaces_a_file_that_the_model_needs() {
    let (directory, samples) = (tempfile::tempdir().unwrap(), case("../../../formats/tests/fixtures/samples"));
    for entry in fs::read_dir(&samples).unwrap().flatten() {
        fs::copy(entry.path(), directory.path().join(entry.file_name())).unwrap();
    }
    let cases = [
        &["plant.cor", "--solution", "plant.tim"][..],
        &["plant.cor", "--trace", "plant.sto"],
        &["town_net.tntp", "--plot", "town_trips.tntp"],
        &["diet.mps", "--blocks", "diet.dec", "--solution", "diet.dec"],
    ];
    for arguments in cases {
        assert_fails(&Run::of(solve().current_dir(&directory).args(arguments)), "would overwrite");
        let name = arguments[arguments.len() - 1];
        assert_eq!(fs::read(directory.path().join(name)).unwrap(), fs::read(samples.join(name)).unwrap());
    }
}

#[test]
fn a_stochastic_program_becomes_its_extensive_form() {
    let (directory, core) = (tempfile::tempdir().unwrap(), case("incomplete-recourse.cor"));
    let (whole, stoch) = (directory.path().join("whole.mps"), directory.path().join("random.lp"));
    fs::copy(case("incomplete-recourse.sto"), &stoch).unwrap();
    let named = ["--stoch", stoch.to_str().unwrap()];
    for flags in [&named[..], &["--samples", "3", "--seed", "2"]] {
        assert_eq!(convert(&core, &whole, flags).code, Some(0));
        let by_stages = Run::of(solve().arg(&core).arg("--json").args(flags)).json()["objective"].as_f64().unwrap();
        crate::assert_near(&Run::of(solve().arg(&whole).arg("--json")).json()["objective"], by_stages);
    }
    assert_fails(&convert(&core, &stoch, &named), "would overwrite");
    assert_fails(&convert(&core, &whole, &["--samples", "50000000"]), "--max-implied");
    assert_fails(&convert(&case("surface.gp"), &whole, &[]), "holds no linear program");
}
