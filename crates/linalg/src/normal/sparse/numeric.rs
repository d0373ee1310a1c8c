//! The numeric factorisation: each front is assembled, eliminated and added to its parent.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::front::Front;
use super::ordering::Ordering;
use super::tree::Tree;
use crate::FactorError;
use crate::deadline::{self, LENGTHY_FLOPS};

/// Writes to `factor`, which is zero, the `L` of `V·Vᵀ + shift·I` for the matrix with these `values`.
pub(super) fn factor(
    (ordering, tree): (&Ordering, &Tree),
    values: &[f64],
    shift: f64,
    mut factor: &mut [f64],
) -> Result<(), FactorError> {
    let fronts = tree.nodes.iter().filter_map(|node| {
        let (height, width) = (node.front.len(), node.own.len());
        Some(Mutex::new(Front {
            height,
            width,
            trapezoid: factor.split_off_mut(..height * width)?,
            update: Vec::new(),
        }))
    });
    // A lengthy factorisation must see the deadline, so it stays on this thread and leaves the others to its kernels.
    let flops = Some(tree.flops()).filter(|&flops| flops >= LENGTHY_FLOPS).unwrap_or(0.0);
    let job = Job { ordering, tree, values, shift, flops, fronts: fronts.collect() };
    let subtrees = if flops == 0.0 { tree.subtrees(ordering) } else { Vec::new() };
    let scratch = || Scratch { place_of: vec![0; ordering.rows.len()], ..Scratch::default() };
    subtrees.par_iter().try_for_each_init(scratch, |scratch, nodes| {
        nodes.iter().try_for_each(|&node| {
            job.eliminate(node, scratch)?;
            if Some(&node) == nodes.last() { Ok(()) } else { job.pass_up(node, &mut scratch.places) }
        })
    })?;
    // The subtrees' updates are added in a fixed order, so no sum depends on the threads.
    let (mut scratch, mut is_done) = (scratch(), vec![false; tree.nodes.len()]);
    subtrees.iter().flatten().for_each(|&node| is_done[node] = true);
    for (node, is_done) in is_done.into_iter().enumerate() {
        if !is_done {
            job.eliminate(node, &mut scratch)?;
        }
        job.pass_up(node, &mut scratch.places)?;
    }
    Ok(())
}

struct Job<'a> {
    ordering: &'a Ordering,
    tree: &'a Tree,
    values: &'a [f64],
    shift: f64,
    /// The operations that the deadline is asked about.
    flops: f64,
    fronts: Vec<Mutex<Front<'a>>>,
}

#[derive(Default)]
struct Scratch {
    /// Where each position is in the front at hand.
    place_of: Vec<u32>,
    places: Vec<u32>,
    values: Vec<f64>,
    panel: Vec<f64>,
}

impl<'a> Job<'a> {
    fn front(&self, node: usize) -> Result<MutexGuard<'_, Front<'a>>, FactorError> {
        let mut front = self.fronts[node].lock().unwrap_or_else(PoisonError::into_inner);
        front.open(self.ordering.rows.len())?;
        Ok(front)
    }

    /// Adds the columns that begin in the front of `node`, and eliminates its own rows.
    fn eliminate(&self, node: usize, scratch: &mut Scratch) -> Result<(), FactorError> {
        deadline::check(self.flops)?;
        let (mut front, node) = (self.front(node)?, &self.tree.nodes[node]);
        let Scratch { place_of, places, values, panel } = scratch;
        self.tree.rows[node.front.clone()].iter().zip(0..).for_each(|(&row, place)| place_of[row as usize] = place);
        for cliques in &self.ordering.cliques[node.own.clone()] {
            places.clear();
            places.extend(cliques.entries.iter().map(|entry| place_of[entry[0] as usize]));
            values.clear();
            values.extend(cliques.entries.iter().map(|entry| self.values[entry[1] as usize]));
            // Each column begins at the same place.
            let mut start = 0;
            for column in places.chunk_by(|before, after| before < after) {
                front.add_column(column, &values[start..][..column.len()], panel, self.flops)?;
                start += column.len();
            }
        }
        front.add_panel(panel, self.flops)?;
        front.trapezoid.iter_mut().step_by(node.front.len() + 1).for_each(|entry| *entry += self.shift);
        front.eliminate(self.flops)
    }

    /// Moves the update of `node`, if it still has one, into its parent. So few updates are held at a time.
    fn pass_up(&self, node: usize, places: &mut Vec<u32>) -> Result<(), FactorError> {
        let update = std::mem::take(&mut self.fronts[node].lock().unwrap_or_else(PoisonError::into_inner).update);
        let node = &self.tree.nodes[node];
        let Some(parent) = self.tree.nodes.get(node.parent).filter(|_| !update.is_empty()) else { return Ok(()) };
        let (rows, mut place) = (&self.tree.rows[parent.front.clone()], 0);
        places.clear();
        places.extend(self.tree.rows[node.below()].iter().map(|&row| {
            place += rows[place..].iter().take_while(|&&other| other < row).count();
            place as u32
        }));
        self.front(node.parent)?.add_update(places, &update, self.flops)
    }
}
