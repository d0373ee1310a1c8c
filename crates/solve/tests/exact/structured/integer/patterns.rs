//! Generalised assignment and cutting stock.

use std::collections::HashMap;

use cutplane_core::{Assignment, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, Sense};
use cutplane_formats::Model;
use cutplane_solve::ModelOptions;
use ndarray::Array2;

use super::super::{Case, Dice, ERROR};
use super::searched;
use crate::simplex::Truth;

fn case<S: 'static>(model: Model, truth: Truth, currency: f64, holds: impl Fn(&S) -> bool + 'static) -> Case {
    let mut choices = ModelOptions::default();
    choices.integer = true;
    let check = move |found: &S| holds(found).then_some(()).ok_or_else(|| "the plan does not hold".to_owned());
    let solve = move |options| searched((&model, &choices, &options), &check);
    Case { truth, sense: Sense::Minimize, currency, solve: Box::new(solve) }
}

pub fn draw_assignment(dice: &mut Dice) -> Case {
    let (agents, jobs, are_alike) = (dice.count(2, 3), dice.count(3, 8), dice.chance(0.2));
    let mut costs = Array2::from_shape_simple_fn((agents, jobs), || {
        dice.penalty.filter(|_| dice.chance(0.2)).unwrap_or_else(|| dice.whole(1, 20))
    });
    let mut weights = Array2::from_shape_simple_fn((agents, jobs), || dice.count(1, 9) as u64);
    let mut capacities = Vec::from_iter((0..agents).map(|_| (dice.count(3, 7) * jobs / agents) as u64));
    if are_alike {
        (0..jobs).for_each(|job| (costs[(1, job)], weights[(1, job)]) = (costs[(0, job)], weights[(0, job)]));
        capacities[1] = capacities[0];
    }
    let (currency, grain) = (dice.unit(), dice.unit().max(1.0) as u64);
    let rooms = capacities.iter().map(|room| room * grain).collect();
    let model = Model::Assignment(Assignment::new(&costs * currency, &weights * grain, rooms).unwrap().into());

    // The cost of these pairs of an agent and a job, if they make a plan.
    let cost_of = move |pairs: Vec<(usize, usize)>| {
        let load = |agent| pairs.iter().filter(|pair| pair.0 == agent).map(|&pair| weights[pair]).sum::<u64>();
        let are_done = pairs.len() == jobs && (0..jobs).all(|job| pairs.iter().any(|pair| pair.1 == job));
        let fit = (0..agents).all(|agent| load(agent) <= capacities[agent]);
        (are_done && fit).then(|| pairs.iter().map(|&pair| costs[pair]).sum::<f64>())
    };
    let plan = |code: usize| (0..jobs).map(|job| (code / agents.pow(job as u32) % agents, job)).collect();
    let least = (0..agents.pow(jobs as u32)).filter_map(|code| cost_of(plan(code))).reduce(f64::min);
    case(
        model,
        least.map_or(Truth::Infeasible, Truth::Optimum),
        currency,
        move |found: &LagrangianSolution<Vec<JobPattern>>| {
            let Some(objective) = found.objective else { return found.primal.is_none() };
            let patterns = found.primal.iter().flatten().filter(|pattern| pattern.share == 1.0);
            let cost = cost_of(patterns.flat_map(|it| it.jobs.iter().map(|&job| (it.agent, job))).collect());
            cost.is_some_and(|cost| (objective / currency - cost).abs() <= ERROR * cost)
        },
    )
}

pub fn draw_cutting_stock(dice: &mut Dice) -> Case {
    let (capacity, grain) = (dice.count(20, 100), dice.unit().max(1.0) as u64);
    let longest = if dice.chance(0.05) { 2 * capacity } else { 3 * capacity / 5 };
    let orders = Vec::from_iter((0..dice.count(2, 6)).map(|_| (dice.count(capacity / 6, longest), dice.count(1, 4))));
    let scaled = orders.iter().map(|&(size, demand)| (size as u64 * grain, demand as u64));
    let model = CuttingStock::new(capacity as u64 * grain, scaled).unwrap();
    let truth = fewest_rolls(capacity, &orders).map_or(Truth::Infeasible, |rolls| Truth::Optimum(rolls as f64));
    case(Model::CuttingStock(model.clone().into()), truth, 1.0, move |found: &CuttingSolution| {
        let Some(plan) = &found.plan else { return found.relaxation.objective.is_none() };
        let pieces = || plan.iter().flat_map(|it| it.pieces.iter().map(|&(size, count)| (size, count * it.rolls)));
        let made = |size: u64| pieces().filter(|piece| piece.0 == size).map(|piece| piece.1).sum::<u64>();
        plan.iter().all(|it| it.pieces.iter().map(|(size, count)| size * count).sum::<u64>() <= model.capacity())
            && model.sizes().iter().zip(model.demands()).all(|(&size, &demand)| made(size) >= demand)
            && found.relaxation.objective == found.rolls().map(|rolls| rolls as f64)
    })
}

/// Cuts the pieces in every order. For each rest of the demands it keeps the fewest rolls, and the least cut from the last.
fn fewest_rolls(capacity: usize, orders: &[(usize, usize)]) -> Option<usize> {
    let mut states = HashMap::from([(Vec::from_iter(orders.iter().map(|order| order.1)), (0, capacity))]);
    for _ in 0..orders.iter().map(|order| order.1).sum() {
        for (left, (rolls, cut)) in std::mem::take(&mut states) {
            for (order, &(size, _)) in orders.iter().enumerate().filter(|it| left[it.0] > 0 && it.1.0 <= capacity) {
                let reached = if cut + size <= capacity { (rolls, cut + size) } else { (rolls + 1, size) };
                let mut left = left.clone();
                left[order] -= 1;
                states.entry(left).and_modify(|best| *best = reached.min(*best)).or_insert(reached);
            }
        }
    }
    states.values().next().map(|state| state.0)
}
