//! Writing a model, and reading it back.

use cutplane_core::{LinearProgram, Sense, SparseMatrix};
use cutplane_formats::{Export, Format, read_lp_from};
use proptest::collection::{btree_map, btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::{INFINITY, columns, diet, read};

/// The model that comes back, and the writer's warnings.
#[track_caller]
fn round_trip(model: &LinearProgram, format: Format, name: &str) -> (LinearProgram, String) {
    let (export, mut bytes) = (Export::new(model, format, name).unwrap(), Vec::new());
    export.write(&mut bytes).unwrap();
    let parsed = read_lp_from(&bytes[..], name, Some(format));
    let parsed = parsed.unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(&bytes)));
    (parsed.model, export.warnings().join("\n"))
}

fn number() -> impl Strategy<Value = f64> {
    let any_digits = (-1.0..1.0, -320..19).prop_map(|(digits, power): (f64, i32)| digits * 10_f64.powi(power));
    prop_oneof![(-3..4_i32).prop_map(f64::from), -10.0..10.0, any_digits]
}

fn sides() -> impl Strategy<Value = (f64, f64)> {
    let lower = prop_oneof![Just(-INFINITY), Just(0.0), number()];
    prop_oneof![3 => (lower, prop_oneof![Just(INFINITY), number()]), 1 => number().prop_map(|value| (value, value))]
}

fn name() -> impl Strategy<Value = String> {
    let awkward = ["", "RHS", "BOUND", "End", "st", "free", "inf", "e1", "d1", "obj", "'MARKER'", "a b", "a_b", "_"];
    prop_oneof![select(awkward.to_vec()).prop_map(str::to_owned), "[ -~é−]{1,10}", "[a-c]{1,2}", "x{254,257}"]
}

prop_compose! {
    fn model()(
        rows in vec((name(), sides()), 4),
        columns in vec((name(), sides(), number(), btree_map(0..4usize, number(), 0..4)), 0..6),
        (objective, constant, maximizes, marks) in (name(), number(), any::<bool>(), btree_set(0..6usize, 0..4)),
    ) -> LinearProgram {
        let matrix = SparseMatrix::from_columns(4, columns.iter().map(|column| column.3.clone())).unwrap();
        let (row_lower, row_upper): (Vec<_>, Vec<_>) = rows.iter().map(|row| row.1).unzip();
        let (lower, upper): (Vec<_>, Vec<_>) = columns.iter().map(|column| column.1).unzip();
        let costs: Vec<_> = columns.iter().map(|column| column.2).collect();
        let names = (rows.iter().map(|row| &row.0).collect(), columns.iter().map(|column| &column.0).collect());
        LinearProgram::new(matrix, costs, row_lower, row_upper)
            .and_then(|model| model.with_column_bounds(lower, upper)?.with_constant(constant)?.with_names(names.0, names.1))
            .and_then(|model| model.with_integer_columns(marks.into_iter().filter(|&mark| mark < columns.len()).collect()))
            .unwrap()
            .with_title("a title", objective)
            .with_sense(if maximizes { Sense::Maximize } else { Sense::Minimize })
    }
}

type Entries = Vec<(usize, f64)>;

/// Each finite side of each row, with its sign and the row's entries.
fn inequalities(model: &LinearProgram) -> Vec<(f64, f64, Entries)> {
    let transpose = model.matrix().transpose().unwrap();
    let sides =
        (0..model.rows()).flat_map(|row| [(row, -1.0, model.row_lower()[row]), (row, 1.0, model.row_upper()[row])]);
    sides
        .filter(|side| side.2.is_finite())
        .map(|(row, sign, side)| (sign, side, transpose.column(row).collect()))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn writing_then_reading_gives_the_same_model(model in model(), format in select(&[Format::Mps, Format::Lp][..])) {
        let (back, warnings) = round_trip(&model, format, "out");
        prop_assert_eq!((back.name(), back.sense(), back.constant()), (model.name(), model.sense(), model.constant()));
        prop_assert_eq!((back.costs(), back.integer_columns()), (model.costs(), model.integer_columns()));
        prop_assert_eq!((back.column_lower(), back.column_upper()), (model.column_lower(), model.column_upper()));
        prop_assert_eq!(inequalities(&back), inequalities(&model));
        prop_assert_eq!(back.rows() != model.rows(), warnings.contains("upper side"));
        prop_assert!(back.column_names() == model.column_names() || warnings.contains("column"));
        prop_assert!(back.row_names() == model.row_names() || warnings.contains("row") || warnings.contains("in all"));
        prop_assert_eq!(round_trip(&back, format, "out"), (back, String::new()));
    }

    #[test]
    fn the_or_library_layouts_keep_a_set_model(
        columns in vec((number(), btree_set(0..5usize, 0..5)), 0..6),
        format in select(&[Format::OrlibSpp, Format::OrlibRail, Format::OrlibScp][..]),
    ) {
        let matrix = SparseMatrix::from_columns(5, columns.iter().map(|column| column.1.iter().map(|&row| (row, 1.0))))?;
        let costs: Vec<_> = columns.iter().map(|column| column.0).collect();
        let upper = if format == Format::OrlibSpp { 1.0 } else { INFINITY };
        let model = LinearProgram::new(matrix, costs, vec![1.0; 5], vec![upper; 5])?;
        prop_assert_eq!(round_trip(&model, format, "out"), (model, String::new()));
    }
}

#[test]
fn a_suffix_asks_for_compression() {
    for (suffix, magic) in [("gz", &b"\x1f\x8b"[..]), ("BZ2", b"BZh"), ("xz", b"\xfd7zXZ"), ("zst", b"\x28\xb5")] {
        let (model, name, mut bytes) = (diet(), format!("diet.lp.{suffix}"), Vec::new());
        Export::new(&model, Format::Lp, &name).unwrap().write(&mut bytes).unwrap();
        assert!(bytes.starts_with(magic), "{suffix}");
        assert_eq!(columns(&read(&name, bytes).model), columns(&model));
    }
}

#[test]
fn a_model_that_a_format_cannot_hold_is_refused_with_the_reason() {
    let cases = [
        ("max\n x\nst\n x >= 1", "maximises"),
        ("min\n x + 2\nst\n x >= 1", "constant 2"),
        ("min\n x\nst\n c: x = 1", "row \"c\""),
        ("min\n x\nst\n 2 x >= 1", "entry 2"),
        ("min\n x\nst\n x >= 1\nbounds\n x free", "column \"x\""),
        ("min\n -x\nst\n x >= 1\nbin\n x", "column \"x\""),
    ];
    for (text, reason) in cases {
        let error = Export::new(&read("m.lp", format!("{text}\nend")).model, Format::OrlibScp, "out").unwrap_err();
        assert!(error.reason.contains(reason), "{error}");
    }
    let costly = read("spp1", "1 1 1e40 1 1").model;
    assert!(Export::new(&costly, Format::Mps, "out").unwrap_err().reason.contains("infinity"));
}
