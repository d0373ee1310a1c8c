//! Held–Karp and lot sizing.

use cutplane_core::{Cities, Metric, WarmStart};
use cutplane_solve::{LotItem, LotSizing, Method, Options, solve_held_karp, solve_lot_sizing};
use ndarray::{Array1, Array2};
use rand::Rng;

use super::{INF, assert_close, assert_verdict, least_cost, random};

fn scattered(count: usize, seed: u64) -> Cities {
    let mut random = random(seed);
    // Three far clusters, so that the subtour constraints bind.
    let place = |(city, _)| (city % 3) as f64 * 500.0 + random.random_range(0.0..100.0);
    Cities::from_coordinates(Array2::from_shape_fn((count, 2), place).view(), Metric::Euclidean).unwrap()
}

#[test]
fn held_karp_is_the_subtour_bound_and_its_tour_crosses_every_cut_twice() {
    for seed in 0..12 {
        let (count, mut random) = (3 + seed as usize / 2, random(seed));
        let lengths = Array2::from_shape_fn((count, count), |_| random.random_range(-5.0..20.0));
        let listed = Cities::from_distances((&lengths + &lengths.t()).view()).unwrap();
        let cities = if seed % 2 == 0 { scattered(count, seed) } else { listed };
        let sets: Vec<u32> = (1..1 << (count - 1)).collect();
        let crosses = |set: u32, [i, j]: [usize; 2]| (set >> i ^ set >> j) & 1 == 1;
        let is_degree = |set: u32| [1, count as u32 - 1].contains(&set.count_ones());
        let rows: Vec<_> = sets.iter().map(|&set| (2.0, if is_degree(set) { 2.0 } else { INF })).collect();
        let column = |[i, j]: [usize; 2]| {
            let entries = (0..sets.len()).filter(|&row| crosses(sets[row], [i, j])).map(|row| (row, 1.0));
            (cities.distance(i, j), entries.collect())
        };
        let expected = least_cost(&rows, (0..count).flat_map(|j| (0..j).map(move |i| [i, j])).map(column).collect());

        let solution = solve_held_karp(&cities, &Options::default()).unwrap();
        assert_verdict(&solution, expected);
        let edges = solution.primal.unwrap();
        let length = edges.iter().map(|edge| edge.value * cities.distance(edge.ends[0], edge.ends[1])).sum();
        assert_close(length, expected.unwrap());
        for (&set, (least, most)) in sets.iter().zip(rows) {
            let across: f64 = edges.iter().filter(|edge| crosses(set, edge.ends)).map(|edge| edge.value).sum();
            assert!(least - 1e-5 <= across && across <= most + 1e-5);
        }
    }
}

#[test]
fn held_karp_takes_under_half_of_kelleys_calls() {
    let cities = scattered(45, 1);
    let [ours, kelley] = [Method::Auto, Method::Kelley]
        .map(|method| solve_held_karp(&cities, &Options::default().with_method(method)).unwrap());
    assert_verdict(&ours, kelley.objective);
    assert!(2 * ours.work.oracle_calls <= kelley.work.oracle_calls, "{:?} {:?}", ours.work, kelley.work);
}

#[test]
fn a_tour_among_the_ties_of_a_grid_proves_its_bound_at_once() {
    let places = Array2::from_shape_fn((240, 2), |(city, axis)| [city * 7 % 240 / 15, city * 7 % 15][axis] as f64);
    let cities = Cities::from_coordinates((100.0 * places).view(), Metric::Euclidean).unwrap();
    let solution = solve_held_karp(&cities, &Options::default()).unwrap();
    assert_verdict(&solution, Some(24_000.0));
    assert_eq!(solution.work.oracle_calls, 1);
}

#[test]
fn lot_sizing_matches_the_program_over_all_setup_schedules() {
    const PERIODS: usize = 5;
    let mut feasible = 0;
    for seed in 0..12 {
        let (mut random, capacity) = (random(seed), 30.0 + 6.0 * seed as f64);
        let (mut items, mut all_demands, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for item in 0..3 {
            let demands: Vec<f64> = (0..PERIODS).map(|_| f64::max(random.random_range(-5.0..20.0), 0.0)).collect();
            let (setup, holding) = (random.random_range(20.0..90.0), random.random_range(0.5..2.0));
            for schedule in 0..1 << PERIODS {
                let sets_up = |period: usize| schedule >> period & 1 == 1;
                let mut used: Vec<f64> = (0..PERIODS).map(|period| 4.0 * f64::from(sets_up(period))).collect();
                let mut cost = setup * f64::from(u32::count_ones(schedule));
                for period in (0..PERIODS).filter(|&period| demands[period] > 0.0) {
                    let source = (0..=period).rev().find(|&source| sets_up(source));
                    cost += source.map_or(INF, |source| holding * (period - source) as f64 * demands[period]);
                    used[source.unwrap_or(0)] += 1.5 * demands[period];
                }
                let entries = used.into_iter().enumerate().chain([(PERIODS + item, 1.0)]);
                columns.extend(cost.is_finite().then(|| (cost, entries.collect())));
            }
            items.push(LotItem::new(demands.clone(), setup, holding).with_times(1.5, 4.0));
            all_demands.push(demands);
        }
        let rows = [vec![(-INF, capacity); PERIODS], vec![(1.0, 1.0); 3]].concat();
        let model = LotSizing::new(vec![capacity; PERIODS], items).unwrap();
        let solution = solve_lot_sizing(&model, &Options::default()).unwrap();
        assert_verdict(&solution, least_cost(&rows, columns));

        let Some(plans) = solution.primal else { continue };
        let mut load = Array1::<f64>::zeros(PERIODS);
        for (plan, demands) in plans.iter().zip(all_demands) {
            load += &(1.5 * &plan.production + 4.0 * &plan.setups);
            for (period, demand) in demands.iter().enumerate() {
                let before = if period == 0 { 0.0 } else { plan.stock[period - 1] };
                assert_close(before + plan.production[period] - demand, plan.stock[period]);
            }
        }
        assert!(load.iter().all(|&load| load <= capacity * (1.0 + 1e-6)));
        feasible += 1;
    }
    assert!((1..12).contains(&feasible));
}

#[test]
fn held_karp_starts_from_the_prices_that_it_is_given() {
    let cities = scattered(40, 1);
    let cold = solve_held_karp(&cities, &Options::default()).unwrap();
    let from = |prices| Options::default().with_warm_start(WarmStart::default().with_multipliers(prices));
    let first_bound = |prices| {
        let (sender, seen) = std::sync::mpsc::channel();
        let options =
            from(prices).with_max_iterations(1).with_observer(move |progress| sender.send(progress.bound).unwrap());
        solve_held_karp(&cities, &options).unwrap();
        seen.try_iter().last().flatten().unwrap()
    };
    assert_close(first_bound(cold.multipliers.unwrap()), cold.bound.unwrap());
    assert!(first_bound(Array1::zeros(40)) < 0.9 * cold.bound.unwrap());
    assert_close(solve_held_karp(&cities, &from(Array1::zeros(40))).unwrap().bound.unwrap(), cold.bound.unwrap());
    assert!(solve_held_karp(&cities, &from(Array1::zeros(39))).is_err());
}
