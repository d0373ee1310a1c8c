//! Least 1-trees: a spanning tree of the cities from 1 on, and two edges at city 0. Edge `ij` costs `dᵢⱼ − uᵢ − uⱼ`.

use cutplane_core::Cities;
use cutplane_linalg::deadline;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// The candidate graph joins each city to this many others.
const NEIGHBOURS: usize = 6;
/// Of edges that are equally good for the tree, the shorter is preferred by this share of its length.
const TIE_BREAK: f64 = 1e-3;
/// A search for a tour makes this many times the `n·ln² n` moves in which a random walk covers a plane grid.
const COVERINGS: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub ends: [u32; 2],
    pub length: f64,
}

impl Edge {
    fn new(cities: &Cities, from: usize, to: usize) -> Self {
        Self { ends: [from as u32, to as u32], length: cities.distance(from, to) }
    }

    /// Its ends, the lower first.
    pub fn key(&self) -> [u32; 2] {
        [self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1])]
    }

    fn cost(&self, multipliers: &[f64]) -> f64 {
        self.length - multipliers[self.ends[0] as usize] - multipliers[self.ends[1] as usize]
    }
}

pub(super) struct OneTree(pub Vec<Edge>);

impl OneTree {
    /// The least in the complete graph, by Prim's method. After the two at city 0, each edge leads from a new city
    /// to an earlier one.
    pub fn least(cities: &Cities, multipliers: &[f64]) -> Self {
        let mut edges = cheapest(cities, 0, 2, |other, length| length - multipliers[other]);
        // Each city outside the tree, with its cheapest link into it: the cost and the other end.
        let mut outside: Vec<_> = (2..cities.count()).map(|city| (city, f64::INFINITY, 1)).collect();
        let mut newest = 1;
        while !outside.is_empty() {
            let mut nearest = (0, f64::INFINITY);
            for (place, (city, cost, link)) in outside.iter_mut().enumerate() {
                let direct = cities.distance(newest, *city) - multipliers[newest] - multipliers[*city];
                if direct < *cost {
                    (*cost, *link) = (direct, newest);
                }
                if *cost < nearest.1 {
                    nearest = (place, *cost);
                }
            }
            let (city, _, link) = outside.swap_remove(nearest.0);
            edges.push(Edge::new(cities, city, link));
            newest = city;
        }
        Self(edges)
    }

    /// `length + Σ uᵢ·(2 − degreeᵢ)`.
    pub fn value(&self, multipliers: &[f64]) -> f64 {
        self.0.iter().map(|edge| edge.cost(multipliers)).sum::<f64>() + 2.0 * multipliers.iter().sum::<f64>()
    }

    /// `2 − degreeᵢ`.
    pub fn slope(&self) -> Vec<f64> {
        let mut slope = vec![2.0; self.0.len()];
        self.0.iter().flat_map(|edge| edge.ends).for_each(|city| slope[city as usize] -= 1.0);
        slope
    }
}

/// The `count` edges at `city` that have the least `rank`, given the other end and the length.
fn cheapest(cities: &Cities, city: usize, count: usize, rank: impl Fn(usize, f64) -> f64) -> Vec<Edge> {
    let mut best: Vec<(f64, usize)> = Vec::with_capacity(count + 1);
    // From the city's own successor on, so that ties do not all fall on the first cities.
    for other in (city + 1..cities.count()).chain(0..city) {
        let rank = rank(other, cities.distance(city, other));
        if best.get(count - 1).is_none_or(|worst| rank < worst.0) {
            best.insert(best.partition_point(|known| known.0 <= rank), (rank, other));
            best.truncate(count);
        }
    }
    best.into_iter().map(|(_, other)| Edge::new(cities, city, other)).collect()
}

/// The few edges from which good 1-trees are likely to be made.
#[derive(Debug, Default)]
pub(super) struct Candidates(Vec<Edge>);

impl Candidates {
    /// The edges with these [`keys`](Self::keys).
    pub fn of(cities: &Cities, keys: &[[u32; 2]]) -> Self {
        Self(keys.iter().map(|&[from, to]| Edge::new(cities, from as usize, to as usize)).collect())
    }

    /// The ends of each edge.
    pub fn keys(&self) -> Vec<[u32; 2]> {
        self.0.iter().map(|edge| edge.ends).collect()
    }

    /// Adds the least `tree`, and at each city the edges of least α, which is what forcing one into the tree would
    /// cost (Helsgaun): its own cost, less that of the dearest edge on the tree's path between its ends.
    pub fn add_near(&mut self, cities: &Cities, multipliers: &[f64], tree: &OneTree) {
        let count = cities.count();
        let ends = |edge: &Edge| (edge.ends[0] as usize, edge.ends[1] as usize, edge.cost(multipliers));
        let branches: Vec<_> = tree.0[2..].iter().map(ends).collect();
        let mut parents = vec![None; count];
        branches.iter().for_each(|&(city, parent, cost)| parents[city] = Some((parent, cost)));
        let mut edges = cheapest(cities, 0, 2 * NEIGHBOURS, |other, length| length - multipliers[other]);
        // For each other city: the dearest edge on the path to it, and the last city for which it lay towards the root.
        let mut paths = vec![(0.0, 0); count];
        // Any candidates will do that hold the tree, so a deadline may leave some cities without more.
        for city in (1..count).take_while(|_| !deadline::stops((count as f64).powi(2))) {
            let mut step = city;
            (paths[0], paths[city]) = ((f64::NEG_INFINITY, city), (f64::NEG_INFINITY, city));
            while let Some((parent, cost)) = parents[step] {
                (paths[parent], step) = ((paths[step].0.max(cost), city), parent);
            }
            for &(other, parent, cost) in &branches {
                if paths[other].1 != city {
                    paths[other].0 = paths[parent].0.max(cost);
                }
            }
            let alpha = |other: usize, length: f64| (1.0 + TIE_BREAK) * length - multipliers[other] - paths[other].0;
            edges.extend(cheapest(cities, city, NEIGHBOURS, alpha));
        }
        self.add(edges.into_iter().chain(tree.0.iter().copied()));
    }

    pub fn add(&mut self, edges: impl IntoIterator<Item = Edge>) {
        self.0.extend(edges);
        self.0.sort_by_key(Edge::key);
        self.0.dedup_by_key(|edge| edge.key());
    }

    /// The least 1-tree among them, by Kruskal's method. They must hold one.
    pub fn least(&self, multipliers: &[f64]) -> OneTree {
        let mut order: Vec<_> = self.0.iter().map(|edge| (sort_key(edge.cost(multipliers)), edge)).collect();
        order.sort_unstable_by_key(|(key, _)| *key);
        let mut parents: Vec<u32> = (0..multipliers.len() as u32).collect();
        let (mut edges, mut at_first_city) = (Vec::with_capacity(parents.len()), 0);
        for (_, edge) in order {
            let is_taken = if edge.ends.contains(&0) {
                at_first_city += 1;
                at_first_city <= 2
            } else {
                let [from, to] = edge.ends.map(|city| root(&mut parents, city));
                parents[from.max(to) as usize] = from.min(to);
                from != to
            };
            if is_taken {
                edges.push(*edge);
                if edges.len() == parents.len() {
                    break;
                }
            }
        }
        OneTree(edges)
    }

    /// For each city, the other ends of the edges that some least spanning tree holds, to within `slack`.
    fn ties(&self, multipliers: &[f64], slack: f64) -> Vec<Vec<u32>> {
        let mut order: Vec<_> = self.0.iter().map(|edge| (edge.cost(multipliers), edge.ends)).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut parents: Vec<u32> = (0..multipliers.len() as u32).collect();
        let (mut cheaper, mut ties) = (order.iter().peekable(), vec![Vec::new(); parents.len()]);
        for &(cost, [from, to]) in &order {
            while let Some((_, ends)) = cheaper.next_if(|other| other.0 < cost - slack) {
                let [one, other] = ends.map(|city| root(&mut parents, city));
                parents[one as usize] = other;
            }
            if root(&mut parents, from) != root(&mut parents, to) {
                ties[from as usize].push(to);
                ties[to as usize].push(from);
            }
        }
        ties
    }

    /// A tour of those tied edges, if Pósa's rotations find one. A path grows at its end; where it cannot, the end is
    /// joined to a neighbour on the path, and the part beyond that is reversed.
    pub fn tied_tour(&self, cities: &Cities, multipliers: &[f64], slack: f64) -> Option<OneTree> {
        let (ties, count) = (self.ties(multipliers, slack), cities.count());
        if ties.iter().any(|neighbours| neighbours.len() < 2) {
            return None;
        }
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let (mut path, mut is_new) = (vec![0], Vec::from_iter((0..count).map(|city| city > 0)));
        let moves = COVERINGS * count as f64 * (count as f64).ln().powi(2);
        for _ in (0..moves as usize).take_while(|_| !deadline::stops(moves * count as f64)) {
            let neighbours = &ties[*path.last()? as usize];
            if let Some(&next) = neighbours.iter().find(|&&city| is_new[city as usize]) {
                is_new[next as usize] = false;
                path.push(next);
            } else if path.len() == count && neighbours.contains(&path[0]) {
                let edge = |k: usize| Edge::new(cities, path[k] as usize, path[(k + 1) % count] as usize);
                return Some(OneTree((0..count).map(edge).collect()));
            } else if random.random() {
                path.reverse();
            } else {
                let pivot = neighbours.choose(&mut random)?;
                let place = path.iter().rposition(|city| city == pivot)?;
                path[place + 1..].reverse();
            }
        }
        None
    }
}

/// An integer that sorts as `value` does.
fn sort_key(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

pub(super) fn root(parents: &mut [u32], mut city: u32) -> u32 {
    while parents[city as usize] != city {
        parents[city as usize] = parents[parents[city as usize] as usize];
        city = parents[city as usize];
    }
    city
}
