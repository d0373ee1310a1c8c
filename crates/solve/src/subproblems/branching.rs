//! Depth-first branch and bound, with columns fixed by their reduced costs.

use cutplane_core::{Change, LinearProgram, LpSolution, OracleError, Status};
use cutplane_verify::check_point;
use ndarray::Array1;

use super::relaxation;
use super::warm::{TOLERANCE, Warm};

/// A node whose bound is within this share of the best objective is closed.
const GAP: f64 = 1e-10;
/// A value this near to an integer is tried as one.
const INTEGRALITY: f64 = 1e-7;
/// A dive this much deeper than the number of integer columns is running along an unbounded one.
const SPARE_DEPTH: usize = 10_000;

/// Solves the integer program in at most `max_nodes` nodes, and leaves its bounds and costs as they were.
pub(super) fn search(warm: &mut Warm, max_nodes: usize) -> Result<LpSolution, OracleError> {
    let mut tree = Tree { warm, trail: Vec::new(), best: None, bound: f64::INFINITY };
    let answer = tree.verdict(max_nodes);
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
        let ray = relaxation(self.warm)?.improving_ray;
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
            if nodes > max_nodes || depth > max_depth {
                return Err(format!("branch and bound gave up on a subproblem after {nodes} nodes").into());
            }
            self.undo_to(mark)?;
            if let Some((column, lower, upper)) = branch {
                self.restrict(column, lower, upper)?;
            }
            let node = relaxation(self.warm)?;
            if node.status == Status::Infeasible {
                continue;
            }
            let (Some(bound), Some(values), Some(reduced)) = (node.bound, node.values, node.reduced_costs) else {
                return Err("a node of a bounded subproblem has no bound".into());
            };
            let bound = self.warm.model().sense().sign() * bound;
            if self.closes(bound) {
                continue;
            }
            let Some((column, value)) = self.branching_column(&values) else {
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

    /// The most fractional column and its value; or none, if `values` round to a feasible point, which is then noted.
    fn branching_column(&mut self, values: &Array1<f64>) -> Option<(usize, f64)> {
        let model = self.warm.model();
        let fraction = |column: usize| (values[column] - values[column].round()).abs();
        let open =
            model.integer_columns().iter().copied().filter(|&j| model.column_lower()[j] < model.column_upper()[j]);
        let column = open.max_by(|&a, &b| fraction(a).total_cmp(&fraction(b)));
        if column.is_none_or(|column| fraction(column) <= INTEGRALITY) {
            let mut point = values.clone();
            model.integer_columns().iter().for_each(|&column| point[column] = point[column].round());
            if column.is_none() || check_point(model, point.view(), TOLERANCE).is_ok() {
                let objective = model.sense().sign() * (model.costs().dot(&point) + model.constant());
                if self.best.as_ref().is_none_or(|(best, _)| objective < *best) {
                    self.best = Some((objective, point));
                }
                return None;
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
