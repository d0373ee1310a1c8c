//! Models of several files: how the files are found, and the forms that other programs give them.

use std::fs;
use std::io::Write;

use cutplane_core::{LpSolution, Status, TwoStageProgram};
use cutplane_formats::{Flags, Limits, Model, ModelFiles, Parsed, read_solution_from, write_lp_solution};
use tempfile::TempDir;

const CORE: &str = "ROWS\n N COST\n G NEED\nCOLUMNS\n X COST 1 NEED 1\n Y COST 3 NEED 1\nRHS\n RHS NEED 2\nENDATA\n";
const TIME: &str = "TIME T\nPERIODS\n X COST ONE\n Y NEED TWO\nENDATA\n";
const STOCH: &str = "STOCH T\nINDEP DISCRETE\n RHS NEED 2 0.8\n RHS NEED 7 0.2\nENDATA\n";
const NET: &str = "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 3\n<END OF METADATA>\n1 3 9 1 2 0 4;\n3 2 9 1 2 0 4;\n";
const TRIPS: &str = "<END OF METADATA>\nOrigin 1\n2 : 5;\n";

/// A folder with these files, of which the first is the model.
fn folder(files: &[(&str, &str)]) -> (TempDir, ModelFiles) {
    let directory = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = directory.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let model = ModelFiles::new(directory.path().join(files[0].0), None);
    (directory, model)
}

fn read(files: &[(&str, &str)]) -> Result<Parsed<Model>, String> {
    Limits::default().read_files(&folder(files).1).map_err(|error| error.to_string())
}

fn two_stage(core: &str, time: &str, stoch: &str) -> (Box<TwoStageProgram>, Vec<String>) {
    let parsed = read(&[("a.cor", core), ("a.tim", time), ("a.sto", stoch)]).unwrap();
    let Model::TwoStage(model) = parsed.model else { panic!("{parsed:?}") };
    (model, parsed.warnings)
}

#[test]
fn every_file_that_is_read_is_known_beforehand() {
    let smps = read(&[("a.cor", CORE), ("a.tim", TIME), ("a.sto", STOCH)]).unwrap().model;
    let tntp = read(&[("a_net.tntp", NET), ("a_trips.tntp", TRIPS)]).unwrap().model;
    let layouts: [(&[(&str, &str)], _); 6] = [
        (&[("Plant.cor", CORE), ("PLANT.TIM", TIME), ("plant.sto", STOCH)], &smps),
        (&[("a.smps", "b.cor\nc.tim\nsub/d.sto\n"), ("b.cor", CORE), ("c.tim", TIME), ("sub/d.sto", STOCH)], &smps),
        (
            &[("a.smps", "* any order\nD.STO\r\nb.mps\r\nc.tim"), ("b.mps", CORE), ("c.tim", TIME), ("d.sto", STOCH)],
            &smps,
        ),
        (&[("a.smps", "b\nc\nd\n"), ("b", CORE), ("c", TIME), ("d", STOCH)], &smps),
        (&[("a_network_2020.tntp", NET), ("a_trips_2020.tntp", TRIPS)], &tntp),
        (&[("Planet-Net.tntp", NET), ("planet-trips.TNTP", TRIPS)], &tntp),
    ];
    for (layout, model) in layouts {
        let (directory, files) = folder(layout);
        assert_eq!(Limits::default().read_files(&files).unwrap().model, *model);
        assert_eq!(files.inputs(), layout.iter().map(|(name, _)| directory.path().join(name)).collect::<Vec<_>>());
    }
    assert!(read(&[("a.smps", "a.cor\na.tim\n")]).unwrap_err().contains("but this lists 2"));
}

#[test]
fn named_companions_decide_the_format_and_come_back_from_the_solution_file() {
    let (directory, plain) = folder(&[("m/a.mps", CORE), ("m/a.tim", TIME), ("m/a.sto", "?"), ("s/other", STOCH)]);
    let linear = Limits::default().read_files(&plain).unwrap();
    assert!(matches!(linear.model, Model::Linear(_)) && linear.warnings[0].contains("--format smps"));

    let files = ModelFiles { stoch: Some(directory.path().join("s/other")), ..plain.clone() };
    let model = Limits::default().read_files(&files).unwrap().model;
    assert_eq!(model, Model::TwoStage(two_stage(CORE, TIME, STOCH).0));
    let mut text = Vec::new();
    let mut writer = Flags::of(&files).recording(&mut text);
    write_lp_solution(&mut writer, &crate::diet(), &LpSolution::new(Status::Stalled)).unwrap();
    writer.flush().unwrap();
    drop(writer);
    let recalled = read_solution_from(&text[..], "s.json").unwrap().flags.complete(plain);
    assert_eq!(recalled.stoch, Some(directory.path().join("m/../s/other")));

    let stray = Limits::default().read_files(&ModelFiles { trips: files.stoch.clone(), ..files });
    assert!(stray.unwrap_err().to_string().contains("belongs to the format tntp"));
}

#[test]
fn the_dialects_of_smps_give_one_extensive_form() {
    let numbers = |core: &str, time: &str, stoch: &str| {
        let whole = two_stage(core, time, stoch).0.extensive_form().unwrap();
        (whole.costs().to_vec(), whole.row_lower().to_vec(), crate::columns(&whole))
    };
    let spaced = TIME.replace("ONE", "Stage 1").replace("TWO", "Stage 2");
    let explicit = "TIME\nPERIODS EXPLICIT\n Stage 1\n the last stage\nROWS\n NEED the last stage\nCOLUMNS\n X Stage 1\n \
        Y the last stage\nENDATA\n";
    let scenarios = "STOCH\nSCENARIOS\n SC A ROOT 0.8 Stage 2 -1e20\n SC B ROOT 0.2 Stage 2\n RHS NEED 7\nENDATA\n";
    let free_row = CORE.replace(" G NEED", " N SUM\n G NEED");
    let numbered = |text: &str| text.lines().map(|line| format!("{line:72}00000010\n")).collect::<String>();
    let wide = STOCH.replace(" RHS NEED 7 0.2", &format!("{:24}{:24}{:24}0.2", "RHS", "NEED", "7"));
    let dialects: [[&str; 3]; 7] = [
        ["\\* core *\\\nmin\nCOST: X + 3 Y\ns.t.\nNEED: X + Y >= 2\nend\n", TIME, STOCH],
        [CORE, &spaced, &STOCH.replace(" 0.", " Stage 2 0.")],
        [CORE, explicit, STOCH],
        [CORE, &spaced, scenarios],
        [&free_row, &TIME.replace("NEED", "SUM"), &STOCH.replace("ENDATA", " Y SUM 4 1\nENDATA")],
        [CORE, &numbered(TIME), &numbered(STOCH)],
        [CORE, TIME, &wide],
    ];
    for [core, time, stoch] in dialects {
        assert_eq!(numbers(core, time, stoch), numbers(CORE, TIME, STOCH), "{core}{time}{stoch}");
    }
}

#[test]
fn probabilities_are_normalised_once_their_slips_add_up() {
    // Each source misses by 6e-5, so that one is kept as written and two are not.
    let one = STOCH.replace("0.2", "0.19994");
    let two = one.replace("ENDATA", " Y NEED 1 0.5\n Y NEED 2 0.49994\nENDATA");
    for (stoch, total, fate) in [(one, 0.99994, "as they are written"), (two, 1.0, "normalised")] {
        let (model, warnings) = two_stage(CORE, TIME, &stoch);
        let cost = model.extensive_form().unwrap().costs().sum();
        assert!((cost - (1.0 + 3.0 * total)).abs() < 1e-12 && warnings[0].contains(fate), "{cost} {warnings:?}");
    }
}

#[test]
fn trips_may_miss_their_total_only_by_rounding() {
    let with = |total: &str, trips: &str| {
        let trips = format!("<TOTAL OD FLOW> {total}\n<END OF METADATA>\nOrigin 1\n{trips}\n");
        read(&[("a_net.tntp", NET), ("a_trips.tntp", &trips)]).map(|parsed| parsed.warnings.len())
    };
    assert_eq!(with("10", "2 : 10;"), Ok(0));
    for (total, trips) in [("10", "2 : 9.7;"), ("10.00", "1 : 3.33; 2 : 6.66;"), ("10", "2 : 12;")] {
        assert_eq!(with(total, trips), Ok(1), "{trips}");
    }
    for (total, trips) in [("1000", "2 : 999;"), ("1e3", "2 : 700;"), ("10.0", "2 : 9.7;"), ("10", "")] {
        assert!(with(total, trips).unwrap_err().contains("is the file cut off?"), "{trips}");
    }
}

#[test]
fn nodes_may_have_any_numbers_but_not_be_more_than_stated() {
    let sparse = NET.replace("\n1 3", "\n701 3").replace("\n3 2", "\n3 950");
    let with = |net: &str, trips: &str| read(&[("a_net.tntp", net), ("a_trips.tntp", &TRIPS.replace("1\n2", trips))]);
    assert_eq!(with(&sparse, "701\n950").unwrap().warnings, [""; 0]);
    assert!(with(&sparse, "701\n951").unwrap_err().contains("the destination is 951"));
    assert!(with(NET, "1\n3").unwrap_err().contains("<NUMBER OF ZONES> is 2"));
    assert!(with(&NET.replace("\n1 3", "\n1 33"), "1\n2").unwrap_err().contains("line 4: the head is 33"));
}
