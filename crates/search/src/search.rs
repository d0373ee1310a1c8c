//! The open nodes, and the order in which they are taken.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use cutplane_core::Deadline;
use serde::{Deserialize, Serialize};

use crate::pseudocosts::Pseudocosts;
use crate::{Branching, Finding, Record, Tree, Visit};

/// A dive goes on while its bound lies within this share of the gap above the best bound (Achterberg, 2007).
const DIVE_SHARE: f64 = 0.25;
/// Beyond this many open nodes, a new one keeps only its branches, so that memory grows slowly.
const MOST_HINTS: usize = 20_000;
/// A node this deep is running along a variable without bounds, and ends the search.
const MOST_DEPTH: usize = 10_000;
/// Stand for the infinities, which a checkpoint cannot hold.
const NONE: [f64; 2] = [f64::MIN, f64::MAX];

#[derive(Serialize, Deserialize)]
#[serde(bound(serialize = "D: Serialize", deserialize = "D: Deserialize<'de>"))]
struct Node<D, H> {
    branches: Vec<D>,
    /// Its parent's bound, as it was found and rounded.
    bound: f64,
    rounded: f64,
    /// Among equal bounds the latest node goes first.
    number: usize,
    /// The key of its last branch, which child it is, and how far that moved the solution.
    origin: Option<(u64, usize, f64)>,
    #[serde(skip, default = "Vec::new")]
    implied: Vec<Arc<[D]>>,
    #[serde(skip, default = "Option::default")]
    hint: Option<Arc<H>>,
}

impl<D, H> Ord for Node<D, H> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.rounded.total_cmp(&self.rounded).then(self.number.cmp(&other.number))
    }
}

impl<D, H> PartialOrd for Node<D, H> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<D, H> PartialEq for Node<D, H> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<D, H> Eq for Node<D, H> {}

/// A search in best-bound order, with a dive from each node that it takes. serde can save it between steps.
#[derive(Serialize, Deserialize)]
#[serde(bound(serialize = "D: Serialize", deserialize = "D: Deserialize<'de>"))]
pub struct Search<D, H> {
    open: BinaryHeap<Node<D, H>>,
    /// The next node of a dive.
    child: Option<Node<D, H>>,
    made: usize,
    pseudocosts: Pseudocosts,
    /// The least bound of the nodes that were closed, and of those that could not be.
    closed: f64,
    unresolved: f64,
    is_lost: bool,
}

impl<D, H> Default for Search<D, H> {
    fn default() -> Self {
        Self::above(f64::NEG_INFINITY)
    }
}

impl<D, H> Search<D, H> {
    /// A search of a problem that is known to have this `bound`.
    pub fn above(bound: f64) -> Self {
        let (bound, (branches, origin, implied, hint)) = (bound.clamp(NONE[0], NONE[1]), Default::default());
        let root = Node { branches, bound, rounded: bound, number: 0, origin, implied, hint };
        let (open, pseudocosts) = (BinaryHeap::from([root]), Pseudocosts::default());
        Self { open, child: None, made: 0, pseudocosts, closed: NONE[1], unresolved: NONE[1], is_lost: false }
    }

    /// Whether every node has been closed.
    pub fn is_proven(&self) -> bool {
        self.open.is_empty() && self.child.is_none() && self.unresolved == NONE[1]
    }

    /// The bound on the optimum that it has proven.
    pub fn bound<P>(&self, record: &Record<P>) -> f64 {
        let open = self.open.peek().into_iter().chain(&self.child).map(|node| node.rounded);
        match open.fold(self.closed.min(self.unresolved), f64::min) {
            bound if bound == NONE[0] => f64::NEG_INFINITY,
            bound if bound == NONE[1] => record.value().min(record.goal.cutoff),
            bound => record.rounded(bound).min(record.value()).min(record.goal.cutoff),
        }
    }

    /// The next node that the `record` does not close, and whether it continues a dive.
    fn next<P>(&mut self, record: &Record<P>) -> Option<(Node<D, H>, bool)> {
        if let Some(child) = self.child.take() {
            let best = self.open.peek().map_or(child.rounded, |node| node.rounded);
            if !record.closes(child.bound) && child.rounded - best <= DIVE_SHARE * (record.cutoff() - best) {
                return Some((child, true));
            }
            self.open.push(child);
        }
        let node = self.open.pop()?;
        if record.closes(node.bound) {
            // All the others are no better.
            self.closed = self.closed.min(node.rounded);
            self.open.clear();
            return None;
        }
        Some((node, false))
    }

    /// Bounds one node and splits it. Returns whether there was one. A node that the deadline cuts short stays open.
    pub fn step<T>(&mut self, tree: &mut T, record: &mut Record<T::Point>) -> Result<bool, T::Error>
    where
        T: Tree<Decision = D, Hint = H>,
        D: Clone,
    {
        let Some((mut node, follows_parent)) = (!self.is_lost).then(|| self.next(record)).flatten() else {
            return Ok(false);
        };
        let (branches, implied, hint) = (&node.branches[..], &node.implied[..], node.hint.as_deref());
        let known = if node.bound == NONE[0] { f64::NEG_INFINITY } else { node.bound };
        let found = match tree.bound(Visit { branches, implied, bound: known, hint, follows_parent }, record) {
            Ok(found) => found,
            Err(error) => {
                self.open.push(node);
                return Err(error);
            }
        };
        let Finding { bound, is_settled, is_postponed, branchings, implied, hint } = found;
        let gain = bound - known;
        node.bound = bound.clamp(node.bound, NONE[1]);
        node.rounded = if NONE.contains(&node.bound) { node.bound } else { record.rounded(node.bound) };
        let is_closed = is_settled || bound == f64::INFINITY || record.closes(node.bound);
        if let Some((key, child, distance)) = node.origin.take() {
            self.pseudocosts.learn(key, child, gain / distance);
        }
        if !is_closed && branchings.is_empty() && (is_postponed || Deadline::reached().is_some()) {
            self.open.push(node);
            return Ok(true);
        }
        record.work.iterations += 1;
        self.is_lost = !is_closed && node.branches.len() >= MOST_DEPTH;
        let room = record.cutoff() - node.bound;
        match (!is_closed && !self.is_lost).then(|| self.pseudocosts.choose(tree, branchings, room)).flatten() {
            Some(branching) => {
                node.implied.extend((!implied.is_empty()).then(|| implied.into()));
                node.hint = hint.map(Arc::new);
                self.split(node, branching);
            }
            None if is_closed => self.closed = self.closed.min(node.rounded),
            None => self.unresolved = self.unresolved.min(node.rounded),
        }
        Ok(true)
    }

    fn split(&mut self, parent: Node<D, H>, Branching { key, children, first }: Branching<D>)
    where
        D: Clone,
    {
        for child in [1 - first, first] {
            let ((decision, distance), is_kept) = (&children[child], child == first || self.open.len() < MOST_HINTS);
            self.made += 1;
            let node = Node {
                branches: parent.branches.iter().chain([decision]).cloned().collect(),
                number: self.made,
                origin: Some((key, child, *distance)),
                implied: if is_kept { parent.implied.clone() } else { Vec::new() },
                hint: parent.hint.clone().filter(|_| is_kept),
                ..parent
            };
            if child == first {
                self.child = Some(node);
            } else {
                self.open.push(node);
            }
        }
    }
}
