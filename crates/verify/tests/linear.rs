//! True certificates pass, and each kind of false one fails.

use cutplane_core::{LinearProgram, LpSolution, Sense, SparseMatrix, Status};
use cutplane_verify::{Place, check_duals, check_farkas_ray, check_improving_ray, check_point, check_solution};
use ndarray::{Array1, array};

const INFINITY: f64 = f64::INFINITY;
const TOLERANCE: f64 = 1e-8;

/// Rows of `(coefficients, lower, upper)`, with x ≥ 0.
fn model(costs: &[f64], rows: &[(&[f64], f64, f64)]) -> LinearProgram {
    let columns = (0..costs.len()).map(|column| rows.iter().map(move |row| row.0[column]).enumerate());
    let (lower, upper): (Vec<_>, Vec<_>) = rows.iter().map(|row| (row.1, row.2)).unzip();
    LinearProgram::new(SparseMatrix::from_columns(rows.len(), columns).unwrap(), costs.to_vec(), lower, upper).unwrap()
}

#[test]
fn scaling_a_row_does_not_change_whether_it_holds() {
    for scale in [1e-12, 1.0, 1e12] {
        let model = model(&[1.0], &[(&[scale], 3.0 * scale, INFINITY)]);
        assert!(check_point(&model, array![3.0 - 1e-8].view(), TOLERANCE).is_ok());
        let rejection = check_point(&model, array![3.0 - 1e-7].view(), TOLERANCE).unwrap_err();
        assert_eq!(rejection.worst[0].place, Place::Row(0));
    }
}

#[test]
fn duals_prove_a_bound_only_with_the_right_signs() {
    let model = model(&[3.0, 1.0], &[(&[1.0, 1.0], -INFINITY, 4.0)]).with_sense(Sense::Maximize);
    let bound = |dual: f64| check_duals(&model, array![dual].view(), None, TOLERANCE).map(|proof| proof.bound);
    assert_eq!(bound(5.0), Ok(20.0));
    assert_eq!(bound(2.0).unwrap_err().worst[0].place, Place::Column(0));
    assert!(bound(-1.0).is_err() && bound(f64::NAN).is_err());
}

#[test]
fn a_far_away_solution_is_not_mistaken_for_none() {
    // x₀ ≥ 1 and xₖ₊₁ ≥ 10⁶·xₖ hold at x₃ = 10¹⁸. This ray leaves only 10⁻¹⁸ on the last column.
    let rows: [(&[f64], _, _); 4] = [
        (&[1.0, 0.0, 0.0, 0.0], 1.0, INFINITY),
        (&[-1e6, 1.0, 0.0, 0.0], 0.0, INFINITY),
        (&[0.0, -1e6, 1.0, 0.0], 0.0, INFINITY),
        (&[0.0, 0.0, -1e6, 1.0], 0.0, INFINITY),
    ];
    let (feasible, ray) = (model(&[0.0; 4], &rows), array![1.0, 1e-6, 1e-12, 1e-18]);
    assert!(check_farkas_ray(&feasible, ray.view(), TOLERANCE).is_err());
    let capped = feasible.with_column_bounds(vec![0.0; 4], vec![INFINITY, INFINITY, INFINITY, 1e17]).unwrap();
    assert_eq!(check_farkas_ray(&capped, ray.view(), TOLERANCE), Ok(()));
    assert!(check_farkas_ray(&capped, Array1::zeros(4).view(), TOLERANCE).is_err());
}

#[test]
fn an_improving_ray_must_improve_and_never_be_blocked() {
    let model = model(&[-1.0, 0.5], &[(&[1.0, -1.0], -INFINITY, 1.0)]);
    let passes = |ray: Array1<f64>| check_improving_ray(&model, ray.view(), TOLERANCE).is_ok();
    assert!(passes(array![1.0, 1.0]));
    assert!(!passes(array![1.0, 0.999]) && !passes(array![1.0, 2.0]) && !passes(array![-1.0, -4.0]));
}

#[test]
fn any_change_to_an_optimal_solution_is_caught() {
    let model = model(&[1.0, 2.0], &[(&[1.0, 1.0], 3.0, INFINITY)]);
    let mut honest = LpSolution::new(Status::Optimal);
    (honest.objective, honest.values) = (Some(3.0), Some(array![3.0, 0.0]));
    (honest.bound, honest.duals, honest.reduced_costs) = (Some(3.0), Some(array![1.0]), Some(array![0.0, 1.0]));
    assert_eq!(check_solution(&model, &honest, TOLERANCE), Ok(()));
    let changes: [fn(&mut LpSolution); 7] = [
        |solution| solution.objective = Some(2.9),
        |solution| solution.bound = Some(3.1),
        |solution| (solution.values, solution.objective) = (Some(array![0.0, 3.0]), Some(6.0)),
        |solution| solution.values = Some(array![3.0]),
        |solution| solution.duals = None,
        |solution| solution.reduced_costs = Some(array![0.0, 2.0]),
        |solution| solution.status = Status::Infeasible,
    ];
    for (number, change) in changes.iter().enumerate() {
        let mut changed = honest.clone();
        change(&mut changed);
        assert!(check_solution(&model, &changed, TOLERANCE).is_err(), "change {number}");
    }
}

#[test]
fn a_stated_bound_may_pay_for_a_far_bound_but_not_lie_in_between() {
    let model = model(&[-1e-9], &[(&[1.0], 0.0, INFINITY)]).with_column_bounds(vec![0.0], vec![1e10]).unwrap();
    let mut solution = LpSolution::new(Status::Stalled);
    (solution.values, solution.duals) = (Some(array![0.0]), Some(array![0.0]));
    for (bound, passes) in [(-10.0, true), (-5.0, false)] {
        solution.bound = Some(bound);
        assert_eq!(check_solution(&model, &solution, TOLERANCE).is_ok(), passes);
    }
}
