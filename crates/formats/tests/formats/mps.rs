//! What the dialects of MPS mean.

use cutplane_core::{LinearProgram, Sense};

use crate::{DIET, INFINITY, columns, diet, diet_with, read};

/// The model in `text`, which must raise one warning for each of `warnings`, containing it.
#[track_caller]
fn model(text: impl AsRef<[u8]>, warnings: &[&str]) -> LinearProgram {
    let parsed = read("m.mps", text);
    let matches = parsed.warnings.iter().zip(warnings).all(|(warning, part)| warning.contains(part));
    assert!(matches && parsed.warnings.len() == warnings.len(), "{:?} are not {warnings:?}", parsed.warnings);
    parsed.model
}

/// The bounds of OATS under these lines of BOUNDS.
#[track_caller]
fn bounds(lines: &str, warnings: &[&str]) -> (f64, f64) {
    let model = model(diet_with(" UP BND       OATS                10", lines), warnings);
    (model.column_lower()[0], model.column_upper()[0])
}

#[test]
fn the_diet_reads_as_written() {
    let diet = model(DIET, &[]);
    assert_eq!((diet.name(), diet.objective_name(), diet.sense()), ("DIET", "COST", Sense::Minimize));
    assert_eq!([diet.row_names().get(1), diet.column_names().get(1)], ["ZINC", "BEANS"]);
    assert_eq!(columns(&diet), [[(0, 1.0), (1, 1.0)], [(0, 1.0), (1, 3.0)]]);
    assert_eq!(diet.costs().to_vec(), [2.5, 3.0]);
    assert_eq!([diet.row_lower().to_vec(), diet.row_upper().to_vec()], [[4.0, 6.0], [INFINITY; 2]]);
    assert_eq!([diet.column_lower().to_vec(), diet.column_upper().to_vec()], [[0.0; 2], [10.0, INFINITY]]);
}

#[test]
fn spellings_of_the_same_model_agree() {
    let each_line = |change: fn(&str) -> String| DIET.lines().map(|line| change(line) + "\n").collect::<String>();
    let spellings = [
        each_line(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")),
        each_line(|line| format!("\t{}", line.split_whitespace().collect::<Vec<_>>().join("\t"))),
        each_line(|line| format!("{line:80}\n\n* a comment")),
        each_line(|line| if line.starts_with(' ') { format!("{line:72}00000010") } else { line.to_owned() }),
        each_line(|line| if line.starts_with(' ') { format!("{line:39}$ a note") } else { line.to_owned() })
            .replace("1$ a note", "1 $ a note")
            .replace("6$ a note", "6 $ a note"),
        diet_with(" G  IRON", " g  IRON      $ a note in the third field"),
        DIET.replace("ROWS", "rows").replace("COLUMNS", "Columns").replace(" UP", " up").replace("ENDATA", "endata"),
        diet_with("    OATS      ZINC", "              ZINC"),
        diet_with("    RHS       IRON", "              IRON"),
        diet_with("    RHS       IRON", " IRON"),
        diet_with("UP BND       OATS", "UP OATS"),
        diet_with("\nRHS\n", "\nRHS RHS\n"),
        diet_with(" G  ZINC", "LAZYCONS\n G  ZINC"),
        diet_with("2.5", "25D-1"),
        diet_with("2.5", "+.25e+01"),
        diet_with("ENDATA", "RANGES\nSOS\nENDATA\n* the end\n\x1a"),
    ];
    for spelling in spellings {
        assert_eq!(model(&spelling, &[]), diet(), "{spelling}");
    }
}

#[test]
fn the_sense_stands_on_its_own_line_or_the_next() {
    for sense in ["OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE", "objsense\nmaximise"] {
        assert_eq!(model(diet_with("ROWS", &format!("{sense}\nROWS")), &[]), diet().with_sense(Sense::Maximize));
    }
    assert_eq!(model(diet_with("ROWS", "OBJSENSE\n MIN\nROWS"), &[]), diet());
}

#[test]
fn pulps_comment_sets_the_sense_unless_objsense_does() {
    assert_eq!(model(format!("*SENSE:Maximize\n{DIET}"), &["maximised"]), diet().with_sense(Sense::Maximize));
    assert_eq!(model(format!("*SENSE:Maximize\nOBJSENSE MIN\n{DIET}"), &["minimised"]), diet());
}

#[test]
fn the_objective_is_the_named_n_row_or_else_the_first() {
    let text = "ROWS\n N A\n N B\nCOLUMNS\n X A 1 B 2\nENDATA";
    assert_eq!(model(text, &["\"B\" is left out"]).costs()[0], 1.0);
    for naming in ["OBJNAME B", "OBJNAME\n B"] {
        let named = model(format!("{naming}\n{text}"), &["\"A\" is left out"]);
        assert_eq!((named.costs()[0], named.rows()), (2.0, 0));
    }
    assert_eq!(model("ROWS\n E A\nCOLUMNS\n X A 1\nENDATA", &["no N row"]).costs()[0], 0.0);
}

#[test]
fn a_right_hand_side_on_the_objective_is_minus_its_constant() {
    assert_eq!(model(diet_with("BOUNDS", " RHS COST -5\nBOUNDS"), &["constant 5"]).constant(), 5.0);
}

#[test]
fn the_sign_of_a_range_matters_only_on_equations() {
    let cases =
        [("E", 2, 10, 12), ("E", -2, 8, 10), ("L", 2, 8, 10), ("L", -2, 8, 10), ("G", 2, 10, 12), ("G", -2, 10, 12)];
    for (kind, range, lower, upper) in cases {
        let text = format!("ROWS\n N C\n {kind} R\nCOLUMNS\n X R 1\nRANGES\n S R {range}\nRHS\n S R 10\nENDATA");
        let ranged = model(text, &[]);
        assert_eq!((ranged.row_lower()[0], ranged.row_upper()[0]), (f64::from(lower), f64::from(upper)));
    }
}

#[test]
fn only_the_first_set_is_used() {
    assert_eq!(model(diet_with("BOUNDS", " OTHER IRON 9\n ZINC 9\nBOUNDS"), &["RHS set \"OTHER\""]), diet());
    assert_eq!(bounds(" UP A OATS 1\n UP B OATS 2\n LO A OATS -1", &["BOUNDS set \"B\""]), (-1.0, 1.0));
    let ranged = model(diet_with("BOUNDS", "RANGES\n A IRON 1\n B ZINC 1\nBOUNDS"), &["RANGES set \"B\""]);
    assert_eq!(ranged.row_upper().to_vec(), [5.0, INFINITY]);
}

#[test]
fn each_bound_type_sets_its_sides() {
    assert_eq!(bounds(" LO B OATS -2", &[]), (-2.0, INFINITY));
    assert_eq!(bounds(" FX B OATS -2", &[]), (-2.0, -2.0));
    assert_eq!(bounds(" FR B OATS", &[]), (-INFINITY, INFINITY));
    assert_eq!(bounds(" FR OATS", &[]), (-INFINITY, INFINITY));
    assert_eq!(bounds(" MI B OATS", &[]), (-INFINITY, INFINITY));
    assert_eq!(bounds(" UP B OATS 4\n MI B OATS", &[]), (-INFINITY, 4.0));
    assert_eq!(bounds(" UP B OATS 4\n PL B OATS", &[]), (0.0, INFINITY));
    assert_eq!(bounds(" LI B OATS 2\n UI B OATS 5", &["relaxed"]), (2.0, 5.0));
    for binary in [" BV B OATS", " BV B OATS 1.0", " BV OATS 1", " BV OATS"] {
        assert_eq!(bounds(binary, &["relaxed"]), (0.0, 1.0));
    }
}

#[test]
fn huge_limits_are_infinite() {
    assert_eq!(bounds(" LO B OATS -1e30\n UP B OATS Infinity", &[]), (-INFINITY, INFINITY));
    assert_eq!(bounds(" UP B OATS 1e20", &["taken as infinite"]), (0.0, INFINITY));
    assert_eq!(bounds(" UP B OATS 9e19", &[]), (0.0, 9e19));
    assert_eq!(model(diet_with("   4", "-1e30"), &[]).row_lower()[0], -INFINITY);
}

#[test]
fn a_negative_upper_bound_frees_only_an_unstated_lower_bound() {
    assert_eq!(bounds(" UP B OATS -2", &["\"OATS\""]), (-INFINITY, -2.0));
    assert_eq!(bounds(" UP B OATS -2\n LO B OATS -5", &[]), (-5.0, -2.0));
    assert_eq!(bounds(" LO B OATS 0\n UP B OATS -2", &[]), (0.0, -2.0));
    assert_eq!(bounds(" UP B OATS 0", &[]), (0.0, 0.0));
}

#[test]
fn a_marked_integer_is_binary_unless_it_has_a_bound() {
    let text = "ROWS\n N C\nCOLUMNS\n M 'MARKER' 'INTORG'\n X C 1\n M 'MARKER' 'INTEND'\n Y C 1\n\
                M MARKER INTORG\n Z C 1\nBOUNDS\n LO B Z 2\nENDATA";
    let marked = model(text, &["[0, 1]: \"X\"", "relaxed"]);
    assert_eq!(marked.integer_columns(), [0, 2]);
    assert_eq!(marked.column_upper().to_vec(), [1.0, INFINITY, INFINITY]);
}

#[test]
fn fixed_columns_allow_spaces_in_names() {
    let spaced =
        model(DIET.replace("OATS    ", "O A T S ").replace("IRON  ", "IRON 2").replace("IRON\n", "IRON 2\n"), &[]);
    assert_eq!([spaced.column_names().get(0), spaced.row_names().get(0)], ["O A T S", "IRON 2"]);
    assert_eq!((spaced.matrix(), spaced.row_lower()), (diet().matrix(), diet().row_lower()));
    assert_eq!(model(DIET.replace("OATS    ", "ÖL UND É"), &[]).column_names().get(0), "ÖL UND É");
}

#[test]
fn doubt_between_free_and_fixed_is_never_silent() {
    let both = "    X A 2     B                  3";
    let fixed = model(format!("ROWS\n N  A\n E  B\nCOLUMNS\n{both}\nENDATA"), &["read as fixed"]);
    assert_eq!((&*fixed.column_names().get(0), fixed.costs()[0]), ("X A 2", 0.0));
    let free = model(format!("ROWS\n N A\n E B\nCOLUMNS\n{both}\nENDATA"), &["read as free"]);
    assert_eq!((&*free.column_names().get(0), free.costs()[0]), ("X", 2.0));
    let lacks_a_number = "ROWS\n N A\n E B\nCOLUMNS\n    X A       B                  3\nENDATA";
    assert_eq!(model(lacks_a_number, &["line 5: the line is read as fixed"]).column_names().get(0), "X A");
}

#[test]
fn names_may_look_like_keywords_numbers_and_comments() {
    let text = "ROWS\n N *OBJ*\n E 1\n E $R\n E MARKER\nCOLUMNS\n RHS *OBJ* 1 $R 2\n 7 1 3 MARKER 4\n\
                BOUNDS\n FR 7 RHS\nRHS\n *RHS* 1 5\nENDATA";
    let odd = model(text, &[]);
    assert_eq!(columns(&odd), [vec![(1, 2.0)], vec![(0, 3.0), (2, 4.0)]]);
    assert_eq!((odd.column_lower()[0], odd.row_lower()[0]), (-INFINITY, 5.0));
}

#[test]
fn split_columns_and_repeated_entries_add_up() {
    let text = "ROWS\n N C\n E A\n E B\nCOLUMNS\n X A 1 A 2\n Y A 1\n X B 5 C 7\n X A 4\nENDATA";
    let merged = model(text, &["line 6: the entry of column \"X\" in row \"A\"", "line 8: column \"X\" resumes"]);
    assert_eq!(columns(&merged), [vec![(0, 7.0), (1, 5.0)], vec![(0, 1.0)]]);
    assert_eq!(merged.costs().to_vec(), [7.0, 0.0]);
}

#[test]
fn a_later_right_hand_side_replaces_an_earlier_one() {
    assert_eq!(model(diet_with("BOUNDS", " RHS IRON 5 ZINC 6\nBOUNDS"), &["5 replaces 4"]).row_lower()[0], 5.0);
}

#[test]
fn ones_and_zeros_store_no_values() {
    let ones = model("ROWS\n N C\n E A\n E B\nCOLUMNS\n X C 9 A 1.0\n X B 0\n Y B 1e0\nENDATA", &[]);
    assert_eq!((ones.matrix().values(), ones.matrix().entries()), (None, 2));
}

#[test]
fn many_warnings_of_a_kind_are_counted() {
    let rows: String = (0..1000).map(|row| format!(" N R{row}\n")).collect();
    let warnings = read("m.mps", format!("ROWS\n{rows}ENDATA")).warnings;
    assert_eq!(warnings.len(), 6);
    assert_eq!(warnings[5], "m.mps: there are 999 N rows that are left out in all");
}

#[test]
fn text_after_the_end_is_warned_of_unless_it_is_more_of_the_model() {
    assert_eq!(model(format!("{DIET}{DIET}"), &["line 16: the text after ENDATA"]), diet());
    assert_eq!(model(format!("{DIET}IMPORTANCES\nOATS 2\n"), &["line 16: the text after ENDATA"]), diet());
    for more in ["RANGES\n R IRON 2\n", " UP BND OATS 2\n", "TIME T\nPERIODS\nENDATA\n"] {
        crate::assert_refused("m.mps", format!("{DIET}{more}"), &["is more of a model, but stands after ENDATA"]);
    }
}

#[test]
fn lazy_rows_may_state_how_lazy_they_are() {
    let model = read("m.mps", "ROWS\n N C\nLAZYCONS 2\n G R\nCOLUMNS\n X R 3\nENDATA").model;
    assert_eq!(columns(&model), [[(0, 3.0)]]);
}
