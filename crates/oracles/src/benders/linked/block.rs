//! One block of a linear program whose linking columns are fixed: `Q(x) = min q·y`, with `W·y + T·x` within bounds.
//!
//! A row that holds one column of the block is a bound on that column, and no row of the subproblem. Any multipliers
//! `π` on the other rows prove `Q(z) ≥ π·(b − T·z) + Σⱼ (q − Wᵀπ)ⱼ·boundⱼ(z)`, so a cut is kept as its `π` and can be
//! derived again after any change.

use cutplane_core::{Cut, Normal, OracleError, Status, Subproblem, Tag, TagError, Unfinished};
use serde::{Deserialize, Serialize};

use super::bounds::sides;
use crate::{Block, Submodel};

/// A sum below this share of its terms is rounding.
const ROUNDING: f64 = 1e-13;
/// A reduced cost within this share of its terms and its unit is zero if its bound is missing, or this many units out.
const DUAL_NOISE: f64 = 1e-7;
const FAR: f64 = 1e6;
/// Two bounds that cross by this share of their size and their unit meet.
const CROSSING: f64 = 1e-9;

/// A block of a linear program that linking columns hold together.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LinkedBlock {
    index: usize,
    pub(super) own: Submodel,
    /// The master's variables that it meets, in ascending order.
    variables: Vec<usize>,
    /// Each row of `T`, by the positions of those variables.
    technology: Vec<Vec<(usize, f64)>>,
    limits: Vec<Limit>,
}

/// The bound `constant + slope·x` on one side of a column, from the model's `row` in which the column has this `entry`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Limit {
    column: usize,
    side: usize,
    constant: f64,
    slope: Vec<(usize, f64)>,
    row: usize,
    entry: f64,
}

/// What a cut is derived from. It is the cut's tag.
#[derive(Serialize, Deserialize)]
pub(super) struct Multipliers {
    pub block: usize,
    /// Where the block was solved, which decides each column's tightest bounds.
    point: Vec<f64>,
    duals: Vec<f64>,
    /// Whether they prove that there is no point, and a column whose bounds do so by crossing.
    is_ray: bool,
    crossed: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Optimal { cut: Cut, cost: f64, values: Vec<f64> },
    Infeasible(Cut),
    Unbounded { values: Vec<f64>, ray: Vec<f64> },
}

/// Each side of a column at some point: its value, and the limit that gives it.
type Sides<'a> = [(f64, Option<&'a Limit>); 2];

fn dot(entries: &[(usize, f64)], vector: &[f64]) -> f64 {
    entries.iter().map(|&(at, entry)| entry * vector[at]).sum()
}

impl LinkedBlock {
    pub(super) fn new(index: usize, own: Submodel) -> Self {
        Self { index, own, variables: Vec::new(), technology: Vec::new(), limits: Vec::new() }
    }

    /// Takes in a `row` of the model that holds one column, and these `links` to the master's variables.
    pub(super) fn add_limits(
        &mut self,
        row: usize,
        bounds: [f64; 2],
        (column, entry): (usize, f64),
        links: &[(usize, f64)],
    ) {
        for (side, bound) in sides(entry, bounds) {
            let slope = links.iter().map(|&(variable, link)| (variable, -link / entry)).collect();
            self.limits.push(Limit { column, side, constant: bound / entry, slope, row, entry });
        }
    }

    /// Gives the last of its own rows these `entries` and `links`.
    pub(super) fn fill_row(&mut self, entries: &[(usize, f64)], links: &[(usize, f64)]) {
        entries
            .iter()
            .for_each(|&(column, entry)| self.own.columns[column].entries.push((self.technology.len(), entry)));
        self.technology.push(links.to_vec());
    }

    /// Numbers the master's variables anew, once all rows are in.
    pub(super) fn finish(&mut self) {
        let limits = self.limits.iter_mut().map(|limit| &mut limit.slope);
        let links: Vec<_> = self.technology.iter_mut().chain(limits).flatten().collect();
        self.variables = links.iter().map(|link| link.0).collect();
        self.variables.sort_unstable();
        self.variables.dedup();
        links.into_iter().for_each(|link| link.0 = self.variables.partition_point(|&other| other < link.0));
    }

    /// The least that the block can cost by its columns' own bounds; infinite if they give none.
    pub(super) fn floor(&self) -> f64 {
        let costed = self.own.columns.iter().filter(|column| column.cost != 0.0);
        costed.map(|column| column.cost * column.bounds[usize::from(column.cost < 0.0)]).sum()
    }

    fn sides_at(&self, point: &[f64]) -> Vec<Sides<'_>> {
        let mut sides: Vec<Sides<'_>> =
            self.own.columns.iter().map(|own| own.bounds.map(|bound| (bound, None))).collect();
        for limit in &self.limits {
            let (bound, side) = (limit.constant + dot(&limit.slope, point), &mut sides[limit.column][limit.side]);
            if [1.0, -1.0][limit.side] * (bound - side.0) > 0.0 {
                *side = (bound, Some(limit));
            }
        }
        sides
    }

    fn local(&self, point: &[f64]) -> Vec<f64> {
        self.variables.iter().map(|&variable| point[variable]).collect()
    }

    /// The constant and the slope that `multipliers` prove, unless they lean on a missing bound. `on_row` is told the
    /// multiplier that they put on each row of the model.
    pub(super) fn derive(
        &self,
        multipliers: &Multipliers,
        mut on_row: impl FnMut(usize, f64),
    ) -> Option<(f64, Vec<f64>)> {
        let (mut point, mut duals) = (multipliers.point.clone(), multipliers.duals.clone());
        point.resize(self.variables.len(), 0.0);
        duals.resize(self.own.rows.len(), 0.0);
        let (mut constant, mut slope) = (0.0, vec![(0.0, 0.0); point.len()]);
        let mut add = |factor: f64, offset: f64, entries: &[(usize, f64)]| {
            constant += factor * offset;
            for &(at, entry) in entries {
                slope[at] = (slope[at].0 + factor * entry, slope[at].1 + (factor * entry).abs());
            }
        };
        for ((row, links), dual) in self.own.rows.iter().zip(&self.technology).zip(&mut duals) {
            let bound = row.bounds[usize::from(*dual < 0.0)];
            if *dual != 0.0 && bound.is_finite() {
                add(-*dual, -bound, links);
                on_row(row.index, *dual);
            } else {
                *dual = 0.0;
            }
        }
        let mut lean = |reduced: f64, (bound, limit): (f64, Option<&Limit>)| match limit {
            Some(limit) => {
                add(reduced, limit.constant, &limit.slope);
                on_row(limit.row, reduced / limit.entry);
            }
            None => add(reduced, bound, &[]),
        };
        for (position, (column, sides)) in self.own.columns.iter().zip(self.sides_at(&point)).enumerate() {
            let cost = if multipliers.is_ray { 0.0 } else { column.cost };
            let charges = column.entries.iter().map(|&(row, entry)| entry * duals[row]);
            let (reduced, terms) =
                charges.fold((cost, cost.abs()), |(sum, terms), charge| (sum - charge, terms + charge.abs()));
            let (side, unit) = (sides[usize::from(reduced < 0.0)], self.own.objective_unit / column.unit);
            let is_far = side.0.abs() > FAR * column.unit;
            if reduced.abs() > if is_far { DUAL_NOISE * (terms + unit) } else { ROUNDING * terms } {
                lean(reduced, Some(side).filter(|side| side.0.is_finite())?);
            }
            if multipliers.crossed == Some(position) && sides.iter().all(|side| side.0.is_finite()) {
                lean(unit, sides[0]);
                lean(-unit, sides[1]);
            }
        }
        let without_rounding = |(sum, terms): (f64, f64)| if sum.abs() > ROUNDING * terms { sum } else { 0.0 };
        Some((constant, slope.into_iter().map(without_rounding).collect()))
    }

    /// The cut of `multipliers`, as a reply at the master's `point` states it.
    fn cut(&self, multipliers: &Multipliers, point: &[f64]) -> Result<Option<Cut>, TagError> {
        let Some((constant, slope)) = self.derive(multipliers, |_, _| {}) else { return Ok(None) };
        let slope: Vec<_> = self.variables.iter().copied().zip(slope).filter(|entry| entry.1 != 0.0).collect();
        let cut = if multipliers.is_ray {
            Cut::feasibility(Normal::Sparse(slope), -constant)
        } else {
            Cut::optimality(self.index, constant + dot(&slope, point), Normal::Sparse(slope))
        };
        Ok(Some(cut.tagged(Tag::encode(multipliers)?)))
    }

    /// The cut that earlier `multipliers` give now. If the costs have fallen below what they charge a column without a
    /// bound, they are scaled down until they fit (Farley, 1990).
    pub(super) fn restated(&self, mut multipliers: Multipliers, point: &[f64]) -> Option<Cut> {
        if let Some(cut) = self.cut(&multipliers, point).ok()? {
            return Some(cut);
        }
        multipliers.duals.resize(self.own.rows.len(), 0.0);
        let columns = self.own.columns.iter().zip(self.sides_at(&self.local(point)));
        let shares = columns.filter(|(column, _)| column.cost != 0.0).filter_map(|(column, sides)| {
            let charge = dot(&column.entries, &multipliers.duals);
            sides[usize::from(column.cost < charge)].0.is_infinite().then(|| column.cost / charge)
        });
        let share = shares.fold(1.0, f64::min).max(0.0);
        multipliers.duals.iter_mut().for_each(|dual| *dual *= share);
        self.cut(&multipliers, point).ok()?
    }

    /// The cut of the bounds alone, as they stand at `point`.
    pub(super) fn bounds_cut(&self, point: &[f64]) -> Option<Cut> {
        let (block, duals) = (self.index, Vec::new());
        self.cut(&Multipliers { block, point: self.local(point), duals, is_ray: false, crossed: None }, point).ok()?
    }
}

impl Block for LinkedBlock {
    type Request = Vec<f64>;
    type Answer = Answer;

    fn own(&self) -> &Submodel {
        &self.own
    }

    fn answer(&self, subproblem: &mut dyn Subproblem, point: &Vec<f64>) -> Result<Answer, OracleError> {
        let (own, local) = (&self.own, self.local(point));
        let cut = |duals, is_ray, crossed| -> Result<Cut, OracleError> {
            let multipliers = Multipliers { block: self.index, point: local.clone(), duals, is_ray, crossed };
            Ok(self.cut(&multipliers, point)?.ok_or_else(Unfinished::now)?)
        };
        let (mut changes, mut deepest) = (Vec::new(), (CROSSING, None));
        for (column, [(lower, _), (upper, _)]) in self.sides_at(&local).into_iter().enumerate() {
            let depth = (lower - upper) / (own.columns[column].unit + lower.abs());
            if depth > deepest.0 {
                deepest = (depth, Some(column));
            }
            // Of two bounds that rounding has crossed, the column's own is kept.
            let meeting = upper.max(own.columns[column].bounds[0]);
            changes.push(own.column_bounds(column, if lower > upper { [meeting; 2] } else { [lower, upper] }));
        }
        if deepest.1.is_some() {
            return Ok(Answer::Infeasible(cut(Vec::new(), true, deepest.1)?));
        }
        for (row, links) in self.technology.iter().enumerate().filter(|(_, links)| !links.is_empty()) {
            let shift = dot(links, &local);
            changes.push(own.row_bounds(row, own.rows[row].bounds.map(|bound| bound - shift)));
        }
        subproblem.change(&changes)?;
        let solved = subproblem.solve()?;
        let values = solved.values.map(|values| own.values(values));
        Ok(match (solved.status, values, solved.duals.or(solved.farkas_ray), solved.improving_ray) {
            (Status::Optimal, Some(values), Some(duals), _) => {
                let cost = own.columns.iter().zip(&values).map(|(column, value)| column.cost * value).sum();
                Answer::Optimal { cut: cut(own.duals(duals), false, None)?, cost, values }
            }
            (Status::Infeasible, _, Some(ray), _) => {
                let length = ray.fold(f64::MIN_POSITIVE, |largest, entry| entry.abs().max(largest));
                Answer::Infeasible(cut(own.duals(ray / length), true, None)?)
            }
            (Status::Unbounded, Some(values), _, Some(ray)) => Answer::Unbounded { values, ray: own.values(ray) },
            _ => return Err(Unfinished::now().into()),
        })
    }
}
