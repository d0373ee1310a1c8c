//! The solution file.

use std::io::ErrorKind;

use cutplane_core::{LinearProgram, LpSolution, Names, SparseMatrix, Status};
use cutplane_formats::{read_solution_from, write_lp_solution};
use ndarray::array;

use crate::diet;

/// Files like this one are in users' hands: it must never be edited.
const VERSION_1: &str = include_str!("../fixtures/solution-version-1.json");

fn written(model: &LinearProgram, solution: &LpSolution) -> String {
    let mut bytes = Vec::new();
    write_lp_solution(&mut bytes, model, solution).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn version_1_is_read() {
    let saved = read_solution_from(VERSION_1.as_bytes(), "s.json").unwrap();
    assert_eq!(
        (&*saved.model, saved.status, saved.objective, saved.bound),
        ("DIET", Status::Optimal, Some(10.5), Some(10.5))
    );
    let (values, duals) = (saved.values.unwrap(), saved.duals.unwrap());
    assert_eq!((values.names, values.values), (Names::from_iter(["OATS", "BEANS"]), array![3.0, 1.0]));
    assert_eq!((duals.names, duals.values), (Names::from_iter(["IRON", "ZINC"]), array![2.25, 0.25]));
    assert_eq!(saved.activities.unwrap().values, array![4.0, 6.0]);
    assert_eq!(saved.reduced_costs.unwrap().values, array![0.0, 0.0]);
    assert_eq!((saved.farkas_ray, saved.improving_ray), (None, None));
}

#[test]
fn version_1_is_written() {
    let mut solution = LpSolution::new(Status::Optimal);
    (solution.objective, solution.bound) = (Some(10.5), Some(10.5));
    solution.values = Some(array![3.0, 1.0]);
    solution.duals = Some(array![2.25, 0.25]);
    solution.reduced_costs = Some(array![0.0, 0.0]);
    assert_eq!(written(&diet(), &solution), VERSION_1);
}

#[test]
fn numbers_come_back_to_the_bit() {
    let spread = (1..5000u64).map(|step| f64::from_bits(step.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
    let numbers: Vec<f64> =
        spread.filter(|number| number.is_finite()).chain([-0.0, 5e-324, f64::MAX, 0.1 + 0.2]).collect();
    let matrix = SparseMatrix::from_columns(0, numbers.iter().map(|_| [])).unwrap();
    let model = LinearProgram::new(matrix, numbers.clone(), vec![], vec![]).unwrap();
    let mut solution = LpSolution::new(Status::Unbounded);
    solution.improving_ray = Some(numbers.clone().into());
    let ray = read_solution_from(written(&model, &solution).as_bytes(), "s").unwrap().improving_ray.unwrap();
    assert!(ray.values.iter().map(|number| number.to_bits()).eq(numbers.iter().map(|number| number.to_bits())));
    assert_eq!(ray.names.get(1), "C2");
}

#[test]
fn odd_names_come_back_and_hold_no_raw_control_character() {
    let names = Names::from_iter(["a \"b\" \\ é", "\x1b[2J\u{9b}\x7f"]);
    let model = diet().with_names(names.clone(), names.clone()).unwrap();
    let mut solution = LpSolution::new(Status::Infeasible);
    solution.farkas_ray = Some(array![1.0, -1.0]);
    let text = written(&model, &solution);
    assert!(!text.replace('\n', "").contains(char::is_control));
    assert_eq!(read_solution_from(text.as_bytes(), "s").unwrap().farkas_ray.unwrap().names, names);
}

#[test]
fn a_solution_that_does_not_fit_is_not_written() {
    for values in [array![1.0], array![1.0, 2.0, 3.0], array![1.0, f64::NAN]] {
        let (mut solution, mut bytes) = (LpSolution::new(Status::Optimal), Vec::new());
        solution.values = Some(values);
        assert_eq!(write_lp_solution(&mut bytes, &diet(), &solution).unwrap_err().kind(), ErrorKind::InvalidInput);
        assert!(bytes.is_empty());
    }
}

#[test]
fn foreign_newer_and_damaged_files_are_refused_but_new_fields_are_not() {
    let read = |old, new| read_solution_from(VERSION_1.replace(old, new).as_bytes(), "s.json");
    let cases = [
        ("cutplane-solution", "other", "line 2: cannot be read as a solution: its format is \"other\""),
        ("\"version\": 1", "\"version\": 2", "it has version 2"),
        ("\"version\": 1,", "", "missing field `version`"),
        ("3.0", "\"three\"", "line 9"),
        ("\n}", "", "EOF"),
    ];
    for (old, new, expected) in cases {
        let message = read(old, new).unwrap_err().to_string();
        assert!(message.starts_with("s.json") && message.contains(expected), "{message}");
    }
    assert_eq!(read(": 1,", ": 1.0,").unwrap().status, Status::Optimal);
    assert_eq!(read("\"model\"", "\"basis\": [1], \"model\"").unwrap().status, Status::Optimal);
}
