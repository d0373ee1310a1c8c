//! The audit of a Held–Karp bound.

use std::collections::BinaryHeap;

use cutplane_core::{Cities, LagrangianSolution, TourEdge};
use ndarray::Array1;

use super::relaxation::Sum;
use super::{Findings, objective_unit};
use crate::{Place, Rejection};

/// Checks all that `solution` claims about the subtour linear program of `cities`. A row is a city.
pub fn audit_tour(
    cities: &Cities,
    solution: &LagrangianSolution<Vec<TourEdge>>,
    tolerance: f64,
) -> Result<(), Rejection> {
    let star: f64 = (1..cities.count()).map(|city| cities.distance(0, city).abs()).sum();
    let mut findings = Findings::of_relaxation(solution, cities.count(), objective_unit(2.0 * star), tolerance)?;
    findings.demand(solution.farkas_ray.is_none(), "no multipliers show that cities have no tour");
    if let Some((objective, edges)) = solution.objective.zip(solution.primal.as_ref()) {
        let is_edge = |edge: &TourEdge| {
            edge.ends[0] != edge.ends[1] && edge.ends.iter().all(|&city| city < cities.count()) && edge.value >= 0.0
        };
        if !edges.iter().all(is_edge) {
            return Err(Rejection::whole("an edge does not join two cities, or is negative", f64::INFINITY));
        }
        audit_edges(&mut findings, cities.count(), edges, tolerance);
        let lengths = edges.iter().map(|edge| edge.value * cities.distance(edge.ends[0], edge.ends[1]));
        findings.restates_cost(objective, lengths.collect());
    }
    if let Some((bound, prices)) = solution.bound.zip(solution.multipliers.as_ref()) {
        findings.proves(bound, least_one_tree(cities, prices), tolerance);
    }
    findings.0.or(())
}

/// Each city has the degree two, and each cut is crossed twice. That keeps every edge within one.
fn audit_edges(findings: &mut Findings, count: usize, edges: &[TourEdge], tolerance: f64) {
    let mut neighbours = vec![Vec::new(); count];
    for &TourEdge { ends: [from, to], value, .. } in edges {
        neighbours[from].push((to, value));
        neighbours[to].push((from, value));
    }
    // A mix of 1-trees misses a cut by no more than its degrees miss two in all.
    let mut slack = 0.0;
    for (city, edges) in neighbours.iter().enumerate() {
        let degree: f64 = edges.iter().map(|edge| edge.1).sum();
        findings.0.require(Place::Row(city), "its degree is not two", (degree - 2.0).abs(), degree.max(2.0), tolerance);
        slack += (degree - 2.0).abs();
    }
    findings.0.require(Place::Whole, "the edges hold a subtour", 2.0 - slack - least_cut(neighbours), 2.0, tolerance);
}

/// The least weight that crosses any cut, by the method of Stoer and Wagner.
fn least_cut(mut neighbours: Vec<Vec<(usize, f64)>>) -> f64 {
    let count = neighbours.len();
    let (mut least, mut groups) = (f64::INFINITY, Vec::from_iter(0..count));
    for remaining in (2..=count).rev() {
        // The groups in the order of their attachment to those before. The bits of weights sort as the weights do.
        let (mut attachment, mut is_placed, mut order) = (vec![0.0f64; count], vec![false; count], Vec::new());
        let mut queue = BinaryHeap::from([(0, groups[0])]);
        while let Some((_, group)) = queue.pop() {
            if std::mem::replace(&mut is_placed[group], true) {
                continue;
            }
            order.push(group);
            for (other, weight) in neighbours[group].iter().map(|&(city, weight)| (groups[city], weight)) {
                if !is_placed[other] {
                    attachment[other] += weight;
                    queue.push((attachment[other].to_bits(), other));
                }
            }
        }
        if order.len() < remaining {
            return 0.0;
        }
        let (kept, last) = (order[remaining - 2], order[remaining - 1]);
        least = least.min(attachment[last]);
        groups.iter_mut().filter(|group| **group == last).for_each(|group| *group = kept);
        let moved = std::mem::take(&mut neighbours[last]);
        neighbours[kept].extend(moved);
        neighbours[kept].retain(|&(city, _)| groups[city] != kept);
    }
    least
}

/// `2·Σ uᵢ + min Σ (dᵢⱼ − uᵢ − uⱼ)` over a spanning tree of all cities but the first, and two edges at the first.
fn least_one_tree(cities: &Cities, prices: &Array1<f64>) -> Sum {
    let cost = |from: usize, to: usize| cities.distance(from, to) - prices[from] - prices[to];
    let mut sum: Sum = prices.iter().map(|price| 2.0 * price).collect();
    let mut at_first: Vec<f64> = (1..cities.count()).map(|city| cost(0, city)).collect();
    at_first.sort_by(f64::total_cmp);
    at_first[..2].iter().for_each(|&edge| sum.add(edge));
    // Prim's method: each city outside the tree, with its cheapest edge into it.
    let mut outside: Vec<(usize, f64)> = (2..cities.count()).map(|city| (city, cost(1, city))).collect();
    while let Some(nearest) = (0..outside.len()).min_by(|&a, &b| outside[a].1.total_cmp(&outside[b].1)) {
        let (joined, edge) = outside.swap_remove(nearest);
        sum.add(edge);
        outside.iter_mut().for_each(|(city, edge)| *edge = edge.min(cost(joined, *city)));
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_triangles_are_a_tour_only_if_their_bridges_add_up_to_two() {
        // Each bridge takes its weight from the sides at its ends, so that every degree is two.
        for (bridge, holds) in [(0.0, false), (0.6, false), (2.0 / 3.0, true), (1.0, true)] {
            let sides =
                [[0, 1], [1, 2], [0, 2], [3, 4], [4, 5], [3, 5]].map(|ends| TourEdge::new(ends, 1.0 - bridge / 2.0));
            let bridges = [[0, 3], [1, 4], [2, 5]].map(|ends| TourEdge::new(ends, bridge));
            let mut findings = Findings(Rejection::none());
            audit_edges(&mut findings, 6, &[&sides[..], &bridges].concat(), 1e-9);
            assert_eq!(findings.0.count, usize::from(!holds), "{bridge}");
        }
    }
}
