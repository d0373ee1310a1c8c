//! One primal-dual Newton step on the master's weights, towards the maximum of `D(λ) + μ·Σ ln λⱼ`.
//!
//! In each component one cut, the reference, takes up what the others gain or lose. With `B` the others' differences
//! from it, `C` the variables' compliance and `v` the cuts' heights, the step solves
//! `(S/Λ + Bᵀ·C·B)·Δλ = v + μ/λ`, less the same for the reference. The bounds' weights are eliminated into `C`.

use std::ops::Range;

use cutplane_linalg::vector::max_abs;
use cutplane_linalg::{Columns, CutSystem, FactorError};

use super::bundle::{Kind, Record};
use super::master::Master;

/// A step leaves at least this share of a weight or a slack.
const KEPT: f64 = 0.05;
/// The residual of the system may be worth this share of the gap that the step aims at.
const INEXACT: f64 = 0.3;
/// With constraints, whose slacks decide what is feasible, it must fall to this share instead.
const EXACT: f64 = 1e-8;
/// An equation's diagonal, as a share of its curvature.
const EQUATION_SHIFT: f64 = 1e-10;
/// A step that does not raise the merit is shortened by this factor, at most so often.
const BACKTRACK: f64 = 0.6;
const MAX_BACKTRACKS: usize = 40;
/// The merit is known to this share of its terms.
const ROUNDING: f64 = 1e-15;
/// A cut with more weight than this is not idle.
const SLIGHT: f64 = 0.05;

/// The weights that are free to move, as columns of the Newton system.
struct Reduced {
    /// `B`, above a row for each block that has a reference.
    matrix: Columns,
    cuts: Vec<usize>,
    /// The columns of a component and its reference, or one constraint's column.
    blocks: Vec<(Range<usize>, Option<usize>)>,
}

/// The change in each free weight, and in each bound's.
struct Direction {
    cuts: Vec<f64>,
    sides: Vec<f64>,
}

fn resistance(record: &Record) -> f64 {
    record.slack / record.weight
}

/// The longest step, up to `length`, that keeps enough of a `weight` that is to `change`.
fn room(length: f64, weight: f64, change: f64) -> f64 {
    if change < 0.0 { length.min((KEPT - 1.0) * weight / change) } else { length }
}

/// The slack after a step of this `length`: Δs = μ/λ − s − (s/λ)·Δλ.
fn next_slack(mu: f64, length: f64, [weight, slack]: [f64; 2], change: f64) -> f64 {
    (slack + length * ((mu - slack * change) / weight - slack)).max(KEPT * slack)
}

impl Master {
    fn reduce(&self) -> Reduced {
        let (bundle, n) = (&self.bundle, self.anchor.len());
        let shared = bundle.groups.iter().filter(|group| group.len() > 1);
        let (mut matrix, mut cuts, mut blocks) = (Columns::new(n + shared.clone().count()), Vec::new(), Vec::new());
        for (row, group) in (n..).zip(shared) {
            let by_resistance =
                |&a: &usize, &b: &usize| resistance(&bundle.records[a]).total_cmp(&resistance(&bundle.records[b]));
            let (start, reference) = (cuts.len(), group.iter().copied().min_by(by_resistance).unwrap_or(group[0]));
            for &j in group.iter().filter(|&&j| j != reference) {
                bundle.push_difference(j, reference, (row, 1.0), &mut matrix);
                cuts.push(j);
            }
            blocks.push((start..cuts.len(), Some(reference)));
        }
        for &j in &bundle.constraints {
            let (rows, values) = bundle.normals.column(j);
            matrix.push(rows.iter().zip(values).map(|(&row, &value)| (row as usize, value)));
            blocks.push((cuts.len()..cuts.len() + 1, None));
            cuts.push(j);
        }
        Reduced { matrix, cuts, blocks }
    }

    fn direction(&mut self, reduced: &Reduced, mu: f64, gap: f64) -> Result<Direction, FactorError> {
        let (Reduced { matrix, cuts, blocks }, n, records) = (reduced, self.anchor.len(), &mut self.bundle.records);
        // A bound's weight changes by (λ/s)·(v + μ/λ + sign·Δy).
        let (mut stiffness, mut push) = (vec![0.0; n], vec![0.0; matrix.rows()]);
        let force =
            |side: &super::master::Side| side.sign * (self.least[side.variable].point - side.limit) + mu / side.weight;
        for side in &self.sides {
            stiffness[side.variable] += side.weight / side.slack;
            push[side.variable] += side.sign * side.weight / side.slack * force(side);
        }
        let mut inverse_hessian: Vec<f64> =
            self.least.iter().zip(&stiffness).map(|(y, w)| y.inverse_hessian / (1.0 + y.inverse_hessian * w)).collect();
        inverse_hessian.extend(blocks.iter().filter_map(|(_, reference)| Some(resistance(&records[(*reference)?]))));
        let mut point: Vec<f64> = (0..n).map(|i| self.least[i].point - inverse_hessian[i] * push[i]).collect();
        point.resize(matrix.rows(), 0.0);

        let bare = CutSystem { matrix, diagonal: &[], inverse_hessian: &inverse_hessian, variables: n };
        let (mut rhs, mut diagonal) = (Vec::with_capacity(cuts.len()), Vec::with_capacity(cuts.len()));
        for (columns, reference) in blocks {
            reference.iter().for_each(|&reference| records[reference].is_idle = false);
            let level = reference.map_or(0.0, |r| records[r].offset + mu / records[r].weight);
            for column in columns.clone() {
                let (record, curvature) = (&mut records[cuts[column]], bare.curvature(column));
                let (barrier, own) = match record.kind {
                    Kind::Equation => (0.0, (EQUATION_SHIFT * curvature).max(f64::MIN_POSITIVE.sqrt())),
                    _ => (mu / record.weight, resistance(record)),
                };
                record.is_idle = curvature < own && (reference.is_none() || record.weight < SLIGHT);
                rhs.push(record.offset - level + barrier + matrix.dot(column, &point));
                diagonal.push(own);
            }
        }
        let system = CutSystem { diagonal: &diagonal, ..bare };
        self.space.factor(system)?;
        self.factorizations += 1;
        let (is_constrained, size) = (!self.bundle.constraints.is_empty(), max_abs(&rhs));
        let changes = self.space.solve(system, &rhs, |residual| {
            // A residual counts with the cut's weight, and in full where it exceeds the cut's slack.
            let worth = |(r, &j): (&f64, &usize)| (records[j].weight * r.abs()).max(r - records[j].slack);
            residual.iter().zip(cuts).map(worth).sum::<f64>() <= INEXACT * gap
                && (!is_constrained || max_abs(residual) <= EXACT * size)
        });
        changes.iter().enumerate().for_each(|(column, &change)| matrix.add_to(column, change, &mut push));
        let side_change = |side: &super::master::Side| {
            side.weight / side.slack * (force(side) - side.sign * inverse_hessian[side.variable] * push[side.variable])
        };
        Ok(Direction { sides: self.sides.iter().map(side_change).collect(), cuts: changes })
    }

    /// The move of this `length` along `direction`, in which each block stops short of its own boundary, and what it
    /// adds to the merit apart from the variables' minima.
    fn shorten(&self, reduced: &Reduced, direction: &Direction, mu: f64, length: f64) -> (Direction, f64) {
        let (records, mut cuts, mut gain) = (&self.bundle.records, direction.cuts.clone(), 0.0);
        for (columns, reference) in &reduced.blocks {
            let total: f64 = cuts[columns.clone()].iter().sum();
            let members = columns.clone().map(|c| (&records[reduced.cuts[c]], direction.cuts[c]));
            let members = members.chain(reference.map(|r| (&records[r], -total)));
            let barred = members.clone().filter(|(record, _)| record.kind != Kind::Equation);
            let length = barred.clone().fold(length, |length, (record, change)| room(length, record.weight, change));
            gain += length * members.map(|(record, change)| change * record.offset).sum::<f64>();
            gain += mu * barred.map(|(record, change)| (length * change / record.weight).ln_1p()).sum::<f64>();
            cuts[columns.clone()].iter_mut().for_each(|change| *change *= length);
        }
        let mut sides = direction.sides.clone();
        for (side, change) in self.sides.iter().zip(&mut sides) {
            *change *= room(length, side.weight, *change);
            gain += mu * (*change / side.weight).ln_1p() - *change * side.sign * side.limit;
        }
        (Direction { cuts, sides }, gain)
    }

    /// Steps towards the centre for `mu`, where the duality gap is about `gap`. Returns the length; zero if none helps.
    pub fn step(&mut self, mu: f64, gap: f64) -> Result<f64, FactorError> {
        let reduced = self.reduce();
        let direction = self.direction(&reduced, mu, gap)?;
        let noise = ROUNDING
            * self.least.iter().zip(&self.slopes).map(|(y, g)| y.value.abs() + (g * y.point).abs()).sum::<f64>()
            + ROUNDING * self.bundle.records.iter().map(|record| (record.weight * record.offset).abs()).sum::<f64>();
        for length in std::iter::successors(Some(1.0), |length| Some(BACKTRACK * length)).take(MAX_BACKTRACKS) {
            let (moved, gain) = self.shorten(&reduced, &direction, mu, length);
            let mut slopes = vec![0.0; reduced.matrix.rows()];
            moved
                .cuts
                .iter()
                .enumerate()
                .for_each(|(column, &change)| reduced.matrix.add_to(column, change, &mut slopes));
            self.sides.iter().zip(&moved.sides).for_each(|(side, change)| slopes[side.variable] += side.sign * change);
            let slopes: Vec<f64> = self.slopes.iter().zip(slopes).map(|(slope, change)| slope + change).collect();
            let least = self.respond(&slopes);
            if gain + least.iter().zip(&self.least).map(|(new, old)| new.value - old.value).sum::<f64>() >= -noise {
                self.accept(&reduced, &direction, &moved, mu, length);
                (self.slopes, self.least) = (slopes, least);
                return Ok(length);
            }
        }
        Ok(0.0)
    }

    fn accept(&mut self, reduced: &Reduced, direction: &Direction, moved: &Direction, mu: f64, length: f64) {
        let mut update = |j: usize, full: f64, change: f64| {
            let record = &mut self.bundle.records[j];
            if record.kind != Kind::Equation {
                record.slack = next_slack(mu, length, [record.weight, record.slack], full);
            }
            record.weight += change;
        };
        for (columns, reference) in &reduced.blocks {
            columns.clone().for_each(|c| update(reduced.cuts[c], direction.cuts[c], moved.cuts[c]));
            let total = |direction: &Direction| direction.cuts[columns.clone()].iter().sum::<f64>();
            reference.iter().for_each(|&reference| update(reference, -total(direction), -total(moved)));
        }
        for ((side, &full), change) in self.sides.iter_mut().zip(&direction.sides).zip(&moved.sides) {
            side.slack = next_slack(mu, length, [side.weight, side.slack], full);
            side.weight += change;
        }
    }
}
