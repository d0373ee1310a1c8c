//! Branch and bound on a linear program, with columns fixed by their reduced costs.

use cutplane_core::{
    Balance, Basis, Deadline, LinearProgram, LpSolution, SparseMatrix, Status, Tolerance, Unfinished, Units,
};
use cutplane_search::{Branching, Finding, Goal, Record, Search, Tree, Visit};
use cutplane_verify::check_point_in;
use ndarray::Array1;
use serde::{Deserialize, Serialize};

use super::fixes::{Fix, PROBE_STEPS, WHOLE, all_pairs, fraction, impose, pair_splits, splits, whole_bounds};
use super::point::{Point, dense, lattice, sparse};
use crate::SolveError;
use crate::subproblems::{TOLERANCE, Warm};

/// Dives may take one solve in this many.
const DIVE_SHARE: usize = 4;
/// There are far more pairs of rows than fractional columns, so only the most even few compete with those.
const MOST_PAIRS: usize = 8;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Decision {
    Bound(Fix),
    /// Whether one column covers both of two rows that are each covered exactly once.
    Pair([usize; 2], bool),
}

pub(crate) struct Plain<'a> {
    warm: &'a mut Warm,
    /// The columns' bounds at the root, and at the last node.
    root: Vec<[f64; 2]>,
    bounds: Vec<[f64; 2]>,
    /// What the objective is multiplied by, to be the record's.
    factor: f64,
    /// The record's column for each of its own, and the units of the record's columns.
    columns: Option<(&'a [usize], &'a Units)>,
    /// The matrix by rows, and which rows are covered exactly once.
    partitions: Option<(SparseMatrix, Vec<bool>)>,
    /// The solves of nodes, and those of dives if there are to be any.
    solves: usize,
    dives: Option<usize>,
}

/// A node's linear program at its optimum.
struct Vertex {
    bound: f64,
    values: Vec<f64>,
    reduced: Array1<f64>,
}

impl<'a> Plain<'a> {
    /// The tree of the balanced program in `warm`.
    fn new(warm: &'a mut Warm) -> Self {
        let (root, factor) = (whole_bounds(warm.model()), warm.model().sense().sign());
        Self { warm, bounds: root.clone(), root, factor, columns: None, partitions: None, solves: 0, dives: None }
    }

    /// That of some `columns` of the record's program, in its balanced `units`. Since such a search may be long, it also
    /// dives for points, and branches on pairs of rows where it can.
    pub fn part(warm: &'a mut Warm, columns: &'a [usize], units: &'a Units) -> Result<Self, SolveError> {
        let tree = Self::new(warm);
        let (model, by_rows) = (tree.warm.model(), tree.warm.model().matrix().transpose()?);
        let is_partition = Vec::from_iter((0..model.rows()).map(|row| {
            let side = model.row_lower()[row];
            let counts = |(column, entry): (usize, f64)| {
                entry == side && model.is_integer(column) && tree.root[column][0] >= 0.0
            };
            side == model.row_upper()[row] && by_rows.column(row).all(counts)
        }));
        let (partitions, factor) =
            (is_partition.contains(&true).then_some((by_rows, is_partition)), tree.factor * units.objective);
        Ok(Self { partitions, factor, columns: Some((columns, units)), dives: Some(0), ..tree })
    }

    /// The bounds that `decision` puts on columns.
    fn fixes(&self, decision: &Decision) -> Vec<Fix> {
        let (pair, is_together, by_rows) = match (decision, &self.partitions) {
            (Decision::Bound(fix), _) => return vec![*fix],
            (Decision::Pair(pair, is_together), Some((by_rows, _))) => (pair, *is_together, by_rows),
            _ => return Vec::new(),
        };
        let mut met = Vec::from_iter(pair.iter().flat_map(|&row| by_rows.column(row)).map(|entry| entry.0));
        met.sort();
        let forbidden = met.chunk_by(PartialEq::eq).filter(|same| (same.len() == 1) == is_together);
        forbidden.map(|same| Fix::AtMost(same[0], 0.0)).collect()
    }

    /// The optimum under `bounds`, or else their bound: infinite if they leave no point.
    fn solve(&mut self, bounds: &[[f64; 2]]) -> Result<Result<Vertex, f64>, SolveError> {
        impose(self.warm, bounds)?;
        Ok(match self.warm.solve() {
            Ok(LpSolution { status: Status::Infeasible, .. }) => Err(f64::INFINITY),
            Ok(LpSolution { bound: Some(bound), values: Some(values), reduced_costs: Some(reduced), .. }) => {
                Ok(Vertex { bound: self.factor * bound, values: values.to_vec(), reduced: reduced * self.factor })
            }
            _ => Err(f64::NEG_INFINITY),
        })
    }

    /// Offers `values` if they round to a feasible point. Returns whether they were that point already.
    fn offer(&self, values: &[f64], record: &mut Record<Point>) -> bool {
        let (model, mut point) = (self.warm.model(), Array1::from(values.to_vec()));
        if model.integer_columns().iter().any(|&column| fraction(values[column]) > WHOLE) {
            return false;
        }
        model.integer_columns().iter().for_each(|&column| point[column] = point[column].round());
        let is_whole = point.iter().eq(values);
        if is_whole || check_point_in(&Balance::given(model), point.view(), TOLERANCE).is_ok() {
            let (value, mut point) = (self.factor * (model.costs().dot(&point) + model.constant()), sparse(point));
            if let Some((columns, units)) = self.columns {
                point
                    .iter_mut()
                    .for_each(|entry| *entry = (columns[entry.0], entry.1 * units.variables[columns[entry.0]]));
            }
            record.offer(value, point);
        }
        is_whole
    }

    /// From `values`, rounds up the column that is nearest to that and solves again, or rounds it down if that fails.
    fn dive(&mut self, mut values: Vec<f64>, record: &mut Record<Point>) -> Result<(), SolveError> {
        let mut bounds = self.bounds.clone();
        for _ in 0..self.warm.model().integer_columns().len() {
            let open = self.warm.model().integer_columns().iter().filter(|&&column| fraction(values[column]) > WHOLE);
            let rest = |column: usize| values[column].ceil() - values[column];
            let Some(&column) = open.min_by(|&&a, &&b| rest(a).total_cmp(&rest(b))) else { break };
            let ([lower, upper], mut next) = (bounds[column], None);
            for narrowed in [[values[column].ceil(), upper], [lower, values[column].floor()]] {
                (bounds[column], self.dives) = (narrowed, self.dives.map(|solves| solves + 1));
                next = self.solve(&bounds)?.ok().filter(|vertex| !record.closes(vertex.bound));
                if next.is_some() {
                    break;
                }
            }
            let Some(vertex) = next else { break };
            values = vertex.values;
        }
        self.offer(&values, record);
        Ok(())
    }

    fn branchings(&self, values: &[f64]) -> Vec<Branching<Decision>> {
        let model = self.warm.model();
        let pairs = self.partitions.iter().flat_map(|(_, is_partition)| {
            (0..model.columns()).filter(|&column| values[column] > WHOLE && values[column] < 1.0 - WHOLE).flat_map(
                move |column| {
                    let mut rows =
                        Vec::from_iter(model.matrix().column(column).map(|it| it.0).filter(|&row| is_partition[row]));
                    rows.sort_unstable();
                    all_pairs(rows).into_iter().map(move |pair| (pair, values[column]))
                },
            )
        });
        let of_columns = |least| splits(model.integer_columns(), (values, &self.bounds), least, Decision::Bound);
        let mut found = pair_splits(pairs, Decision::Pair);
        found.sort_by(|a, b| (a.children[0].1 - 0.5).abs().total_cmp(&(b.children[0].1 - 0.5).abs()));
        found.truncate(MOST_PAIRS);
        found.extend(of_columns(WHOLE));
        // Rounding may break a row that has a large entry, and the least fraction must then go.
        if found.is_empty() { of_columns(0.0) } else { found }
    }

    /// No column moves further from its bound than the `room` to the cutoff pays for.
    fn implied(&self, vertex: &Vertex, room: f64) -> Vec<Decision> {
        let limit = |&column: &usize| {
            let ([lower, upper], reduced) = (self.bounds[column], vertex.reduced[column]);
            let reach = (room / reduced.abs() + WHOLE).floor();
            let fix =
                if reduced > 0.0 { Fix::AtMost(column, lower + reach) } else { Fix::AtLeast(column, upper - reach) };
            let is_on_bound = vertex.values[column] == if reduced > 0.0 { lower } else { upper };
            (is_on_bound && reach < (upper - lower).min(1.0 / WHOLE)).then_some(Decision::Bound(fix))
        };
        self.warm.model().integer_columns().iter().filter_map(limit).collect()
    }
}

impl Tree for Plain<'_> {
    type Decision = Decision;
    type Point = Point;
    type Hint = Basis;
    type Error = SolveError;

    fn bound(&mut self, node: Visit<'_, Self>, record: &mut Record<Point>) -> Result<Finding<Self>, SolveError> {
        let mut bounds = self.root.clone();
        for decision in node.decisions() {
            match decision {
                Decision::Bound(fix) => fix.apply(&mut bounds),
                pair => self.fixes(pair).into_iter().for_each(|fix| fix.apply(&mut bounds)),
            }
        }
        node.hint.filter(|_| !node.follows_parent).inspect(|basis| self.warm.start_from(basis));
        let solved = self.solve(&bounds)?;
        (self.bounds, self.solves) = (bounds, self.solves + 1);
        let vertex = match solved {
            Ok(vertex) if record.closes(vertex.bound) => return Ok(Finding::at(vertex.bound)),
            Ok(vertex) if self.offer(&vertex.values, record) => return Ok(Finding::settled(vertex.bound)),
            Ok(vertex) => vertex,
            Err(bound) => return Ok(Finding::at(bound)),
        };
        let hint = self.warm.basis();
        if self.dives.is_some_and(|solves| DIVE_SHARE * solves < self.solves) && !record.closes(vertex.bound) {
            self.dive(vertex.values.clone(), record)?;
            hint.iter().for_each(|basis| self.warm.start_from(basis));
            _ = self.solve(&self.bounds.clone())?;
        }
        let implied = self.implied(&vertex, record.cutoff() - vertex.bound);
        Ok(Finding { implied, hint, ..Finding::open(vertex.bound, self.branchings(&vertex.values)) })
    }

    fn probe(&mut self, decision: &Decision) -> Option<f64> {
        let narrowed =
            self.fixes(decision).into_iter().map(|fix| (fix.column(), fix.narrowed(self.bounds[fix.column()])));
        self.solves += 1;
        Some(self.factor.abs() * self.warm.probe(narrowed, PROBE_STEPS))
    }
}

/// The optimum of the balanced integer program in `warm` to this `tolerance`, from at most `max_nodes` nodes and probes. Its bounds stay.
///
/// An answer that is unfinished has the best point that was found.
pub(crate) fn optimum(warm: &mut Warm, tolerance: Tolerance, max_nodes: usize) -> Result<LpSolution, SolveError> {
    let (model, sign) = (warm.model(), warm.model().sense().sign());
    let before = Vec::from_iter(model.column_lower().into_iter().zip(model.column_upper()).map(|(&l, &u)| [l, u]));
    let (mut search, mut record) =
        (Search::default(), Record::new(Goal { tolerance, lattice: lattice(model), ..Goal::exact() }));
    let mut tree = Plain::new(warm);
    while tree.solves < max_nodes && Deadline::reached().is_none() && search.step(&mut tree, &mut record)? {}
    impose(warm, &before)?;

    let mut solution = LpSolution::new(Unfinished::now().0);
    (solution.method, solution.work) = ("branch-and-bound", record.work);
    solution.values = record.point().map(|point| dense(point, before.len()));
    solution.objective = solution.values.as_ref().map(|_| sign * record.value());
    if search.is_proven() {
        solution.status = if solution.values.is_some() { Status::Optimal } else { Status::Infeasible };
        solution.bound = solution.objective.map(|_| sign * search.bound(&record));
    } else if search.bound(&record) == f64::NEG_INFINITY
        && let Ok(LpSolution { improving_ray: Some(ray), .. }) = warm.solve()
    {
        follow_ray(warm.model(), ray, &mut solution, |plain| optimum(&mut Warm::new(plain), tolerance, max_nodes))?;
    }
    Ok(solution)
}

/// With rational data, an improving `ray` and any integer point make a program unbounded (Meyer, 1974). `solve` looks
/// for that point, in the program without its costs.
pub(super) fn follow_ray(
    model: &LinearProgram,
    ray: Array1<f64>,
    solution: &mut LpSolution,
    solve: impl FnOnce(&LinearProgram) -> Result<LpSolution, SolveError>,
) -> Result<(), SolveError> {
    let any = solve(&model.clone().with_costs(vec![0.0; model.columns()])?)?;
    solution.status = if any.status == Status::Optimal { Status::Unbounded } else { any.status };
    solution.objective = any.values.as_ref().map(|values| model.costs().dot(values) + model.constant());
    (solution.improving_ray, solution.values) = (any.values.as_ref().map(|_| ray), any.values);
    Ok(())
}
