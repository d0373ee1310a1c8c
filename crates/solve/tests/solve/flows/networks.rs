//! Flows against other formulations, and against their certificates.

use cutplane_core::{Demand, LinearProgram, Link, LinkCost, Network, Obstacle, Route, SparseMatrix, Status};
use cutplane_solve::{Method, Options, solve_flows, solve_lp};
use cutplane_verify::{check_obstacle, check_prices, check_routes};
use ndarray::array;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::assert_close;

const NODES: usize = 9;
const COSTS: [LinkCost; 3] = [LinkCost::Bpr, LinkCost::Kleinrock, LinkCost::Linear];

/// A ring with chords, on which flows and times have scales of their own. About half are overloaded.
fn network(seed: u64) -> Network {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let [flow, time] = [3, 4].map(|period| 30f64.powi((seed % period) as i32 - 1));
    let mut links = Vec::new();
    for (tail, step) in (0..NODES).flat_map(|tail| [1, 3, 7].map(|step| (tail, step))) {
        let capacity = if random.random_bool(0.05) { f64::INFINITY } else { flow * random.random_range(1.0..9.0) };
        let link = Link::new(tail, (tail + step) % NODES, capacity, time * f64::from(random.random_range(0..6)));
        let [congestion, power] =
            [[0.0, 0.15, 0.15, 1.0, 3.0], [0.0, 0.5, 1.0, 4.0, 9.5]].map(|values| values[random.random_range(0..5)]);
        links.push(link.with_bpr(congestion, power));
    }
    let demand = |_| {
        Demand::new(random.random_range(0..NODES), random.random_range(0..NODES), flow * random.random_range(0.0..5.0))
    };
    Network::new(links, (0..14).map(demand).collect()).unwrap()
}

/// The linear problem with a flow for each demand and link.
fn arc_formulation(network: &Network) -> LinearProgram {
    let (links, demands) = (network.links(), network.demands());
    let (mut columns, mut costs, mut lower) = (Vec::new(), Vec::new(), vec![0.0; NODES * demands.len()]);
    for (k, demand) in demands.iter().enumerate() {
        lower[k * NODES + demand.origin] += demand.amount;
        lower[k * NODES + demand.destination] -= demand.amount;
        for (a, link) in links.iter().enumerate() {
            columns.push([(k * NODES + link.tail, 1.0), (k * NODES + link.head, -1.0), (lower.len() + a, 1.0)]);
            costs.push(link.free_flow_time);
        }
    }
    let upper: Vec<f64> = lower.iter().copied().chain(links.iter().map(|link| link.capacity)).collect();
    lower.resize(upper.len(), f64::NEG_INFINITY);
    LinearProgram::new(SparseMatrix::from_columns(upper.len(), columns).unwrap(), costs, lower, upper).unwrap()
}

#[test]
fn every_cost_has_the_verdict_of_the_arc_formulation() {
    let (mut overloaded, mut wrong) = (0, Vec::new());
    for seed in 0..300 {
        let reference = solve_lp(&arc_formulation(&network(seed)), &Options::default()).unwrap();
        overloaded += usize::from(reference.status == Status::Infeasible);
        for cost in COSTS {
            let options = Options::default().with_max_iterations(200);
            let solution = solve_flows(&network(seed).with_cost(cost), &options).unwrap();
            if solution.status != if cost == LinkCost::Bpr { Status::Optimal } else { reference.status } {
                wrong.push((seed, cost, solution.status, reference.status, solution.gap()));
            } else if let (LinkCost::Linear, Some(optimum)) = (cost, reference.objective) {
                assert_close(solution.objective, optimum);
            }
        }
    }
    assert!(wrong.is_empty() && (30..270).contains(&overloaded), "{overloaded} are overloaded; wrong: {wrong:?}");
}

#[test]
fn cuts_on_the_links_costs_reach_the_same_optimum_in_more_calls() {
    let mut calls = [0; 2];
    for network in (0..6).flat_map(|seed| COSTS.map(|cost| network(seed).with_cost(cost))) {
        let [exact, kelley] = [Method::Auto, Method::Kelley]
            .map(|method| solve_flows(&network, &Options::default().with_method(method)).unwrap());
        assert_eq!(exact.status, kelley.status);
        kelley.objective.iter().for_each(|&optimum| assert_close(exact.objective, optimum));
        calls = [calls[0] + exact.work.oracle_calls, calls[1] + kelley.work.oracle_calls];
    }
    assert!(calls[0] < calls[1], "{calls:?}");
}

#[test]
fn a_hundredfold_load_is_no_overload_under_bpr_times() {
    let network = Network::new(vec![Link::new(1, 2, 1.0, 1.0); 2], vec![Demand::new(1, 2, 200.0)]).unwrap();
    let solution = solve_flows(&network, &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert_close(solution.objective, 200.0 * (1.0 + 0.15 * 1e8 / 5.0));
}

#[test]
fn threads_do_not_change_the_bits() {
    let [one, three] =
        [1, 3].map(|threads| solve_flows(&network(4), &Options::default().with_threads(threads)).unwrap());
    assert_eq!(one, three);
}

#[test]
fn networks_with_nothing_to_choose_are_solved() {
    let (closed, open) = (Link::new(7, 900, 0.0, 1.0), Link::new(7, 900, f64::INFINITY, 2.0));
    let solve = |links, demands| solve_flows(&Network::new(links, demands).unwrap(), &Options::default()).unwrap();
    assert_eq!(solve(vec![], vec![]).objective, Some(0.0));
    assert_eq!(solve(vec![Link::new(1, 2, 1.0, 1.0)], vec![Demand::new(1, 1, 3.0)]).status, Status::Optimal);
    assert_eq!(solve(vec![closed, open], vec![Demand::new(7, 900, 3.0)]).flows, Some(array![0.0, 3.0]));
    let obstacle = solve(vec![closed], vec![Demand::new(7, 900, 3.0)]).obstacle;
    assert_eq!(obstacle, Some(Obstacle::Unreachable { demand: 0, nodes: vec![7] }));
}

#[test]
fn the_checker_rejects_false_claims() {
    let links = vec![Link::new(1, 2, 4.0, 1.0), Link::new(2, 3, 4.0, 1.0), Link::new(1, 3, 2.0, 5.0)];
    let network = Network::new(links, vec![Demand::new(1, 3, 5.0)]).unwrap().with_cost(LinkCost::Linear);
    let split = |long, short| [Route::new(0, vec![0, 1], long), Route::new(0, vec![2], short)];
    assert_eq!(check_routes(&network, &split(4.0, 1.0), 1e-9), Ok((array![4.0, 4.0, 1.0], 13.0)));
    assert!((13.0 - 1e-12..=13.0).contains(&check_prices(&network, array![4.0, 1.0, 5.0].view()).unwrap()));
    // As rounded, these demands overfill the link by 6e-17. That must not pass for a bound at a price of 1e26.
    let demands = vec![Demand::new(1, 2, 0.1), Demand::new(1, 2, 0.2)];
    let full = Network::new(vec![Link::new(1, 2, 0.3, 1.0)], demands).unwrap().with_cost(LinkCost::Linear);
    assert!(check_prices(&full, array![1e26].view()).unwrap() <= 0.3);
    for routes in [split(4.0, 0.9), split(4.1, 0.9), [Route::new(0, vec![0], 4.0), Route::new(0, vec![2], 1.0)]] {
        assert!(check_routes(&network, &routes, 1e-6).is_err());
    }
    assert!(check_routes(&network.clone().with_first_through_node(3), &split(4.0, 1.0), 1e-6).is_err());
    assert!(check_routes(&network.clone().with_cost(LinkCost::Kleinrock), &split(4.0, 1.0), 1e-6).is_err());
    assert!(check_obstacle(&network, &Obstacle::Overloaded(array![1.0, 0.0, 1.0])).is_err());
    assert!(check_obstacle(&network, &Obstacle::Unreachable { demand: 0, nodes: vec![1, 2] }).is_err());
}
