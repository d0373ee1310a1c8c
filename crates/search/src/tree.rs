//! What a search explores.

use std::sync::Arc;

use crate::Record;

/// A problem to minimise, whose relaxation can be solved under any list of decisions.
pub trait Tree {
    /// A restriction of the points.
    type Decision: Clone;
    /// A feasible point.
    type Point;
    /// What helps a node's children to start, such as a basis.
    type Hint;
    /// Why the search cannot go on at all.
    type Error;

    /// Bounds a `node`, and offers the `record` any feasible points that it meets. It may stop once a bound closes it.
    fn bound(&mut self, node: Visit<'_, Self>, record: &mut Record<Self::Point>) -> Result<Finding<Self>, Self::Error>;

    /// About how far `decision` would raise the last node's bound, if that is quick to tell. No proof rests on it.
    fn probe(&mut self, _decision: &Self::Decision) -> Option<f64> {
        None
    }
}

/// A node, as its tree sees it.
pub struct Visit<'a, T: Tree + ?Sized> {
    pub(crate) branches: &'a [T::Decision],
    pub(crate) implied: &'a [Arc<[T::Decision]>],
    /// Its parent's bound.
    pub bound: f64,
    /// Its parent's hint, unless that has been dropped.
    pub hint: Option<&'a T::Hint>,
    /// Whether its parent was the last node.
    pub follows_parent: bool,
}

impl<'a, T: Tree + ?Sized> Visit<'a, T> {
    /// The branches from the root on, and then what was found to be implied.
    pub fn decisions(&self) -> impl Iterator<Item = &'a T::Decision> + Clone + use<'a, T> {
        self.branches.iter().chain(self.implied.iter().flat_map(|decisions| decisions.iter()))
    }

    /// The number of branches above it.
    pub fn depth(&self) -> usize {
        self.branches.len()
    }
}

/// Two decisions that leave out the relaxation's solution, and between them no feasible point.
#[derive(Debug, Clone, PartialEq)]
pub struct Branching<D> {
    /// Those with one key, at any nodes, are expected to raise the bound alike.
    pub key: u64,
    /// Each decision, and how far it moves the solution.
    pub children: [(D, f64); 2],
    /// The child to dive into.
    pub first: usize,
}

/// What is known of a node once it has been bounded.
pub struct Finding<T: Tree + ?Sized> {
    /// No point of it is better. It is infinite if there is none.
    pub bound: f64,
    /// Whether its best point has been offered.
    pub is_settled: bool,
    /// Whether it should wait until its bound is the best, because the rest of its work is costly.
    pub is_postponed: bool,
    /// Ways to split it. A node that needs one and has none stays unresolved, and its bound stands.
    pub branchings: Vec<Branching<T::Decision>>,
    /// Decisions that lose no point below the record's [`cutoff`](Record::cutoff). The search may forget them.
    pub implied: Vec<T::Decision>,
    /// For its children.
    pub hint: Option<T::Hint>,
}

impl<T: Tree + ?Sized> Finding<T> {
    /// A `bound`, and the `branchings` in case that does not close the node.
    pub fn open(bound: f64, branchings: Vec<Branching<T::Decision>>) -> Self {
        Self { bound, is_settled: false, is_postponed: false, branchings, implied: Vec::new(), hint: None }
    }

    /// A `bound` alone.
    pub fn at(bound: f64) -> Self {
        Self::open(bound, Vec::new())
    }

    /// The `bound` of a node that holds nothing more.
    pub fn settled(bound: f64) -> Self {
        Self { is_settled: true, ..Self::at(bound) }
    }
}
