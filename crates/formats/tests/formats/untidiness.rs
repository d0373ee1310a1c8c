//! Every reader against the same untidiness, and the same slips.

use std::fs;
use std::path::Path;

use cutplane_formats::{Format, read_blocks, read_lp, read_model};

/// A file, the model's file that leads to it, that model's format, and a count with a wrong value for it.
type Sample = (&'static str, &'static str, Format, Option<(&'static str, &'static str)>);

const SAMPLES: &[Sample] = &[
    ("diet.mps", "diet.mps", Format::Mps, None),
    ("diet.lp", "diet.lp", Format::Lp, None),
    ("diet.dec", "diet.mps", Format::Mps, Some(("NBLOCKS\n2", "NBLOCKS\n1"))),
    ("spp", "spp", Format::OrlibSpp, Some(("2 3\n", "2 4\n"))),
    ("rail", "rail", Format::OrlibRail, Some(("2 3\n", "2 2\n"))),
    ("scp", "scp", Format::OrlibScp, Some(("2 3\n", "3 3\n"))),
    ("box.gp", "box.gp", Format::Gp, None),
    ("box.eo", "box.eo", Format::Eo, Some(("1 2 3\n", "1 2 4\n"))),
    ("cone.dat-s", "cone.dat-s", Format::Sdpa, Some(("2 = mDIM", "3 = mDIM"))),
    ("plant.cor", "plant.cor", Format::Smps, None),
    ("plant.tim", "plant.cor", Format::Smps, None),
    ("plant.sto", "plant.cor", Format::Smps, None),
    ("town_net.tntp", "town_net.tntp", Format::Tntp, Some(("LINKS> 2", "LINKS> 3"))),
    ("town_trips.tntp", "town_net.tntp", Format::Tntp, Some(("ZONES> 2", "ZONES> 3"))),
    ("tour.tsp", "tour.tsp", Format::Tsplib, Some(("DIMENSION: 4", "DIMENSION: 5"))),
    ("rolls.txt", "rolls.txt", Format::CuttingStock, Some(("2\n", "3\n"))),
    ("jobs.txt", "jobs.txt", Format::Gap, Some(("2 2\n", "2 3\n"))),
];

/// A description of the model and its warnings, or the error, once `edit` has been applied to each file by name.
fn outcome(&(file, model, format, _): &Sample, edit: impl Fn(&str, String) -> Vec<u8>) -> Result<String, String> {
    let directory = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/samples")).unwrap().flatten() {
        let content = edit(entry.file_name().to_str().unwrap(), fs::read_to_string(entry.path()).unwrap());
        fs::write(directory.path().join(entry.file_name()), content).unwrap();
    }
    let (file, model) = (directory.path().join(file), directory.path().join(model));
    let described = match file.extension().is_some_and(|extension| extension == "dec") {
        true => read_blocks(&file, &read_lp(&model, None).unwrap().model).map(|blocks| format!("{blocks:?}")),
        false => read_model(&model, Some(format)).map(|parsed| format!("{parsed:?}")),
    };
    described.map_err(|error| error.to_string())
}

/// `text` with `change` applied to all but the names of rows, columns and periods.
fn recased(text: &str, change: fn(&str) -> String) -> Vec<u8> {
    const NAMES: &str = "DIET CASE COST IRON ZINC BUILD BEANS DEPTH AREA BUDGET CAP DEMAND MAKE NOW LATER";
    let is_name = |word: &str| NAMES.split(' ').any(|name| word.trim_end_matches(|c: char| !c.is_alphabetic()) == name);
    let pieces = text.split_inclusive(|character: char| !character.is_alphabetic());
    pieces.map(|piece| if is_name(piece) { piece.to_owned() } else { change(piece) }).collect::<String>().into()
}

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

#[test]
fn ordinary_untidiness_changes_no_model() {
    type Edit = fn(&str) -> Vec<u8>;
    let edits: &[(&str, Edit)] = &[
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("a byte-order mark", |text| format!("\u{feff}{text}").into()),
        ("UTF-16LE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("tabs", |text| text.replace(' ', "\t").into()),
        ("lower case", |text| recased(text, str::to_lowercase)),
        ("upper case", |text| recased(text, str::to_uppercase)),
        ("blank lines", |text| format!("\n{}", text.replace('\n', "  \n\n \t\n")).into()),
        ("Latin-1 comments", |text| latin_1(&text.replace("remark", "remarque à côté"))),
        ("UTF-8 names", |text| text.replace("BUILD", "Größe").into()),
        ("Latin-1 names", |text| latin_1(&text.replace("BUILD", "Größe"))),
        ("UTF-8 names and Latin-1 comments", |text| {
            let text = text.replace("BUILD", "Größe").replace("remark", "\0");
            text.bytes().map(|byte| if byte == 0 { 0xe9 } else { byte }).collect()
        }),
        ("Fortran exponents", |text| text.replace("2.5", "0.25D+01").replace("100", "1.0D2").into()),
        ("short Fortran exponents", |text| text.replace("2.5", "0.25d1").into()),
        ("a final Ctrl-Z", |text| format!("{text}\x1a").into()),
        ("a Ctrl-Z after the last word", |text| format!("{}\x1a\x1a\r\n", text.trim_end()).into()),
        ("no last newline", |text| text.trim_end().into()),
    ];
    let mut wrong = Vec::new();
    for sample in SAMPLES {
        let tidy = outcome(sample, |_, text| text.into()).unwrap();
        for (name, edit) in edits {
            match outcome(sample, |_, text| edit(&text)) {
                // A longer name moves the offsets of the others, so the tidy file is read with it too.
                Ok(read) if name.contains("names") => {
                    let renamed = outcome(sample, |_, text| text.replace("BUILD", "XXXXXXX").into()).unwrap();
                    wrong.extend((read != renamed.replace("XXXXXXX", "Größe")).then(|| format!("{name}: {read}")));
                }
                Ok(read) if read == tidy => {}
                other => wrong.push(format!("{} with {name}: {other:?}", sample.0)),
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Holds each sample that `spoil` changes to an error with its name, a line and the `cause`.
#[track_caller]
fn assert_slip_is_placed(cause: &str, spoil: impl Fn(&Sample, &str) -> Option<String>) {
    let (mut wrong, tried) = (Vec::new(), std::cell::Cell::new(0));
    for sample in SAMPLES {
        let before = tried.get();
        let read = outcome(sample, |name, text| {
            let spoilt = (name == sample.0).then(|| spoil(sample, &text)).flatten().filter(|spoilt| *spoilt != text);
            tried.set(tried.get() + usize::from(spoilt.is_some()));
            spoilt.unwrap_or(text).into()
        });
        let is_placed = |error: &String| error.contains(&format!("{}, line ", sample.0)) && error.contains(cause);
        if tried.get() > before && !read.as_ref().is_err_and(is_placed) {
            wrong.push(format!("{}: {read:?}", sample.0));
        }
    }
    assert!(tried.get() >= 10 && wrong.is_empty(), "{} tried: {}", tried.get(), wrong.join("\n"));
}

#[test]
fn a_decimal_comma_gets_file_line_and_cause() {
    assert_slip_is_placed("decimal point", |_, text| Some(text.replace("2.5", "2,5").replace("25 4", "2,5 4")));
}

#[test]
fn a_truncated_file_gets_file_and_line() {
    assert_slip_is_placed("", |_, text| Some(text[..text.trim_end_matches([' ', ';', '\n']).rfind(' ')?].to_owned()));
}

#[test]
fn a_wrong_count_gets_file_and_line() {
    assert_slip_is_placed("", |sample, text| sample.3.map(|(right, wrong)| text.replacen(right, wrong, 1)));
}

#[test]
fn a_typeset_minus_or_a_no_break_space_in_a_number_is_named() {
    let spoilt = |text: &str, number: &str| Some(text.replace("2.5", number).replace("25 4", &format!("{number} 4")));
    assert_slip_is_placed("plain ASCII", |_, text| spoilt(text, "−2.5"));
    // A `.gp` file takes it for a blank.
    assert_slip_is_placed("plain ASCII", |sample, text| spoilt(text, "2\u{a0}500").filter(|_| sample.2 != Format::Gp));
}
