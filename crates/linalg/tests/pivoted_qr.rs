//! Pivoted QR, and factorisations that gain and lose columns.

use cutplane_linalg::vector::max_abs;
use cutplane_linalg::{Columns, NormalEquations, PivotedQr};

/// The powers of 41 points of [0, 1], whose normal matrix is nearly Hilbert's.
fn powers(rows: usize) -> Columns {
    let mut matrix = Columns::new(rows);
    (0..=40).for_each(|j| matrix.push((0..rows).map(|i| (i, (f64::from(j) / 40.0).powi(i as i32)))));
    matrix
}

#[test]
fn qr_takes_over_only_where_cholesky_fails_and_fits_a_polynomial_to_rounding() {
    for (rows, choice) in [(4, PivotedQr::WhenNeeded), (14, PivotedQr::Always), (25, PivotedQr::Always)] {
        let (matrix, mut equations) = (powers(rows), NormalEquations::new().with_pivoted_qr(PivotedQr::WhenNeeded));
        equations.factor(&matrix, &[1.0; 41]).unwrap();
        assert_eq!(equations.pivoted_qr(), choice);
        let heights: Vec<f64> = (0..41).map(|j| matrix.dot(j, &vec![1.0; rows])).collect();
        let (errors, fit) = equations.solve_augmented(&matrix, &vec![0.0; rows], &heights, 0.0);
        assert!(
            max_abs(&errors) < 1e-12 && (0..41).all(|j| (matrix.dot(j, &fit) - heights[j]).abs() < 1e-12),
            "{rows}"
        );
    }
}

#[test]
fn an_updated_factorisation_solves_like_a_fresh_one() {
    for choice in [PivotedQr::Never, PivotedQr::Always] {
        let (matrix, mut weights) = (powers(4), vec![1.0; 41]);
        let [mut updated, mut fresh] = [(); 2].map(|()| NormalEquations::new().with_pivoted_qr(choice));
        updated.factor(&matrix.filtered(|j| j < 40), &weights).unwrap();
        updated.insert(&matrix, 40, 5.0);
        assert!(updated.remove(&matrix, 7));
        (weights[40], weights[7]) = (5.0, 0.0);
        fresh.factor(&matrix, &weights).unwrap();
        assert!((updated.inverse_norm(&matrix, 7) - fresh.inverse_norm(&matrix, 7)).abs() < 1e-10);
        let dual: Vec<f64> = (0..41).map(|j| f64::from(j).sin()).collect();
        let [(x, y), (exact_x, exact_y)] =
            [updated, fresh].map(|mut e| e.solve_augmented(&matrix, &[1.0; 4], &dual, f64::INFINITY));
        assert!(x.iter().chain(&y).zip(exact_x.iter().chain(&exact_y)).all(|(a, b)| (a - b).abs() < 1e-8));
    }
}

#[test]
fn a_column_that_the_rank_needs_cannot_go() {
    let (matrix, mut equations) = (powers(2).filtered(|j| j % 40 == 0), NormalEquations::new());
    equations.factor(&matrix, &[1.0; 2]).unwrap();
    assert!(!equations.remove(&matrix, 1));
}
