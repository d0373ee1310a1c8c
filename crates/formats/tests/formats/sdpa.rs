//! The sparse SDPA format.

use cutplane_core::{Lmi, SymmetricMatrix};
use cutplane_formats::{Model, ReadError, read_model_from};

const HEADER: &str = "2\n2\n2 -2\n1 4\n";

fn read(text: &str) -> Result<Lmi, ReadError> {
    let Model::Lmi(model) = read_model_from(text.as_bytes(), "a.dat-s", None)?.model else { panic!("another kind") };
    Ok(*model)
}

#[test]
fn every_spelling_gives_the_same_model() {
    let matrix = |row, column, value| SymmetricMatrix::sparse(2, [(row, column, value)]).unwrap();
    let model = Lmi::minimize(vec![1.0, 4.0]).unwrap().subject_to([(0, matrix(0, 0, 1.0))], matrix(0, 1, -1.0));
    let model = model.unwrap().subject_to([(1, matrix(1, 1, 2.5))], SymmetricMatrix::zero(2)).unwrap();
    for text in [
        "2\n2\n2 -2\n1 4\n0 1 1 2 -1\n1 1 1 1 1\n2 2 2 2 2.5",
        "\"title\r\n* more\r\n2 = m\r\n2=n\r\n(2, -2) = sizes\r\n{+1.0, 4D0}\r\n\r\n2,2,2,2,2.5\r\n0 1 2 1 -1\r\n1 1 1 1 1 * x\r\n",
        "2\n2\n2\n-2\n1\n4\n0 1 1 2 -1\n1 1 1 1 1\n1 2 1 1 0\n2 2 2 2 2.5\n",
    ] {
        assert_eq!(read(text).unwrap(), model, "{text}");
    }
}

#[test]
fn the_sections_of_scip_sdp_are_not_taken_for_comments() {
    let text = format!("{HEADER}1 1 1 1 1\n*INTEGER\n*2\n*RANK1\n");
    let warnings = read_model_from(text.as_bytes(), "a.dat-s", None).unwrap().warnings;
    assert!(warnings[0].contains("integer marks on 1 of 2 variables"), "{warnings:?}");
    assert!(matches!(read(&format!("{text}*1\n")), Err(ReadError::Unsupported { line: Some(9), .. })));
}

#[test]
fn a_model_needs_no_variables() {
    assert_eq!(read("0\n1\n-2\n\n0 1 1 1 -3\n").unwrap().variables(), 0);
}

#[test]
fn a_fault_is_named_with_its_line() {
    let entry = |lines: &str| format!("{HEADER}{lines}\n");
    for (text, message) in [
        ("two\n".to_owned(), "line 1: the number of variables is \"two\""),
        ("2\n1\n0\n".to_owned(), "line 3: a block's size is \"0\""),
        ("2\n1\n2\n1\n".to_owned(), "line 4: the file ends before the last cost"),
        ("2\n1\n2\n1\n0 1 1 1 1\n".to_owned(), "line 5: the header leaves room for 1 more costs"),
        (HEADER.to_owned(), "line 4: the file ends before the first matrix entry"),
        (entry("3 1 1 1 1"), "line 5: the matrix is \"3\", but must be a whole number from 0 to 2"),
        (entry("1 3 1 1 1"), "line 5: the block is \"3\""),
        (entry("1 1 0 1 1"), "line 5: the row is \"0\""),
        (entry("1 2 1 2 1"), "line 5: block 2 has a negative size, so it is diagonal"),
        (entry("1 1 1 1 1,5"), "line 5: an entry has 5 fields"),
        (entry("1 1 1 1 1e999"), "line 5: the value is \"1e999\", which is not finite"),
        (entry("1 1 1 2 1\n1 1 2 1 1"), "line 6: entry (2, 1) of matrix 1 in block 1 was given on line 5"),
    ] {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("a.dat-s, {message}")), "{error}");
    }
}
