//! Reliability branching (Achterberg, Koch and Martin, 2005): by past gains, and by probes while those are few.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Branching, Tree};

/// A pseudocost is trusted after this many gains.
const RELIABLE: f64 = 4.0;
/// The probes end once this many in a row have found no better branching,
const LOOKAHEAD: usize = 8;
/// or after this many.
const MOST_PROBES: usize = 32;
/// A gain counts as at least this share of the larger one in the score, which is their product.
const LEAST_SHARE: f64 = 1e-6;

/// For each child of a branching, the sum of its gains for each unit of distance, and their number.
type Gains = [[f64; 2]; 2];

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Pseudocosts {
    of_keys: BTreeMap<u64, Gains>,
    of_all: Gains,
}

impl Pseudocosts {
    pub fn learn(&mut self, key: u64, child: usize, rate: f64) {
        if rate.is_finite() {
            for [sum, count] in [&mut self.of_keys.entry(key).or_default()[child], &mut self.of_all[child]] {
                (*sum, *count) = (*sum + rate.max(0.0), *count + 1.0);
            }
        }
    }

    fn expected<D>(&self, branching: &Branching<D>) -> [f64; 2] {
        let own = self.of_keys.get(&branching.key).unwrap_or(&[[0.0; 2]; 2]);
        [0, 1].map(|child| {
            let known = [own[child], self.of_all[child]].into_iter().find(|gains| gains[1] > 0.0);
            branching.children[child].1 * known.map_or(1.0, |[sum, count]| sum / count)
        })
    }

    fn is_reliable(&self, key: u64) -> bool {
        self.of_keys.get(&key).is_some_and(|gains| gains.iter().all(|child| child[1] >= RELIABLE))
    }

    /// The best of the `branchings` of the last node of `tree`, which a gain of `room` would close.
    pub fn choose<T: Tree>(
        &mut self,
        tree: &mut T,
        branchings: Vec<Branching<T::Decision>>,
        room: f64,
    ) -> Option<Branching<T::Decision>> {
        // Where nothing gains, as on a degenerate face, the most even split is taken.
        let score = |branching: &Branching<_>, gains: [f64; 2]| {
            let least = LEAST_SHARE * gains[0].max(gains[1]).min(room).min(f64::MAX.sqrt());
            let [down, up] = gains.map(|gain| gain.min(room).max(least));
            (down * up, branching.children[0].1 * branching.children[1].1)
        };
        let mut ranked = Vec::from_iter(branchings.into_iter().map(|it| (score(&it, self.expected(&it)), it)));
        ranked.sort_by(|a, b| b.0.0.total_cmp(&a.0.0).then(b.0.1.total_cmp(&a.0.1)));
        let (mut best, mut idle, has_choice) = (None::<((f64, f64), Branching<_>)>, 0, ranked.len() > 1);
        for (mut merit, branching) in ranked.into_iter().take(MOST_PROBES) {
            if has_choice
                && !self.is_reliable(branching.key)
                && let [Some(down), Some(up)] = branching.children.each_ref().map(|child| tree.probe(&child.0))
            {
                self.learn(branching.key, 0, down / branching.children[0].1);
                self.learn(branching.key, 1, up / branching.children[1].1);
                merit = score(&branching, [down, up]);
            }
            if best.as_ref().is_none_or(|best| merit > best.0) {
                (best, idle) = (Some((merit, branching)), 0);
            } else {
                idle += 1;
            }
            if idle >= LOOKAHEAD || merit.0 >= room * room {
                break;
            }
        }
        best.map(|best| best.1)
    }
}
