//! Curved cuts, against optima that are known in closed form and against the methods on their tangents.

use cutplane_core::{
    Constraints, Cut, GeometricProgram, Lmi, Monomial, Normal, OracleError, Outcome, Problem, Query, Reply, Sense,
    SparseMatrix, Status, SymmetricMatrix, WeightRange,
};
use cutplane_oracles::SmoothProgram;
use cutplane_solve::{
    Method, Options, VariationalInequality, branch_and_cut, find_point, solve, solve_gp, solve_lmi, solve_variational,
};
use cutplane_verify::{check_gp_solution, check_lmi_point};
use ndarray::{Array1, Array2, ArrayView1};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn linear(costs: &[f64]) -> Problem {
    Problem::new(costs.len()).with_components(0).with_linear(costs.to_vec(), 0.0).unwrap()
}

/// The rows of `z − centre`.
fn offsets(centre: &[f64]) -> Vec<(Normal, f64)> {
    centre.iter().enumerate().map(|(j, entry)| (Normal::Sparse(vec![(j, 1.0)]), -entry)).collect()
}

fn nothing() -> Normal {
    Normal::Sparse(Vec::new())
}

/// An oracle that gives those of the `cuts` that the point violates.
fn oracle(cuts: &[Cut]) -> impl FnMut(&Query) -> Result<Reply, OracleError> {
    move |query| {
        let is_violated = |cut: &&Cut| {
            let tangent = cut.tangent(query.point.view(), query.cost_weight);
            matches!(tangent.kind, cutplane_core::CutKind::Feasibility { rhs, .. } if tangent.normal.dot(query.point.view()) > query.cost_weight * rhs)
        };
        Ok(Reply::cuts(cuts.iter().filter(is_violated).cloned()))
    }
}

#[track_caller]
fn assert_optimum(outcome: &Outcome, optimum: f64) {
    assert_eq!(outcome.status, Status::Optimal, "{outcome:?}");
    assert!(
        (outcome.objective() - optimum).abs() <= 3e-6 * optimum.abs().max(1.0),
        "{} for {optimum}",
        outcome.objective()
    );
}

#[test]
fn a_ball_in_any_units_takes_a_few_calls_and_has_its_multiplier() {
    let costs = Vec::from_iter((1..=40).map(|j| f64::from(j).sin()));
    let length = costs.iter().map(|cost| cost * cost).sum::<f64>().sqrt();
    for radius in [1e-3, 1.0, 1e4] {
        let centre = vec![3.0 * radius; costs.len()];
        let optimum = 3.0 * radius * costs.iter().sum::<f64>() - radius * length;
        let forms = [
            (Cut::second_order(offsets(&centre), nothing(), radius), length),
            (Cut::quadratic(offsets(&centre), nothing(), radius * radius), length / (2.0 * radius)),
        ];
        for (cut, multiplier) in forms {
            let outcome = solve(&linear(&costs), &mut oracle(&[cut.tagged(0)]), &Options::default()).unwrap();
            assert_optimum(&outcome, optimum);
            assert!(
                outcome.method == "curved-cuts" && outcome.work.oracle_calls <= 3,
                "{radius}: {} {:?}",
                outcome.method,
                outcome.work
            );
            assert!((outcome.cut_weights[0].1 / multiplier - 1.0).abs() < 1e-3);
        }
    }
}

#[test]
fn random_cones_give_the_optimum_that_their_tangents_give() {
    for seed in 0..40 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let dimension = random.random_range(1..6);
        let mut vector = || Vec::from_iter((0..dimension).map(|_| random.random_range(-1.0..1.0)));
        let mut cut = |k: usize| {
            let rows = [(); 3].map(|()| (vector(), 0.3 * vector()[0]));
            match k % 4 {
                0 => Cut::second_order(rows, vector(), 1.0),
                1 => Cut::quadratic(rows, vector(), 1.0),
                2 => Cut::log_sum_exp(rows.map(|(row, offset)| (row, offset - 2.0))),
                _ => Cut::feasibility(vector(), 1.0),
            }
        };
        let cuts = Vec::from_iter((0..12).map(&mut cut));
        let equation = SparseMatrix::from_columns(dimension, [vector().into_iter().enumerate()]).unwrap();
        let mut problem = linear(&vector()).with_sense(if seed % 2 == 0 { Sense::Minimize } else { Sense::Maximize });
        if seed % 3 == 0 {
            problem = problem
                .with_constraints(Constraints::new(equation, vec![0.0], vec![WeightRange::Free]).unwrap())
                .unwrap();
        }
        let by = |method| solve(&problem, &mut oracle(&cuts), &Options::default().with_method(method)).unwrap();
        let by_tangents = by(Method::LogBarrier);
        assert_eq!(by_tangents.status, Status::Optimal, "seed {seed}");
        assert_optimum(&by(Method::Auto), by_tangents.objective());
    }
}

#[test]
fn balls_that_miss_each_other_are_infeasible_and_a_paraboloid_is_open() {
    let ball = |x: f64| Cut::second_order(offsets(&[x, 0.0]), nothing(), 1.0);
    let status =
        |costs: &[f64], cuts: &[Cut]| solve(&linear(costs), &mut oracle(cuts), &Options::default()).unwrap().status;
    assert_eq!(status(&[0.0, 1.0], &[ball(2.0), ball(4.1)]), Status::Infeasible);
    assert_eq!(status(&[0.0, 1.0], &[ball(2.0), ball(3.9)]), Status::Optimal);
    assert_eq!(status(&[0.0, -1.0], &[Cut::quadratic(offsets(&[5.0]), [0.0, -1.0], 0.0)]), Status::Diverging);
}

#[test]
fn searches_for_any_point_and_for_a_whole_one_take_curved_cuts() {
    let cuts = [Cut::second_order(offsets(&[7.0, 7.0]), nothing(), 2.3)];
    let found = find_point(&Problem::new(2).with_components(0), &mut oracle(&cuts), 0.1, &Options::default()).unwrap();
    assert!(found.status == Status::Feasible && (found.point[0] - 7.0).hypot(found.point[1] - 7.0) <= 2.3);
    assert_optimum(
        &branch_and_cut(&linear(&[1.0, 1.0]), &mut oracle(&cuts), &[0, 1], &Options::default()).unwrap(),
        11.0,
    );
}

#[test]
fn a_malformed_curve_is_refused_by_its_row() {
    for (row, flaw) in [(vec![1.0], "has 1 coefficients"), (vec![1.0, f64::NAN], "coefficient NaN")] {
        for method in [Method::Auto, Method::Kelley] {
            let mut oracle = |_: &Query| {
                Ok::<_, OracleError>(Reply::cuts([Cut::second_order([(row.clone(), 0.0)], nothing(), 1.0)]))
            };
            let error = solve(&linear(&[1.0, 1.0]), &mut oracle, &Options::default().with_method(method)).unwrap_err();
            assert!(error.to_string().contains(flaw), "{error}");
        }
    }
}

#[test]
fn a_run_on_curved_cuts_resumes_under_any_method() {
    let cuts = Vec::from_iter((0..4).map(|k| Cut::second_order(offsets(&[f64::from(k), 5.0]), nothing(), 2.0)));
    let mut one_at_a_time =
        |query: &Query| oracle(&cuts)(query).map(|reply| Reply::cuts(reply.cuts.into_iter().take(1)));
    for (method, interval) in [(Method::Auto, 0), (Method::Auto, 100), (Method::Accpm, 0), (Method::Accpm, 100)] {
        let path = std::env::temp_dir().join(format!("curved-{}-{method}-{interval}.ckpt", std::process::id()));
        let options = Options::default()
            .with_checkpoint(&path)
            .with_checkpoint_interval(std::time::Duration::from_secs(interval));
        solve(&linear(&[0.0, 1.0]), &mut one_at_a_time, &options.with_max_iterations(2)).unwrap();
        let outcome =
            solve(&linear(&[0.0, 1.0]), &mut one_at_a_time, &Options::default().with_resume(&path).with_method(method));
        std::fs::remove_file(path).unwrap();
        assert_optimum(&outcome.unwrap(), 5.0 - 1.75_f64.sqrt());
    }
}

#[test]
fn hessians_bring_newtons_method_even_where_it_would_diverge_or_leave_the_domain() {
    const N: usize = 60;
    let target = |j: usize| j as f64 - 20.0;
    let each = move |y: ArrayView1<'_, f64>, f: fn(f64) -> f64| Array1::from_shape_fn(N, |j| f(y[j] - target(j)));
    let hyperbolas =
        SmoothProgram::minimize(N, move |y| each(y, |d| d.hypot(1.0)).sum(), move |y| each(y, |d| d / d.hypot(1.0)))
            .with_hessian(move |y| SymmetricMatrix::diagonal(each(y, |d| d.hypot(1.0).powi(-3))));
    let start = Problem::new(N).with_start(vec![5.0; N]).unwrap();
    let logarithms = SmoothProgram::over(start)
        .with_objective(|y| y.mapv(|y| y - y.ln()).sum(), |y| y.mapv(|y| 1.0 - 1.0 / y))
        .with_hessian(|y| SymmetricMatrix::diagonal(y.mapv(|y| y.powi(-2))));
    for program in [hyperbolas, logarithms] {
        let (problem, mut oracle) = program.build().unwrap();
        let outcome = solve(&problem, &mut oracle, &Options::default()).unwrap();
        assert_optimum(&outcome, N as f64);
        assert!(outcome.work.oracle_calls < N, "{:?}", outcome.work);
    }
}

#[test]
fn a_constraint_with_a_hessian_takes_far_fewer_calls_than_it_has_variables() {
    // The most of c·y with Σ exp(yⱼ) ≤ 1, where Σ cⱼ = 1, is Σ cⱼ·ln cⱼ, and the multiplier is one.
    let shares = Array1::from_shape_fn(200, |j| (j + 1) as f64 / 20_100.0);
    let (problem, mut oracle) = SmoothProgram::over(linear(&shares.to_vec()).with_sense(Sense::Maximize))
        .subject_to(|y| y.exp().sum() - 1.0, |y| y.exp())
        .with_hessian(|y| SymmetricMatrix::diagonal(y.exp()))
        .build()
        .unwrap();
    let outcome = solve(&problem, &mut oracle, &Options::default()).unwrap();
    assert_optimum(&outcome, shares.dot(&shares.ln()));
    assert!(
        outcome.work.oracle_calls <= 100 && (oracle.multipliers(&outcome)[0] - 1.0).abs() < 1e-4,
        "{:?}",
        outcome.work
    );
}

#[test]
fn a_jacobian_solves_an_affine_inequality_in_a_few_calls() {
    let matrix = Array2::from_shape_fn((30, 30), |(i, j)| f64::from(i == j) + (i as f64 - j as f64).sin());
    let offset = Array1::from_shape_fn(30, |i| (i as f64).cos());
    let total = Constraints::new(
        SparseMatrix::from_columns(30, [(0..30).map(|j| (j, 1.0))]).unwrap(),
        vec![5.0],
        vec![WeightRange::Free],
    );
    let simplex =
        Problem::new(30).with_bounds(vec![0.0; 30], vec![5.0; 30]).unwrap().with_constraints(total.unwrap()).unwrap();
    let inequality = || VariationalInequality::over(simplex.clone(), |x| matrix.dot(&x) + &offset);
    let by_values = solve_variational(inequality(), &Options::default()).unwrap();
    let by_newton = solve_variational(inequality().with_jacobian(|_| matrix.clone()), &Options::default()).unwrap();
    assert!(by_newton.status == Status::Optimal && by_newton.work.oracle_calls <= 10, "{by_newton:?}");
    assert!((&by_newton.point - &by_values.point).abs().sum() < 1e-2);
}

#[test]
fn a_geometric_program_with_one_feasible_point_ends_there() {
    let (u, v) = (Monomial::variable(0), Monomial::variable(1));
    for (root, power) in
        [1.0_f64, 2.0, 3.0, 0.1, 25.0].into_iter().flat_map(|root| [-2.0, 0.5, 1.0].map(|power| (root, power)))
    {
        let model = GeometricProgram::minimize(2, [u.clone().pow(power) * v.clone()])
            .at_most([u.clone(), Monomial::constant(root * root) / u.clone()], Monomial::constant(2.0 * root))
            .at_most([Monomial::constant(3.0)], v.clone())
            .build()
            .unwrap();
        let solution = solve_gp(&model, &Options::default()).unwrap();
        assert_eq!((solution.status, solution.method), (Status::Optimal, "curved-cuts"), "{root}, {power}");
        assert!((solution.objective().unwrap() / (3.0 * root.powf(power)) - 1.0).abs() < 3e-6);
        check_gp_solution(&model, &solution, 1e-6).unwrap();
    }
}

#[test]
fn only_the_posynomials_that_matter_are_generated() {
    // Of the constraints x/t + t·y ≤ 2 only the two with the extreme t bind, where x = y.
    let (x, y) = (Monomial::variable(0), Monomial::variable(1));
    let tangent =
        |k: i32| [x.clone() / Monomial::constant(1.001_f64.powi(k)), Monomial::constant(1.001_f64.powi(k)) * y.clone()];
    let built = (-2000..=2000).fold(GeometricProgram::maximize(2, x.clone() * y.clone()), |all, k| {
        all.at_most(tangent(k), Monomial::constant(2.0))
    });
    let solution = solve_gp(&built.build().unwrap(), &Options::default()).unwrap();
    assert!(solution.status == Status::Optimal && solution.work.cuts < 100, "{:?}", solution.work);
    assert!(
        (solution.objective().unwrap() * 1.001_f64.powi(2000).midpoint(1.001_f64.powi(-2000)).powi(2) - 1.0).abs()
            < 1e-7
    );
}

/// The max-cut relaxation of a cycle, `min Σ xᵢ` with `diag(x) ⪰ L/4`, under the congruence by `units`.
fn cycle(units: &[f64]) -> Lmi {
    let order = units.len();
    let edges = (0..order).flat_map(|i| [(i, i, 0.5), (i, (i + 1) % order, -0.25)]);
    let scaled = |entries: Vec<(usize, usize, f64)>| {
        SymmetricMatrix::sparse(order, entries.into_iter().map(|(i, j, a)| (i, j, a * units[i] * units[j]))).unwrap()
    };
    Lmi::minimize(vec![1.0; order])
        .unwrap()
        .subject_to((0..order).map(|i| (i, scaled(vec![(i, i, 1.0)]))), scaled(edges.collect()))
        .unwrap()
}

#[test]
fn a_large_block_in_many_variables_and_unlike_units_enters_whole() {
    let units = Vec::from_iter((0..201).map(|i| 10_f64.powi(i % 7 - 3)));
    let solution = solve_lmi(&cycle(&units), &Options::default()).unwrap();
    assert_eq!((solution.status, solution.work.cuts), (Status::Optimal, 1));
    assert!((solution.objective.unwrap() / (100.5 * (1.0 + (std::f64::consts::PI / 201.0).cos())) - 1.0).abs() < 1e-6);
}

#[test]
fn matrix_inequalities_take_dependent_matrices_bounds_and_a_cutoff() {
    let model = |costs: [f64; 2]| {
        let terms = [-4.0, 5.0].map(|factor| SymmetricMatrix::diagonal([factor, 2.0 * factor]).unwrap());
        let constant = SymmetricMatrix::sparse(2, [(0, 0, 12.0), (0, 1, 6.0), (1, 1, 33.0)]).unwrap();
        Lmi::minimize(costs.to_vec()).unwrap().subject_to(terms.into_iter().enumerate(), constant).unwrap()
    };
    // With t = 5x₁ − 4x₀, the determinant (t − 12)·(2t − 33) − 36 has its larger root here.
    let least = (57.0 + 369.0_f64.sqrt()) / 4.0;
    let solved = |model: &Lmi| solve_lmi(model, &Options::default()).unwrap();
    assert!((solved(&model([-4.0, 5.0])).objective.unwrap() - least).abs() < 1e-4);
    assert_eq!(solved(&model([-3.0, 5.0])).status, Status::Unbounded);
    let bounded = model([-3.0, 5.0]).subject_to_linear([(-2.0, [(0, 1.0)], f64::INFINITY)]).unwrap();
    assert!((solved(&bounded).objective.unwrap() - (least - 2.0)).abs() < 1e-4);
    let passed = solve_lmi(&bounded, &Options::default().with_cutoff(10.0)).unwrap();
    assert!(passed.status == Status::Cutoff && passed.bound.unwrap() >= 10.0);
}

#[test]
fn a_matrix_inequality_that_is_cut_short_has_a_feasible_point() {
    let constant = SymmetricMatrix::sparse(400, (0..399).map(|i| (i, i + 1, (i as f64).sin()))).unwrap();
    let term = |k: usize| SymmetricMatrix::sparse(400, (0..390).map(|i| (i, i + k, ((i * k) as f64).cos()))).unwrap();
    let model = Lmi::largest_eigenvalue(constant, (1..4).map(term)).unwrap();
    let optimum = solve_lmi(&model, &Options::default()).unwrap().objective.unwrap();
    let solution = solve_lmi(&model, &Options::default().with_max_iterations(1)).unwrap();
    let objective = check_lmi_point(&model, solution.point.unwrap().view(), 1e-12).unwrap();
    assert!(
        solution.status == Status::IterationLimit && (optimum..2.0 * optimum).contains(&objective),
        "{objective} for {optimum}"
    );
}

#[test]
fn the_published_log_barrier_method_finds_the_lowest_point_of_a_disc() {
    let cuts = [Cut::second_order(offsets(&[3.0, 4.0]), nothing(), 2.0)];
    let options = Options::default().with_method(Method::LogBarrierPublished).with_tolerance(1e-11);
    let outcome = solve(&linear(&[0.6, 0.8]), &mut oracle(&cuts), &options).unwrap();
    assert!(outcome.status == Status::Optimal && (outcome.objective() - 3.0).abs() < 1e-10, "{outcome:?}");
}
