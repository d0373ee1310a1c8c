//! How large a linear program's values and costs are, whatever units it was written in.
//!
//! The matrix fixes the ratios between the units of rows and columns: those that bring its entries nearest to one. In
//! each connected part one factor is left open, and the part's bounds settle it. Its costs do the same for the duals.

use std::sync::OnceLock;

use crate::{LinearProgram, SparseMatrix, Tolerance};

/// The fit stops after this many passes, or once the squares of what it could still move sum to this for each entry.
const MOST_PASSES: usize = 100;
const SETTLED: f64 = 1e-4;
/// A datum below this share of the median is what rounding has left of a zero.
const NOISE: f64 = 1e-12;
/// Data beyond this many times the least may be penalties, or stand for infinity, and so do not set the unit.
const ORDINARY: f64 = 1e4;
/// No unit lies further from one, so that products of a few do not overflow.
const MOST_LOGARITHM: f64 = 200.0;

/// For each column and then each row: a unit of its value, up to a factor, and its connected part.
#[derive(Debug)]
pub(crate) struct Fit {
    units: Vec<f64>,
    parts: Vec<usize>,
    count: usize,
}

/// The [`Fit`] of a model's matrix, made when it is first needed. It is no part of the model's value.
#[derive(Default)]
pub(crate) struct LazyFit(OnceLock<Fit>);

impl Clone for LazyFit {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl PartialEq for LazyFit {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for LazyFit {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("..")
    }
}

impl Fit {
    fn of(matrix: &SparseMatrix) -> Self {
        let units = logarithms(matrix).into_iter().map(|x| x.clamp(-MOST_LOGARITHM, MOST_LOGARITHM).exp2()).collect();
        let mut parents: Vec<usize> = (0..matrix.columns() + matrix.rows()).collect();
        let root = |parents: &mut Vec<usize>, mut node: usize| {
            while parents[node] != node {
                parents[node] = parents[parents[node]];
                node = parents[node];
            }
            node
        };
        for_entries(matrix, |column, row, _| {
            let (one, other) = (root(&mut parents, column), root(&mut parents, row));
            parents[one.max(other)] = one.min(other);
        });
        // A parent comes before its child, so it has its part's number by then.
        let mut count = 0;
        for node in 0..parents.len() {
            let is_root = parents[node] == node;
            parents[node] = if is_root { count } else { parents[parents[node]] };
            count += usize::from(is_root);
        }
        Self { units, parts: parents, count }
    }
}

/// Visits each nonzero with its column, its row counted on from the columns, and its magnitude.
fn for_entries(matrix: &SparseMatrix, mut visit: impl FnMut(usize, usize, f64)) {
    for column in 0..matrix.columns() {
        let entries = matrix.column(column).filter(|entry| entry.1 != 0.0);
        entries.for_each(|(row, entry)| visit(column, matrix.columns() + row, entry.abs()));
    }
}

/// `min Σ (log|aᵢⱼ| + uⱼ − rᵢ)²` over the columns' `u` and the rows' `r`, by conjugate gradients (Curtis and Reid, 1972).
fn logarithms(matrix: &SparseMatrix) -> Vec<f64> {
    let [mut solution, mut residual, mut degrees] = [(); 3].map(|()| vec![0.0; matrix.columns() + matrix.rows()]);
    for_entries(matrix, |column, row, entry| {
        let logarithm = if entry == 1.0 { 0.0 } else { entry.log2() };
        residual[column] -= logarithm;
        residual[row] += logarithm;
        degrees[column] += 1.0;
        degrees[row] += 1.0;
    });
    degrees.iter_mut().for_each(|degree: &mut f64| *degree = degree.max(1.0));
    let (mut direction, mut last_norm) = (solution.clone(), f64::INFINITY);
    for _ in 0..MOST_PASSES {
        let norm: f64 = residual.iter().zip(&degrees).map(|(r, degree)| r * r / degree).sum();
        if norm <= SETTLED * matrix.entries() as f64 {
            break;
        }
        for ((step, r), degree) in direction.iter_mut().zip(&residual).zip(&degrees) {
            *step = r / degree + norm / last_norm * *step;
        }
        let mut product = vec![0.0; direction.len()];
        let ((of_columns, of_rows), (own, others)) =
            (product.split_at_mut(matrix.columns()), direction.split_at(matrix.columns()));
        for (column, (sum, step)) in of_columns.iter_mut().zip(own).enumerate() {
            *sum = matrix.column(column).filter(|entry| entry.1 != 0.0).fold(0.0, |sum, (row, _)| {
                of_rows[row] -= step - others[row];
                sum + (step - others[row])
            });
        }
        let length = norm / direction.iter().zip(&product).map(|(step, p)| step * p).sum::<f64>();
        solution.iter_mut().zip(&direction).for_each(|(x, step)| *x += length * step);
        residual.iter_mut().zip(&product).for_each(|(r, p)| *r -= length * p);
        last_norm = norm;
    }
    solution
}

/// How large some data are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spread {
    /// The least that is not rounding.
    pub least: f64,
    /// The median of those that are not far above it.
    pub typical: f64,
    /// The most that a solution can be expected to reach.
    pub most: f64,
}

impl Spread {
    /// Data that are in balanced units already.
    const BALANCED: Self = Self { least: 1.0, typical: 1.0, most: ORDINARY };

    /// Of the nonzero `data`. Each is positive if it keeps zero out, as a demand does, and negative for a capacity.
    fn of(mut data: Vec<f64>) -> Option<Self> {
        // Only what keeps zero out is sure to be met, and so cannot stand for infinity.
        let demand = median(data.iter().copied().filter(|datum| *datum > 0.0).collect()).unwrap_or(0.0);
        data.iter_mut().for_each(|datum| *datum = datum.abs());
        let least = data.iter().copied().filter(|&datum| datum >= NOISE * demand).reduce(f64::min)?;
        data.retain(|datum| (least..=ORDINARY * least).contains(datum));
        let typical = median(data)?;
        Some(Self { least, typical, most: typical.max(demand) })
    }

    /// The typical one among `magnitudes`, some of which may be zero, penalties, or stand for infinity.
    pub fn typical_of(magnitudes: impl Iterator<Item = f64>) -> Option<f64> {
        Self::of(magnitudes.filter(|size| size.is_normal()).map(|size| -size).collect()).map(|spread| spread.typical)
    }

    fn exactly(size: f64) -> Self {
        Self { least: size, typical: size, most: size }
    }

    /// The least size that a sum with this spread is measured by, if it may not pass `datum`.
    pub fn floor(self, datum: f64) -> f64 {
        if datum == 0.0 { self.typical } else { datum.abs().max(self.least) }
    }

    fn times(self, factor: f64) -> Self {
        Self { least: factor * self.least, typical: factor * self.typical, most: factor * self.most }
    }

    /// That of a sum, if this is the spread of its variables and its coefficients range from `least` to `most`.
    fn of_sum(self, [least, most]: [f64; 2]) -> Self {
        if most == 0.0 {
            return Self::exactly(f64::MIN_POSITIVE);
        }
        Self { least: least * self.least, typical: least * self.typical, most: most * self.most }
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

const NO_RANGE: [f64; 2] = [f64::INFINITY, 0.0];

fn widened([least, most]: [f64; 2], size: f64) -> [f64; 2] {
    if size == 0.0 { [least, most] } else { [least.min(size), most.max(size)] }
}

/// The sizes that a model's own data give to its values, activities and reduced costs. Each is found when first asked.
pub struct Balance<'a> {
    model: &'a LinearProgram,
    is_given: bool,
    /// For each part, in the fit's units.
    bounds: OnceLock<Vec<Option<Spread>>>,
    costs: OnceLock<Vec<Option<Spread>>>,
    objective: OnceLock<f64>,
    coefficients: OnceLock<Vec<[f64; 2]>>,
}

impl<'a> Balance<'a> {
    /// That of `model`.
    pub fn of(model: &'a LinearProgram) -> Self {
        let (bounds, costs, objective, coefficients) = Default::default();
        Self { model, is_given: false, bounds, costs, objective, coefficients }
    }

    /// For a `model` that is a piece of a balanced one, so that every unit is one whatever its own data.
    pub fn given(model: &'a LinearProgram) -> Self {
        Self { is_given: true, ..Self::of(model) }
    }

    /// The model.
    pub fn model(&self) -> &'a LinearProgram {
        self.model
    }

    /// Does the costly part of the work now, and keeps it with the model.
    pub fn prepare(&self) {
        self.fit();
    }

    fn fit(&self) -> &'a Fit {
        self.model.fit.0.get_or_init(|| Fit::of(self.model.matrix()))
    }

    fn unit(&self, node: usize) -> f64 {
        if self.is_given { 1.0 } else { self.fit().units[node] }
    }

    /// The spread in each part of the `(node, datum)` pairs.
    fn by_part(&self, data: impl Iterator<Item = (usize, f64)>) -> Vec<Option<Spread>> {
        let (fit, data) = (self.fit(), data.filter(|(_, datum)| datum.is_normal()));
        let mut parts = vec![Vec::new(); fit.count];
        data.for_each(|(node, datum)| parts[fit.parts[node]].push(datum));
        parts.into_iter().map(Spread::of).collect()
    }

    fn bounds(&self, node: usize) -> Option<Spread> {
        let all = self.bounds.get_or_init(|| {
            let model = self.model;
            let lower = model.column_lower().into_iter().chain(model.row_lower());
            let upper = model.column_upper().into_iter().chain(model.row_upper());
            let sides =
                lower.zip(upper).enumerate().flat_map(|(node, (&lower, &upper))| [(node, lower), (node, -upper)]);
            self.by_part(sides.map(|(node, side)| (node, side / self.unit(node))))
        });
        all[self.fit().parts[node]]
    }

    /// Whether every bound in a column's part is zero or missing, so that the part may be left at zero.
    pub fn is_homogeneous(&self, column: usize) -> bool {
        self.bounds(column).is_none()
    }

    /// A column's cost, positive if the column gains from a direction that is open to it.
    fn gain(&self, column: usize) -> f64 {
        let cost = self.model.sense().sign() * self.model.costs()[column];
        let ahead = if cost < 0.0 { self.model.column_upper()[column] } else { self.model.column_lower()[column] };
        cost.abs() * self.unit(column) * if ahead.is_infinite() { 1.0 } else { -1.0 }
    }

    fn costs(&self, node: usize) -> Option<Spread> {
        let gains = (0..self.model.columns()).map(|column| (column, self.gain(column)));
        self.costs.get_or_init(|| self.by_part(gains))[self.fit().parts[node]]
    }

    /// The objective's terms, with each column at this `size` of its part's values.
    fn terms(&self, size: impl Fn(Spread) -> f64) -> impl Iterator<Item = f64> {
        let columns = (0..self.model.columns()).filter(|&j| !self.is_given && self.model.costs()[j] != 0.0);
        let terms = columns.filter_map(move |column| Some(self.gain(column) * size(self.bounds(column)?)));
        terms.filter(|term| term.is_normal())
    }

    /// A typical one of the objective's smaller terms.
    pub fn objective(&self) -> f64 {
        let spread = || Spread::of(self.terms(|values| values.typical).collect());
        *self.objective.get_or_init(|| spread().map_or(1.0, |terms| terms.typical))
    }

    /// The size of the objective at an ordinary point, where no penalty is paid: its least term that is not rounding.
    pub fn ordinary_objective(&self) -> f64 {
        Spread::of(self.terms(|values| values.most).collect()).map_or(1.0, |terms| terms.least)
    }

    /// What a gap near zero is measured by: that size, up to one, but not so little that rounding would keep it open.
    pub fn gap_unit(&self) -> f64 {
        let median = median(self.terms(|values| values.most).map(f64::abs).collect());
        self.ordinary_objective().max(median.unwrap_or(1.0) / ORDINARY).min(1.0)
    }

    /// Whether `objective` and `bound` agree to `tolerance`.
    pub fn is_closed(&self, objective: f64, bound: f64, tolerance: Tolerance) -> bool {
        // The first and the second test spare most models their fit.
        let is_closed = |unit: f64| tolerance.is_closed(objective, bound, unit);
        is_closed(0.0) || (is_closed(1.0) && is_closed(self.gap_unit()))
    }

    /// The spread of the values in a node's part. A part without bounds takes the size at which its costs are typical.
    fn values(&self, node: usize) -> Spread {
        let by_costs = || Spread::exactly(self.costs(node).map_or(1.0, |costs| self.objective() / costs.typical));
        if self.is_given { Spread::BALANCED } else { self.bounds(node).unwrap_or_else(by_costs) }
    }

    /// The size of a column's value, or of the activity of a row that is counted on from the columns.
    pub fn value(&self, column: usize) -> Spread {
        self.values(column).times(self.unit(column))
    }

    /// A typical term of the objective in the part of a column, or of a row counted on from the columns. Parts share
    /// no row, so each is a program of its own.
    pub fn part_objective(&self, node: usize) -> f64 {
        self.costs(node).map_or(1.0, |costs| costs.most * self.values(node).most)
    }

    /// The size of a row's terms: its least coefficient on the least and the typical value, its greatest on the most.
    pub fn activity(&self, row: usize) -> Spread {
        let columns = self.model.columns();
        let coefficients = self.coefficients.get_or_init(|| {
            let mut ranges = vec![NO_RANGE; self.model.rows()];
            for_entries(self.model.matrix(), |column, row, entry| {
                ranges[row - columns] = widened(ranges[row - columns], entry * self.unit(column));
            });
            ranges
        });
        let mut values = self.values(columns + row);
        if !self.is_given {
            // Where the data span many orders, the rounding of the greater reaches the rows of the lesser.
            values.typical *= (values.most / values.typical).min(ORDINARY).sqrt();
        }
        values.of_sum(coefficients[row])
    }

    /// The size of the terms of a column's reduced cost, likewise.
    pub fn reduced_cost(&self, column: usize) -> Spread {
        let by_values = || Spread::exactly(self.objective() / self.values(column).typical);
        let costs = if self.is_given { Spread::BALANCED } else { self.costs(column).unwrap_or_else(by_values) };
        let entries = self.model.matrix().column(column);
        let sizes = entries.map(|(row, entry)| entry.abs() / self.unit(self.model.columns() + row));
        costs.of_sum(sizes.fold(NO_RANGE, widened))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two demands and a link `x ≤ 1e9·y`, in these units for the columns and the rows.
    fn linked(columns: [f64; 2], rows: [f64; 2]) -> LinearProgram {
        let entries = [vec![(0, 1.0), (1, 1.0)], vec![(0, -1e9)]];
        let entries =
            entries.iter().zip(columns).map(|(own, unit)| own.iter().map(move |&(i, a)| (i, a * unit / rows[i])));
        let (matrix, costs) = (SparseMatrix::from_columns(2, entries).unwrap(), vec![columns[0], 1e9 * columns[1]]);
        LinearProgram::new(matrix, costs, vec![f64::NEG_INFINITY, 5.0 / rows[1]], vec![0.0, f64::INFINITY]).unwrap()
    }

    #[test]
    fn sizes_follow_the_units_that_a_model_is_written_in() {
        for (columns, rows) in [([1.0; 2], [1.0; 2]), ([1e6, 1e-3], [1e-5, 1e4])] {
            let model = linked(columns, rows);
            let balance = Balance::of(&model);
            let found = [
                balance.value(0).typical * columns[0],
                balance.value(1).typical * columns[1] * 1e9,
                balance.activity(0).most * rows[0],
                balance.objective(),
                balance.reduced_cost(0).least / columns[0] * 5.0,
            ];
            assert!(found.iter().all(|size| (size / 5.0 - 1.0).abs() < 0.05), "{found:?}");
        }
    }

    #[test]
    fn neither_rounding_nor_a_stand_in_for_infinity_sets_the_unit() {
        let spread = Spread::of(vec![1e-17, 2.0, 3.0, 4.0, -1e10, -1e10, -1e10, -1e10, -1e10]);
        assert_eq!(spread, Some(Spread { least: 2.0, typical: 3.0, most: 3.0 }));
    }
}
