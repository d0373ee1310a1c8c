//! Blocks as a source of columns, with branching on their own variables. Identical blocks are priced once.

mod boxes;
mod layout;
mod solver;

use std::collections::BTreeMap;

use cutplane_core::{Deadline, LinearProgram, OracleError, SubproblemSolver};
use cutplane_oracles::{Column, PricingRequest};
use cutplane_search::Branching;
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::fixes::{Fix, splits, whole_bounds};
use super::point::{Point, sparse};
use super::priced::{Generator, Offer, Shared};
pub(super) use layout::solve;
use solver::{Found, Solver};

/// A reduced cost that cancels to this share of its terms is zero: its sign must not make a block unbounded.
const COST_NOISE: f64 = 1e-11;

/// Some identical blocks.
pub(super) struct Group {
    program: LinearProgram,
    /// Each column's entries in the linking rows.
    coupling: Vec<Vec<(usize, f64)>>,
    count: usize,
    solver: Solver,
    /// The columns' bounds at the root and at the node, and how many of the latter exclude zero.
    root: Vec<[f64; 2]>,
    bounds: Vec<[f64; 2]>,
    nonzero: usize,
    /// The node's boxes, each with its added row, or without if it must be empty.
    boxes: Vec<(Vec<Fix>, Option<usize>)>,
}

/// The bounds of `program`'s columns, with those that its rows give to the integer ones that lack any.
fn implied_bounds(program: &LinearProgram) -> Vec<[f64; 2]> {
    let mut bounds = whole_bounds(program);
    for (sign, sides) in [(1.0, program.row_upper()), (-1.0, program.row_lower())] {
        let entries = |column| program.matrix().column(column).map(move |(row, entry)| (row, sign * entry));
        let (mut slacks, own) = (sides.mapv(|side| sign * side), bounds.clone());
        (0..own.len())
            .for_each(|j| entries(j).for_each(|(row, entry)| slacks[row] -= entry * own[j][usize::from(entry < 0.0)]));
        for &column in program.integer_columns().iter().filter(|&&j| own[j].iter().any(|bound| bound.is_infinite())) {
            for (row, entry) in entries(column).filter(|&(row, _)| slacks[row].is_finite()) {
                let reach = (slacks[row] / entry.abs() + super::fixes::WHOLE).floor();
                let [lower, upper] = own[column];
                if entry > 0.0 { Fix::AtMost(column, lower + reach) } else { Fix::AtLeast(column, upper - reach) }
                    .apply(&mut bounds);
            }
        }
    }
    bounds
}

impl Group {
    pub fn new(
        program: LinearProgram,
        coupling: Vec<Vec<(usize, f64)>>,
        count: usize,
        solver: &dyn SubproblemSolver,
    ) -> Result<Self, OracleError> {
        let root = implied_bounds(&program);
        let solver = Solver::new(&program, &root, solver)?;
        Ok(Self { program, coupling, count, solver, bounds: root.clone(), root, nonzero: 0, boxes: Vec::new() })
    }

    fn costs(&self, request: &PricingRequest<'_>) -> Vec<f64> {
        let reduced = |(entries, cost): (&Vec<(usize, f64)>, &f64)| {
            let terms =
                entries.iter().map(|&(row, entry)| -entry * request.duals[row]).chain([request.cost_weight * cost]);
            let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
            if sum.abs() > COST_NOISE * size { sum } else { 0.0 }
        };
        self.coupling.iter().zip(self.program.costs()).map(reduced).collect()
    }

    fn all_boxes(&self) -> Vec<&[Fix]> {
        self.boxes.iter().map(|(bounds, _)| bounds.as_slice()).collect()
    }

    /// Its best columns, and what all its blocks could gain. It is the `index`-th, and its blocks are counted in `row`.
    fn price(
        &mut self,
        request: &PricingRequest<'_>,
        [index, row, added]: [usize; 3],
    ) -> Result<(Vec<Column<Proposal>>, f64), OracleError> {
        let (costs, mut columns, mut least) = (self.costs(request), Vec::new(), f64::INFINITY);
        for part in boxes::parts(&self.all_boxes()) {
            let around = self.boxes.iter().filter(|(outer, _)| part.starts_with(outer));
            let Some(bonus) = around.map(|(_, row)| Some(request.duals[added + (*row)?])).sum::<Option<f64>>() else {
                continue;
            };
            let mut bounds = self.bounds.clone();
            part.iter().for_each(|fix| fix.apply(&mut bounds));
            let Found { points, ray, bound } = self.solver.best(&costs, &bounds)?;
            least = least.min(bound - bonus - request.duals[row]);
            for (values, is_ray) in points.into_iter().map(|point| (point, false)).chain(ray.map(|ray| (ray, true))) {
                let linked = values
                    .iter()
                    .flat_map(|&(j, value)| self.coupling[j].iter().map(move |&(row, entry)| (row, entry * value)));
                let entries = Vec::from_iter(linked.chain((!is_ray).then_some((row, 1.0))));
                let cost = values.iter().map(|&(column, value)| self.program.costs()[column] * value).sum();
                columns.push(Column::new(cost, entries, Proposal { group: index, values, is_ray }).merged());
                columns.last_mut().into_iter().for_each(|column| column.entries.retain(|entry| entry.1 != 0.0));
            }
        }
        Ok((columns, if least == f64::INFINITY { -least } else { self.count as f64 * (-least).max(0.0) }))
    }

    /// The mixture of these `shares`, for each block that takes them.
    fn mean(&self, shares: &[boxes::Share<'_>], blocks: f64) -> Vec<f64> {
        let mut values = vec![0.0; self.root.len()];
        shares.iter().for_each(|(point, weight)| {
            point.iter().for_each(|&(column, value)| values[column] += weight * value / blocks)
        });
        values
    }
}

/// A point or a ray of a group's block.
#[derive(Clone)]
pub(super) struct Proposal {
    group: usize,
    values: Point,
    is_ray: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Choice {
    /// On a column of a group that has one block.
    Bound(usize, Fix),
    /// On the number of a group's blocks in a box.
    Count(usize, Vec<Fix>, Fix),
}

/// For each group, points with the number of blocks that take each.
pub(super) type Plan = Vec<Vec<(Point, usize)>>;

/// The master's rows are the linking ones, and then one for each group that counts its blocks.
pub(super) struct Blocks<A> {
    pub groups: Vec<Group>,
    pub linking_rows: usize,
    /// Makes a checked point, with its objective to minimise, of the master's own columns and a plan.
    pub accept: A,
}

impl<A> Blocks<A> {
    fn shares<'u>(&self, used: &'u [(Shared<Proposal>, f64)]) -> Vec<Vec<boxes::Share<'u>>> {
        let mut shares = vec![Vec::new(); self.groups.len()];
        used.iter().for_each(|(column, weight)| shares[column.tag.group].push((&column.tag.values, *weight)));
        shares
    }
}

impl<P: Serialize + DeserializeOwned, A: Fn(&[f64], Plan) -> Option<(f64, P)> + Send> Generator for Blocks<A> {
    type Tag = Proposal;
    type Decision = Choice;
    type Point = P;

    fn enter(&mut self, decisions: Vec<&Choice>) -> Vec<[f64; 2]> {
        self.groups.iter_mut().for_each(|group| (group.bounds, group.boxes) = (group.root.clone(), Vec::new()));
        let mut rows = Vec::new();
        for decision in decisions {
            match decision {
                Choice::Bound(group, fix) => fix.apply(&mut self.groups[*group].bounds),
                Choice::Count(group, bounds, limit) => {
                    let is_empty = *limit == Fix::AtMost(0, 0.0);
                    self.groups[*group].boxes.push((bounds.clone(), (!is_empty).then_some(rows.len())));
                    rows.extend((!is_empty).then(|| limit.narrowed([f64::NEG_INFINITY, f64::INFINITY])));
                }
            }
        }
        for group in &mut self.groups {
            group.nonzero = group.bounds.iter().filter(|[lower, upper]| *lower > 0.0 || *upper < 0.0).count();
        }
        rows
    }

    fn admit(&self, column: &Column<Proposal>) -> Option<Vec<usize>> {
        let (Proposal { values, is_ray, .. }, group) = (&column.tag, &self.groups[column.tag.group]);
        if *is_ray {
            return values
                .iter()
                .all(|&(j, step)| group.bounds[j][usize::from(step > 0.0)].is_infinite())
                .then(Vec::new);
        }
        let mut nonzero = 0;
        for &(column, value) in values {
            let [lower, upper] = group.bounds[column];
            ((lower..=upper).contains(&value) || !group.program.is_integer(column)).then_some(())?;
            nonzero += usize::from(lower > 0.0 || upper < 0.0);
        }
        (nonzero == group.nonzero).then_some(())?;
        group.boxes.iter().filter(|(bounds, _)| boxes::holds(bounds, values)).map(|(_, row)| *row).collect()
    }

    fn price(&mut self, request: PricingRequest<'_>) -> Result<Offer<Proposal>, OracleError> {
        let (first, added, deadline) = (self.linking_rows, self.linking_rows + self.groups.len(), Deadline::current());
        let price = |(index, group): (usize, &mut Group)| {
            deadline.within(|| group.price(&request, [index, first + index, added]))
        };
        let found: Result<Vec<_>, _> = self.groups.par_iter_mut().enumerate().map(price).collect();
        let (columns, gains): (Vec<_>, Vec<f64>) = found?.into_iter().unzip();
        let gain = if gains.contains(&f64::NEG_INFINITY) { f64::NEG_INFINITY } else { gains.iter().sum() };
        Ok(Offer { columns: columns.into_iter().flatten().collect(), gain: Some(gain) })
    }

    fn splits(&self, used: &[(Shared<Proposal>, f64)], least: f64) -> Vec<Branching<Choice>> {
        let mut found = Vec::new();
        for (index, (group, shares)) in self.groups.iter().zip(self.shares(used)).enumerate() {
            let (program, first) = (&group.program, found.len());
            if group.count == 1 {
                let wrap = |fix| Choice::Bound(index, fix);
                found.extend(splits(
                    program.integer_columns(),
                    (&group.mean(&shares, 1.0), &group.bounds),
                    least,
                    wrap,
                ));
            } else if let Some((bounds, count)) =
                boxes::fractional(&group.all_boxes(), shares, |j| program.is_integer(j), least)
            {
                let wrap = |limit| Choice::Count(index, bounds.clone(), limit);
                found.push(Branching { first: 1, ..Fix::split(0, count, [0.0, group.count as f64], wrap) });
            }
            found[first..].iter_mut().for_each(|branching| branching.key |= (index as u64) << 32);
        }
        found
    }

    fn point(&self, own: &[f64], used: &[(Shared<Proposal>, f64)]) -> Option<(f64, P)> {
        let plan_of = |(group, shares): (&Group, Vec<boxes::Share<'_>>)| {
            // Points that differ only in their continuous columns may be mixed.
            let mut alike = BTreeMap::<Vec<(usize, i64)>, Vec<_>>::new();
            for share in shares {
                let whole = share.0.iter().filter(|entry| group.count > 1 && group.program.is_integer(entry.0));
                alike.entry(whole.map(|&(column, value)| (column, value as i64)).collect()).or_default().push(share);
            }
            let taken = alike.into_values().map(|shares| {
                let blocks = if group.count > 1 { shares.iter().map(|share| share.1).sum() } else { 1.0 };
                (sparse(group.mean(&shares, blocks)), f64::round(blocks) as usize)
            });
            Vec::from_iter(taken.filter(|(_, blocks)| *blocks > 0))
        };
        (self.accept)(own, self.groups.iter().zip(self.shares(used)).map(plan_of).collect())
    }

    fn implied(&self, request: PricingRequest<'_>, room: f64) -> Vec<Choice> {
        let of_group = |(index, group): (usize, &Group)| match &group.solver {
            Solver::Knapsack(knapsack) if group.count == 1 && room > 0.0 && room.is_finite() => Some(
                knapsack
                    .implied(&group.costs(&request), &group.bounds, room)?
                    .into_iter()
                    .map(move |fix| Choice::Bound(index, fix)),
            ),
            _ => None,
        };
        self.groups.iter().enumerate().filter_map(of_group).flatten().collect()
    }
}
