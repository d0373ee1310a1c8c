//! A problem as the dual of a standard-form LP: `max b·y` with `Aᵀy ≤ c`, one column for each cut so far.

use std::collections::{BTreeMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use cutplane_barrier::self_dual::{Embedding, Point};
use cutplane_core::{Cut, CutKind, HeldCut, Normal, Outcome, Problem, Query, Tag, WeightRange};
use cutplane_linalg::vector::max_abs;
use ndarray::Array1;

use super::SelfDualSettings;

/// A new column's dual slack is this share of its violation, or all of its true slack, if that is more than √μ.
const SLACK_SHARE: f64 = 0.1;
/// Columns are called at this share of the violation at which the central path needs them, so a little early.
const THRESHOLD_SHARE: f64 = 0.1;

/// The restricted master problem, in units where `b` and `c` are near one.
#[derive(Debug)]
pub(super) struct Master {
    pub embedding: Embedding,
    /// One unit of `c` and `y`, and one of `b` and `x`, in the problem's own units.
    pub cost_unit: f64,
    pub rhs_unit: f64,
    /// How many times its value a column's slack typically is.
    pub slack_ratio: f64,
    /// The problem's objective is `constant − sign·b·y`.
    sign: f64,
    constant: f64,
    /// Whether every column starts at x = s = 1, as in the paper.
    unit_start: bool,
    /// The column of each known constraint.
    pub constraint_columns: Vec<usize>,
    /// Each cut's own cost, limit and tag. The cuts are the last columns.
    labels: Vec<(f64, f64, Option<Tag>)>,
    fingerprints: HashSet<u64>,
}

/// The columns that one reply brought.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Arrivals {
    pub all: usize,
    /// Those that cut the point off. The others came ahead of need, and disturb it little.
    pub violated: usize,
}

/// A typical magnitude of the nonzero `values`, or one: the squared mean of their roots, which outliers move little.
fn unit_of(values: impl Iterator<Item = f64>) -> f64 {
    let roots = values.filter(|&value| value != 0.0).map(|value| value.abs().sqrt());
    let (sum, count) = roots.fold((0.0, 0.0), |(sum, count), root| (sum + root, count + 1.0));
    if count > 0.0 { f64::powi(sum / count, 2) } else { 1.0 }
}

impl Master {
    pub fn new(problem: &Problem, unit_start: bool) -> Self {
        let mut master = Self::empty(problem, unit_start);
        master.add_known_constraints(problem);
        master
    }

    /// A master that begins with the unit columns which proximal steps need.
    pub fn proximal(problem: &Problem) -> Self {
        let mut master = Self::empty(problem, false);
        (0..problem.dimension()).for_each(|row| master.embedding.push_free_column([(row, 1.0)], 0.0));
        master.add_known_constraints(problem);
        master
    }

    fn empty(problem: &Problem, unit_start: bool) -> Self {
        let (known, sign) = (problem.constraints(), problem.sense().sign());
        let bounds = || problem.lower().into_iter().chain(problem.upper()).copied().filter(|bound| bound.is_finite());
        let limits = known
            .ranges()
            .iter()
            .filter_map(|range| if let WeightRange::UpTo(limit) = range { Some(*limit) } else { None });
        let cost_unit = unit_of(known.rhs().iter().copied().chain(bounds()));
        let rhs_unit = if problem.linear().iter().any(|&b| b != 0.0) {
            unit_of(problem.linear().iter().copied())
        } else {
            unit_of(limits)
        };
        Self {
            embedding: Embedding::new(problem.linear().iter().map(|value| -sign * value / rhs_unit).collect()),
            cost_unit,
            rhs_unit,
            slack_ratio: 1.0,
            sign,
            constant: problem.constant(),
            unit_start,
            constraint_columns: vec![0; known.ranges().len()],
            labels: Vec::new(),
            fingerprints: HashSet::new(),
        }
    }

    fn add_known_constraints(&mut self, problem: &Problem) {
        let known = problem.constraints();
        for (k, _) in known.ranges().iter().enumerate().filter(|(_, range)| **range == WeightRange::Free) {
            self.constraint_columns[k] = self.columns();
            self.embedding.push_free_column(known.normals().column(k), known.rhs()[k] / self.cost_unit);
        }
        for (k, range) in known.ranges().iter().enumerate().filter(|(_, range)| **range != WeightRange::Free) {
            let limit = if let WeightRange::UpTo(limit) = range { *limit } else { f64::INFINITY };
            self.constraint_columns[k] = self.columns();
            self.add_at_start(known.normals().column(k), known.rhs()[k], limit);
        }
        for (variable, (&lower, &upper)) in problem.lower().iter().zip(problem.upper()).enumerate() {
            for (coefficient, rhs) in [(-1.0, -lower), (1.0, upper)].into_iter().filter(|(_, rhs)| rhs.is_finite()) {
                self.add_at_start([(variable, coefficient)], rhs, f64::INFINITY);
            }
        }
    }

    pub fn columns(&self) -> usize {
        self.embedding.costs().len()
    }

    /// The share of its cost that a column's first dual slack holds: s⁰ = 1 + share·c.
    fn cost_share(&self) -> f64 {
        if self.unit_start { 0.0 } else { 1.0 }
    }

    fn first_slack(&self, cost: f64) -> f64 {
        1.0 + self.cost_share() * cost.abs()
    }

    fn add_at_start(&mut self, entries: impl IntoIterator<Item = (usize, f64)>, cost: f64, limit: f64) {
        let cost = cost / self.cost_unit;
        let slack = self.first_slack(cost);
        self.embedding.push_column(entries, cost, limit / self.rhs_unit, slack.recip(), slack);
    }

    /// Makes a column of each cut that is not one already.
    pub fn admit(&mut self, cuts: Vec<Cut>) -> Arrivals {
        let (mut arrivals, mu) = (Arrivals::default(), self.embedding.point().mu());
        for cut in cuts {
            let CutKind::Feasibility { rhs, weight_limit, .. } = cut.kind else { continue };
            if !self.fingerprints.insert(fingerprint(&cut, rhs, weight_limit)) {
                continue;
            }
            let (cost, point, phi) = (rhs / self.cost_unit, self.embedding.point(), self.embedding.phi());
            let path_residual = (1.0 - self.cost_share()) * cost - 1.0;
            let path_slack = cost * point.tau - cut.normal.dot((&point.y).into()) - phi * path_residual;
            let (x, s) = if self.unit_start {
                (phi, 1.0)
            } else {
                let slack = (SLACK_SHARE * path_slack.abs()).max((self.slack_ratio * mu).sqrt()).max(path_slack);
                (mu / slack, slack)
            };
            arrivals.all += 1;
            arrivals.violated += usize::from(path_slack < phi);
            self.labels.push((rhs, weight_limit, cut.tag));
            self.embedding.push_column(cut.normal.entries(), cost, weight_limit / self.rhs_unit, x, s);
            self.embedding.set_last_path_residual(path_residual);
        }
        arrivals
    }

    /// Asks for the columns whose slack on the central path, c·τ − a·y + φ·(s⁰ − c), would be negative.
    pub fn path_query(&self) -> Query {
        let point = self.embedding.point();
        let shift = self.embedding.phi() / point.tau;
        let mut query = Query::at(self.duals(point, point.tau));
        query.cost_weight = (1.0 - (1.0 - self.cost_share()) * shift).max(0.0);
        query.threshold = -(if self.unit_start { 1.0 } else { THRESHOLD_SHARE }) * shift * self.cost_unit;
        query.wants_exhaustive = false;
        query
    }

    /// `y / scale`, in the problem's units.
    pub fn duals(&self, point: &Point, scale: f64) -> Array1<f64> {
        point.y.iter().map(|y| y / scale * self.cost_unit).collect()
    }

    /// The problem's objective that corresponds to the master's `value` at `point`.
    pub fn objective(&self, value: f64, point: &Point) -> f64 {
        self.constant - self.sign * value / point.tau * self.cost_unit * self.rhs_unit
    }

    /// The objectives that the duals and the weights of `point` would have if they were feasible.
    pub fn estimates(&self, point: &Point) -> (f64, f64) {
        (
            self.objective(self.embedding.dual_value(point), point),
            self.objective(self.embedding.primal_value(point), point),
        )
    }

    /// Columns above this threshold could not gain more than the tolerance, even with all of the present weight.
    pub fn harmless_threshold(&self, settings: &SelfDualSettings) -> f64 {
        let point = self.embedding.point();
        let objective = self.objective(self.embedding.primal_value(point), point);
        let weight = point.x.iter().map(|x| x.abs()).sum::<f64>() / point.tau * self.rhs_unit;
        let largest_dual = max_abs(&point.y).max(point.tau) / point.tau * self.cost_unit;
        let gap = settings.gap_tolerance().allowed_gap(objective, self.cost_unit * self.rhs_unit);
        -0.3 * (gap / weight).min(settings.tolerance * largest_dual)
    }

    /// Fills in the weights `x / scale`. Columns that came after `point` have none.
    pub fn report_weights(&self, point: &Point, scale: f64, outcome: &mut Outcome) {
        let weight = |column: usize| point.x.get(column).map_or(0.0, |x| x / scale * self.rhs_unit);
        outcome.constraint_weights = self.constraint_columns.iter().map(|&column| weight(column)).collect();
        let tagged =
            (self.first_cut()..).zip(&self.labels).filter_map(|(j, (.., tag))| Some((tag.clone()?, weight(j))));
        outcome.cut_weights = tagged.collect();
    }

    fn first_cut(&self) -> usize {
        self.columns() - self.labels.len()
    }

    /// Each cut as the oracle gave it, with its column.
    pub fn cuts(&self) -> impl Iterator<Item = (usize, Cut)> {
        (self.first_cut()..).zip(&self.labels).map(|(column, (rhs, limit, tag))| {
            let (rows, values) = self.embedding.matrix().column(column);
            let entries = rows.iter().map(|&row| row as usize).zip(values.iter().copied());
            let mut cut = Cut::penalty(Normal::Sparse(entries.collect()), *rhs, *limit);
            cut.tag.clone_from(tag);
            (column, cut)
        })
    }

    /// How many columns are cuts.
    pub fn cut_count(&self) -> usize {
        self.labels.len()
    }

    /// Gives up the cuts without a limit, but for the `kept` that weigh most in the Newton system.
    pub fn retire(&mut self, kept: usize) -> Vec<Cut> {
        let (point, first) = (self.embedding.point(), self.first_cut());
        let mut ranked: Vec<usize> =
            (first..self.columns()).filter(|j| self.labels[j - first].1.is_infinite()).collect();
        ranked.sort_by(|&a, &b| (point.s[a] / point.x[a]).total_cmp(&(point.s[b] / point.x[b])));
        let mut keep = vec![true; self.columns()];
        ranked.iter().skip(kept).for_each(|&j| keep[j] = false);
        let retired: Vec<Cut> = self.cuts().filter(|(j, _)| !keep[*j]).map(|(_, cut)| cut).collect();
        for (cut, j) in retired.iter().zip((first..keep.len()).filter(|&j| !keep[j])) {
            self.fingerprints.remove(&fingerprint(cut, self.labels[j - first].0, f64::INFINITY));
        }
        let mut flags = keep[first..].iter();
        self.labels.retain(|_| flags.next() == Some(&true));
        self.embedding.retain_columns(&keep);
        retired
    }

    /// Goes back to the cold start, with the known constraints alone.
    pub fn forget_cuts(&mut self) {
        let (free, limits) = (self.embedding.point().free, self.embedding.limits());
        let (mut cold, mut limits) = (Embedding::new(self.embedding.rhs().to_vec()), limits.iter().peekable());
        for (j, &cost) in self.embedding.costs()[..self.first_cut()].iter().enumerate() {
            let (rows, values) = self.embedding.matrix().column(j);
            let entries = rows.iter().map(|&row| row as usize).zip(values.iter().copied());
            let limit = limits.next_if(|(column, _)| *column == j).map_or(f64::INFINITY, |(_, limit)| *limit);
            let slack = self.first_slack(cost);
            if j < free {
                cold.push_free_column(entries, cost);
            } else {
                cold.push_column(entries, cost, limit, slack.recip(), slack);
            }
        }
        (self.embedding, self.labels, self.fingerprints) = (cold, Vec::new(), HashSet::new());
    }

    /// Makes a column of each of the saved `cuts`, as if known from the start. Returns the weights of those columns.
    pub fn take_over(&mut self, cuts: &[HeldCut]) -> Vec<f64> {
        let mut weights = Vec::with_capacity(cuts.len());
        for HeldCut { cut, weight, .. } in cuts {
            if let CutKind::Feasibility { rhs, weight_limit, .. } = cut.kind
                && self.fingerprints.insert(fingerprint(cut, rhs, weight_limit))
            {
                self.labels.push((rhs, weight_limit, cut.tag.clone()));
                self.add_at_start(cut.normal.entries(), rhs, weight_limit);
                weights.push(*weight);
            }
        }
        weights
    }

    /// Moves from the cold start to near the guessed `point` and weights. Returns false if that would be no better.
    pub fn start_near(&mut self, point: &[f64], constraint_weights: &[f64], cut_weights: &[f64]) -> bool {
        let mut x = vec![0.0; self.columns()];
        let known = self.constraint_columns.iter().copied().zip(constraint_weights);
        for (column, weight) in known.chain((self.columns() - cut_weights.len()..).zip(cut_weights)) {
            x[column] = weight / self.rhs_unit;
        }
        self.embedding.start_near(&x, &point.iter().map(|y| y / self.cost_unit).collect::<Vec<_>>())
    }
}

/// Equal for two cuts that are the same column. Bounded columns with different tags differ: each adds capacity.
fn fingerprint(cut: &Cut, rhs: f64, weight_limit: f64) -> u64 {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let hash = |(row, value): (usize, f64)| hasher.hash_one((row, value.to_bits()));
    // A saved cut has the entries of each row summed, and must still be known when the oracle repeats it.
    let entries = if cut.normal.entries().is_sorted_by(|before, after| before.0 < after.0) {
        cut.normal.entries().map(hash).fold(0, u64::wrapping_add)
    } else {
        let mut sums = BTreeMap::new();
        cut.normal.entries().for_each(|(row, value)| *sums.entry(row).or_insert(0.0) += value);
        sums.into_iter().filter(|entry| entry.1 != 0.0).map(hash).fold(0, u64::wrapping_add)
    };
    let tag = cut.tag.as_ref().filter(|_| weight_limit.is_finite());
    hasher.hash_one((entries, rhs.to_bits(), weight_limit.to_bits(), tag))
}
