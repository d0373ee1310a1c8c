//! The routes of least reduced cost: elementary shortest paths with resources, by the labels of Feillet, Dejax,
//! Gendreau and Gueguen (2004).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cutplane::prelude::*;

use crate::instance::Instance;

/// The heuristic keeps only this many of the cheapest labels at a stop.
const QUICK_LABELS: usize = 6;
/// More routes than this slow the master more than they help it.
const MOST_ROUTES: usize = 200;

/// A path from the depot.
#[derive(Clone, Copy)]
struct Label {
    stop: usize,
    cost: f64,
    time: u32,
    load: u32,
    /// The customers that it has served, or can no longer serve.
    closed: u128,
    /// The place of the label that it extends.
    parent: usize,
}

impl Label {
    fn dominates(&self, other: &Self, is_exact: bool) -> bool {
        let has_more_room = || self.load <= other.load && self.closed & !other.closed == 0;
        self.cost <= other.cost && self.time <= other.time && (!is_exact || has_more_room())
    }
}

/// The most of a resource with which each customer can still be served, in order, with the set of customers up to there.
struct Limits(Vec<(i64, u128)>);

impl Limits {
    fn new(stops: usize, limit: impl Fn(usize) -> i64) -> Self {
        let mut limits = Vec::from_iter((1..stops).map(|customer| (limit(customer), 1 << customer)));
        limits.sort_unstable();
        (1..limits.len()).for_each(|place| limits[place].1 |= limits[place - 1].1);
        Self(limits)
    }

    /// The customers whose limit is below `used`.
    fn passed(&self, used: u32) -> u128 {
        self.0[..self.0.partition_point(|limit| limit.0 < used.into())].last().map_or(0, |limit| limit.1)
    }
}

/// Customer `k` has row `k − 1`, and the last row counts the vehicles.
fn column(instance: &Instance, customers: Vec<usize>) -> Column<Vec<usize>> {
    let rows = customers.iter().map(|customer| customer - 1).chain([instance.stops.len() - 1]);
    Column::new(f64::from(instance.length(&customers)) / 10.0, rows.map(|row| (row, 1.0)), customers.clone())
        .with_pairs(customers.windows(2).map(|leg| [leg[0] - 1, leg[1] - 1]))
}

/// The stops that may follow each stop, under the decisions of the search.
fn successors(stops: usize, request: &PricingRequest<'_>) -> Vec<u128> {
    let mut next = vec![u128::MAX >> (128 - stops); stops];
    for [from, to] in request.apart.iter().map(|rows| rows.map(|row| row + 1)) {
        next[from] &= !(1 << to);
    }
    for [from, to] in request.together.iter().map(|rows| rows.map(|row| row + 1)) {
        next.iter_mut().enumerate().for_each(|(stop, next)| *next &= if stop == from { 1 << to } else { !(1 << to) });
    }
    next
}

pub fn price(instance: &Instance, request: &PricingRequest<'_>) -> Vec<Column<Vec<usize>>> {
    let (stops, next) = (instance.stops.len(), successors(instance.stops.len(), request));
    let leg_cost = |from: usize, to: usize| {
        request.cost_weight * f64::from(instance.distances[from][to]) / 10.0 - request.duals[(to + stops - 1) % stops]
    };
    let latest_starts = |from: usize| {
        let trip = |to: usize| instance.stops[from].service + instance.distances[from][to];
        Limits::new(stops, |to| i64::from(instance.stops[to].window[1]) - i64::from(trip(to)))
    };
    let times = Vec::from_iter((0..stops).map(latest_starts));
    let loads = Limits::new(stops, |to| i64::from(instance.capacity) - i64::from(instance.stops[to].demand));
    let out_of_reach = |stop: usize, time: u32, load: u32| 1 << stop | times[stop].passed(time) | loads.passed(load);

    let time = instance.stops[0].window[0];
    let mut labels = vec![Label { stop: 0, cost: 0.0, time, load: 0, closed: out_of_reach(0, time, 0), parent: 0 }];
    // At each stop, the labels that no other dominates, the cheapest first.
    let mut kept = vec![Vec::new(); stops];
    kept[0].push(0);
    let (mut queue, mut ends) = (BinaryHeap::from([Reverse((time, 0))]), Vec::new());
    while let Some(Reverse((_, parent))) = queue.pop() {
        let from = labels[parent];
        if !kept[from.stop].contains(&parent) {
            continue;
        }
        if from.stop != 0 && next[from.stop] & 1 == 1 && instance.arrival(from.stop, 0, from.time).is_some() {
            ends.push((from.cost + leg_cost(from.stop, 0), parent));
        }
        let mut open = next[from.stop] & !from.closed;
        while open != 0 {
            let stop = open.trailing_zeros() as usize;
            open &= open - 1;
            let Some(time) = instance.arrival(from.stop, stop, from.time) else { continue };
            let (cost, load) = (from.cost + leg_cost(from.stop, stop), from.load + instance.stops[stop].demand);
            let label = Label { stop, cost, time, load, closed: from.closed | out_of_reach(stop, time, load), parent };
            let rivals = &mut kept[stop];
            if rivals.iter().any(|&rival| labels[rival].dominates(&label, request.exact)) {
                continue;
            }
            rivals.retain(|&rival| !label.dominates(&labels[rival], request.exact));
            rivals.insert(rivals.partition_point(|&rival| labels[rival].cost < cost), labels.len());
            rivals.truncate(if request.exact { usize::MAX } else { QUICK_LABELS });
            queue.push(Reverse((time, labels.len())));
            labels.push(label);
        }
    }

    ends.retain(|end| end.0 < request.threshold);
    ends.sort_by(|a, b| a.0.total_cmp(&b.0));
    let route = |&(_, end): &(f64, usize)| {
        let path = std::iter::successors(Some(&labels[end]), |label| Some(&labels[label.parent]));
        let mut customers = Vec::from_iter(path.map(|label| label.stop).take_while(|&stop| stop != 0));
        customers.reverse();
        column(instance, customers)
    };
    ends.iter().take(request.max_columns.min(MOST_ROUTES)).map(route).collect()
}
