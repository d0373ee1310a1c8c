//! A metric for ascent steps in which a cluster of cities can move its multipliers as one.
//!
//! A plain subgradient moves only the cities at which a tree enters a cluster, and the rest follow slowly.

use super::one_tree::{OneTree, root};

/// In ascent steps, a cluster of several cities weighs this share of its moat. More makes the steps unstable.
const MOAT_SHARE: f64 = 0.1;
/// A cluster is distinct if its moat is this many usual edges wide.
const DISTINCT_MOAT: f64 = 10.0;

/// The single-linkage hierarchy: the cities, and then each union that the edges of a least tree make, shortest first.
pub(super) struct Clusters {
    /// Each cluster's parent, which comes after it, and its weight `w`. The last has neither.
    links: Vec<(usize, f64)>,
    /// The length of a usual edge.
    pub unit: f64,
}

impl Clusters {
    /// From the least 1-tree without multipliers. A cluster's weight grows with the width of the empty moat around it.
    pub fn new(tree: &OneTree) -> Self {
        let (count, mut edges) = (tree.0.len(), tree.0.clone());
        edges.sort_by(|a, b| a.length.total_cmp(&b.length));
        let floor = edges[0].length.min(0.0);
        let positive = &edges[edges.partition_point(|edge| edge.length <= floor)..];
        let unit = positive.get(positive.len() / 2).map_or(1.0, |edge| edge.length - floor);

        let (mut links, mut heights) = (vec![(0, 0.0); 2 * count - 2], vec![floor; count]);
        let mut tops: Vec<u32> = (0..2 * count as u32 - 1).collect();
        for edge in edges {
            let [one, other] = edge.ends.map(|city| root(&mut tops, city) as usize);
            if one != other {
                for part in [one, other] {
                    let moat = edge.length - heights[part];
                    let weight = if part < count { moat.max(unit) } else { MOAT_SHARE * (moat - unit).max(0.0) };
                    (links[part], tops[part]) = ((heights.len(), weight), heights.len() as u32);
                }
                heights.push(edge.length);
            }
        }
        Self { links, unit }
    }

    /// The clusters of several cities that stand well apart: the cities of each, and `√(moat/unit)`.
    pub fn distinct(&self) -> Vec<(Vec<usize>, f64)> {
        let count = self.links.len() / 2 + 1;
        let mut members: Vec<Vec<usize>> =
            (0..=self.links.len()).map(|c| Vec::from_iter((c < count).then_some(c))).collect();
        let mut distinct = Vec::new();
        for (cluster, &(parent, weight)) in self.links.iter().enumerate() {
            let mut cities = std::mem::take(&mut members[cluster]);
            let moat = 1.0 + weight / (MOAT_SHARE * self.unit);
            if cluster >= count && moat > DISTINCT_MOAT {
                distinct.push((cities.clone(), moat.sqrt()));
            }
            members[parent].append(&mut cities);
        }
        distinct
    }

    /// `Σ w·e·eᵀ·slope` over the clusters, where `e` marks a cluster's cities.
    pub fn scaled(&self, slope: &[f64]) -> Vec<f64> {
        let mut sums = slope.to_vec();
        sums.resize(self.links.len() + 1, 0.0);
        for (cluster, &(parent, _)) in self.links.iter().enumerate() {
            sums[parent] += sums[cluster];
        }
        sums[self.links.len()] = 0.0;
        for (cluster, &(parent, weight)) in self.links.iter().enumerate().rev() {
            sums[cluster] = weight * sums[cluster] + sums[parent];
        }
        sums.truncate(slope.len());
        sums
    }
}
