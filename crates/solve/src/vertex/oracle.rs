//! From the optimum of an oracle's problem to a vertex of its cuts, or else onto the bounds that hold it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cutplane_core::{
    CutKind, Deadline, HeldCut, LinearProgram, LpSolution, ModelError, Oracle, Outcome, Problem, SparseMatrix, Status,
    Tolerance, WarmStart, WeightRange,
};
use cutplane_drivers::CuttingPlaneSettings;
use ndarray::{Array1, s};

use super::lp_vertex;
use crate::run::checkpoint::Forward;
use crate::{Options, SolveError, solve, solve_lp};

/// The oracle is asked at so many vertices. A curved function refuses them all, so each one more would cost it a call.
const MOST_VERTICES: usize = 5;
/// A solve on a face aims for this share of the tolerance, which leaves the rest to the bound that stands.
const FACE_SHARE: f64 = 0.1;
/// To make up for the fixed variables, the others may first move by this share of the tolerance's square root. A curved
/// function feels the square of that.
const NUDGE: f64 = 0.1;

/// Moves an optimal `outcome` of [`solve`] to a vertex of its cuts. Any other outcome is returned as it is.
///
/// The `oracle` is asked there, and its value must be within the tolerance of the proven bound. A curved function has
/// no such vertex; the variables that a bound holds are then put exactly on it. If a limit or rounding comes first, the
/// point stays, under that status. The time limit counts from this call, and no checkpoint or observer sees its calls.
pub fn oracle_vertex(
    problem: &Problem,
    oracle: &mut (impl Oracle + Send + ?Sized),
    outcome: Outcome,
    options: &Options,
) -> Result<Outcome, SolveError> {
    let (Status::Optimal, Some(objective), Some(bound)) = (outcome.status, outcome.objective, outcome.bound) else {
        return Ok(outcome);
    };
    cutplane_core::check_length("the outcome's point", problem.dimension(), outcome.point.len())?;
    let tolerance = options.gap_tolerance(CuttingPlaneSettings::default().tolerance);
    let gap = tolerance.allowed_gap(objective.abs().min(bound.abs()), 0.0).max((objective - bound).abs());
    let worst = bound + problem.sense().sign() * gap;
    options.apply(|| {
        let mut purifier = Purifier { problem, oracle: &mut Forward(oracle), options, tolerance, worst, outcome };
        purifier.outcome.status = purifier.run()?;
        Ok(purifier.outcome)
    })
}

struct Purifier<'a> {
    problem: &'a Problem,
    oracle: &'a mut (dyn Oracle + Send),
    options: &'a Options,
    tolerance: Tolerance,
    /// The worst objective that is within the tolerance of the bound.
    worst: f64,
    /// The optimum, with the cuts and the work of all tries so far.
    outcome: Outcome,
}

impl Purifier<'_> {
    fn run(&mut self) -> Result<Status, SolveError> {
        let (lower, upper) = (self.problem.lower().to_owned(), self.problem.upper().to_owned());
        let mut priced = None;
        for _ in 0..MOST_VERTICES {
            let Some((model, interior)) = self.optimum_of_cuts(&lower, &upper)? else { break };
            priced = priced.or_else(|| self.held_by_prices(&model, &interior));
            if self.try_vertex(&model, interior)? {
                return Ok(Status::Optimal);
            }
        }
        let near = self.near_bounds();
        let priced = priced.unwrap_or_else(|| near.clone());
        let faces = [
            Vec::from_iter(priced.iter().zip(&near).map(|(a, b)| a | b)),
            priced.iter().zip(&near).map(|(a, b)| a & b).collect(),
        ];
        for held in faces.iter().take(1 + usize::from(faces[0] != faces[1])) {
            if self.move_to_face(held)? {
                return Ok(Status::Optimal);
            }
        }
        Ok(Deadline::reached()
            .or((self.calls_left() == 0).then_some(Status::IterationLimit))
            .unwrap_or(Status::Stalled))
    }

    /// The program of the cuts within these bounds, and its interior optimum, if it has one and is the whole model.
    fn optimum_of_cuts(
        &self,
        lower: &Array1<f64>,
        upper: &Array1<f64>,
    ) -> Result<Option<(LinearProgram, LpSolution)>, SolveError> {
        if self.problem.smooth_term().is_some() {
            return Ok(None);
        }
        let padded =
            |bounds: &Array1<f64>, rest: f64| [bounds.to_vec(), vec![rest; self.problem.components()]].concat();
        let model =
            self.program()?.with_column_bounds(padded(lower, f64::NEG_INFINITY), padded(upper, f64::INFINITY))?;
        let interior = solve_lp(&model, &Options::nested())?;
        Ok((interior.status == Status::Optimal).then_some((model, interior)))
    }

    /// Asks the oracle at a vertex of `model` that is as good as `interior`. Returns whether it was taken.
    fn try_vertex(&mut self, model: &LinearProgram, interior: LpSolution) -> Result<bool, SolveError> {
        let solution = lp_vertex(model, interior, &Options::nested())?;
        let Some(values) = solution.values.filter(|_| solution.status == Status::Optimal) else { return Ok(false) };
        let clamped = |i: usize| values[i].max(model.column_lower()[i]).min(model.column_upper()[i]);
        let vertex = Array1::from_shape_fn(self.problem.dimension(), clamped);
        let trial = self.trial(self.problem, &vertex, 1)?;
        Ok(trial.point == vertex && self.accept(&trial))
    }

    /// The known part of the problem and the cuts, with a column for each variable and then for each component.
    fn program(&self) -> Result<LinearProgram, ModelError> {
        let (problem, known) = (self.problem, self.problem.constraints());
        let (dimension, components, sign) = (problem.dimension(), problem.components(), problem.sense().sign());
        let mut rows: Vec<Vec<(usize, f64)>> =
            (0..known.rhs().len()).map(|j| known.normals().column(j).collect()).collect();
        let mut upper = known.rhs().to_vec();
        for cut in self.outcome.cuts.iter().map(|held| &held.cut).chain(&problem.flat_cuts()) {
            match cut.kind {
                CutKind::Optimality { component, value, .. } => {
                    let entries = cut.normal.entries().chain([(dimension + component, -1.0)]);
                    rows.push(entries.map(|(column, entry)| (column, sign * entry)).collect());
                    upper.push(sign * (cut.normal.dot(self.outcome.point()) - value));
                }
                CutKind::Feasibility { rhs, .. } => {
                    rows.push(cut.normal.entries().collect());
                    upper.push(rhs);
                }
                _ => {}
            }
        }
        let is_equation = |row: usize| known.ranges().get(row) == Some(&WeightRange::Free);
        let lower =
            Vec::from_iter((0..upper.len()).map(|row| if is_equation(row) { upper[row] } else { f64::NEG_INFINITY }));
        let costs = [problem.linear().to_vec(), vec![1.0; components]].concat();
        let matrix = SparseMatrix::from_columns(dimension + components, rows)?.transpose()?;
        Ok(LinearProgram::new(matrix, costs, lower, upper)?.with_sense(problem.sense()))
    }

    fn nearest_bound(&self, i: usize) -> f64 {
        let (value, lower, upper) = (self.outcome.point[i], self.problem.lower()[i], self.problem.upper()[i]);
        if value - lower <= upper - value { lower } else { upper }
    }

    fn distance(&self, i: usize) -> f64 {
        (self.outcome.point[i] - self.nearest_bound(i)).abs()
    }

    /// Whether each variable is nearer to a bound than its reduced cost is to zero, both as shares of their terms.
    fn held_by_prices(&self, model: &LinearProgram, solution: &LpSolution) -> Option<Vec<bool>> {
        let (duals, reduced_costs) = (solution.duals.as_ref()?, solution.reduced_costs.as_ref()?);
        let terms = |i: usize| model.matrix().column(i).map(|(row, entry)| (entry * duals[row]).abs()).sum::<f64>();
        let slopes = Array1::from_shape_fn(self.problem.dimension(), terms) + self.problem.linear().abs();
        let size = slopes.dot(&self.outcome.point.abs()).max(self.worst.abs());
        let reduced_costs = reduced_costs.slice(s![..slopes.len()]).abs();
        Some((0..slopes.len()).map(|i| self.distance(i) * slopes[i] / size < reduced_costs[i] / slopes[i]).collect())
    }

    /// Whether each variable is within the tolerance of a bound, as a share of the point's size.
    fn near_bounds(&self) -> Vec<bool> {
        let size = self.outcome.point.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        (0..self.problem.dimension()).map(|i| self.distance(i) <= self.tolerance.relative * size).collect()
    }

    /// Fixes the `held` variables at their bounds. Returns whether an optimum was found there.
    fn move_to_face(&mut self, held: &[bool]) -> Result<bool, SolveError> {
        let (mut lower, mut upper) = (self.problem.lower().to_owned(), self.problem.upper().to_owned());
        let mut start = self.outcome.point.clone();
        for i in (0..held.len()).filter(|&i| held[i]) {
            start[i] = self.nearest_bound(i);
            (lower[i], upper[i]) = (start[i], start[i]);
        }
        if start == self.outcome.point {
            return Ok(true);
        }
        let room = start.abs() * NUDGE * self.tolerance.relative.sqrt();
        let below = Array1::from_shape_fn(start.len(), |i| lower[i].max(start[i] - room[i]));
        let above = Array1::from_shape_fn(start.len(), |i| upper[i].min(start[i] + room[i]));
        if let Some((model, interior)) = self.optimum_of_cuts(&below, &above)?
            && self.try_vertex(&model, interior)?
        {
            return Ok(true);
        }
        let trial = self.trial(&self.problem.clone().with_bounds(lower, upper)?, &start, usize::MAX)?;
        Ok(self.accept(&trial))
    }

    fn calls_left(&self) -> usize {
        self.options.max_iterations.map_or(usize::MAX, |limit| limit.saturating_sub(self.outcome.work.iterations))
    }

    /// Solves `problem` from `start` and the cuts, until a value is good enough or for so many `calls`.
    fn trial(&mut self, problem: &Problem, start: &Array1<f64>, calls: usize) -> Result<Outcome, SolveError> {
        let cuts = moved(&self.outcome.cuts, &(start - &self.outcome.point));
        let (is_good, sign, worst) = (Arc::<AtomicBool>::default(), problem.sense().sign(), self.worst);
        let options = Options::nested()
            .with_interrupt(Arc::clone(&is_good))
            .with_observer(move |progress| {
                is_good.store(progress.objective.is_some_and(|value| sign * (value - worst) <= 0.0), Ordering::Relaxed);
            })
            .with_gap_tolerance(self.tolerance.times(FACE_SHARE))
            .with_cutoff(self.worst)
            .with_max_iterations(calls.min(self.calls_left()))
            .with_warm_start(WarmStart::at(start.clone()).with_cuts(cuts));
        let trial = solve(problem, self.oracle, &options).map_err(|mut error| {
            // A face's bound is none of the problem's.
            if let SolveError::Run(failed) = &mut error {
                failed.call += self.outcome.work.oracle_calls;
                failed.outcome = Some(Box::new(self.outcome.clone()));
                failed.outcome.iter_mut().for_each(|outcome| outcome.status = Status::Interrupted);
            }
            error
        })?;
        self.outcome.work = self.outcome.work + trial.work;
        self.outcome.cuts = moved(&trial.cuts, &(&self.outcome.point - &trial.point));
        Ok(trial)
    }

    /// Takes the point of `trial`, if its value is good enough.
    fn accept(&mut self, trial: &Outcome) -> bool {
        let sign = self.problem.sense().sign();
        let Some(objective) = trial.objective.filter(|objective| sign * (objective - self.worst) <= 0.0) else {
            return false;
        };
        self.outcome.objective = Some(objective);
        self.outcome.bound = self.outcome.bound.map(|bound| sign * (sign * bound).min(sign * objective));
        self.outcome.point.clone_from(&trial.point);
        self.outcome.cuts.clone_from(&trial.cuts);
        true
    }
}

/// The `cuts`, stated a `step` further on.
fn moved(cuts: &[HeldCut], step: &Array1<f64>) -> Vec<HeldCut> {
    cuts.iter().map(|held| HeldCut::new(held.cut.clone().moved_by(step.view()), held.weight)).collect()
}
