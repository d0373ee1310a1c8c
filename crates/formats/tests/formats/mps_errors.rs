//! MPS files that must be refused, and what the refusal says.

use cutplane_formats::{ReadError, read_lp_from};

use crate::{DIET, assert_refused, diet_with};

#[track_caller]
fn check(old: &str, new: &str, expected: &[&str]) {
    assert_refused("m.mps", diet_with(old, new), expected);
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    check("BEANS     ZINC", "BEANS     ZINK", &["line 10", "\"BEANS\"", "\"ZINK\"", "did you mean \"ZINC\"?"]);
    check("RHS       IRON", "RHS       iron", &["line 12", "did you mean \"IRON\"?"]);
    check("BND       OATS", "BND       OAST", &["line 14", "did you mean \"OATS\"?"]);
}

#[test]
fn a_bad_number_is_quoted() {
    check("2.5", "2,5", &["line 7", "\"2,5\"", "decimal point"]);
    for word in ["2.5x", "NaN", "2..5", "-", "1e", "0x10", "1e30", "inf", "1e999"] {
        check("2.5", word, &["line 7", &format!("{word:?}")]);
    }
    check("10", "1,000", &["line 14", "\"1,000\""]);
}

#[test]
fn what_a_linear_program_cannot_hold_is_refused_by_name() {
    for keyword in ["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "INDICATORS"] {
        check("ENDATA", &format!("{keyword}\n OATS OATS 2\nENDATA"), &[keyword, "not supported"]);
    }
    check("ENDATA", "QCMATRIX IRON\n OATS OATS 2\nENDATA", &["quadratic constraints"]);
    check("ENDATA", "CSECTION K 0.0 QUAD\n OATS\nENDATA", &["conic constraints"]);
    check("ENDATA", "ENDATA\nNAME DIET\nQMATRIX\n OATS OATS 2\nENDATA", &["line 17", "quadratic"]);
    check("COLUMNS", "COLUMNS\n S1 SET 'MARKER' 'SOSORG'", &["special ordered sets"]);
    check(" UP", " SC", &["line 14", "semi-continuous", "\"OATS\""]);
    let error = read_lp_from(diet_with(" UP", " SC").as_bytes(), "m.mps", None).unwrap_err();
    assert!(matches!(error, ReadError::Unsupported { line: Some(14), .. }));
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    for length in 0..DIET.trim_end().len() {
        assert_refused("m.mps", &DIET[..length], &[]);
    }
    check("ENDATA\n", "", &["line 14", "ENDATA"]);
}

#[test]
fn a_misshapen_line_says_what_was_expected() {
    check("ZINC                 3", "ZINC", &["line 10", "a COLUMNS line holds"]);
    check("ZINC                 3", "ZINC 3 IRON 1 COST 2", &["line 10", "a COLUMNS line holds"]);
    check("    OATS      COST", "              COST", &["line 7", "names no column"]);
    check("OATS                10", "OATS", &["line 14", "has no number"]);
    check("BEANS     ZINC", "BEANS\u{a0}ZINC", &["line 10", "no-break spaces"]);
    check(" G  ZINC", " X  ZINC", &["line 5", "N, L, G and E"]);
    check(" UP", " XX", &["line 14", "no bound type"]);
    check("BOUNDS", "BOUND", &["line 13", "\"BOUND\" is not a section"]);
    check("NAME ", "Dear reader,\nNAME ", &["line 1", "expected NAME"]);
}

#[test]
fn contradictions_are_refused() {
    check(" G  ZINC", " G  IRON", &["line 5", "declared twice"]);
    check("ROWS", "OBJSENSE UP\nROWS", &["line 2", "MAX or MIN"]);
    check("ROWS", "OBJSENSE\nROWS", &["line 3", "OBJSENSE"]);
    check("ROWS", "OBJSENSE MAX\n MIN\nROWS", &["line 3", "both"]);
    check("ROWS", "OBJNAME IRON\nROWS", &["OBJNAME", "\"IRON\""]);
    check("COLUMNS", "OBJNAME IRON\nCOLUMNS", &["line 6", "before ROWS"]);
    check("BOUNDS", "ROWS\n G LATE\nBOUNDS", &["line 13", "before COLUMNS"]);
    check("   4", "1e30", &["line 12", "infinite right-hand side"]);
    check("   10", "-1e30", &["line 14", "infinity"]);
}

#[test]
fn messages_escape_and_shorten_what_they_quote() {
    check("BEANS     ZINC", "BEANS \x1b[2J", &["\\u{1b}[2J"]);
    let long = diet_with("BEANS     ZINC", &format!("BEANS {}", "Z".repeat(100_000)));
    assert!(read_lp_from(long.as_bytes(), "m.mps", None).unwrap_err().to_string().len() < 200);
}
