//! Everything that is known about the problem, as one system of linear inequalities.
//!
//! The problem is always minimised. Its variables are `z = (y − origin, t − heights)`, where `tₖ` stands for
//! component `k`. The origin follows the best point, so that digits are not lost to a large offset.

use std::ops::Range;

use cutplane_barrier::centre::Inequality;
use cutplane_barrier::master::Role;
use cutplane_core::{Problem, Tag, WeightRange};
use cutplane_linalg::vector::dot;
use cutplane_linalg::{Backend, Columns, Layout, NormalEquations, PivotedQr};
use ndarray::ArrayView1;

use super::region::Region;

/// Above this many components, their rows are eliminated as a diagonal block.
const MANY_COMPONENTS: usize = 32;
/// From this many variables, a factor of their order costs far more than the rest of a call,
const MANY_VARIABLES: usize = 200;
/// and one that works in the space of the cuts is tried while there are this many for each cut.
const VARIABLES_PER_CUT: usize = 12;
/// Known constraints must hold to this share of their terms at a point that counts as feasible.
const KNOWN_TOLERANCE: f64 = 1e-9;
/// An oracle is expected to let a point pass that breaks its feasibility cuts by no more than this share.
const CUT_TOLERANCE: f64 = 1e-11;

/// What a column of the model stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// `yᵢ`, for a proximal term. Column `i`.
    Anchor,
    /// A side of the box. Column `n + i` below, and `2n + i` above.
    Side,
    /// `objective ≤ level`. Column `3n`.
    Level,
    /// Known constraints, in the problem's order from column `3n + 1`.
    Equation,
    Inequality,
    /// The oracle's cuts, which come last.
    Feasibility,
    Optimality(usize),
}

/// What is kept beside each column.
#[derive(Debug, Clone)]
pub(crate) struct Record {
    /// Never reused, and ascending with the columns.
    pub id: u64,
    pub kind: Kind,
    /// The oracle call that gave it last.
    pub call: usize,
    pub tag: Option<Tag>,
    /// The magnitudes that have been summed into its right-hand side, which bound its rounding error.
    pub terms: f64,
    /// How much it has mattered lately.
    pub importance: f64,
    /// Its weight in the latest aggregate.
    pub weight: f64,
}

/// What a [`Rule`](super::rule::Rule) may see of the problem: the box, the known constraints and the held cuts.
///
/// It is stated as a minimisation over `z`: the step from the best point, and then for each component its rise above
/// its value there. So the best point is `z = 0`, and the objective there is zero.
#[derive(Debug, Clone)]
pub struct Model {
    /// The number `n` of the user's variables.
    pub(crate) dimension: usize,
    pub(crate) components: usize,
    /// Column `j` says `aⱼ·z ≤ rhs[j]`. The level's right-hand side is zero: the best value.
    pub(crate) matrix: Columns,
    pub(crate) rhs: Vec<f64>,
    /// `Σᵢ|aᵢⱼ|·unitᵢ` over the user's variables; never zero.
    pub(crate) sizes: Vec<f64>,
    pub(crate) records: Vec<Record>,
    /// The objective is `base + linear·z`.
    pub(crate) linear: Vec<f64>,
    pub(crate) base: f64,
    pub(crate) origin: Vec<f64>,
    pub(crate) heights: Vec<f64>,
    pub(crate) region: Region,
    /// How often columns have been deleted. A factorisation's plan lasts only while this stays the same.
    pub(crate) deletions: usize,
    pub(super) first_cut: usize,
    pub(super) next_id: u64,
    constant: f64,
}

impl Model {
    /// The length of `z`: the problem's variables and its components.
    pub fn variables(&self) -> usize {
        self.matrix.rows()
    }

    /// The best point so far, in the problem's variables.
    pub fn best_point(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.origin)
    }

    /// The localization set, which holds every better point in the box: the box's sides, the cut `objective ≤ 0`, the
    /// known inequalities, and the oracle's cuts. Those alone have labels, which last as long as the rule.
    pub fn inequalities(&self) -> Vec<Inequality> {
        let roles = self.roles();
        let columns = (0..self.len()).filter(|&j| roles[j] == Role::Inequality || j == self.level_column());
        columns.map(|j| self.inequality(j)).collect()
    }

    /// The rows that must hold with equality: the known equations and the fixed variables.
    pub fn equations(&self) -> Vec<Inequality> {
        let roles = self.roles();
        (0..self.len()).filter(|&j| roles[j] == Role::Equation).map(|j| self.inequality(j)).collect()
    }

    pub(crate) fn inequality(&self, column: usize) -> Inequality {
        let row = Inequality::new(self.matrix.entries(column), self.rhs[column]);
        if self.cuts().contains(&column) { row.labelled(self.records[column].id as usize) } else { row }
    }

    pub(super) fn new(problem: &Problem) -> Self {
        let (n, components, sign) = (problem.dimension(), problem.components(), problem.sense().sign());
        let linear: Vec<f64> = problem.linear().iter().map(|c| sign * c).chain(vec![1.0; components]).collect();
        let region = Region::new(problem);
        let mut model = Self {
            dimension: n,
            components,
            matrix: Columns::new(n + components),
            rhs: Vec::new(),
            sizes: Vec::new(),
            records: Vec::new(),
            linear: linear.clone(),
            base: 0.0,
            origin: region.start.clone(),
            heights: vec![0.0; components],
            region,
            deletions: 0,
            first_cut: 0,
            next_id: 0,
            constant: sign * problem.constant(),
        };
        for (kind, coefficient) in [(Kind::Anchor, 1.0), (Kind::Side, -1.0), (Kind::Side, 1.0)] {
            (0..n).for_each(|i| model.push(kind, [(i, coefficient)], 0.0, 0.0));
        }
        model.push(Kind::Level, linear.into_iter().enumerate().filter(|(_, c)| *c != 0.0), 0.0, 0.0);
        let known = problem.constraints();
        for (j, range) in known.ranges().iter().enumerate() {
            let (at_origin, rhs) = (known.normals().column_dot(j, &model.origin), known.rhs()[j]);
            let kind = if *range == WeightRange::Free { Kind::Equation } else { Kind::Inequality };
            model.push(kind, known.normals().column(j), rhs - at_origin, rhs.abs() + at_origin.abs());
        }
        model.first_cut = model.len();
        model.refresh();
        model
    }

    pub(super) fn push(&mut self, kind: Kind, entries: impl IntoIterator<Item = (usize, f64)>, rhs: f64, terms: f64) {
        self.matrix.push(entries);
        self.rhs.push(rhs);
        self.sizes.push(self.size_of(self.len()));
        self.records.push(Record { id: self.next_id, kind, call: 0, tag: None, terms, importance: 0.0, weight: 0.0 });
        self.next_id += 1;
    }

    fn size_of(&self, column: usize) -> f64 {
        let size = self.magnitude(column, &self.region.units);
        if size > 0.0 { size } else { f64::MIN_POSITIVE.powf(0.25) }
    }

    /// `Σᵢ|aᵢⱼ·vectorᵢ|` over the entries that `vector` has.
    pub(crate) fn magnitude(&self, column: usize, vector: &[f64]) -> f64 {
        let (rows, values) = self.matrix.column(column);
        rows.iter().zip(values).map(|(&row, value)| vector.get(row as usize).map_or(0.0, |v| (value * v).abs())).sum()
    }

    pub(super) fn measure_again(&mut self) {
        self.sizes = (0..self.len()).map(|column| self.size_of(column)).collect();
    }

    /// The number of columns.
    pub(crate) fn len(&self) -> usize {
        self.records.len()
    }

    pub(crate) fn side_column(&self, side: usize, i: usize) -> usize {
        (1 + side) * self.dimension + i
    }

    pub(crate) fn level_column(&self) -> usize {
        3 * self.dimension
    }

    /// The columns of the known constraints.
    pub(crate) fn known(&self) -> Range<usize> {
        self.level_column() + 1..self.first_cut
    }

    /// The columns of the oracle's cuts.
    pub(crate) fn cuts(&self) -> Range<usize> {
        self.first_cut..self.len()
    }

    /// The known constraints and the cuts: all that is true of the problem, apart from its bounds.
    pub(crate) fn facts(&self) -> Range<usize> {
        self.level_column() + 1..self.len()
    }

    /// Each column's role in the plain linear model: anchors and the level are idle, and a fixed variable is held
    /// by an equation.
    pub(crate) fn roles(&self) -> Vec<Role> {
        let role = |record: &Record| match record.kind {
            Kind::Anchor | Kind::Level => Role::Proximal(0.0),
            Kind::Equation => Role::Equation,
            _ => Role::Inequality,
        };
        let mut roles: Vec<Role> = self.records.iter().map(role).collect();
        for i in (0..self.dimension).filter(|&i| self.region.width(i) == 0.0) {
            (roles[self.side_column(0, i)], roles[self.side_column(1, i)]) = (Role::Proximal(0.0), Role::Equation);
        }
        roles
    }

    /// Whether `problem` is one function of many variables, with no constraints but its bounds.
    pub(crate) fn is_wide(problem: &Problem) -> bool {
        problem.dimension() >= MANY_VARIABLES && problem.components() == 1 && problem.constraints().rhs().is_empty()
    }

    pub(crate) fn has_many_variables(&self) -> bool {
        self.dimension >= MANY_VARIABLES
    }

    pub(crate) fn has_few_cuts(&self) -> bool {
        self.has_many_variables() && VARIABLES_PER_CUT * self.facts().len() < self.dimension
    }

    /// Normal equations that suit the matrix.
    pub(crate) fn normal_equations(&self) -> NormalEquations {
        if self.has_few_cuts() {
            return NormalEquations::new();
        }
        let layout = if self.components > MANY_COMPONENTS { Layout::Block } else { Layout::Dense };
        NormalEquations::with_layout(layout, Backend::default()).with_pivoted_qr(PivotedQr::WhenNeeded)
    }

    /// `z` for the user's `point`, with every `tₖ` at its height.
    pub(crate) fn relative(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.origin).map(|(y, origin)| y - origin).chain(vec![0.0; self.components]).collect()
    }

    /// The user's point for `z`, within the box.
    pub(crate) fn absolute(&self, z: &[f64]) -> Vec<f64> {
        let mut point: Vec<f64> = self.origin.iter().zip(z).map(|(origin, z)| origin + z).collect();
        self.region.clamp(&mut point);
        point
    }

    /// `z` with each `tₖ` lowered or raised onto its highest cut; −∞ where there is none.
    pub(crate) fn lifted(&self, z: &[f64]) -> Vec<f64> {
        let mut flat = z[..self.dimension].to_vec();
        flat.resize(self.dimension + self.components, 0.0);
        let mut tops = vec![f64::NEG_INFINITY; self.components];
        for j in self.cuts() {
            if let Kind::Optimality(k) = self.records[j].kind {
                tops[k] = tops[k].max(self.matrix.dot(j, &flat) - self.rhs[j]);
            }
        }
        flat[self.dimension..].copy_from_slice(&tops);
        flat
    }

    /// The cuts' estimate of the objective at `z`, less `base`.
    pub(crate) fn estimate(&self, z: &[f64]) -> f64 {
        dot(&self.linear, &self.lifted(z))
    }

    /// The squared length of the user's part of `z`, in the region's units.
    pub(crate) fn squared_length(&self, z: &[f64]) -> f64 {
        z.iter().zip(&self.region.units).map(|(z, unit)| (z / unit).powi(2)).sum()
    }

    /// Whether `z` satisfies the known constraints.
    pub(crate) fn admits(&self, z: &[f64]) -> bool {
        self.known().all(|j| self.holds(j, z, KNOWN_TOLERANCE))
    }

    /// Whether `z` satisfies the oracle's feasibility cuts.
    pub(crate) fn heeds_cuts(&self, z: &[f64]) -> bool {
        self.cuts().all(|j| self.records[j].kind != Kind::Feasibility || self.holds(j, z, CUT_TOLERANCE))
    }

    fn holds(&self, j: usize, z: &[f64], tolerance: f64) -> bool {
        let excess = self.matrix.dot(j, z) - self.rhs[j];
        let excess = if self.records[j].kind == Kind::Equation { excess.abs() } else { excess };
        let largest = || cutplane_linalg::vector::max_abs(self.matrix.column(j).1);
        excess <= 0.0 || excess <= tolerance * self.magnitude(j, &self.absolute(z)).max(largest())
    }

    /// The objective at the user's `point`, without the components.
    pub(crate) fn known_objective(&self, point: &[f64]) -> f64 {
        self.constant + dot(&self.linear, point)
    }

    /// Moves the origin to the user's `point`, and each height onto its highest cut there.
    pub(super) fn move_origin(&mut self, point: &[f64]) {
        let mut shift = self.lifted(&self.relative(point));
        // A height can rise only by what its own rounding keeps, and the cuts must follow it exactly.
        for (rise, height) in shift[self.dimension..].iter_mut().zip(&self.heights) {
            *rise = if rise.is_infinite() { 0.0 } else { (height + *rise) - height };
        }
        for j in self.facts() {
            self.records[j].terms += self.magnitude(j, &shift);
            self.rhs[j] -= self.matrix.dot(j, &shift);
        }
        self.heights.iter_mut().zip(&shift[self.dimension..]).for_each(|(height, rise)| *height += rise);
        point.clone_into(&mut self.origin);
        self.refresh();
    }

    /// Brings `base` and the sides' right-hand sides in line with the origin and the region.
    pub(super) fn refresh(&mut self) {
        self.base = self.known_objective(&self.origin) + self.heights.iter().sum::<f64>();
        for i in 0..self.dimension {
            self.rhs[self.dimension + i] = self.origin[i] - self.region.sides[0][i];
            self.rhs[2 * self.dimension + i] = self.region.sides[1][i] - self.origin[i];
        }
    }

    /// The column that has this id, unless it was deleted.
    pub(crate) fn column_of(&self, id: u64) -> Option<usize> {
        self.records.binary_search_by_key(&id, |record| record.id).ok()
    }

    /// The ids of the columns, for a later [`carry`](Self::carry).
    pub(crate) fn ids(&self) -> Vec<u64> {
        self.records.iter().map(|record| record.id).collect()
    }

    /// For each present column, its entry in `values`, which belong to the earlier columns `ids`; `None` if it is new.
    pub(crate) fn carry<T: Copy>(&self, ids: &[u64], values: &[T]) -> Vec<Option<T>> {
        let mut earlier = ids.iter().zip(values).peekable();
        let find = |record: &Record| {
            while earlier.next_if(|(id, _)| **id < record.id).is_some() {}
            earlier.next_if(|(id, _)| **id == record.id).map(|(_, value)| *value)
        };
        self.records.iter().map(find).collect()
    }
}
