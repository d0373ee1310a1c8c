//! What lies past a limit is refused by that limit, and what lies within a raised one is read.

use std::fmt::Debug;
use std::fs::{self, File};
use std::io::{self, Read, Write};

use cutplane_formats::{Format, Limit, Limits, Model, Parsed, ReadError, read_model, read_model_from};

use crate::{DIET, diet};

/// A few megabytes of blank lines, by each compressor's own command.
const BLANKS: [&[u8]; 4] = [
    include_bytes!("../fixtures/blanks.gz"),
    include_bytes!("../fixtures/blanks.bz2"),
    include_bytes!("../fixtures/blanks.xz"),
    include_bytes!("../fixtures/blanks.zst"),
];
const CORE: &str = "ROWS\n N C\n G A\n G B\nCOLUMNS\n X C 1 A 1\n Y C 3 A 1\n Y B 1\nENDATA\n";
const TIME: &str = "TIME\nPERIODS\n X C P\n Y A Q\nENDATA\n";
const SOLUTION: &str = r#"{"format": "cutplane-solution", "version": 1, "status": "optimal", "model": "#;

#[track_caller]
fn passed<T: Debug>(result: Result<T, ReadError>) -> Limit {
    match result {
        Err(ReadError::OverLimit { limit, .. }) => limit,
        other => panic!("no limit refused it: {other:?}"),
    }
}

fn within(limit: Limit, most: usize, name: &str, content: impl AsRef<[u8]>) -> Result<Parsed<Model>, ReadError> {
    Limits::default().with(limit, most as u64).read_model_from(content.as_ref(), name, None)
}

/// `content` is read if `limit` is `needed`, and refused if it is one less.
#[track_caller]
fn assert_needs(limit: Limit, needed: usize, name: &str, content: &str) {
    within(limit, needed, name, content).unwrap();
    assert_eq!(passed(within(limit, needed - 1, name, content)), limit);
}

/// Reads the first of these `files`.
fn read_files(limits: Limits, files: &[(&str, &[u8])]) -> Result<Parsed<Model>, ReadError> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    limits.read_model(&folder.path().join(files[0].0), None)
}

#[test]
fn a_header_cannot_announce_a_trillion() {
    let headers = [
        (Format::OrlibSpp, "3 1e12"),
        (Format::OrlibRail, "1000000000000 3"),
        (Format::OrlibScp, "3 1e70"),
        (Format::Eo, "0 1e12 1"),
        (Format::Sdpa, "1e12"),
        (Format::Sdpa, "1\n1e12"),
        (Format::Sdpa, "1\n1\n-1e12"),
        (Format::Tsplib, "DIMENSION: 1000000000000"),
        (Format::Tntp, "<NUMBER OF NODES> 1e70"),
        (Format::CuttingStock, "1e12"),
        (Format::Gap, "1000000 1000000"),
    ];
    for (format, text) in headers {
        assert_eq!(passed(read_model_from(text.as_bytes(), "m", Some(format))), Limit::Count, "{text}");
    }
    let message = read_model_from(&b"\n3 1e12"[..], "spp1", None).unwrap_err().to_string();
    assert_eq!(message, "spp1, line 2: the number of columns is 1000000000000 (the count limit is 1000000000)");
}

#[test]
fn each_limit_allows_its_own_value_and_no_more() {
    assert_needs(Limit::Size, DIET.len(), "m.mps", DIET);
    assert_needs(Limit::Count, 2, "spp1", "1 2  1 1 1  1 1 1");
    assert_needs(Limit::Nesting, 500, "m.gp", &format!("minimize {}x{}", "(".repeat(500), ")".repeat(500)));
    assert_needs(Limit::Order, 300_000, "m.dat-s", "1\n1\n300000\n1\n1 1 1 1 1\n");
    assert_needs(Limit::Implied, 98, "m.dat-s", "1\n1\n-100\n1\n1 1 1 1 1\n");
    assert_needs(Limit::Implied, 6, "m.gp", "minimize (a + b + c)*x*y\nsubject to\na + b <= x*y");
    for length in [100, 1 << 16, 300_000] {
        for ending in ["\n", "\r\n"] {
            assert_needs(Limit::Line, length, "m.mps", &format!("{}{ending}{DIET}", "*".repeat(length)));
            assert_needs(Limit::Line, length, "spp1", &format!("1 1 {}{ending}1 1", "0".repeat(length)));
        }
    }
}

#[test]
fn nesting_cannot_be_raised_until_the_stack_overflows() {
    let text = format!("minimize {}", "(".repeat(1_000_000));
    assert_eq!(passed(within(Limit::Nesting, usize::MAX, "m.gp", text)), Limit::Nesting);
}

#[test]
fn a_long_product_is_read_whole() {
    let factors: Vec<_> = (0..100_000).map(|index| format!("x{index}")).collect();
    let parsed = read_model_from(format!("minimize {}", factors.join("*")).as_bytes(), "m.gp", None).unwrap();
    assert!(matches!(parsed.model, Model::Geometric(model) if (model.variables(), model.terms()) == (100_000, 1)));
}

#[test]
fn a_file_that_is_too_large_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.mps");
    File::create(&path).unwrap().set_len(Limits::default().get(Limit::Size) + 1).unwrap();
    assert_eq!(passed(read_model(&path, None)), Limit::Size);
}

#[test]
fn a_bomb_is_refused_under_every_compression() {
    let limits = Limits::default();
    for blanks in BLANKS {
        let bomb = blanks.repeat(1000);
        assert_eq!(passed(limits.read_model_from(&bomb[..], "m.mps", None)), Limit::Expansion);
        assert_eq!(passed(limits.read_blocks_from(&bomb[..], "m.dec", &diet())), Limit::Expansion);
        assert_eq!(passed(limits.read_solution_from(&bomb[..], "m.json")), Limit::Expansion);
        let files = [("m.cor", CORE.as_bytes()), ("m.tim", TIME.as_bytes()), ("m.sto", &bomb[..])];
        assert_eq!(passed(read_files(limits, &files)), Limit::Expansion);
        assert_eq!(
            passed(read_files(limits, &[("m_net.tntp", b"<END OF METADATA>"), ("m_trips.tntp", &bomb)])),
            Limit::Expansion
        );
    }
}

#[test]
fn a_raised_expansion_lets_the_text_through() {
    let content = [&BLANKS[0].repeat(30)[..], include_bytes!("../fixtures/two-members.gz")].concat();
    assert_eq!(passed(read_model_from(&content[..], "m.mps", None)), Limit::Expansion);
    assert_eq!(within(Limit::Expansion, 10_000, "m.mps", content).unwrap().model, Model::Linear(Box::new(diet())));
}

#[test]
fn a_dense_matrix_of_ones_is_no_bomb() {
    let mut text = String::from("ROWS\n N  COST\n");
    text.extend((0..500).map(|row| format!(" E  R{row}\n")).chain(["COLUMNS\n".into()]));
    for column in 0..1200 {
        text.extend((0..500).map(|row| format!("    C{column:<20}R{row:<20}{:>24}\n", "1.000000000000e+00")));
    }
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all((text + "ENDATA\n").as_bytes()).unwrap();
    assert_eq!(crate::read("m.mps", encoder.finish().unwrap()).model.matrix().entries(), 600_000);
}

#[test]
fn a_window_is_refused_by_its_header_and_a_bomb_within_it() {
    // A zstd frame with a window of 2^exponent bytes, whose blocks each repeat a blank 128 Ki times. It is cut off.
    let frame =
        |exponent: u8| [&b"\x28\xb5\x2f\xfd\0"[..], &[(exponent - 10) << 3], &b"\x02\0\x10 ".repeat(512)].concat();
    assert_eq!(passed(read_model_from(&frame(28)[..], "m.mps", None)), Limit::Window);
    assert_eq!(passed(within(Limit::Window, 1 << 28, "m.mps", frame(28))), Limit::Expansion);
    let xz = include_bytes!("../fixtures/two-members.xz");
    assert_eq!(passed(within(Limit::Window, 1 << 16, "m.mps", xz)), Limit::Window);
}

#[test]
fn inherited_values_are_counted_before_they_are_stored() {
    let stoch = b"STOCH\nSCENARIOS\n SC S ROOT 0.5\n RHS A 1 B 2\n SC T S 0.25\n RHS A 3\n SC U T 0.25\nENDATA\n";
    let files = [("m.cor", CORE.as_bytes()), ("m.tim", TIME.as_bytes()), ("m.sto", &stoch[..])];
    read_files(Limits::default().with(Limit::Implied, 3), &files).unwrap();
    assert_eq!(passed(read_files(Limits::default().with(Limit::Implied, 2), &files)), Limit::Implied);
}

#[test]
fn a_solution_has_no_endless_entry_and_no_bottomless_brackets() {
    let limits = Limits::default().with(Limit::Line, 1000);
    let endless = SOLUTION.as_bytes().chain(&br#""\""#[..]).chain(io::repeat(b','));
    assert_eq!(passed(limits.read_solution_from(endless, "m.json")), Limit::Line);
    let deep = format!(r#"{SOLUTION}"", "other": {}"#, "[".repeat(64));
    assert_eq!(passed(limits.read_solution_from(deep.as_bytes(), "m.json")), Limit::Nesting);
    let one_line = format!(r#"{SOLUTION}"{}", "point": [{}1]}}"#, "[".repeat(100), "0, ".repeat(1000));
    assert_eq!(limits.read_solution_from(one_line.as_bytes(), "m.json").unwrap().point.unwrap().len(), 1001);
}
