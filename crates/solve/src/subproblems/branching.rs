//! Depth-first branch and bound, with columns fixed by their reduced costs.

use cutplane_core::{
    Balance, Change, Deadline, LinearProgram, LpSolution, OracleError, Status, Unfinished, relative_gap,
};
use cutplane_verify::{check_improving_ray, check_point_in};
use ndarray::Array1;

use super::check::TOLERANCE;
use super::warm::Warm;

/// A node whose bound is within this share of the best objective is closed.
const GAP: f64 = 1e-10;
/// A value this near to an integer is tried as one.
const INTEGRALITY: f64 = 1e-7;
/// Another solver's tolerances may move its optimum by this share.
const AGREEMENT: f64 = 1e-7;
/// A dive this much deeper than the number of integer columns is running along an unbounded one.
const SPARE_DEPTH: usize = 10_000;

/// Solves the integer program in at most `max_nodes` nodes, and leaves its bounds and costs as they were.
pub(super) fn search(warm: &mut Warm, max_nodes: usize) -> Result<LpSolution, OracleError> {
    let mut tree = Tree { warm, trail: Vec::new(), best: None, bound: f64::INFINITY };
    let answer = tree.verdict(max_nodes);
    tree.undo_to(0)?;
    answer
}

/// Another solver's `claim` on the integer program, as far as it can be checked and if that bears it out.
///
/// The program with the integer columns fixed at the claimed point must have the claimed optimum. Infeasibility has no
/// certificate, but a search of `max_nodes` must not refute it.
pub(super) fn confirmed(
    warm: &mut Warm,
    claim: LpSolution,
    max_nodes: usize,
) -> Result<Option<LpSolution>, OracleError> {
    let mut tree = Tree { warm, trail: Vec::new(), best: None, bound: f64::INFINITY };
    let answer = tree.confirm(claim, max_nodes);
    tree.undo_to(0)?;
    answer
}

struct Tree<'a> {
    warm: &'a mut Warm,
    /// The changes that lead back to the root, last first.
    trail: Vec<Change>,
    /// The best point, and its objective as one to minimise.
    best: Option<(f64, Array1<f64>)>,
    /// The least bound of the closed nodes, likewise.
    bound: f64,
}

impl Tree<'_> {
    fn verdict(&mut self, max_nodes: usize) -> Result<LpSolution, OracleError> {
        for column in self.warm.model().integer_columns().to_vec() {
            let (lower, upper) = bounds(self.warm.model(), column);
            self.restrict(column, (lower - TOLERANCE).ceil(), (upper + TOLERANCE).floor())?;
        }
        let ray = self.warm.solve()?.improving_ray;
        let (costs, constant) = (self.warm.model().costs().to_owned(), self.warm.model().constant());
        if ray.is_some() {
            // With rational data, any integer point now makes the program unbounded (Meyer).
            self.trail.extend(costs.iter().enumerate().map(|(column, &cost)| Change::Cost(column, cost)));
            self.warm.change(&(0..costs.len()).map(|column| Change::Cost(column, 0.0)).collect::<Vec<_>>())?;
        }
        let mut solution = LpSolution::new(Status::Infeasible);
        (solution.method, solution.work.iterations) = ("branch-and-bound", self.explore(max_nodes)?);
        if let Some((best, values)) = self.best.take() {
            solution.status = if ray.is_some() { Status::Unbounded } else { Status::Optimal };
            solution.bound = ray.is_none().then_some(self.warm.model().sense().sign() * self.bound.min(best));
            solution.objective = Some(costs.dot(&values) + constant);
            (solution.values, solution.improving_ray) = (Some(values), ray);
        }
        Ok(solution)
    }

    fn confirm(&mut self, mut claim: LpSolution, max_nodes: usize) -> Result<Option<LpSolution>, OracleError> {
        if claim.status == Status::Infeasible {
            return Ok(self.verdict(max_nodes).ok().or(self.best.is_none().then_some(claim)));
        }
        let Some(values) = claim.values.take().filter(|values| values.len() == self.warm.model().columns()) else {
            return Ok(None);
        };
        let ray = claim.improving_ray.as_ref();
        let has_ray = ray.is_some_and(|ray| check_improving_ray(self.warm.model(), ray.view(), TOLERANCE).is_ok());
        for column in self.warm.model().integer_columns().to_vec() {
            let ((lower, upper), whole) = (bounds(self.warm.model(), column), values[column].round());
            if !(whole.is_finite() && (lower - TOLERANCE..=upper + TOLERANCE).contains(&whole)) {
                return Ok(None);
            }
            self.restrict(column, whole, whole)?;
        }
        let fixed = self.warm.solve()?;
        let holds = match (claim.status, fixed.status, fixed.objective, claim.bound) {
            (Status::Unbounded, _, Some(_), _) => has_ray,
            (Status::Optimal, Status::Optimal, Some(objective), Some(bound)) => {
                relative_gap(objective, bound) <= AGREEMENT
            }
            _ => false,
        };
        (claim.objective, claim.values) = (fixed.objective, fixed.values);
        Ok(holds.then_some(claim))
    }

    /// Closes every node, and counts them.
    fn explore(&mut self, max_nodes: usize) -> Result<usize, OracleError> {
        let max_depth = self.warm.model().integer_columns().len() + SPARE_DEPTH;
        // Each waiting node: the trail's length at its parent, its depth, its parent's bound, and its branch.
        let mut waiting = vec![(self.trail.len(), 0, f64::NEG_INFINITY, None)];
        let mut nodes = 0;
        while let Some((mark, depth, bound, branch)) = waiting.pop() {
            if self.closes(bound) {
                continue;
            }
            nodes += 1;
            if nodes > max_nodes || depth > max_depth || Deadline::reached().is_some() {
                return Err(Unfinished::now().into());
            }
            self.undo_to(mark)?;
            if let Some((column, lower, upper)) = branch {
                self.restrict(column, lower, upper)?;
            }
            let node = self.warm.solve()?;
            if node.status == Status::Infeasible {
                continue;
            }
            let (Some(bound), Some(values), Some(reduced)) = (node.bound, node.values, node.reduced_costs) else {
                return Err(Unfinished::now().into());
            };
            let bound = self.warm.model().sense().sign() * bound;
            if self.closes(bound) {
                continue;
            }
            let Some((column, value)) = self.branching_column(&values, bound) else {
                self.bound = self.bound.min(bound);
                continue;
            };
            let (lower, upper) = bounds(self.warm.model(), column);
            self.fix_by_reduced_costs(bound, &values, &reduced, column)?;
            let split = value.floor().min(upper - 1.0).max(lower);
            let mut children = [(column, lower, split), (column, split + 1.0, upper)];
            // The nearer child goes first, but never one that leads away without end while the other does not.
            if lower.is_finite() && (upper.is_infinite() || value - split < 0.5) {
                children.reverse();
            }
            waiting.extend(children.map(|child| (self.trail.len(), depth + 1, bound, Some(child))));
        }
        Ok(nodes)
    }

    /// Whether a node with this `bound` holds nothing better than the best point.
    fn closes(&mut self, bound: f64) -> bool {
        let closes = self.best.as_ref().is_some_and(|(best, _)| bound >= best - GAP * best.abs().max(1.0));
        if closes {
            self.bound = self.bound.min(bound);
        }
        closes
    }

    /// The most fractional column and its value; or none, if `values` round to a feasible point that is as good as
    /// the node's `bound`. Any feasible point is noted.
    fn branching_column(&mut self, values: &Array1<f64>, bound: f64) -> Option<(usize, f64)> {
        let model = self.warm.model();
        let fraction = |column: usize| (values[column] - values[column].round()).abs();
        let open =
            model.integer_columns().iter().copied().filter(|&j| model.column_lower()[j] < model.column_upper()[j]);
        let column = open.max_by(|&a, &b| fraction(a).total_cmp(&fraction(b)));
        if column.is_none_or(|column| fraction(column) <= INTEGRALITY) {
            let mut point = values.clone();
            model.integer_columns().iter().for_each(|&column| point[column] = point[column].round());
            let is_whole = point == values;
            if is_whole || column.is_none() || check_point_in(&Balance::given(model), point.view(), TOLERANCE).is_ok() {
                let objective = model.sense().sign() * (model.costs().dot(&point) + model.constant());
                if self.best.as_ref().is_none_or(|(best, _)| objective < *best) {
                    self.best = Some((objective, point));
                }
                if is_whole || self.closes(bound) {
                    return None;
                }
            }
        }
        column.map(|column| (column, values[column]))
    }

    /// Fixes each column, but the one `spared`, whose first step from its bound would already lose to the best point.
    fn fix_by_reduced_costs(
        &mut self,
        bound: f64,
        values: &Array1<f64>,
        reduced: &Array1<f64>,
        spared: usize,
    ) -> Result<(), OracleError> {
        let Some((best, _)) = self.best else { return Ok(()) };
        for index in 0..self.warm.model().integer_columns().len() {
            let model = self.warm.model();
            let column = model.integer_columns()[index];
            let (lower, upper) = bounds(model, column);
            let side = if model.sense().sign() * reduced[column] > 0.0 { lower } else { upper };
            if column != spared && lower < upper && values[column] == side && bound + reduced[column].abs() >= best {
                self.restrict(column, side, side)?;
            }
        }
        Ok(())
    }

    fn restrict(&mut self, column: usize, lower: f64, upper: f64) -> Result<(), OracleError> {
        let (old_lower, old_upper) = bounds(self.warm.model(), column);
        self.trail.push(Change::ColumnBounds(column, old_lower, old_upper));
        Ok(self.warm.change(&[Change::ColumnBounds(column, lower, upper)])?)
    }

    fn undo_to(&mut self, mark: usize) -> Result<(), OracleError> {
        self.trail[mark..].reverse();
        self.warm.change(&self.trail[mark..])?;
        self.trail.truncate(mark);
        Ok(())
    }
}

fn bounds(model: &LinearProgram, column: usize) -> (f64, f64) {
    (model.column_lower()[column], model.column_upper()[column])
}
