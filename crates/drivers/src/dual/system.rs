//! Solves Newton's system `(S/Λ + Aᵀ·C·A)·Δλ = heights + μ/λ − t`, where `C` is the variables' inverse Hessian and each
//! component's `t` keeps the sum of its weights.

use std::borrow::Cow;

use cutplane_linalg::vector::{add_scaled, dot, max_abs};
use cutplane_linalg::{Backend, Columns, CutSpace, CutSystem, FactorError, Gram, Layout, NormalEquations};

use super::{Kind, Program, Record};

/// The residual of an iterative solve may be worth this share of the gap that the step aims at.
const INEXACT: f64 = 0.3;
/// With constraints, whose slacks decide what is feasible, it must fall to this share instead.
const EXACT: f64 = 1e-8;
/// An equation's diagonal, as a share of its curvature.
const EQUATION_SHIFT: f64 = 1e-10;
/// A cut with more weight than this is not idle.
const SLIGHT: f64 = 0.05;
/// In the space of the variables, the step must balance to this share of the aggregate's slope.
const BALANCE: f64 = 1e-6;

/// How the systems are solved, by the shape of the program.
pub(crate) enum LinearSolver {
    /// For one component alone: a dense factor, in the space of the cuts or of the variables, whichever is smaller.
    ///
    /// The normals must begin with a unit column for each variable, and each cut must have −1 in one further row.
    Direct(Gram, Box<NormalEquations>),
    /// For any program: conjugate gradients on the cuts' sparse differences.
    Iterative(Box<CutSpace>),
}

/// What the system needs beside the program.
pub(super) struct System<'a> {
    /// Where the cuts' heights are taken.
    pub point: Vec<f64>,
    pub inverse_hessian: Vec<f64>,
    pub slopes: &'a [f64],
    pub mu: f64,
    pub gap: f64,
}

/// What a solve leaves beside `Δλ`.
pub(super) struct Solution<'a> {
    /// `Δλ` times the right-hand side.
    pub gain: f64,
    /// The last columns of this matrix carry the changes of these records into the slopes.
    matrix: Cow<'a, Columns>,
    records: Vec<usize>,
}

impl Solution<'_> {
    /// `A·changes`, for `changes` that keep each component's sum.
    pub fn combination(&self, changes: &[f64]) -> Vec<f64> {
        let (mut sum, first) = (vec![0.0; self.matrix.rows()], self.matrix.len() - self.records.len());
        (first..).zip(&self.records).for_each(|(column, &j)| self.matrix.add_to(column, changes[j], &mut sum));
        sum
    }
}

/// The record's entry of `S/Λ`.
fn ratio(record: &Record) -> f64 {
    record.slack / record.weight
}

impl LinearSolver {
    pub fn direct() -> Self {
        // A dense layout has no plan that a deletion could spoil.
        Self::Direct(Gram::default(), Box::new(NormalEquations::with_layout(Layout::Dense, Backend::Auto)))
    }

    /// The solution, and `Δλ` for each record.
    pub(super) fn solve<'a, F>(
        &mut self,
        program: &mut Program<'a, F>,
        system: System<'_>,
    ) -> Result<(Solution<'a>, Vec<f64>), FactorError> {
        match self {
            Self::Direct(gram, equations) => solve_directly(gram, equations, program, system),
            Self::Iterative(space) => solve_iteratively(space, program, system),
        }
    }
}

fn solve_directly<'a, F>(
    gram: &mut Gram,
    equations: &mut NormalEquations,
    program: &Program<'a, F>,
    System { mut point, mut inverse_hessian, slopes, mu, gap }: System<'_>,
) -> Result<(Solution<'a>, Vec<f64>), FactorError> {
    let (normals, records, first, n) = (program.normals, &*program.records, program.first_column(), point.len());
    point.push(0.0);
    let weights: Vec<f64> = records.iter().map(|record| record.weight).collect();
    let diagonal: Vec<f64> = records.iter().map(ratio).collect();
    let mut rhs: Vec<f64> = (first..).zip(records).map(|(j, record)| record.offset + normals.dot(j, &point)).collect();
    let level = dot(&rhs, &weights) + gap;
    rhs.iter_mut().zip(&weights).for_each(|(height, weight)| *height += mu / weight - level);
    let mut changes = if records.len() <= n {
        let mean: Vec<f64> = slopes.iter().zip(program.linear).map(|(g, c)| g - c).collect();
        inverse_hessian.push(0.0);
        gram.solve(normals, &mean, &inverse_hessian, &diagonal, &rhs)?
    } else {
        let mut scaling: Vec<f64> = inverse_hessian.iter().map(|entry| entry.recip()).collect();
        scaling.resize(first, 0.0);
        scaling.extend(diagonal.iter().map(|entry| entry.recip()));
        equations.factor(normals, &scaling)?;
        let dual: Vec<f64> = std::iter::repeat_n(0.0, first).chain(rhs.iter().map(|entry| -entry)).collect();
        equations.solve_augmented(normals, &vec![0.0; n + 1], &dual, BALANCE * max_abs(slopes)).0.split_off(first)
    };
    let drift: f64 = changes.iter().sum();
    add_scaled(&mut changes, -drift, &weights);
    let (gain, records) = (dot(&changes, &rhs), (0..records.len()).collect());
    Ok((Solution { gain, matrix: Cow::Borrowed(normals), records }, changes))
}

/// In each component one cut, the reference, takes up what the others gain or lose. Their differences from it replace
/// `A`, above a row for the component that carries the reference's `s/λ`.
fn solve_iteratively<'a, F>(
    space: &mut CutSpace,
    program: &mut Program<'a, F>,
    System { mut point, mut inverse_hessian, mu, gap, .. }: System<'_>,
) -> Result<(Solution<'a>, Vec<f64>), FactorError> {
    let (normals, first, n) = (program.normals, program.first_column(), point.len());
    let (blocks, records) = (program.blocks(), &mut *program.records);
    let mut matrix = Columns::new(n + program.groups.iter().filter(|group| group.len() > 1).count());
    let (mut free, mut references) = (Vec::new(), Vec::new());
    for block in blocks {
        let heaviest = block.iter().copied().min_by(|&a, &b| ratio(&records[a]).total_cmp(&ratio(&records[b])));
        let reference = heaviest.filter(|_| block.len() > 1);
        for &j in block.iter().filter(|&&j| Some(j) != reference) {
            match reference {
                Some(r) => matrix.push(difference(normals, first + j, first + r).chain([(inverse_hessian.len(), 1.0)])),
                None => matrix.push(normals.entries(first + j)),
            }
            free.push(j);
            references.push(reference);
        }
        if let Some(reference) = reference {
            inverse_hessian.push(ratio(&records[reference]));
            records[reference].is_idle = false;
        }
    }
    point.resize(matrix.rows(), 0.0);

    let bare = CutSystem { matrix: &matrix, diagonal: &[], inverse_hessian: &inverse_hessian, variables: n };
    let (mut rhs, mut diagonal) = (Vec::with_capacity(free.len()), Vec::with_capacity(free.len()));
    for (column, (&j, reference)) in free.iter().zip(&references).enumerate() {
        let level = reference.map_or(0.0, |r| records[r].offset + mu / records[r].weight);
        let (record, curvature) = (&mut records[j], bare.curvature(column));
        let (barrier, own) = match record.kind {
            Kind::Equation => (0.0, (EQUATION_SHIFT * curvature).max(f64::MIN_POSITIVE.sqrt())),
            _ => (mu / record.weight, ratio(record)),
        };
        record.is_idle = curvature < own && (reference.is_none() || record.weight < SLIGHT);
        rhs.push(record.offset - level + barrier + matrix.dot(column, &point));
        diagonal.push(own);
    }
    let (system, size) = (CutSystem { diagonal: &diagonal, ..bare }, max_abs(&rhs));
    space.factor(system)?;
    let solved = space.solve(system, &rhs, |residual| {
        // A residual counts with the cut's weight, and in full where it exceeds the cut's slack.
        let worth = |(r, &j): (&f64, &usize)| (records[j].weight * r.abs()).max(r - records[j].slack);
        residual.iter().zip(&free).map(worth).sum::<f64>() <= INEXACT * gap
            && (program.constraints.is_empty() || max_abs(residual) <= EXACT * size)
    });
    let mut changes = vec![0.0; records.len()];
    for ((&j, reference), &change) in free.iter().zip(references).zip(&solved) {
        changes[j] = change;
        reference.into_iter().for_each(|reference| changes[reference] -= change);
    }
    Ok((Solution { gain: dot(&solved, &rhs), matrix: Cow::Owned(matrix), records: free }, changes))
}

/// The entries of `column − reference` that are not zero.
fn difference(normals: &Columns, column: usize, reference: usize) -> impl Iterator<Item = (usize, f64)> {
    let ((rows, values), (others, subtracted)) = (normals.column(column), normals.column(reference));
    let (mut p, mut q) = (0, 0);
    let merged = std::iter::from_fn(move || {
        let (row, other) = (rows.get(p).map_or(u32::MAX, |row| *row), others.get(q).map_or(u32::MAX, |row| *row));
        let next = Some(row.min(other)).filter(|&next| next != u32::MAX)?;
        let value = if row == next { values[p] } else { 0.0 } - if other == next { subtracted[q] } else { 0.0 };
        p += usize::from(row == next);
        q += usize::from(other == next);
        Some((next as usize, value))
    });
    merged.filter(|(_, value)| *value != 0.0)
}
