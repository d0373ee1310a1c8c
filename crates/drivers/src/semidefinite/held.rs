//! The cuts that the method holds, each as a block of the barrier.

use cutplane_barrier::semidefinite::Block;
use cutplane_core::{Cut, CutKind, Normal, Outcome, Reply, Tag};
use cutplane_linalg::memory;
use cutplane_linalg::spectral::Matrix;
use ndarray::Array2;

use crate::{Fault, audit};

/// The most numbers in the Newton system's matrix, unless a limit on memory has been set.
const MAX_SYSTEM_ENTRIES: usize = 150_000_000;
/// A step holds this many copies of that matrix.
const SYSTEM_COPIES: f64 = 3.0;

#[derive(Debug)]
pub(super) struct HeldCut {
    pub block: Block,
    pub label: Label,
}

impl HeldCut {
    /// The cut as an oracle would give it.
    pub fn as_cut(&self) -> Cut {
        let Block { terms, constant } = &self.block;
        let mut cut = match self.label.slot {
            Some(slot) => {
                let terms = terms.iter().map(|(variable, matrix)| (*variable, matrix.values().to_vec())).collect();
                Cut::semidefinite(slot, constant.rows(), terms, constant.values().to_vec())
            }
            None => {
                let normal = terms.iter().map(|(variable, matrix)| (*variable, -matrix[(0, 0)])).collect();
                Cut::feasibility(Normal::Sparse(normal), -constant[(0, 0)])
            }
        };
        cut.tag.clone_from(&self.label.tag);
        cut
    }
}

/// What the outcome needs to know of a cut.
#[derive(Debug, Clone)]
pub(super) struct Label {
    /// `None` for a linear cut.
    slot: Option<usize>,
    tag: Option<Tag>,
}

impl Label {
    /// Reports the weight `factor·factorᵀ` of a tagged cut.
    pub fn report(&self, factor: &Matrix, outcome: &mut Outcome) {
        match (self.tag.clone(), self.slot) {
            (Some(tag), Some(_)) => {
                let factor = Array2::from_shape_fn((factor.rows(), factor.columns()), |place| factor[place]);
                outcome.matrix_weights.push((tag, factor));
            }
            (Some(tag), None) => outcome.cut_weights.push((tag, factor[(0, 0)].powi(2))),
            (None, _) => {}
        }
    }
}

/// The cuts of `reply` as blocks, if all are well formed.
pub(super) fn convert(reply: Reply, dimension: usize) -> Result<Vec<HeldCut>, Fault> {
    let convert_one = |(number, cut): (usize, Cut)| {
        let refuse = |flaw: &str| Fault::BadReply(format!("the oracle's cut {number} {flaw}"));
        let tag = cut.tag.clone();
        let (block, slot) = match (cut.kind, cut.normal) {
            (CutKind::Semidefinite { order, slot, .. }, Normal::Matrices { terms, constant }) => {
                (semidefinite_block(order, terms, constant, dimension).map_err(refuse)?, Some(slot))
            }
            (CutKind::Feasibility { rhs, weight_limit: f64::INFINITY, .. }, normal) if rhs.is_finite() => {
                if let Some(flaw) = audit::flaw_in_normal(&normal, dimension) {
                    return Err(refuse(&flaw));
                }
                (linear_block(&normal, rhs, dimension), None)
            }
            _ => return Err(refuse("is neither semidefinite nor a finite feasibility cut without a weight limit")),
        };
        Ok(HeldCut { block, label: Label { slot, tag } })
    };
    (1..).zip(reply.cuts).map(convert_one).collect()
}

/// `normal·z ≤ rhs` is `−normal·z ⪰ −rhs`.
fn linear_block(normal: &Normal, rhs: f64, dimension: usize) -> Block {
    let mut sums = vec![0.0; dimension];
    normal.entries().for_each(|(variable, value)| sums[variable] += value);
    let terms = sums.into_iter().enumerate().filter(|&(_, value)| value != 0.0);
    let terms = terms.map(|(variable, value)| (variable, Matrix::scaled_identity(1, -value))).collect();
    Block { terms, constant: Matrix::scaled_identity(1, -rhs) }
}

fn semidefinite_block(
    order: usize,
    terms: Vec<(usize, Vec<f64>)>,
    constant: Vec<f64>,
    dimension: usize,
) -> Result<Block, &'static str> {
    let symmetric = |values: Vec<f64>| {
        if order == 0 || order.checked_mul(order) != Some(values.len()) {
            return Err("has a matrix whose length is not the square of a positive order");
        }
        if !values.iter().all(|value| value.is_finite()) {
            return Err("has a matrix that is not finite");
        }
        Ok(Matrix::from_fn(order, order, |i, j| values[i * order + j].midpoint(values[j * order + i])))
    };
    let mut is_named = vec![false; dimension];
    let term = |(variable, values): (usize, Vec<f64>)| match is_named
        .get_mut(variable)
        .map(|flag| std::mem::replace(flag, true))
    {
        Some(false) => Ok((variable, symmetric(values)?)),
        _ => Err("names a variable twice, or one that the point lacks"),
    };
    Ok(Block { terms: terms.into_iter().map(term).collect::<Result<_, _>>()?, constant: symmetric(constant)? })
}

/// Refuses `fresh` cuts if the Newton system would outgrow memory once they have joined the `held`.
pub(super) fn check_room(held: &[HeldCut], fresh: &[HeldCut], dimension: usize) -> Result<(), Fault> {
    let stays = |cut: &&HeldCut| cut.label.slot.is_none() || fresh.iter().all(|new| new.label.slot != cut.label.slot);
    let orders = held.iter().filter(stays).chain(fresh).map(|cut| cut.block.constant.rows());
    let rows = dimension + orders.map(|order| order * (order + 1) / 2).sum::<usize>();
    let entries = rows.saturating_mul(dimension);
    let is_allowed = entries <= MAX_SYSTEM_ENTRIES || memory::limit().is_some();
    if is_allowed && memory::fits(SYSTEM_COPIES * entries as f64) { Ok(()) } else { Err(Fault::OutOfMemory(rows)) }
}

/// Adds the `fresh` cuts that are not yet `held`, each in place of the last in its slot. Returns how many.
pub(super) fn admit(held: &mut Vec<HeldCut>, fresh: Vec<HeldCut>) -> usize {
    let mut admitted = 0;
    for cut in fresh {
        let is_rival = |old: &&mut HeldCut| {
            old.label.slot == cut.label.slot && (cut.label.slot.is_some() || old.block == cut.block)
        };
        match held.iter_mut().find(is_rival) {
            Some(old) if old.block == cut.block => continue,
            Some(old) => *old = cut,
            None => held.push(cut),
        }
        admitted += 1;
    }
    admitted
}
