//! Matrix inequalities against answers known from mathematics.

use std::f64::consts::PI;

use cutplane_core::{Cut, Lmi, LmiSolution, OracleError, Problem, Query, Reply, Status, SymmetricMatrix};
use cutplane_oracles::LmiOracle;
use cutplane_solve::{Method, Options, solve, solve_lmi, solve_lmi_with};
use cutplane_verify::{check_lmi_contradiction, check_lmi_dual, check_lmi_point, check_lmi_ray};
use ndarray::array;

fn sparse<const N: usize>(order: usize, entries: [(usize, usize, f64); N]) -> SymmetricMatrix {
    SymmetricMatrix::sparse(order, entries).unwrap()
}

fn solved(model: &Lmi) -> LmiSolution {
    solve_lmi(model, &Options::default()).unwrap()
}

#[track_caller]
fn assert_optimum(solution: &LmiSolution, optimum: f64) {
    let (method, scale) = (solution.method, optimum.abs().max(1.0));
    assert_eq!(solution.status, Status::Optimal, "{method}");
    assert!((solution.objective.unwrap() - optimum).abs() <= 2e-6 * scale, "{method}: {:?}", solution.objective);
    assert!(solution.bound.unwrap() <= optimum + 1e-9 * scale, "{method}: {:?}", solution.bound);
}

/// `[x 1; 1 y] ⪰ 0`, which is `x·y ≥ 1` with both positive, all times `scale`.
fn hyperbola(costs: [f64; 2], scale: f64) -> Lmi {
    let terms = [0, 1].map(|index| (index, sparse(2, [(index, index, scale)])));
    Lmi::minimize(costs.to_vec()).unwrap().subject_to(terms, sparse(2, [(0, 1, -scale)])).unwrap()
}

fn at_most(model: Lmi, variable: usize, limit: f64) -> Lmi {
    model.subject_to([(variable, sparse(1, [(0, 0, -1.0)]))], sparse(1, [(0, 0, -limit)])).unwrap()
}

/// Lovász's number of a cycle of odd `length`, and its value.
fn cycle_theta(length: usize) -> (Lmi, f64) {
    let ones = SymmetricMatrix::dense(&ndarray::Array2::ones((length, length))).unwrap();
    let edges = (0..length).map(|node| sparse(length, [(node, (node + 1) % length, 1.0)]));
    let cosine = (PI / length as f64).cos();
    (Lmi::largest_eigenvalue(ones, edges).unwrap(), length as f64 * cosine / (1.0 + cosine))
}

#[test]
fn every_method_runs_on_eigenvector_cuts() {
    let model = at_most(hyperbola([1.0, 4.0], 1.0), 0, 1.0);
    for &method in Method::ALL {
        let solution = solve_lmi(&model, &Options::default().with_method(method).with_max_iterations(5000)).unwrap();
        assert_optimum(&solution, 5.0);
    }
}

#[test]
fn coalescing_eigenvalues_give_the_lovasz_number() {
    for length in [5, 21] {
        let (model, theta) = cycle_theta(length);
        assert_optimum(&solved(&model), theta);
    }
}

#[test]
fn the_dual_matrix_has_the_costs_as_its_traces() {
    for method in [Method::Auto, Method::Level] {
        let solution = solve_lmi(&hyperbola([1.0, 4.0], 1.0), &Options::default().with_method(method)).unwrap();
        let error = solution.dual.unwrap()[0].to_dense() - array![[1.0, -2.0], [-2.0, 4.0]];
        assert!(error.iter().all(|entry| entry.abs() < 1e-5), "{method}: {error}");
    }
}

#[test]
fn the_scale_of_a_block_changes_nothing() {
    for scale in [1e-9, 1e9] {
        assert_optimum(&solved(&at_most(hyperbola([1.0, 4.0], scale), 0, 1.0)), 5.0);
    }
}

#[test]
fn lanczos_and_a_small_subspace_solve_a_large_block() {
    // A ring with the spectrum 2·cos(2πk/n); alternating signs on the diagonal make it ±√(4·cos² + x²).
    let order = 120;
    let ring = SymmetricMatrix::sparse(order, (0..order).map(|node| (node, (node + 1) % order, 1.0))).unwrap();
    let signs = SymmetricMatrix::diagonal((0..order).map(|node| if node % 2 == 0 { 1.0 } else { -1.0 })).unwrap();
    let model = at_most(Lmi::largest_eigenvalue(ring, [signs]).unwrap(), 0, -1.5);
    for method in [Method::Auto, Method::SelfDual] {
        let oracle = LmiOracle::new(&model).with_lanczos_above(10).with_cut_order(12);
        assert_optimum(&solve_lmi_with(oracle, &Options::default().with_method(method)).unwrap(), 2.5);
    }
}

#[test]
fn an_eigenvalue_that_a_warm_start_cannot_see_is_found() {
    use cutplane_core::Oracle;
    // Row 0 is apart from the rest. It is far from violated at first, so the warm vectors lose all trace of it.
    let order = 400;
    let links = (2..order).map(|node| (node - 1, node, 0.01));
    let constant = SymmetricMatrix::sparse(order, (1..order).map(|node| (node, node, -(node as f64))).chain(links));
    let model = Lmi::minimize(vec![1.0]).unwrap().subject_to([(0, sparse(order, [(0, 0, 1.0)]))], constant.unwrap());
    let model = model.unwrap();
    let mut oracle = LmiOracle::new(&model);
    for _ in 0..5 {
        assert!(oracle.query(&Query::at(vec![200.0])).unwrap().cuts.is_empty());
    }
    assert_eq!(oracle.query(&Query::at(vec![-1e-3])).unwrap().cuts.len(), 1);
}

#[test]
fn contradictory_blocks_are_infeasible() {
    let model = at_most(at_most(hyperbola([1.0, 1.0], 1.0), 0, 0.5), 1, 0.5);
    let solution = solved(&model);
    assert_eq!(solution.status, Status::Infeasible);
    assert!(check_lmi_contradiction(&model, &solution.dual.unwrap(), 1e-9).is_ok());
}

#[test]
fn a_ray_from_a_feasible_point_is_unbounded() {
    let solution = solved(&at_most(hyperbola([1.0, -1.0], 1.0), 0, 2.0));
    assert_eq!(solution.status, Status::Unbounded);
    assert_eq!(solution.ray.unwrap(), array![0.0, 1.0]);
    assert_eq!(solved(&Lmi::minimize(vec![1.0]).unwrap()).status, Status::Unbounded);
}

#[test]
fn a_ray_without_a_feasible_point_is_infeasible() {
    assert_eq!(solved(&at_most(hyperbola([0.0, -1.0], 1.0), 0, -1.0)).status, Status::Infeasible);
}

#[test]
fn without_costs_any_feasible_point_is_optimal() {
    assert_optimum(&solved(&hyperbola([0.0, 0.0], 1.0)), 0.0);
}

#[test]
fn a_weakly_infeasible_block_is_never_optimal() {
    // [x 1; 1 0] comes as near to semidefinite as one likes.
    let model =
        Lmi::minimize(vec![0.0]).unwrap().subject_to([(0, sparse(2, [(0, 0, 1.0)]))], sparse(2, [(0, 1, -1.0)]));
    assert!(solved(&model.unwrap()).objective.is_none());
}

#[test]
fn the_checks_reject_what_is_false() {
    let model = hyperbola([1.0, 4.0], 1.0);
    let near = array![2.0, 0.5];
    assert_eq!(check_lmi_point(&model, near.view(), 1e-9), Ok(4.0));
    assert!(check_lmi_point(&model, array![2.0, 0.4999].view(), 1e-6).is_err());
    assert!(check_lmi_ray(&model, array![-1.0, 0.0].view(), 1e-9).is_err());
    let dual = |second: f64| [cutplane_core::DualBlock::Factor(array![[1.0], [second]])];
    assert_eq!(check_lmi_dual(&model, &dual(-2.0), near.view(), 1e-9), Ok(4.0));
    assert!(check_lmi_dual(&model, &dual(-2.1), near.view(), 1e-6).is_err());
    assert!(check_lmi_contradiction(&model, &dual(-2.0), 1e-9).is_err());
}

#[test]
fn a_method_on_linear_cuts_refuses_a_semidefinite_one() {
    let problem = Problem::new(1).with_components(0).with_linear(vec![1.0], 0.0).unwrap();
    let cut = Cut::semidefinite(0, 1, vec![(0, vec![1.0])], vec![1.0]);
    let mut oracle = |_: &Query| Ok::<_, OracleError>(Reply::cuts([cut.clone()]));
    for &method in Method::ALL {
        let error = solve(&problem, &mut oracle, &Options::default().with_method(method)).unwrap_err();
        assert!(error.to_string().contains("semidefinite"), "{method}: {error}");
    }
}
