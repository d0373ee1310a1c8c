//! Dantzig–Wolfe against the whole model.

use std::collections::HashSet;
use std::sync::mpsc;

use cutplane_core::{LinearProgram, Partition, SparseMatrix, Status};
use cutplane_solve::{DantzigWolfe, Method, Options, detect_blocks, solve_lp};
use cutplane_verify::check_solution;

use super::random::{INFINITY, Random};

/// Four linking rows, then blocks of three rows and four columns, then three columns of the master.
/// If `shares`, the first column is in every block.
pub fn angular(random: &mut Random, blocks: usize, shares: bool) -> (LinearProgram, Partition) {
    let partition = Partition::new((0..4 + 3 * blocks).map(|row| row.checked_sub(4).map(|row| row / 3)));
    let allowed =
        |row, column| partition.block_of(row).is_none_or(|block| block == column / 4 || (shares && column == 0));
    (random.program(partition.rows(), 4 * blocks + 3, 0.8, allowed), partition)
}

#[test]
fn every_verdict_is_that_of_the_whole_model() {
    for method in [Method::Auto, Method::Kelley] {
        let (mut verdicts, mut solved_whole) = (HashSet::new(), Vec::new());
        for seed in 0..150 {
            let mut random = Random::new(seed);
            let (mut model, partition) = angular(&mut random, 3, seed.is_multiple_of(5));
            let row = random.below(model.rows());
            let side = 15.0 * random.whole(4);
            if seed.is_multiple_of(3) {
                model.change(&[cutplane_core::Change::RowBounds(row, side, side)]).unwrap();
            }
            let answer = DantzigWolfe::new(&model, &partition).solve(&Options::default().with_method(method)).unwrap();
            assert_eq!(answer.solution.status, solve_lp(&model, &Options::default()).unwrap().status, "seed {seed}");
            check_solution(&model, &answer.solution, 1e-6).unwrap();
            if answer.was_solved_whole {
                solved_whole.push((seed, answer.solution.status));
            } else {
                verdicts.insert(answer.solution.status);
            }
        }
        // A method can stall where the rays leave the prices next to no interior. That must stay rare.
        assert!(verdicts.len() == 3 && solved_whole.len() <= 1, "{method}: {solved_whole:?}");
    }
}

/// Three jobs of size two and two machines of size `capacity`. The second machine costs one for each job.
fn assignment(capacity: f64) -> LinearProgram {
    let columns = (0..6).map(|column| [(column % 3, 1.0), (3 + column / 3, 2.0)]);
    let (lower, upper) = (vec![1.0, 1.0, 1.0, -INFINITY, -INFINITY], vec![1.0, 1.0, 1.0, capacity, capacity]);
    LinearProgram::new(
        SparseMatrix::from_columns(5, columns).unwrap(),
        vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0],
        lower,
        upper,
    )
    .and_then(|model| model.with_column_bounds(vec![0.0; 6], vec![1.0; 6])?.with_integer_columns((0..6).collect()))
    .unwrap()
}

#[test]
fn integer_blocks_tighten_the_bound() {
    let (model, options) = (assignment(5.0), Options::default());
    let partition = detect_blocks(&model).unwrap();
    assert_eq!(partition, Partition::new([None, None, None, Some(0), Some(1)]));
    let decomposition = DantzigWolfe::new(&model, &partition);
    for (decomposition, bound) in [(decomposition, 1.0), (decomposition.relaxed(), 0.5)] {
        let solution = decomposition.solve(&options).unwrap().solution;
        assert!(solution.status == Status::Optimal && (solution.bound.unwrap() - bound).abs() < 1e-6, "{solution:?}");
    }
    // Each machine has room for a job and a half.
    let answer = DantzigWolfe::new(&assignment(3.0), &partition).solve(&options).unwrap();
    assert_eq!(answer.solution.status, Status::Infeasible);
}

#[test]
fn threads_change_no_bit_and_a_limit_leaves_a_checked_bound() {
    let (model, partition) = angular(&mut Random::new(1), 30, false);
    let model = model.with_column_bounds(vec![-9.0; 123], vec![9.0; 123]).unwrap();
    let solve = |options: Options| DantzigWolfe::new(&model, &partition).solve(&options).unwrap().solution;
    let optimum = solve(Options::default().with_threads(1));
    assert_eq!((optimum.status, &optimum), (Status::Optimal, &solve(Options::default().with_threads(3))));
    let early = solve(Options::default().with_max_iterations(2));
    assert!(early.status == Status::IterationLimit && early.bound.is_some());
    check_solution(&model, &early, 1e-6).unwrap();
}

#[test]
fn a_cutoff_ends_the_run_at_the_call_that_passes_it_and_otherwise_changes_nothing() {
    let (model, partition) = angular(&mut Random::new(1), 30, false);
    let model = model.with_column_bounds(vec![-9.0; 123], vec![9.0; 123]).unwrap();
    let solve = |options: Options| DantzigWolfe::new(&model, &partition).solve(&options).unwrap().solution;
    let (sender, seen) = mpsc::channel();
    let optimum = solve(Options::default().with_observer(move |progress| sender.send(*progress).unwrap()));
    let early: Vec<_> = seen.try_iter().filter_map(|seen| Some((seen.bound?, seen.work.iterations))).take(4).collect();
    assert_eq!(early.len(), 4);
    for (bound, iterations) in early {
        let cut = solve(Options::default().with_cutoff(bound));
        assert!(cut.status == Status::Cutoff && cut.work.iterations <= iterations.max(1), "{:?}", cut.work);
    }
    assert_eq!(solve(Options::default().with_cutoff(optimum.bound.unwrap() + 1.0)), optimum);
}

#[test]
fn planted_blocks_are_found_in_any_order_and_a_dense_model_has_none() {
    let block_of = |row: usize| (row % 7 != 3).then_some(row % 5);
    let allowed = |row, column: usize| block_of(row).is_none_or(|block| block == column % 5);
    let found = detect_blocks(&Random::new(0).program(35, 60, 1.0, allowed)).unwrap();
    assert_eq!((found.blocks(), found.linking_rows()), (5, 5));
    assert_eq!(detect_blocks(&Random::new(0).program(20, 30, 1.0, |_, _| true)), None);
}
