//! Networks with narrow roads beside very wide ones, and wide ones that cost a penalty.

use cutplane_core::{Demand, LinearProgram, Link, LinkCost, Network, Sense, SparseMatrix, Status};
use cutplane_solve::{Options, solve_flows};

use super::{Answer, Case, Dice};
use crate::simplex::{Truth, solve_exactly};

/// A ring of nodes and some more links.
fn network(dice: &mut Dice) -> (usize, Vec<Link>, Vec<Demand>) {
    let nodes = dice.count(3, 6);
    let ends = |dice: &mut Dice| {
        let tail = dice.count(0, nodes - 1);
        (tail, (tail + dice.count(1, nodes - 1)) % nodes)
    };
    let chords: Vec<_> = (0..dice.count(1, 7)).map(|_| ends(dice)).collect();
    let mut links = Vec::new();
    for (tail, head) in (0..nodes).map(|node| (node, (node + 1) % nodes)).chain(chords) {
        let capacity = if dice.chance(0.2) { 10f64.powf(dice.whole(4, 9)) } else { dice.whole(1, 12) };
        links.push(Link::new(tail, head, capacity, dice.whole(1, 9)));
    }
    let mut demands = Vec::new();
    for _ in 0..dice.count(1, 3) {
        let (origin, destination) = ends(dice);
        demands.push(Demand::new(origin, destination, dice.whole(1, 8)));
        links.extend(dice.penalty.map(|penalty| Link::new(origin, destination, 1e9, penalty)));
    }
    (nodes, links, demands)
}

fn case(links: &[Link], demands: &[Demand], cost: LinkCost, truth: Truth, dice: &mut Dice) -> Case {
    let (flow, time) = (dice.unit(), dice.unit());
    let links =
        links.iter().map(|link| Link::new(link.tail, link.head, link.capacity * flow, link.free_flow_time * time));
    let demands = demands.iter().map(|demand| Demand::new(demand.origin, demand.destination, demand.amount * flow));
    let network = Network::new(links.collect(), demands.collect()).unwrap().with_cost(cost);
    let solve = move |options| {
        let cutplane_core::FlowSolution { status, objective, bound, work, .. } = solve_flows(&network, &options)?;
        Ok(Answer { status, objective, bound, iterations: work.iterations, was_solved_whole: false })
    };
    let currency = if cost == LinkCost::Kleinrock { 1.0 } else { flow * time };
    Case { truth, sense: Sense::Minimize, currency, solve: Box::new(solve) }
}

/// The least cost, with a flow of each demand on each link, if each capacity is this `share` of its own.
fn least_cost(nodes: usize, links: &[Link], demands: &[Demand], share: f64) -> Truth {
    let (mut columns, mut costs) = (Vec::new(), Vec::new());
    let mut lower = vec![f64::NEG_INFINITY; links.len()];
    let mut upper: Vec<f64> = links.iter().map(|link| share * link.capacity).collect();
    for demand in demands {
        let top = lower.len();
        columns.extend(
            links.iter().enumerate().map(|(a, link)| [(a, 1.0), (top + link.tail, 1.0), (top + link.head, -1.0)]),
        );
        costs.extend(links.iter().map(|link| link.free_flow_time));
        lower
            .extend((0..nodes).map(|node| {
                demand.amount * (f64::from(node == demand.origin) - f64::from(node == demand.destination))
            }));
        upper.extend(&lower[top..]);
    }
    solve_exactly(
        &LinearProgram::new(SparseMatrix::from_columns(lower.len(), columns).unwrap(), costs, lower, upper).unwrap(),
    )
}

pub fn draw_linear(dice: &mut Dice) -> Case {
    let (nodes, links, demands) = network(dice);
    case(&links, &demands, LinkCost::Linear, least_cost(nodes, &links, &demands, 1.0), dice)
}

/// No exact solver takes these. Their optimum is that of the network in whole numbers, to a finer tolerance.
pub fn draw_congested(dice: &mut Dice) -> Case {
    let (nodes, links, demands) = network(dice);
    let has_room = dice.chance(0.5) && least_cost(nodes, &links, &demands, 0.875) != Truth::Infeasible;
    // Delays alone would send all over the widest links.
    let cost = if has_room && dice.penalty.is_none() { LinkCost::Kleinrock } else { LinkCost::Bpr };
    let plain = Network::new(links.clone(), demands.clone()).unwrap().with_cost(cost);
    let solution = solve_flows(&plain, &Options::default().with_tolerance(1e-7)).unwrap();
    let case = case(&links, &demands, cost, Truth::Optimum(solution.objective.unwrap_or(f64::NAN)), dice);
    let undecided = |_| {
        Ok(Answer { status: Status::Stalled, objective: None, bound: None, iterations: 0, was_solved_whole: false })
    };
    if solution.status == Status::Optimal { case } else { Case { solve: Box::new(undecided), ..case } }
}
