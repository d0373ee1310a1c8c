use cutplane_core::{Names, SparseMatrix};

use super::*;

fn read(text: &str) -> Result<ParsedBlocks, String> {
    let model = LinearProgram::from_rows(vec![0.0; 4], vec![1.0; 4]).unwrap();
    let model = model.with_names(Names::from_iter(["link", "a1", "a 2", "b1"]), Names::default()).unwrap();
    read_blocks_from(text.as_bytes(), "m.dec", &model).map_err(|error| error.to_string())
}

#[test]
fn every_spelling_gives_the_same_blocks() {
    let texts = [
        ("\\ by hand\nPRESOLVED\n0\nNBLOCKS\n2\nBLOCK 1\na1\na 2\nBLOCK 2\nb1\nMASTERCONSS\nlink\n", 0),
        ("nblocks 2\r\nmastercons link\r\nblockconss 1 b1 \\ last\r\nblock\r\n0\r\n a 2 \r\na1", 0),
        ("INCOMPLETE 0 NBLOCKS 2 BLOCK 1 a1\na 2\nBLOCK 2 b1 MASTERCONSS link STATICVARS", 0),
        ("CONSDEFAULTMASTER 1 NBLOCKS 3 BLOCK 1 a1\na 2\nBLOCK 3 b1 LINKINGVARS x", 3),
    ];
    for (text, warnings) in texts {
        let parsed = read(text).unwrap();
        assert_eq!(parsed.partition, Partition::new([None, Some(0), Some(0), Some(1)]));
        assert_eq!(parsed.warnings.len(), warnings, "{:?}", parsed.warnings);
    }
}

#[test]
fn a_row_is_in_the_one_block_that_lists_all_its_columns() {
    // The rows hold {x, y}, {x}, {x, s}, {y, s}, {s} and {y}.
    let columns = [[0, 1, 2], [0, 3, 5], [2, 3, 4]].map(|rows| rows.map(|row| (row, 1.0)));
    let matrix = SparseMatrix::from_columns(6, columns).unwrap();
    let model = LinearProgram::new(matrix, vec![0.0; 3], vec![0.0; 6], vec![1.0; 6]).unwrap();
    let model = model.with_names(Names::from_iter(["a", "b", "c", "d", "e", "f"]), Names::from_iter(["x", "y", "s"]));
    let text = "NBlocks 2\nBlock 1\n x\n s\nBlock 2\n y\n s\nMasterconss\n f\nEnd\n";
    let parsed = read_blocks_from(text.as_bytes(), "M.BLK", &model.unwrap()).unwrap();
    assert_eq!(parsed.partition, Partition::new([None, Some(0), Some(0), Some(1), None, None]));
    assert!(parsed.warnings.is_empty());
}

#[test]
fn a_fault_is_named_with_its_line() {
    let faults = [
        ("", "m.dec: there is no NBLOCKS"),
        ("PRESOLVED\n2\n", "line 2: PRESOLVED needs 0 or 1"),
        ("BLOCK 1\n", "line 1: NBLOCKS must come before"),
        ("NBLOCKS\n-1\n", "line 2: NBLOCKS needs a whole number"),
        ("NBLOCKS\n", "line 1: the file ends"),
        ("NBLOCKS 1\nBLOCK 2\n", "line 2: BLOCK 2 is more than"),
        ("NBLOCKS 1\nBLOCK 1\nlinks\n", "line 3: the model has no row \"links\""),
        ("NBLOCKS 1\nBLOCK 1\na1\nMASTERCONSS\na1\n", "line 5: line 3 has put row \"a1\" elsewhere"),
        ("NAME x\n", "line 1: \"NAME\" is not a keyword"),
    ];
    for (text, expected) in faults {
        let message = read(text).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}
