//! The audits of cutting stock and of generalised assignment.

use cutplane_core::{
    Assignment, CuttingPattern, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, Status,
};
use ndarray::Array1;

use super::knapsack::{Item, greatest_profit};
use super::relaxation::Sum;
use super::{Findings, objective_unit};
use crate::{Place, Rejection};

/// The most that a pattern may be worth: one, but for rounding.
const ROLL: f64 = 1.0 + super::RESTATED;
const NO_CONTRADICTION: &str = "the multipliers ask for no more than the knapsacks can give";

/// Checks all that `solution` claims about `model`, its plan too. A row is a size, from the largest.
pub fn audit_cutting(model: &CuttingStock, solution: &CuttingSolution, tolerance: f64) -> Result<(), Rejection> {
    let CuttingSolution { relaxation, plan, .. } = solution;
    let mut findings = Findings::of_relaxation(relaxation, model.sizes().len(), 1.0, tolerance)?;
    if let Some((objective, patterns)) = relaxation.objective.zip(relaxation.primal.as_ref()) {
        let mut supply = vec![0.0; model.sizes().len()];
        for pattern in patterns {
            findings.demand(pattern.rolls >= 0.0, "a pattern has a negative number of rolls");
            let pieces = findings.passed(pieces_of(model, pattern)).unwrap_or_default();
            pieces.into_iter().for_each(|(row, count)| supply[row] += pattern.rolls * count as f64);
        }
        for (row, (supply, demand)) in supply.into_iter().zip(model.demands().iter().map(|&d| d as f64)).enumerate() {
            findings.0.require(Place::Row(row), "the patterns miss its demand", demand - supply, demand, tolerance);
        }
        findings.restates_cost(objective, patterns.iter().map(|pattern| pattern.rolls).collect());
    }
    if let Some((bound, prices)) = relaxation.bound.zip(relaxation.multipliers.as_ref()) {
        // Farley's bound is y·d over the worth of the best pattern, which a solve has scaled to one.
        findings.proves(bound, worth_of_demand(model, prices), tolerance);
        if let Some(worth) = findings.passed(best_pattern(model, prices, ROLL)) {
            findings.0.require(Place::Whole, "a pattern is worth more than a roll", worth - ROLL, 1.0, 0.0);
        }
    }
    if let Some(ray) = &relaxation.farkas_ray {
        let is_proof = worth_of_demand(model, ray).value > 0.0 && best_pattern(model, ray, 0.0) == Ok(0.0);
        findings.demand(is_proof, NO_CONTRADICTION);
    }
    findings.demand(plan.is_some() || relaxation.status == Status::Infeasible, "the plan is missing");
    plan.iter().for_each(|plan| audit_plan(&mut findings, model, plan));
    findings.0.or(())
}

fn worth_of_demand(model: &CuttingStock, prices: &Array1<f64>) -> Sum {
    prices.iter().zip(model.demands()).map(|(price, &demand)| price * demand as f64).collect()
}

/// What the best pattern is worth at these `prices`, or `floor` if that is more.
fn best_pattern(model: &CuttingStock, prices: &Array1<f64>, floor: f64) -> Result<f64, Rejection> {
    let orders = model.sizes().iter().zip(model.demands()).zip(prices);
    let items = orders.map(|((&weight, &copies), &profit)| Item { profit, weight, copies });
    greatest_profit(items, model.capacity(), floor)
}

/// The row and the count of each size in `pattern`, if it can be cut.
fn pieces_of<R>(model: &CuttingStock, pattern: &CuttingPattern<R>) -> Result<Vec<(usize, u64)>, Rejection> {
    let flaw = |condition| Rejection::whole(condition, f64::INFINITY);
    let (mut pieces, mut length) = (Vec::new(), 0u64);
    for &(size, count) in &pattern.pieces {
        let row = model.sizes().binary_search_by(|other| size.cmp(other));
        let row = row.ok().filter(|&row| count <= model.demands()[row]);
        pieces.push((row.ok_or_else(|| flaw("a pattern has pieces that are not demanded"))?, count));
        length = length.saturating_add(size.saturating_mul(count));
    }
    pieces.sort_unstable();
    if pieces.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Err(flaw("a pattern lists a size twice"));
    }
    if length <= model.capacity() { Ok(pieces) } else { Err(flaw("a pattern is longer than a roll")) }
}

fn audit_plan(findings: &mut Findings, model: &CuttingStock, plan: &[CuttingPattern<u64>]) {
    let mut supply = vec![0u64; model.sizes().len()];
    for pattern in plan {
        for (row, count) in findings.passed(pieces_of(model, pattern)).unwrap_or_default() {
            supply[row] = supply[row].saturating_add(count.saturating_mul(pattern.rolls));
        }
    }
    for (row, (supply, &demand)) in supply.into_iter().zip(model.demands()).enumerate() {
        let error = supply.abs_diff(demand) as f64;
        findings.0.require(Place::Row(row), "the plan does not give exactly its demand", error, demand as f64, 0.0);
    }
}

/// Checks all that `solution` claims about `model`. A row is a job, and a column an agent.
pub fn audit_assignment(
    model: &Assignment,
    solution: &LagrangianSolution<Vec<JobPattern>>,
    tolerance: f64,
) -> Result<(), Rejection> {
    let dearest = model.costs().fold(0.0, |dearest, cost| cost.abs().max(dearest));
    let mut findings =
        Findings::of_relaxation(solution, model.jobs(), objective_unit(dearest * model.jobs() as f64), tolerance)?;
    if let Some((objective, patterns)) = solution.objective.zip(solution.primal.as_ref()) {
        audit_shares(&mut findings, model, patterns, objective, tolerance);
    }
    if let Some((bound, prices)) = solution.bound.zip(solution.multipliers.as_ref())
        && let Some(proven) = findings.passed(lagrangian(model, prices, 1.0))
    {
        findings.proves(bound, proven, tolerance);
    }
    if let Some(margin) = solution.farkas_ray.as_ref().and_then(|ray| findings.passed(lagrangian(model, ray, 0.0))) {
        findings.demand(margin.value > margin.rounding(), NO_CONTRADICTION);
    }
    findings.0.or(())
}

fn audit_shares(findings: &mut Findings, model: &Assignment, patterns: &[JobPattern], objective: f64, tolerance: f64) {
    let (mut covers, mut totals, mut cost) = (vec![0.0; model.jobs()], vec![0.0; model.agents()], Sum::default());
    for JobPattern { agent, jobs, share, .. } in patterns {
        let is_set = jobs.is_sorted_by(|a, b| a < b) && jobs.last().is_none_or(|&job| job < model.jobs());
        if !(is_set && *agent < model.agents() && *share >= 0.0) {
            findings.demand(false, "a pattern is not a share of an agent's jobs in rising order");
            continue;
        }
        let load = jobs.iter().fold(0u64, |load, &job| load.saturating_add(model.weights()[(*agent, job)]));
        let (excess, capacity) = (load.saturating_sub(model.capacities()[*agent]), model.capacities()[*agent]);
        findings.0.require(
            Place::Column(*agent),
            "a pattern exceeds its capacity",
            excess as f64,
            capacity as f64,
            0.0,
        );
        totals[*agent] += share;
        for &job in jobs {
            covers[job] += share;
            cost.add(share * model.costs()[(*agent, job)]);
        }
    }
    let places = (0..).map(Place::Row).zip(covers).chain((0..).map(Place::Column).zip(totals));
    for (place, sum) in places {
        findings.0.require(place, "its shares do not add up to one", (sum - 1.0).abs(), sum.max(1.0), tolerance);
    }
    findings.restates_cost(objective, cost);
}

/// `Σⱼ uⱼ − Σᵢ max Σⱼ (uⱼ − w·cᵢⱼ)·xᵢⱼ` over each agent's knapsack, for the `prices` u and the `cost_weight` w.
fn lagrangian(model: &Assignment, prices: &Array1<f64>, cost_weight: f64) -> Result<Sum, Rejection> {
    let (costs, weights) = (model.costs(), model.weights());
    let profit = |agent: usize| {
        let item = |(job, price): (usize, &f64)| Item {
            profit: price - cost_weight * costs[(agent, job)],
            weight: weights[(agent, job)],
            copies: 1,
        };
        greatest_profit(prices.iter().enumerate().map(item), model.capacities()[agent], 0.0)
    };
    prices.iter().copied().map(Ok).chain((0..model.agents()).map(|agent| Ok(-profit(agent)?))).collect()
}
