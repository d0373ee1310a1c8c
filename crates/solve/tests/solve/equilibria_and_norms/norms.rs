use cutplane_core::{LinearProgram, ModelError, Outcome, Problem, Sense, SparseMatrix, Status};
use cutplane_solve::{NormSum, Options, solve_lp, solve_norms};
use ndarray::{Array1, Array2, array};

use super::{Numbers, distance};

const INFINITY: f64 = f64::INFINITY;

/// Solves `sum`, and holds the objective and the bound to the `optimum`.
#[track_caller]
fn check(sum: &NormSum, optimum: f64) -> Outcome {
    let outcome = solve_norms(sum, &Options::default()).unwrap();
    let scale = optimum.abs().max(1.0);
    assert_eq!((outcome.status, outcome.point.len()), (Status::Optimal, sum.dimension()), "{outcome:?}");
    assert!((outcome.objective() - optimum).abs() <= 1.1e-6 * scale, "{optimum} {outcome:?}");
    assert!((outcome.bound.unwrap() - optimum).abs() <= 1.1e-6 * scale, "{optimum} {outcome:?}");
    outcome
}

/// A fit whose columns are orthogonal to the norm's gradient at chosen residuals, and the norm of those.
fn planted(seed: u64, rows: usize, columns: usize, p: f64) -> (NormSum, f64) {
    let mut numbers = Numbers::new(seed);
    let (mut matrix, residuals) = (numbers.matrix(rows, columns), numbers.vector(rows));
    let gradient = residuals.mapv(|r| r.abs().powf(p - 1.0).copysign(r));
    for mut column in matrix.columns_mut() {
        let along = column.dot(&gradient) / gradient.dot(&gradient);
        column.scaled_add(-along, &gradient);
    }
    let targets = matrix.dot(&(10.0 * numbers.vector(columns))) - &residuals;
    (NormSum::fit(matrix.view(), targets.view(), p).unwrap(), residuals.abs().powf(p).sum().powf(1.0 / p))
}

#[test]
fn fits_reach_their_planted_optima() {
    for (seed, p) in (0..).zip([1.0, 1.01, 1.5, 2.0, 3.0, 10.0, 200.0]) {
        for (rows, columns) in [(6, 3), (300, 8)] {
            let (fit, optimum) = planted(seed, rows, columns, p);
            check(&fit, optimum);
        }
    }
}

/// The dual of a fit in the 1-norm is max b·u with Aᵀu = 0 and |u| ≤ 1.
#[test]
fn the_least_absolute_fit_agrees_with_its_dual_linear_program() {
    let mut numbers = Numbers::new(3);
    let (matrix, targets) = (numbers.matrix(200, 6), numbers.vector(200));
    let rows = SparseMatrix::from_columns(6, matrix.outer_iter().map(|row| row.to_vec().into_iter().enumerate()));
    let dual = LinearProgram::new(rows.unwrap(), targets.clone(), vec![0.0; 6], vec![0.0; 6]).unwrap();
    let dual = dual.with_column_bounds(vec![-1.0; 200], vec![1.0; 200]).unwrap().with_sense(Sense::Maximize);
    let optimum = solve_lp(&dual, &Options::default()).unwrap().objective.unwrap();
    check(&NormSum::fit(matrix.view(), targets.view(), 1.0).unwrap(), optimum);
}

/// The best uniform approximation of t⁵ by lower powers errs by 2⁻⁴, at Chebyshev's extrema.
#[test]
fn the_minimax_fit_finds_the_chebyshev_polynomial() {
    let grid = Array1::linspace(0.0, std::f64::consts::PI, 101).cos();
    let powers = Array2::from_shape_fn((101, 5), |(i, k)| grid[i].powi(k as i32));
    let outcome = check(&NormSum::fit(powers.view(), grid.powi(5).view(), INFINITY).unwrap(), 1.0 / 16.0);
    assert!(distance(&outcome.point, &array![0.0, -5.0 / 16.0, 0.0, 1.25, 0.0]) < 1e-4);
}

#[test]
fn an_exact_fit_has_no_error_in_any_norm() {
    let matrix = Numbers::new(5).matrix(40, 3);
    for p in [1.0, 2.0, 5.0, INFINITY] {
        check(&NormSum::fit(matrix.view(), matrix.dot(&array![1e3, -2.0, 0.0]).view(), p).unwrap(), 0.0);
    }
}

#[test]
fn one_facility_goes_to_the_fermat_point_or_to_a_heavy_site() {
    let sites = array![[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]] + 1e6;
    let location = |weights: Array1<f64>, p| NormSum::location(sites.view(), weights.view(), p).unwrap();
    // The least total distance is √((a² + b² + c²)/2 + 2√3·area).
    check(&location(array![1.0, 1.0, 1.0], 2.0), (25.0 + 12.0 * 3f64.sqrt()).sqrt());
    check(&location(array![1.0, 1.0, 1.0], 1.0), 7.0);
    let outcome = check(&location(array![1.0, 3.0, 1.0], 2.0), 9.0);
    assert!(distance(&outcome.point, &sites.row(1).to_owned()) < 1e-4);
}

/// Two linked junctions make the Steiner tree of the unit square, of length 1 + √3. A heavy link joins them.
#[test]
fn linked_facilities_make_the_steiner_tree_of_a_square() {
    let corners = array![[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
    let weights = array![[1.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 1.0]];
    for (links, optimum) in
        [(array![[0.0, 0.25], [0.75, 0.0]], 1.0 + 3f64.sqrt()), (array![[0.0, 9.0], [0.0, 0.0]], 8f64.sqrt())]
    {
        check(&NormSum::locations(corners.view(), weights.view(), links.view(), 2.0).unwrap(), optimum);
    }
}

#[test]
fn bounds_penalties_and_the_sense_are_kept() {
    let (identity, targets) = (Array2::eye(9), Array1::from_elem(9, 3.0));
    let known = Problem::new(9).with_bounds(vec![0.0; 9], vec![1.0; 9]).unwrap();
    let nearest = NormSum::fit(identity.view(), targets.view(), 2.0).unwrap();
    check(&nearest.clone().within(known.clone()).unwrap(), 6.0);
    check(&nearest.clone().within(known.with_sense(Sense::Maximize)).unwrap(), -6.0);
    // The distance falls by a third for each unit of the 1-norm, so a penalty of a half keeps the point at zero.
    check(&nearest.with_term(0.5, identity.view(), Array1::zeros(9).view(), 1.0).unwrap(), 9.0);
}

#[test]
fn data_that_is_no_sum_of_norms_is_refused() {
    let (matrix, targets) = (array![[1.0], [2.0]], array![1.0, 2.0]);
    for p in [0.5, f64::NAN] {
        assert!(matches!(NormSum::fit(matrix.view(), targets.view(), p), Err(ModelError::Value { .. })));
    }
    assert!(matches!(NormSum::fit(matrix.view(), array![1.0].view(), 2.0), Err(ModelError::Length { .. })));
    let negative = NormSum::location(matrix.view(), array![1.0, -1.0].view(), 2.0);
    assert!(matches!(negative, Err(ModelError::Value { what: "the weights", index: 1, .. })));
}

#[test]
fn a_warm_start_is_the_first_point_tried() {
    let fit = NormSum::fit(Array2::ones((3, 1)).view(), ndarray::arr1(&[1.0, 2.0, 9.0]).view(), 1.0).unwrap();
    let from = |point: Vec<f64>| Options::default().with_warm_start(cutplane_core::WarmStart::at(point));
    assert_eq!(solve_norms(&fit, &from(vec![5.0]).with_max_iterations(1)).unwrap().objective, Some(11.0));
    assert!((solve_norms(&fit, &from(vec![5.0])).unwrap().objective() - 8.0).abs() < 1e-5);
    assert!(solve_norms(&fit, &from(vec![5.0, 5.0])).is_err());
}
