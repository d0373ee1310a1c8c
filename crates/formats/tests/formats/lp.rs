//! The LP format, as its documentation has it and as solvers and modelling libraries write it.

use cutplane_core::Sense;
use cutplane_formats::{Format, Parsed};

use crate::{INFINITY, assert_refused, columns, read};

fn file_with(body: &str) -> String {
    format!("Minimize\n cost: x + y\nSubject To\n{body}\nEnd\n")
}

#[track_caller]
fn read_body(body: &str) -> Parsed {
    read("m.lp", file_with(body))
}

#[test]
fn only_comments_may_follow_the_end() {
    assert!(read("m.lp", file_with("x >= 1") + "\\ written by hand\n").warnings.is_empty());
    assert_refused("m.lp", file_with("x >= 1") + "y >= 2\n", &["line 6", "follows the End in line 5"]);
    assert_refused("m.lp", file_with("End + x <= 9\nBinaries\nEnd\nx"), &["line 7", "rename it"]);
}

#[test]
fn every_spelling_of_a_constraint_gives_its_row() {
    let cases = [
        ("c: 2 x - y <= 4", (-INFINITY, 4.0)),
        ("2x-y=<4", (-INFINITY, 4.0)),
        ("c : + 2 * x + - 1 y < + 4", (-INFINITY, 4.0)),
        ("c:\n+2 x\n-1 y\n=> -4", (-4.0, INFINITY)),
        ("1-st: 2\n x -\n y >\n 4", (4.0, INFINITY)),
        ("x - y + x + 0 y == .4e1", (4.0, 4.0)),
        ("1 + 2 x - y - 3 >= 2 + 1", (5.0, INFINITY)),
        ("2 x >= y + 1", (1.0, INFINITY)),
        ("4 >= 2 x - y", (-INFINITY, 4.0)),
        ("r: -1 <= 2 x\n - y + 1 <= 4", (-2.0, 3.0)),
        ("4 >= 2 x - y >= -Infinity", (-INFINITY, 4.0)),
        ("2 x - y >= -1e30", (-INFINITY, INFINITY)),
        ("2D0 x - 1.0D+00 y <= 4d1", (-INFINITY, 40.0)),
        ("2 x \\ + 5 y\n \\* + 6 y\n + 7 y *\\ - /* 8\n */ y = 0", (0.0, 0.0)),
        ("\\*****\n 2 x - y = 0\n\\* note *\\", (0.0, 0.0)),
        ("Lazy Constraints 2\n c: 2 x - y = 0\nGenerals\nSemi-Continuous\nSOS\nGeneral Constraints", (0.0, 0.0)),
    ];
    for (body, sides) in cases {
        let Parsed { model, warnings, .. } = read_body(body);
        assert_eq!(columns(&model), [[(0, 2.0)], [(0, -1.0)]], "{body}");
        assert_eq!(
            (model.rows(), (model.row_lower()[0], model.row_upper()[0]), warnings),
            (1, sides, vec![]),
            "{body}"
        );
    }
}

#[test]
fn a_right_hand_side_ends_with_its_line() {
    let model = read_body("x >= 2\n- y >= -3\nR1: 0 >= -1\nx + y - x <= 5\nempty: <= 1\n2 x <= 9").model;
    assert_eq!(columns(&model), [[(0, 1.0), (5, 2.0)], [(1, -1.0), (3, 1.0)]]);
    assert_eq!(model.row_lower().to_vec()[..3], [2.0, -3.0, -1.0]);
    assert_eq!([0, 1, 2].map(|row| model.row_names().get(row)), ["R1_", "R2", "R1"]);
}

#[test]
fn every_form_of_bound_is_read() {
    let cases = [
        ("x Free", (-INFINITY, INFINITY), 0),
        ("x <= 4", (0.0, 4.0), 0),
        ("4 >= x", (0.0, 4.0), 0),
        ("-2 <= x\n y <= 1", (-2.0, INFINITY), 0),
        ("x>=-2\nx<=3\nx<=4", (-2.0, 4.0), 0),
        ("- INF <= x <= +infinity", (-INFINITY, INFINITY), 0),
        ("4 >= x >= -1e+30", (-INFINITY, 4.0), 0),
        ("x = -3", (-3.0, -3.0), 0),
        ("x <= -1", (0.0, -1.0), 1),
        ("x <= 1e20", (0.0, INFINITY), 1),
        ("x free\nBinary\n x", (0.0, 1.0), 1),
        ("x >= 1\nBinaries\n y x", (1.0, 1.0), 1),
        ("x <= 5\nbin x", (0.0, 1.0), 2),
        ("General\n x", (0.0, INFINITY), 1),
        ("Integers\n x", (0.0, INFINITY), 2),
        ("z <= 1", (0.0, INFINITY), 1),
    ];
    for (bound, sides, warned) in cases {
        let Parsed { model, warnings, .. } = read_body(&format!("Bounds\n{bound}"));
        assert_eq!(((model.column_lower()[0], model.column_upper()[0]), warnings.len()), (sides, warned), "{bound}");
    }
}

#[test]
fn names_may_look_like_keywords_and_hold_indices() {
    let text = "\\Problem name: grid\nMAX\n max: 2e1 gen + 3e + end + f[a-b,-1] + g(1,2) + 7\nst\n st: gen\n + end <= 1\n\
                bin + end >= 0\nBounds\ngen <= 3\nend free\nGenerals\nbin\ngen\nEnd";
    let Parsed { model, format, .. } = read("no-extension", text);
    assert_eq!((format, model.name(), model.sense(), model.constant()), (Format::Lp, "grid", Sense::Maximize, 7.0));
    let names: Vec<_> = (0..model.columns()).map(|column| model.column_names().get(column)).collect();
    assert_eq!(names, ["gen", "e", "end", "f[a-b,-1]", "g(1,2)", "bin"]);
    assert_eq!(model.costs().to_vec(), [20.0, 3.0, 1.0, 1.0, 1.0, 0.0]);
    assert_eq!((model.rows(), model.integer_columns(), model.column_upper()[0]), (2, &[0, 5][..], 3.0));
}

#[test]
fn a_hyphen_is_part_of_a_name_only_where_gurobi_wrote_it() {
    let text = "Minimize\n 2 New-York\nSubject To\n c: New-York >= 1e-3\nEnd";
    assert_eq!(read("m.lp", text).model.costs().to_vec(), [2.0, -1.0]);
    let parsed = read("m.lp", format!("\\ LP format - for model browsing.\n{text}"));
    assert_eq!((&*parsed.model.column_names().get(0), parsed.warnings.len()), ("New-York", 1));
    assert_refused("m.mps", "ROWS\n N  OBJ0  0  1  1e-06  0\nENDATA", &["line 2", "multiple objectives"]);
}

#[test]
fn a_line_may_be_longer_than_the_window() {
    let terms: String = (0..150_000).map(|column| format!(" + {column} x{column}")).collect();
    let model = read("m.lp", format!("min\r\nobj:{terms}\r\nst\r\n\\{terms}\r\nend")).model;
    assert!(model.costs().iter().copied().eq((0..150_000).map(f64::from)));
    assert_refused("m.lp", format!("min\r\nobj:{terms}\r\nst\r\n x y"), &["line 4"]);
}

#[test]
fn what_is_not_linear_is_refused_by_name() {
    let cases = [
        ("q: x + [ x ^ 2 ] <= 1", "quadratic"),
        ("q: x * y <= 1", "quadratic"),
        ("q: x^2 <= 1", "quadratic"),
        ("i: x = 1 -> y <= 2", "indicator"),
        ("s: S1:: x:1 y:2", "special ordered sets"),
        ("SOS\n s: S1 :: x:1 y:2", "special ordered sets"),
        ("Semi-Continuous\n x", "semi-continuous"),
        ("semis\n x", "semi-continuous"),
        ("General Constraints\n g: x = MAX ( y , 1 )", "general constraints"),
        ("PWLObj\n x: (0, 0) (1, 1)", "piecewise-linear"),
        ("Pwl\n p: y = x 0.5 (0, 0) 2", "piecewise-linear"),
        ("User Cuts\n u: x <= 1", "user cuts"),
        ("Maximize\n y", "multiple objectives"),
    ];
    for (body, feature) in cases {
        assert_refused("m.lp", file_with(body), &[", line ", feature, "not supported"]);
    }
    assert_refused("m.lp", "Minimize multi-objectives\n a: Priority=1\n x\nEnd", &["line 1", "multiple objectives"]);
}

#[test]
fn a_slip_is_an_error_and_not_another_model() {
    let cases = [
        ("2,5 x <= 1", "decimal point"),
        ("x <= 1,000", "decimal point"),
        ("1.2.3 x <= 1", "not a number"),
        ("x y <= 1", "found \"y\""),
        ("x <= 1O", "\"O\" on the right"),
        ("x <= nan", "not a number"),
        ("x <= 1 000", "end of the constraint"),
        ("2 (x + y) <= 1", "bracket"),
        ("−x <= 1", "typeset"),
        ("1 <= x >= 0", "range"),
        ("x <= y <= 1", "range"),
        ("x >= inf", "infinite"),
        ("1e30 x >= 1", "infinity"),
        ("x + y d: x <= 1", "found \"d:\""),
    ];
    for (body, cause) in cases {
        assert_refused("m.lp", file_with(body), &["line 4", cause]);
    }
    assert_refused("m.lp", "max: 3x + 2y;\nc1: x + y <= 4;\n", &["line 1", "lp_solve"]);
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let text = file_with(" c: 2 x + 3 y >= 12.5\nBounds\n -1 <= x <= 40\nGenerals\n y");
    (1..text.len() - 1).for_each(|length| assert_refused("m.lp", &text[..length], &[", line "]));
}
