//! Held and Karp's relaxation of the travelling salesman problem: 1-trees, with a price on each city's degree.

use cutplane_core::{Cities, OracleError, Tag};
use cutplane_linalg::vector::dot;

use super::ascent::Ascent;
use super::clusters::Clusters;
use super::one_tree::{Candidates, OneTree};
use super::{BlockResponse, Relaxed, RelaxedRow, RowPrices};

/// The best multipliers are about this share of a usual edge away from where it ends.
const UNIT_SHARE: f64 = 0.1;
/// A call takes this many further steps, each of which would gain this many times the accuracy that was asked for.
const FURTHER_TREES: usize = 15;
const REACH: f64 = 100.0;
/// The steps grow by this factor after a tree whose degrees were met before: they are too short to find new cuts.
const LENGTHENING: f64 = 2.0;
/// Each direction keeps this share of the one before.
const MOMENTUM: f64 = 0.7;

/// The degree rows of a tour, relaxed. Variable `i·cities + j` is the edge between `i < j`.
///
/// After the cities' rows come their scaled sums over distinct clusters. These add nothing to the bound, but let a
/// method move a whole cluster's multipliers in one short step.
pub struct OneTrees<'a> {
    pub(super) cities: &'a Cities,
    clusters: Clusters,
    rows: Vec<RelaxedRow>,
    /// For each city, the `(row, coefficient)` pairs of its degree.
    entries: Vec<Vec<(usize, f64)>>,
}

impl<'a> OneTrees<'a> {
    /// The relaxation of a tour of `cities`.
    pub fn new(cities: &'a Cities) -> Self {
        let clusters = Clusters::new(&OneTree::least(cities, &vec![0.0; cities.count()]));
        let mut rows = vec![RelaxedRow::Exactly(2.0); cities.count()];
        let mut entries: Vec<_> = (0..cities.count()).map(|city| vec![(city, 1.0)]).collect();
        for (members, scale) in clusters.distinct() {
            // With few digits the sums are exact, so that a row that is met has a slack of zero.
            let scale = (16.0 * scale.min(1e6)).round() / 16.0;
            members.iter().for_each(|&city| entries[city].push((rows.len(), scale)));
            rows.push(RelaxedRow::Exactly(2.0 * scale * members.len() as f64));
        }
        Self { cities, clusters, rows, entries }
    }

    /// The price of each city's degree under the rows' `multipliers`.
    pub fn city_prices(&self, multipliers: &[f64]) -> Vec<f64> {
        let price = |entries: &Vec<(usize, f64)>| entries.iter().map(|&(row, scale)| scale * multipliers[row]).sum();
        self.entries.iter().map(price).collect()
    }

    /// Multipliers of the rows under which the cities' degrees have these `prices`.
    pub fn multipliers(&self, mut prices: Vec<f64>) -> Vec<f64> {
        prices.resize(self.rows.len(), 0.0);
        prices
    }

    /// The cities that the edge of this `variable` joins.
    pub fn ends(&self, variable: usize) -> [usize; 2] {
        [variable / self.cities.count(), variable % self.cities.count()]
    }

    pub(super) fn advance(&self, multipliers: &mut [f64], step: f64, direction: &[f64]) {
        let moves = self.clusters.scaled(direction);
        multipliers.iter_mut().zip(moves).for_each(|(multiplier, along)| *multiplier += step * along);
    }

    fn response(&self, tree: &OneTree) -> BlockResponse {
        let variable = |[from, to]: [u32; 2]| from as usize * self.cities.count() + to as usize;
        BlockResponse::sparse_point(tree.0.iter().map(|edge| (variable(edge.key()), 1.0)))
    }
}

/// Turns `direction` towards the slope of `tree`.
pub(super) fn deflect(direction: &mut [f64], tree: &OneTree) {
    direction.iter_mut().zip(tree.slope()).for_each(|(old, new)| *old = MOMENTUM * *old + (1.0 - MOMENTUM) * new);
}

impl Relaxed for OneTrees<'_> {
    fn is_surely_feasible(&self) -> bool {
        true
    }

    fn meets_most_rows(&self) -> bool {
        true
    }

    fn rows(&self) -> Vec<RelaxedRow> {
        self.rows.clone()
    }

    fn blocks(&self) -> usize {
        1
    }

    fn column(&self, _: usize, variable: usize, mut entry: impl FnMut(usize, f64)) -> f64 {
        let [from, to] = self.ends(variable);
        self.entries[from].iter().chain(&self.entries[to]).for_each(|&(row, scale)| entry(row, scale));
        self.cities.distance(from, to)
    }

    /// The least 1-tree, and those that a short ascent from it meets on the candidate graph.
    ///
    /// Where distances tie, as on a grid, very many trees are least, and it takes thousands to cancel their slopes. A
    /// tour among them has no slope, so a call that asks for no ascent looks for one.
    fn respond(&self, _: usize, prices: &RowPrices) -> Result<Vec<BlockResponse>, OracleError> {
        let mut multipliers = self.city_prices(&prices.multipliers);
        let exact = OneTree::least(self.cities, &multipliers);
        let (mut responses, mut direction) = (vec![self.response(&exact)], exact.slope());
        let mut step = REACH * prices.accuracy / dot(&direction, &self.clusters.scaled(&direction));
        let mut candidates = Candidates::default();
        candidates.add_near(self.cities, &multipliers, &exact);
        if step.is_normal() {
            let mut slopes = vec![direction.clone()];
            for _ in 0..FURTHER_TREES {
                self.advance(&mut multipliers, step, &direction);
                let tree = candidates.least(&multipliers);
                deflect(&mut direction, &tree);
                responses.push(self.response(&tree));
                let slope = tree.slope();
                if slopes.contains(&slope) {
                    step *= LENGTHENING;
                }
                slopes.push(slope);
            }
        } else {
            let least = exact.value(&multipliers);
            if let Some(tour) = candidates.tied_tour(self.cities, &multipliers, prices.tolerance * least.abs()) {
                responses.retain(|_| least < tour.value(&multipliers));
                responses.push(self.response(&tour));
            }
        }
        Ok(responses)
    }

    fn guess(&self, should_stop: &dyn Fn() -> bool) -> (Vec<f64>, f64) {
        self.resumable_guess(None, None, should_stop).0
    }

    fn resumable_guess(
        &self,
        state: Option<Tag>,
        save: Option<&dyn Fn(Tag)>,
        should_stop: &dyn Fn() -> bool,
    ) -> ((Vec<f64>, f64), Option<f64>) {
        let mut ascent = Ascent::resume(self.cities, state);
        while !ascent.is_finished() && !should_stop() {
            ascent.advance(self, should_stop);
            if let Some(save) = save {
                Tag::encode(&ascent).into_iter().for_each(save);
            }
        }
        let (multipliers, bound) = ascent.into_best();
        ((self.multipliers(multipliers), UNIT_SHARE * self.clusters.unit), bound)
    }
}
