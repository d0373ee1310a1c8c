//! Facts about every input, tried on seeded random ones.

use std::fmt::Write;

use cutplane_core::SparseMatrix;
use cutplane_formats::read_lp_from;
use proptest::collection::{btree_map, hash_set, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{DIET, read};

const SPLICES: &[&str] = &[
    "",
    " ",
    "\n",
    "\r",
    "\t",
    "$",
    "*",
    "-",
    "é",
    "\0",
    "1e30",
    "9999999999",
    "\nRHS\n",
    "\nROWS\n",
    "\nCOLUMNS\n",
    "\nRANGES\n",
    "\nBOUNDS\n",
    "\nOBJNAME ",
    "\nOBJSENSE\n",
    " 'MARKER' 'INTORG'\n",
    "          ",
    "OATS",
    "COST",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn free_and_fixed_texts_give_the_matrix_that_was_written(
        rows in hash_set("[A-C][A-C0-9 ]{0,6}[0-9]", 4),
        columns in vec(btree_map(0..4usize, -999..999, 1..4), 1..6),
        names in hash_set("[x-z][x-z0-9 ]{0,6}[0-9]", 5),
    ) {
        let (rows, names): (Vec<_>, Vec<_>) = (rows.into_iter().collect(), names.into_iter().collect());
        let joined = |name: &str| name.replace(' ', "_");
        let (mut fixed, mut free) = ("ROWS\n".to_owned(), "ROWS\n".to_owned());
        for row in &rows {
            writeln!(fixed, " E  {row}")?;
            writeln!(free, " E {}", joined(row))?;
        }
        (fixed, free) = (fixed + "COLUMNS\n", free + "COLUMNS\n");
        for (column, name) in columns.iter().zip(&names) {
            for (&row, value) in column {
                writeln!(fixed, "    {name:8}  {:8}  {value:12}", rows[row])?;
                writeln!(free, " {} {} {value}", joined(name), joined(&rows[row]))?;
            }
        }
        let entries = columns.iter().map(|column| column.iter().map(|(&row, &value)| (row, f64::from(value))));
        let matrix = SparseMatrix::from_columns(4, entries)?;
        for text in [fixed, free] {
            let model = read("m.mps", text + "ENDATA").model;
            prop_assert_eq!(model.matrix(), &matrix);
        }
    }

    #[test]
    fn numbers_read_as_the_standard_library_reads_them(word in "[-+]?[0-9]{1,12}(\\.[0-9]{0,9})?([eE]-?[0-9])?") {
        prop_assert_eq!(read("spp1", format!("0 1 {word} 0")).model.costs()[0], word.parse::<f64>()?);
    }

    #[test]
    fn a_mangled_file_gives_a_model_or_an_error_that_names_it(
        (name, text) in select(&[("m.mps", DIET), ("spp1", "2 2\n5 1 1\n6 2 1 2\n"), ("scp1", "2 2\n5 6\n1 1\n2 1 2\n")][..]),
        edits in vec((any::<Index>(), 0..12usize, select(SPLICES)), 1..5),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (start, length, splice) in edits {
            let start = start.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + length), splice.bytes());
        }
        if let Err(error) = read_lp_from(&bytes[..], name, None) {
            prop_assert!(error.to_string().starts_with(name) && !error.to_string().contains(char::is_control));
        }
    }
}
