//! Cutting stock and assignment.

use cutplane_core::{Assignment, CuttingStock, Status};
use cutplane_solve::{Options, solve_assignment, solve_cutting_stock};
use ndarray::Array2;
use rand::Rng;

use super::{INF, assert_close, assert_verdict, least_cost, random};

/// Every vector of counts, up to `most`, whose `sizes` fit `room`.
fn all_patterns(sizes: &[u64], most: &[u64], room: u64) -> Vec<Vec<u64>> {
    let Some((&size, rest)) = sizes.split_first() else { return vec![Vec::new()] };
    let counts = (0..=most[0]).take_while(|count| count * size <= room);
    let with = |n: u64| all_patterns(rest, &most[1..], room - n * size).into_iter().map(move |p| [vec![n], p].concat());
    counts.flat_map(with).collect()
}

fn entries(pattern: &[u64]) -> impl Iterator<Item = (usize, f64)> + '_ {
    pattern.iter().map(|&count| count as f64).enumerate()
}

#[track_caller]
fn assert_can_be_cut(model: &CuttingStock, plan: &[cutplane_core::CuttingPattern<u64>]) {
    let cut = plan.iter().flat_map(|pattern| pattern.pieces.iter().map(|&(size, count)| (size, count * pattern.rolls)));
    assert_eq!(&CuttingStock::new(model.capacity(), cut).unwrap(), model);
    assert!(plan.iter().all(|p| p.pieces.iter().map(|(size, count)| size * count).sum::<u64>() <= model.capacity()));
}

#[test]
fn cutting_stock_matches_the_program_over_all_patterns_for_any_capacity() {
    for seed in 0..24 {
        let (mut random, capacity) = (random(seed), [100, 20_000, 1 << 45][seed as usize % 3]);
        let most = [4, 100_000][seed as usize % 2];
        let order = |_| (random.random_range(capacity / 8..capacity * 2 / 3), random.random_range(1..most));
        let model = CuttingStock::new(capacity, (0..7).map(order)).unwrap();
        let patterns = all_patterns(model.sizes(), model.demands(), capacity);
        let rows: Vec<_> = model.demands().iter().map(|&demand| (demand as f64, INF)).collect();
        let expected = least_cost(&rows, patterns.iter().map(|pattern| (1.0, entries(pattern).collect())).collect());

        let solution = solve_cutting_stock(&model, &Options::default()).unwrap();
        assert_verdict(&solution.relaxation, expected);
        assert_can_be_cut(&model, solution.plan.as_ref().unwrap());
        assert!(solution.rolls().unwrap() as f64 <= expected.unwrap().ceil() + 1.0, "seed {seed}");
        let (used, prices) = (solution.relaxation.primal.unwrap(), solution.relaxation.multipliers.unwrap());
        assert!(patterns.iter().all(|p| entries(p).map(|(i, count)| count * prices[i]).sum::<f64>() <= 1.0 + 1e-9));
        assert_close(used.iter().map(|pattern| pattern.rolls).sum(), expected.unwrap());
        for (size, &demand) in model.sizes().iter().zip(model.demands()) {
            let pieces = used.iter().flat_map(|p| p.pieces.iter().map(|&(size, count)| (size, count as f64 * p.rolls)));
            let made: f64 = pieces.filter(|(other, _)| other == size).map(|(_, count)| count).sum();
            assert!(made >= demand as f64 * (1.0 - 1e-6));
        }
    }
}

#[test]
fn a_run_cut_short_still_gives_a_plan() {
    let model = CuttingStock::new(100, [(45, 97), (36, 610), (31, 395), (14, 211)]).unwrap();
    let solution = solve_cutting_stock(&model, &Options::default().with_max_iterations(1)).unwrap();
    assert_eq!(solution.relaxation.status, Status::IterationLimit);
    assert_can_be_cut(&model, &solution.plan.unwrap());
}

#[test]
fn a_piece_longer_than_a_roll_is_infeasible() {
    let solution =
        solve_cutting_stock(&CuttingStock::new(10, [(11, 1), (2, 1)]).unwrap(), &Options::default()).unwrap();
    assert_eq!((solution.relaxation.status, solution.plan), (Status::Infeasible, None));
}

#[test]
fn assignment_matches_the_program_over_all_patterns() {
    const JOBS: usize = 8;
    let mut feasible = 0;
    for seed in 0..24 {
        let (mut random, scale) = (random(seed), [1, 1 << 35][seed as usize % 2]);
        let costs = Array2::from_shape_fn((3, JOBS), |_| random.random_range(-5.0..30.0));
        let weights = Array2::from_shape_fn((3, JOBS), |_| random.random_range(0..20 * scale));
        let capacity = (6 + seed) * scale;
        let mut columns = Vec::new();
        for agent in 0..3 {
            for pattern in all_patterns(&weights.row(agent).to_vec(), &[1; JOBS], capacity) {
                let cost = entries(&pattern).map(|(job, taken)| taken * costs[(agent, job)]).sum();
                columns.push((cost, entries(&pattern).chain([(JOBS + agent, 1.0)]).collect()));
            }
        }
        let model = Assignment::new(costs, weights.clone(), vec![capacity; 3]).unwrap();
        let solution = solve_assignment(&model, &Options::default()).unwrap();
        assert_verdict(&solution, least_cost(&[(1.0, 1.0); JOBS + 3], columns));

        let Some(patterns) = solution.primal else { continue };
        assert!(patterns.iter().all(|p| p.jobs.iter().map(|&job| weights[(p.agent, job)]).sum::<u64>() <= capacity));
        for job in 0..JOBS {
            assert_close(patterns.iter().filter(|p| p.jobs.contains(&job)).map(|p| p.share).sum(), 1.0);
        }
        feasible += 1;
    }
    assert!((1..24).contains(&feasible));
}
