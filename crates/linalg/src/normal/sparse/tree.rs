//! The assembly tree of the multifrontal method (Duff and Reid 1983).
//!
//! It is found from the columns' cliques, so `V·Vᵀ` is never formed, and a new tree costs less than a factorisation.

use std::ops::Range;

use super::ordering::Ordering;

const NONE: usize = usize::MAX;
/// In dense operations: the cost of adding one entry of an update to a front, that of setting up a front, and what an
/// entry of the factor costs in the solves.
const SCATTER_COST: usize = 30;
const FRONT_COST: usize = 6000;
const SOLVE_COST: usize = 150;
/// Threads share a factorisation of at least this many, in subtrees of at most this share of them.
const SHARED_WORK: f64 = 2e7;
const SUBTREE_SHARE: f64 = 0.25;

/// An update of more rows is beyond the cache, and each entry costs this many times as much.
const CACHED_ROWS: usize = 256;
const MEMORY_COST: usize = 4;

fn update_cost(rows: usize) -> usize {
    FRONT_COST + SCATTER_COST * rows * rows * if rows > CACHED_ROWS { MEMORY_COST } else { 1 }
}

/// Neighbouring positions that are eliminated together. Their columns of `L` are one dense trapezoid.
#[derive(Debug)]
pub(super) struct Supernode {
    pub own: Range<usize>,
    /// Its part of the tree's `rows`.
    pub front: Range<usize>,
    /// Where its trapezoid starts in the factor.
    pub start: usize,
    /// The supernode that takes its update, if there are rows below its own.
    pub parent: usize,
}

impl Supernode {
    /// The part of the front that lies below its own rows.
    pub fn below(&self) -> Range<usize> {
        self.front.start + self.own.len()..self.front.end
    }

    fn flops(&self) -> f64 {
        ((self.front.len() as f64).powi(3) - (self.below().len() as f64).powi(3)) / 3.0
    }

    fn end(&self) -> usize {
        self.start + self.own.len() * self.front.len()
    }
}

#[derive(Debug, Default)]
pub(super) struct Tree {
    /// Children come before their parents.
    pub nodes: Vec<Supernode>,
    /// The positions in each front, in ascending order.
    pub rows: Vec<u32>,
}

impl Tree {
    pub fn new(ordering: &Ordering) -> Self {
        let order = ordering.rows.len();
        let mut tree = Self::default();
        // The children of each position. For each row, the first position of the last front that holds it, and the last
        // position that has needed it.
        let (mut children, mut marks) = (vec![Vec::<usize>::new(); order], vec![[NONE; 2]; order]);
        let (mut front, mut first) = (Vec::new(), 0);
        while first < order {
            let (mut end, mut height, mut zeros) = (first, 0, 0);
            // A front takes in the next position if its zeros cost less than the update that this spares.
            while end < order {
                let (is_parent, mut needed) = (marks[end][0] == first, 0);
                let mut take = |row: u32| {
                    let seen = std::mem::replace(&mut marks[row as usize], [first, end]);
                    needed += usize::from(seen != [first, end]);
                    front.extend((seen[0] != first).then_some(row));
                };
                take(end as u32);
                ordering.cliques[end].union.iter().copied().for_each(&mut take);
                for &child in &children[end] {
                    tree.rows[tree.nodes[child].below()].iter().copied().for_each(&mut take);
                }
                let (width, fresh) = (end - first, front.len() - height);
                let added = fresh * width + if is_parent { 0 } else { front.len() - width - needed };
                let spared = if is_parent { height - width } else { needed };
                zeros += added;
                let pays = zeros * (2 * front.len() + SOLVE_COST) <= update_cost(spared);
                // Any other than its parent must bring no further rows, which would be fill in the fronts above.
                if added > 0 && !(pays && (is_parent || fresh == 1)) {
                    break;
                }
                let parent = tree.nodes.len();
                children[end].iter().for_each(|&child| tree.nodes[child].parent = parent);
                (end, height) = (end + 1, front.len());
            }
            front[..height].sort_unstable();
            if let Some(&next) = front[..height].get(end - first) {
                children[next as usize].push(tree.nodes.len());
            }
            let (rows, start) = (tree.rows.len()..tree.rows.len() + height, tree.entries());
            tree.nodes.push(Supernode { own: first..end, front: rows, start, parent: NONE });
            tree.rows.extend(front.drain(..).take(height));
            first = end;
        }
        tree
    }

    /// The numbers in the factor.
    pub fn entries(&self) -> usize {
        self.nodes.last().map_or(0, Supernode::end)
    }

    /// The operations of one factorisation: the sum of the squares of `L`'s column lengths.
    pub fn flops(&self) -> f64 {
        self.nodes.iter().map(Supernode::flops).sum()
    }

    /// What passing up the updates that outgrow the cache costs, in dense operations.
    pub fn traffic(&self) -> f64 {
        let large = self.nodes.iter().map(|node| node.below().len()).filter(|&rows| rows > CACHED_ROWS);
        large.map(|rows| update_cost(rows) as f64).sum()
    }

    /// The supernodes of subtrees that threads can factor side by side, each with its root last. There are none if the
    /// work is slight, or if their roots' updates would take much more memory than the factor.
    pub fn subtrees(&self, ordering: &Ordering) -> Vec<Vec<usize>> {
        let (mut work, mut total) = (vec![0.0; self.nodes.len()], 0.0);
        for (index, node) in self.nodes.iter().enumerate() {
            let entries: usize = ordering.cliques[node.own.clone()].iter().map(|cliques| cliques.entries.len()).sum();
            work[index] += node.flops() + (update_cost(node.below().len()) + SOLVE_COST * entries) as f64;
            let all = work[index];
            *work.get_mut(node.parent).unwrap_or(&mut total) += all;
        }
        let (mut subtrees, mut subtree_of, mut held) = (Vec::new(), vec![NONE; self.nodes.len()], 0);
        let is_shared =
            |&(index, _): &(usize, &Supernode)| total >= SHARED_WORK && work[index] <= SUBTREE_SHARE * total;
        for (index, node) in self.nodes.iter().enumerate().rev().filter(is_shared) {
            subtree_of[index] =
                subtree_of.get(node.parent).copied().filter(|&subtree| subtree != NONE).unwrap_or_else(|| {
                    held += node.below().len().pow(2);
                    subtrees.push(Vec::new());
                    subtrees.len() - 1
                });
            subtrees[subtree_of[index]].push(index);
        }
        subtrees.iter_mut().for_each(|nodes| nodes.reverse());
        if held <= 4 * self.entries() { subtrees } else { Vec::new() }
    }
}
