//! The three layouts of the OR-Library.

use cutplane_formats::{Format, ReadError, read_lp_from};

use crate::{DIET, INFINITY, assert_refused, columns, read};

const BY_COLUMNS: &str = "2 3\n5 1 1\n6 2 1 2\n7 1 2\n";
const BY_ROWS: &str = "2 3\n5 6 7\n2 1 2\n2 3 2\n";

#[test]
fn the_layouts_state_the_same_matrix() {
    let (partition, cover) = (read("spp1", BY_COLUMNS).model, read("rail1", BY_COLUMNS).model);
    assert_eq!(columns(&partition), [vec![(0, 1.0)], vec![(0, 1.0), (1, 1.0)], vec![(1, 1.0)]]);
    assert_eq!((partition.costs().to_vec(), partition.matrix().values()), (vec![5.0, 6.0, 7.0], None));
    assert_eq!([partition.row_lower().to_vec(), partition.row_upper().to_vec()], [[1.0; 2]; 2]);
    assert_eq!([cover.row_lower().to_vec(), cover.row_upper().to_vec()], [[1.0; 2], [INFINITY; 2]]);
    assert_eq!([cover.column_lower().to_vec(), cover.column_upper().to_vec()], [[0.0; 3], [INFINITY; 3]]);
    assert_eq!(cover.matrix(), partition.matrix());
    assert_eq!(read("scp1", BY_ROWS).model, cover);
}

#[test]
fn white_space_and_the_spelling_of_numbers_carry_no_meaning() {
    for text in ["2 3 5 1 1 6 2 1 2 7 1 2", "\r\n 2\t3\r5.0 1. 01 +6 2e0 1\n\n2 0.7D1 1 000000000002\x1a"] {
        assert_eq!(read("spp1", text).model, read("spp1", BY_COLUMNS).model);
    }
}

#[test]
fn rows_beyond_sixteen_bits_stay_apart() {
    assert_eq!(columns(&read("spp1", "70000 1  1 2 1 65537").model), [[(0, 1.0), (65_536, 1.0)]]);
}

#[test]
fn a_wrong_count_or_index_gets_its_line() {
    assert_refused("spp1", "2 4\n5 1 1\n6 2 1 2\n7 1 2\n\n", &["line 4", "4 columns", "column 4"]);
    assert_refused("spp1", "2 2\n5 1 1\n6 2 1 2\n7 1 2\n", &["line 4", "\"7\" follows"]);
    assert_refused("spp1", "2 1\r5 1 3\r", &["line 2", "column 1 names row \"3\""]);
    assert_refused("spp1", "2 1\r\n5 1 0\r\n", &["line 2", "column 1 names row \"0\""]);
    assert_refused("spp1", "2 1\n5 1 1.5\n", &["line 2", "\"1.5\""]);
    assert_refused("spp1", "2 1\n5 3 1 2 1\n", &["line 2", "claims \"3\" rows"]);
    assert_refused("spp1", "2 1\n5 2 1 1\n", &["line 2", "row 1 twice"]);
    assert_refused("spp1", "2 1\n5,5 1 1\n", &["line 2", "\"5,5\"", "decimal point"]);
    assert_refused("spp1", "2 1\ninf 1 1\n", &["line 2", "not finite"]);
    assert_refused("scp1", "1 2\n5 6\n1 3\n", &["line 3", "row 1 names column \"3\""]);
    assert_refused("scp1", "2 2\n5 6\n1 2\n", &["line 3", "2 rows", "row 2"]);
}

#[test]
fn a_header_alone_claims_no_memory() {
    assert_refused("spp1", "3 1000000000000 1 1 1", &["number of columns"]);
    assert_refused("spp1", "3 900000000 1 1 1", &["900000000 columns"]);
    assert_refused("spp1", "900000000 1 1 1 900000000", &["900000000 rows"]);
    assert_refused("spp1", "900000000 1 1 900000000 1", &["column 1 is complete"]);
    assert_refused("scp1", "900000000 1 1 1 1", &["900000000 rows"]);
}

#[test]
fn the_format_is_the_one_given_or_else_shown_by_content_or_name() {
    let format = |name, text: &str, given| read_lp_from(text.as_bytes(), name, given).map(|parsed| parsed.format);
    assert_eq!(format("data/SPPNW01.txt.gz", BY_COLUMNS, None).unwrap(), Format::OrlibSpp);
    assert_eq!(format("spp1", BY_COLUMNS, Some(Format::OrlibRail)).unwrap(), Format::OrlibRail);
    assert_eq!(format("railway", DIET, None).unwrap(), Format::Mps);
    assert_eq!(format("model.txt", &format!("* note\n\n{DIET}"), None).unwrap(), Format::Mps);
    assert!(matches!(format("spp/crew", BY_COLUMNS, None), Err(ReadError::UnknownFormat { .. })));
    assert_refused("rail1.MPS.xz", BY_COLUMNS, &["expected NAME"]);
    assert!(Format::ALL.iter().all(|&format| format.to_string().parse() == Ok(format)));
    assert!("orlib".parse::<Format>().unwrap_err().to_string().contains("orlib-spp"));
}
