//! Every layout and back end must solve the same systems, and the scan must agree with plain sums.

use cutplane_linalg::spectral::{Matrix, cholesky, eigenpairs, extreme_eigenvalues, thin_qr};
use cutplane_linalg::vector::max_abs;
use cutplane_linalg::{Backend, Columns, Indices, Layout, NormalEquations, Scanner, SparseView, positions_below};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn every_layout_and_backend() -> impl Iterator<Item = (Layout, Backend)> {
    let layouts = [Layout::Dense, Layout::Block, Layout::Sparse];
    Backend::ALL.iter().flat_map(move |&backend| layouts.map(|layout| (layout, backend)))
}

fn add_columns(matrix: &mut Columns, count: usize, length: usize, random: &mut ChaCha8Rng) {
    for _ in 0..count {
        let rows = matrix.rows();
        matrix.push((0..length).map(|_| (random.random_range(0..rows), random.random_range(-1.0..1.0))));
    }
}

/// Solves a consistent system with weights from 10^−spread to 10^spread, and checks both of its equations.
fn check(equations: &mut NormalEquations, matrix: &Columns, spread: f64, random: &mut ChaCha8Rng) {
    let weights: Vec<f64> = (0..matrix.len()).map(|_| 10f64.powf(random.random_range(-spread..=spread))).collect();
    let dual: Vec<f64> = weights.iter().map(|weight| random.random_range(-1.0..1.0) / weight.sqrt()).collect();
    let mut primal = vec![0.0; matrix.rows()];
    (0..matrix.len()).for_each(|column| matrix.add_to(column, random.random_range(-1.0..1.0), &mut primal));
    equations.factor(matrix, &weights).unwrap();
    let (x, y) = equations.solve_augmented(matrix, &primal, &dual, 1e-12);
    for column in 0..matrix.len() {
        matrix.add_to(column, -x[column], &mut primal);
        let error = matrix.dot(column, &y) - x[column] / weights[column] - dual[column];
        assert!(error.abs() <= 1e-9 * max_abs(&y).max(1.0), "{:?}: dual error {error}", equations.layout());
    }
    assert!(max_abs(&primal) < 1e-9, "{:?}: primal error {}", equations.layout(), max_abs(&primal));
}

#[test]
fn every_layout_solves_while_columns_arrive() {
    for (layout, backend) in every_layout_and_backend() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let (mut matrix, mut equations) = (Columns::new(300), NormalEquations::with_layout(layout, backend));
        // The first rounds leave rows empty and the rank short.
        for count in [100, 300, 20, 600] {
            add_columns(&mut matrix, count, 4, &mut random);
            check(&mut equations, &matrix, 4.0, &mut random);
            assert_eq!(equations.layout(), layout);
        }
    }
}

#[test]
fn dense_columns_may_supply_rank_that_the_sparse_ones_lack() {
    for (layout, backend) in every_layout_and_backend() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        let mut matrix = Columns::new(400);
        (0..396).for_each(|row| matrix.push([(row, 1.0), (row + 1, -1.0)]));
        add_columns(&mut matrix, 6, 900, &mut random);
        check(&mut NormalEquations::with_layout(layout, backend), &matrix, 2.0, &mut random);
    }
}

#[test]
fn a_large_dense_system_is_solved_with_and_without_dependent_rows() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for columns in [1000, 4000] {
        let mut matrix = Columns::new(1300);
        add_columns(&mut matrix, columns, 12, &mut random);
        for &backend in Backend::ALL {
            check(&mut NormalEquations::with_layout(Layout::Dense, backend), &matrix, 1.0, &mut random);
        }
    }
}

#[test]
fn a_few_long_columns_beside_a_diagonal_need_no_dense_factor() {
    let (mut matrix, mut random) = (Columns::new(1500), ChaCha8Rng::seed_from_u64(9));
    (1..1500).for_each(|row| matrix.push([(row, 1.0)]));
    add_columns(&mut matrix, 110, 3000, &mut random);
    let mut equations = NormalEquations::new();
    check(&mut equations, &matrix, 3.0, &mut random);
    assert_eq!(equations.layout(), Layout::Block);
}

#[test]
fn the_layout_follows_the_structure() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    let (mut chain, mut convexity, mut small) = (Columns::new(2000), Columns::new(2000), Columns::new(30));
    (0..1999).for_each(|row| chain.push([(row, 1.0), (row + 1, -0.5)]));
    (0..6000).for_each(|k| convexity.push([(k % 10, random.random_range(1.0..2.0)), (10 + k % 1990, 1.0)]));
    add_columns(&mut small, 90, 20, &mut random);
    for (matrix, layout) in [(chain, Layout::Sparse), (convexity, Layout::Block), (small, Layout::Dense)] {
        let mut equations = NormalEquations::new();
        check(&mut equations, &matrix, 1.0, &mut random);
        assert_eq!(equations.layout(), layout);
    }
}

#[test]
fn the_scan_agrees_with_plain_sums_on_empty_short_and_very_long_columns() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let vector: Vec<f64> = (0..5000).map(|_| random.random_range(0.5..1.0)).collect();
    let (mut starts, mut indices) = (vec![0], Vec::<u16>::new());
    for column in 0..6000 {
        let length = match column {
            7 => 1023,
            300 => 1900,
            900 => 4500,
            3000..5500 => 0,
            _ => random.random_range(0..20),
        };
        indices.extend((0..length).map(|_| random.random_range(0..5000u16)));
        starts.push(indices.len());
    }
    let (wide, twos): (Vec<u32>, _) = (indices.iter().map(|&row| row.into()).collect(), vec![2.0; indices.len()]);
    for (view_indices, values) in [(Indices::Narrow(&indices), None), (Indices::Wide(&wide), Some(&twos[..]))] {
        let mut products = vec![f64::NAN; 5997];
        Scanner::new(SparseView { starts: &starts, indices: view_indices, values }, &vector)
            .products(3..6000, &mut products);
        for (product, span) in products.iter().zip(starts[3..].windows(2)) {
            let sum: f64 = indices[span[0]..span[1]].iter().map(|&row| vector[row as usize]).sum();
            let expected = sum * values.map_or(1.0, |values| values[0]);
            assert!((product - expected).abs() <= 1e-14 * expected, "{product} against {expected}");
        }
    }
}

#[test]
fn positions_below_finds_exactly_those_below() {
    let values: Vec<f64> = (0..45).map(|k| f64::from(k % 11)).collect();
    let mut positions = Vec::new();
    positions_below(&values, 1.0, &mut positions);
    assert_eq!(positions, [0, 11, 22, 33, 44]);
}

#[test]
fn every_backend_solves_at_each_order_around_a_whole_number_of_tiles() {
    let mut random = ChaCha8Rng::seed_from_u64(6);
    for order in 62..=98 {
        let mut matrix = Columns::new(order);
        add_columns(&mut matrix, 3 * order, 5, &mut random);
        add_columns(&mut matrix, 20, order, &mut random);
        for &backend in Backend::ALL {
            // Without refinement, which would hide a wrong factor.
            let mut equations = NormalEquations::with_layout(Layout::Dense, backend);
            equations.factor(&matrix, &vec![1.0; matrix.len()]).unwrap();
            assert!(unrefined_error(&mut equations, &matrix) < 1e-10, "{backend:?} at order {order}");
        }
    }
}

#[test]
fn threads_and_a_growing_pattern_leave_the_factor_exact() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for layout in [Layout::Dense, Layout::Block, Layout::Sparse] {
        let mut random = ChaCha8Rng::seed_from_u64(7);
        let (mut matrix, mut equations) =
            (Columns::new(1000), NormalEquations::with_layout(layout, Backend::default()));
        (0..1000).for_each(|row| matrix.push([(row, 1.0)]));
        for (count, length) in [(1500, 5), (500, 8), (260, 400)] {
            add_columns(&mut matrix, count, length, &mut random);
            pool.install(|| equations.factor(&matrix, &vec![1.0; matrix.len()])).unwrap();
            assert!(unrefined_error(&mut equations, &matrix) < 1e-9, "{layout:?} after {count} columns");
        }
    }
}

#[test]
fn a_tree_of_many_fronts_is_exact_and_the_same_on_any_threads() {
    let solved = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut random = ChaCha8Rng::seed_from_u64(10);
        let (mut matrix, mut equations) =
            (Columns::new(3040), NormalEquations::with_layout(Layout::Sparse, Backend::default()));
        (0..3040).for_each(|row| matrix.push([(row, 1.0)]));
        // 100 blocks of 30 rows share 40 more. Later columns join two blocks, which changes the tree.
        for (count, reach) in [(4000, 30), (3, 30), (40, 60), (300, 60)] {
            for _ in 0..count {
                let (first, length) = (30 * random.random_range(0..99), random.random_range(1..20));
                let mut rows = Vec::from_iter((0..length).map(|_| first + random.random_range(0..reach)));
                rows.push(random.random_range(3000..3040));
                matrix.push(rows.into_iter().map(|row| (row, random.random_range(-1.0..1.0))));
            }
            pool.install(|| equations.factor(&matrix, &vec![1.0; matrix.len()])).unwrap();
            assert!(unrefined_error(&mut equations, &matrix) < 1e-10, "after {count} columns");
        }
        let mut vector = vec![1.0; 3040];
        equations.solve(&mut vector);
        vector
    });
    assert_eq!(solved[0], solved[1]);
}

/// The error of one solve with `A·Aᵀ`, on a system whose solution is known.
fn unrefined_error(equations: &mut NormalEquations, matrix: &Columns) -> f64 {
    let solution = Vec::from_iter((0..matrix.rows()).map(|row| (row as f64).sin()));
    let mut vector = vec![0.0; matrix.rows()];
    (0..matrix.len()).for_each(|column| matrix.add_to(column, matrix.dot(column, &solution), &mut vector));
    equations.solve(&mut vector);
    max_abs(&Vec::from_iter(vector.iter().zip(solution).map(|(found, known)| found - known)))
}

#[test]
fn the_shift_rises_only_after_a_poor_solve_and_not_without_end() {
    let (mut matrix, mut equations) = (Columns::new(2), NormalEquations::new());
    matrix.push([(0, 1.0), (1, 1.0)]);
    let mut raises_after = |primal: [f64; 2]| {
        equations.factor(&matrix, &[1.0]).unwrap();
        equations.solve_augmented(&matrix, &primal, &[0.0], 1e-9);
        equations.raise_shift()
    };
    let (possible, impossible) = ([1.0, 1.0], [1.0, -1.0]);
    let answers = [possible, impossible, possible, impossible, impossible].map(&mut raises_after);
    assert_eq!(answers, [false, true, false, true, false]);
}

#[test]
fn every_backend_gives_factors_and_eigenpairs_that_multiply_back() {
    let is_near = |a: &Matrix, b: &Matrix| a.values().iter().zip(b.values()).all(|(a, b)| (a - b).abs() < 1e-10);
    for (&backend, order) in Backend::ALL.iter().flat_map(|backend| [1, 2, 7, 70].map(|order| (backend, order))) {
        backend.choose();
        let mut random = ChaCha8Rng::seed_from_u64(8);
        let tall = Matrix::from_fn(order + 5, order, |_, _| random.random_range(-1.0..1.0));
        let (square, (q, r)) = (tall.transposed_times(&tall), thin_qr(&tall));
        assert!(is_near(&q.times(&r), &tall) && is_near(&r.transposed_times(&r), &square), "{backend:?}");
        let (lower, pairs) = (cholesky(&square).unwrap(), eigenpairs(&square).unwrap());
        assert!(is_near(&lower.times(&lower.transposed()), &square), "{backend:?}");
        let values = Matrix::from_fn(order, order, |i, j| if i == j { pairs.values[i] } else { 0.0 });
        assert!(
            is_near(&square.times(&pairs.vectors).symmetric_transposed_times(&pairs.vectors), &values)
                && pairs.values.is_sorted(),
            "{backend:?}"
        );
        let (ends, largest) = (extreme_eigenvalues(&square).unwrap(), pairs.values[pairs.values.len() - 1]);
        assert!(ends[0] >= pairs.values[0] - 1e-10 && (ends[1] - largest).abs() < 1e-2 * largest, "{backend:?}");
        assert!([-1.0, f64::NAN].iter().all(|&entry| cholesky(&Matrix::scaled_identity(order, entry)).is_none()));
    }
}
