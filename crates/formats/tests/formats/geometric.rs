//! The `.gp` and `.eo` readers.

use cutplane_core::{GeometricProgram, Monomial, Sense};
use cutplane_formats::{Model, read_model_from};

use crate::assert_refused;

#[track_caller]
fn read(name: &str, text: &str) -> GeometricProgram {
    match read_model_from(text.as_bytes(), name, None).unwrap().model {
        Model::Geometric(model) => *model,
        other => panic!("{other:?}"),
    }
}

#[test]
fn constraints_are_divided_by_their_greater_side() {
    let model = read("a.gp", "maximize x # goal\nsubject to\n c2: 4*x^2 >= y + 2\n x/y == 3");
    assert_eq!((model.sense(), model.constraint_terms(0), model.is_equality(1)), (Sense::Maximize, 1..3, true));
    let exponents: Vec<Vec<_>> = (0..4).map(|term| model.exponents().column(term).collect()).collect();
    assert_eq!(exponents, [vec![(0, -1.0)], vec![(0, -2.0), (1, 1.0)], vec![(0, -2.0)], vec![(0, 1.0), (1, -1.0)]]);
    let coefficients = model.log_coefficients().mapv(f64::exp);
    assert!(coefficients.iter().zip([1.0, 0.25, 0.5, 1.0 / 3.0]).all(|(found, right)| (found - right).abs() < 1e-15));
    assert_eq!([model.constraint_names().get(0), model.constraint_names().get(1)], ["c2", "c2_"]);
}

#[test]
fn spellings_of_one_program_agree() {
    let plain = read("a.gp", "minimize 2*x*z^-0.5 + 2*y*z^-0.5\nsubject to\nx*y >= 1\n");
    for text in [
        "\u{feff}MINIMISE:\r\n 2 * x / z**.5 + 2e0*y/z^(1/2)\r\n\r\nSubject  To: 1 ≤ x*y",
        "minimize 2*x*z^-0.5 + 0*x^3 + 2*y*z^-0.5 + (x + y)*0.0/z\nsubject to\nx*y + 0 >= 1 + (0*z)^2",
        "minimize 2*(x/z^0.5 + y*z^(-0.5))\nsubject to\n\tx^0.5*y*x^0.5 => 1",
    ] {
        assert_eq!(read("a.GP", text), plain, "{text}");
    }
}

#[test]
fn a_bad_gp_file_names_its_line_and_cause() {
    for (constraint, cause) in [
        ("x - y <= 1", "posynomial"),
        ("x + y >= 1", "greater side"),
        ("x + y == 1", "each side of an equality"),
        ("1/(x + y) <= 1", "divisor"),
        ("2 x <= 1", "expected +, * or /"),
        ("1,5*x <= 1", "decimal point"),
        ("x <= 0", "zero"),
        ("x/0 <= 1", "zero"),
        ("1e-999*x <= 1", "too small"),
        ("x < 1", "no <=, >= or =="),
        ("1 <= x <= 2", "two comparisons"),
        ("x^y <= 1", "exponent"),
        ("1e999*x <= 1", "too large"),
        ("x + <= 1", "missing"),
    ] {
        assert_refused("a.gp", format!("minimize x\nsubject to\n{constraint}\n"), &["line 3", cause]);
    }
    assert_refused("a.gp", "maximize x + y", &["line 1", "monomial"]);
    assert_refused("a.gp", "minimize x\nx >= 1", &["line 2", "subject to"]);
    assert_refused("a.gp", "# nothing", &["no objective"]);
    assert_refused("a.gp", format!("minimize {}x", "(".repeat(10_000)), &["nest"]);
    assert_refused("a.gp", "minimize x", &["no linear program"]);
}

#[test]
fn eo_terms_may_come_in_any_order() {
    let x = Monomial::variable(0);
    let model = GeometricProgram::minimize(1, [x.clone(), Monomial::constant(3.0)]);
    let model = model.at_most([2.0 * x.pow(-1.0)], Monomial::constant(1.0)).build().unwrap();
    assert_eq!(read("a.eo", "1 1 4\n2 1 3 0\n1 0 0 1\n1 0 1\n0 0 -1\n3 0 5\n"), model);
    assert_eq!(read("a.eo", "1 1 3\n2 1 3\n1 0 0\n1 0 1\n0 0 -1\n"), model);
}

#[test]
fn a_bad_eo_file_names_its_line_and_cause() {
    assert_refused("a.eo", "0 1 1\n-2\n0\n", &["line 2", "positive"]);
    assert_refused("a.eo", "0 1 1\n2\n1\n", &["line 3", "posynomial of term 0"]);
    assert_refused("a.eo", "1 1 1\n2\n0\n", &["no term belongs to posynomial 1"]);
    assert_refused("a.eo", "0 1 1\n2\n0\n0 1 1\n", &["line 4", "below 1"]);
    assert_refused("a.eo", "0 1 1\n2\n0\n0 0 1\n0 0 2\n", &["line 5", "second exponent"]);
    assert_refused("a.eo", "0 1 1\n2\n0\n0 0\n", &["line 4", "ends before the exponent"]);
    assert_refused("a.eo", "0 900000000 1\n2\n0\n", &["have no exponent"]);
    assert_refused("a.eo", "0 1 900000000\n2\n", &["ends before the coefficient"]);
}
