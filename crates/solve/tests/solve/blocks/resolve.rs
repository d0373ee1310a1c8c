//! A decomposition that is changed and solved again, against the changed model solved afresh.

use cutplane_core::{Change, Element, LinearProgram, LpSolution, Partition, SparseMatrix, Status, TwoStageProgram};
use cutplane_solve::{Benders, DantzigWolfe, Decomposition, Options, Split, solve_lp};
use cutplane_verify::check_solution;

use super::dantzig_wolfe::angular;
use super::linked::{expansion, linked};
use super::random::{INFINITY, Random};

fn assert_agree(found: &LpSolution, whole: &LinearProgram, case: impl std::fmt::Debug) {
    let truth = solve_lp(whole, &Options::default()).unwrap();
    assert_eq!(found.status, truth.status, "{case:?}");
    if truth.status == Status::Optimal {
        let (objective, optimum) = (found.objective.unwrap(), truth.objective.unwrap());
        assert!((objective - optimum).abs() <= 2e-6 * optimum.abs().max(1.0), "{case:?}: {objective}, not {optimum}");
    }
}

#[test]
fn any_changes_and_added_rows_give_the_changed_models_verdict() {
    let (options, mut solved_whole) = (Options::default(), Vec::new());
    for seed in 0..120 {
        let mut random = Random::new(seed);
        let mut decomposition = if seed.is_multiple_of(2) {
            let (model, split) = linked(&mut random, 3);
            Decomposition::benders(model, &split, &options).unwrap()
        } else {
            let (model, partition) = angular(&mut random, 3, seed.is_multiple_of(5));
            DantzigWolfe::new(&model, &partition).decomposition(&options).unwrap()
        };
        for round in 0..5 {
            let resolved = decomposition.resolve(&options).unwrap();
            assert_agree(&resolved.solution, decomposition.model(), (seed, round));
            check_solution(decomposition.model(), &resolved.solution, 1e-6).unwrap();
            let is_bounded = resolved.solution.status != Status::Unbounded;
            solved_whole.extend((resolved.was_solved_whole && is_bounded).then_some((seed, round)));
            if round == 1 {
                let entries =
                    Vec::from_iter((0..3).map(|_| (random.below(decomposition.model().columns()), random.whole(3))));
                decomposition.add_row(&entries, -INFINITY, 4.0).unwrap();
            } else {
                decomposition.change(random.change(decomposition.model()).as_slice()).unwrap();
            }
        }
    }
    assert!(solved_whole.len() <= 6, "{solved_whole:?}");
}

/// Twelve products, made in each of fifteen plants of four machines, share eight resources.
fn plants(random: &mut Random) -> (LinearProgram, Partition) {
    let partition = Partition::new((0..8 + 4 * 15).map(|row: usize| row.checked_sub(8).map(|row| row / 4)));
    let mut column = |plant: usize| {
        Vec::from_iter((0..8).chain(8 + 4 * plant..12 + 4 * plant).map(|row| (row, 5.0 + random.whole(4))))
    };
    let matrix = SparseMatrix::from_columns(partition.rows(), (0..12 * 15).map(|j| column(j / 12))).unwrap();
    let costs = Vec::from_iter((0..12 * 15).map(|_| random.whole(100) / 10.0 - 30.0));
    let upper = Vec::from_iter((0..partition.rows()).map(|row| if row < 8 { 900.0 } else { 100.0 }));
    (LinearProgram::new(matrix, costs, vec![-INFINITY; partition.rows()], upper).unwrap(), partition)
}

/// Five kinds of stock, bought now or dearer later, cover three random demands.
fn stock(random: &mut Random) -> TwoStageProgram {
    let columns = Vec::from_iter((0..10).map(|_| Vec::from_iter((0..3).map(|row| (row, 3.0 + random.whole(2))))));
    let costs = Vec::from_iter((0..10).map(|column| if column < 5 { 10.0 } else { 40.0 } + random.whole(3)));
    let core =
        LinearProgram::new(SparseMatrix::from_columns(3, columns).unwrap(), costs, vec![0.0; 3], vec![INFINITY; 3]);
    (0..3).fold(TwoStageProgram::new(core.unwrap(), 0..5).unwrap(), |model, row| {
        model.with_discrete(Element::Rhs(row), (0..5).map(|_| (0.2, 100.0 + random.whole(60)))).unwrap()
    })
}

#[test]
fn a_branching_bound_or_a_small_change_of_costs_takes_a_third_of_the_calls() {
    let (options, mut logarithms) = (Options::default(), Vec::new());
    for (kind, is_branch, seed) in (0..3).flat_map(|kind| (0..6).map(move |seed| (kind, seed % 2 == 0, seed))) {
        let open = || {
            let mut random = Random::new(seed);
            match kind {
                0 => {
                    let model = expansion(&mut random, 6);
                    Decomposition::benders(model.clone(), &Split::detect(&model).unwrap(), &options)
                }
                1 => {
                    let (model, partition) = plants(&mut random);
                    DantzigWolfe::new(&model, &partition).decomposition(&options)
                }
                _ => Decomposition::scenarios(stock(&mut random), &options),
            }
        };
        let (mut warm, mut cold, mut random) = (open().unwrap(), open().unwrap(), Random::new(seed));
        let values = warm.resolve(&options).unwrap().solution.values.unwrap();
        let costs = warm.model().costs().to_vec().into_iter().enumerate();
        let changes = match values.iter().position(|value| *value > 1.0 && value.fract() > 0.01) {
            Some(column) if is_branch => vec![Change::ColumnBounds(column, 0.0, values[column].floor())],
            _ => costs.map(|(column, cost)| Change::Cost(column, cost * (1.0 + random.whole(100) / 1e4))).collect(),
        };
        let [warm, cold] = [&mut warm, &mut cold].map(|decomposition| {
            decomposition.change(&changes).unwrap();
            decomposition.resolve(&options).unwrap().solution
        });
        assert_eq!([warm.status, cold.status], [Status::Optimal; 2]);
        assert!((warm.objective.unwrap() / cold.objective.unwrap() - 1.0).abs() <= 2e-6);
        logarithms.push((warm.work.oracle_calls as f64 / cold.work.oracle_calls as f64).ln());
    }
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    assert!(mean <= 1.0 / 3.0, "{mean}");
}

#[test]
fn a_first_stage_takes_changes_and_rows() {
    let (mut program, options) = (stock(&mut Random::new(1)), Options::default());
    let mut decomposition = Decomposition::scenarios(program.clone(), &options).unwrap();
    decomposition.resolve(&options).unwrap();
    let (entries, changes) = ([(0, 1e3), (1, 1e3), (2, 1e3), (3, 1e3), (4, 1e3)], [Change::Cost(2, 1.0)]);
    assert_eq!(decomposition.add_row(&entries, -INFINITY, 2e4).unwrap(), 0);
    decomposition.change(&changes).unwrap();
    program.add_first_stage_row(&entries, -INFINITY, 2e4).unwrap();
    program.change_first_stage(&changes).unwrap();
    let resolved = decomposition.resolve(&options).unwrap();
    assert!(!resolved.was_solved_whole);
    assert_agree(&resolved.solution, &program.extensive_form().unwrap(), "scenarios");
    assert!(decomposition.change(&[Change::Cost(5, 1.0)]).is_err());
}

#[test]
fn a_second_relaxation_starts_from_the_pool() {
    let program = stock(&mut Random::new(1));
    let mut benders = Benders::new(&program, &Options::default()).unwrap();
    let [first, second] = [(); 2].map(|()| benders.solve().unwrap());
    assert_eq!(second.status, Status::Optimal);
    assert!(first.work.oracle_calls > 4 && second.work.oracle_calls <= 2, "{:?}", [first.work, second.work]);
}
