//! Runs a method on the dual of the linking rows, and turns its outcome into a checked verdict on the model.

use std::time::Duration;

use cutplane_core::{Deadline, LinearProgram, LpSolution, Outcome, Problem, Progress, Status, Unfinished, Work};
use cutplane_drivers::{Driver, Fault, RunError};
use cutplane_linalg::vector::max_abs;
use cutplane_oracles::{DantzigWolfeOracle, InfeasibleBlock};
use cutplane_verify::{check_duals, check_improving_ray, check_point, conflict_of};
use ndarray::{Array1, ArrayView1, s};

use super::DantzigWolfeSolution;
use super::rays::{coarsened, denoisings, empty_columns_ray};
use crate::budget::{Budget, is_limit};
use crate::oracle::driver;
use crate::scaled::{Gap, Scaled};
use crate::{Options, SolveError};

/// The run pauses after every so many calls, to see whether the prices are running away.
const STRIDE: usize = 5;
/// In balanced units, prices of this many times the largest cost suggest that the linking rows cannot be met.
const RUNAWAY: f64 = 1e4;
/// After the deadline, the blocks have this long to give their duals.
const GRACE: Duration = Duration::from_millis(500);

pub(super) struct Run<'a> {
    /// The user's model. The oracle's may have further rows and columns, after these.
    model: &'a LinearProgram,
    oracle: DantzigWolfeOracle<'a>,
    budget: Budget<'a>,
    is_integer: bool,
    gap: Gap,
    tolerance: f64,
    method: &'static str,
    prices: Option<Array1<f64>>,
}

impl<'a> Run<'a> {
    pub fn new(
        model: &'a LinearProgram,
        oracle: DantzigWolfeOracle<'a>,
        budget: Budget<'a>,
        gap: Gap,
        is_integer: bool,
    ) -> Self {
        let (tolerance, method) = (gap.tolerance.relative, budget.options.method.name());
        Self { model, oracle, budget, is_integer, gap, tolerance, method, prices: None }
    }

    pub fn answer(mut self) -> Result<DantzigWolfeSolution, SolveError> {
        let mut solution = match self.refuted_by(Array1::zeros(self.model.rows())) {
            Some(crossed_bounds) => crossed_bounds,
            None => self.optimize().or_else(|error| self.after_fault(error))?,
        };
        (solution.method, solution.work) = (self.method, self.budget.spent);
        let mut was_solved_whole = false;
        if solution.status == Status::Stalled {
            let whole = self.budget.solve_whole(self.model, self.gap, solution.work)?;
            solution.work = whole.work;
            was_solved_whole = whole.status == Status::Infeasible || (whole.status.is_verdict() && !self.is_integer);
            if was_solved_whole {
                (solution, self.prices) = (whole, None);
            } else if is_limit(whole.status) {
                solution.status = whole.status;
            }
        }
        Ok(DantzigWolfeSolution { solution, prices: self.prices, was_solved_whole })
    }

    /// An empty block is a verdict.
    fn after_fault(&mut self, error: SolveError) -> Result<LpSolution, SolveError> {
        let SolveError::Run(RunError { fault, call, .. }) = &error else { return Err(error) };
        self.budget.spent.oracle_calls = *call;
        let verdict = match fault {
            Fault::Failed(cause) => match cause.downcast_ref::<InfeasibleBlock>().map(|empty| &empty.farkas_ray) {
                Some(Some(ray)) => self.refuted_by(ray.clone()),
                Some(None) => self.is_integer.then(|| LpSolution::new(Status::Infeasible)),
                None => return Err(error),
            },
            _ => return Err(error),
        };
        Ok(verdict.unwrap_or_else(|| LpSolution::new(Status::Stalled)))
    }

    fn driver(&self, problem: &Problem, gap: Gap) -> Result<Scaled, SolveError> {
        let options = Options { cutoff: None, ..self.budget.options.restarted(None) };
        Scaled::new(problem, &self.oracle.dual_units(), gap, &options, driver)
    }

    /// The prices at `point` with the blocks' own duals, unless the pass over them is left unfinished.
    fn multipliers(&mut self, point: ArrayView1<'_, f64>) -> Result<Option<Array1<f64>>, SolveError> {
        match self.oracle.multipliers(point) {
            Err(error) if error.is::<Unfinished>() => Ok(None),
            result => result.map(Some).map_err(SolveError::Recovery),
        }
    }

    fn optimize(&mut self) -> Result<LpSolution, SolveError> {
        let (sign, mut problem) = (self.model.sense().sign(), self.oracle.problem()?);
        if let Some(duals) = self.budget.options.warm_multipliers("a Dantzig–Wolfe decomposition", self.model.rows())?
        {
            problem = problem.with_start(self.oracle.point((duals * sign).view()))?;
        }
        let (mut driver, journal) = (self.driver(&problem, self.gap)?, &mut self.budget.journal(&problem, |form| form));
        // The dual's value bounds the model, and its bound is the objective of a mixture.
        let restate = |progress: &mut Progress| {
            (progress.objective, progress.bound) =
                (progress.bound.map(|x| sign * x), progress.objective.map(|x| sign * x));
        };
        let cutoff = self.budget.options.cutoff.map_or(f64::INFINITY, |cutoff| sign * cutoff);
        // Any call may raise the bound past the cutoff.
        let stride = if cutoff.is_finite() { 1 } else { STRIDE };
        let mut feasibility = None;
        loop {
            let pause = driver.progress().work.iterations + stride;
            let mut outcome = self.budget.run_until(Some(pause), journal, &mut driver, &mut self.oracle, restate)?;
            if !outcome.status.is_verdict() && outcome.objective.is_some_and(|bound| bound >= cutoff) {
                outcome.status = Status::Cutoff;
            }
            let is_paused = outcome.status == Status::IterationLimit && !self.budget.is_exhausted_by(outcome.work);
            let is_lost = matches!(outcome.status, Status::Infeasible | Status::Diverging | Status::Stalled);
            if feasibility.is_none() && (is_lost || (is_paused && self.is_running_away(&outcome))) {
                self.budget.spent = outcome.work;
                let found = self.seek_point()?;
                if found.status == Status::Infeasible {
                    return Ok(found);
                }
                // The paused method still counts its own work.
                self.budget.spent = without(self.budget.spent, outcome.work);
                feasibility = Some(found);
            }
            if is_paused {
                continue;
            }
            let solution = match feasibility.take_if(|_| outcome.objective.is_none() && !is_limit(outcome.status)) {
                Some(found) => self.unbounded(found, &outcome)?,
                None => self.optimum(&outcome)?,
            };
            if solution.status != Status::Stalled || !driver.sharpen() {
                (self.method, self.budget.spent) = (outcome.method, self.budget.spent + outcome.work);
                return Ok(solution);
            }
        }
    }

    fn is_running_away(&self, outcome: &Outcome) -> bool {
        let (units, prices) = (self.oracle.units(), self.oracle.dual_units().point(outcome.point()));
        let costs =
            self.model.costs().into_iter().zip(&units.variables).map(|(cost, unit)| cost * unit / units.objective);
        outcome.bound.is_none() && max_abs(&prices.to_vec()) > RUNAWAY * max_abs(&Vec::from_iter(costs))
    }

    /// Minimises the violation of the linking rows: `Feasible` with a point, `Infeasible`, or no verdict.
    fn seek_point(&mut self) -> Result<LpSolution, SolveError> {
        self.oracle.ignore_costs(true);
        let problem = self.oracle.problem()?;
        // Every ray's cut now passes through the origin. That is the optimum if there is a point, and a cramped place
        // to start from if there is none.
        let halfway =
            |(i, side): (usize, &f64)| 0.5 * if *side < 0.0 { problem.lower()[i] } else { problem.upper()[i] };
        let start = Array1::from_iter(problem.linear().iter().enumerate().map(halfway));
        let mut found = self.least_violation(&problem.clone().with_start(start)?)?;
        if found.status == Status::Stalled {
            found = self.least_violation(&problem)?;
        }
        self.oracle.ignore_costs(false);
        Ok(found)
    }

    fn least_violation(&mut self, problem: &Problem) -> Result<LpSolution, SolveError> {
        let hide = |progress: &mut Progress| (progress.objective, progress.bound) = (None, None);
        let journal = &mut self.budget.journal(problem, |form| form.text("without costs"));
        // The violation is that of the balanced rows, in the unit of the objective.
        let units = self.oracle.dual_units();
        let allowed = self.tolerance * units.objective;
        let gap = Gap::new(&Options::default().with_tolerance(self.tolerance).with_absolute_tolerance(allowed), 1.0);
        let mut outcome = self.budget.run(journal, &mut self.driver(problem, gap)?, &mut self.oracle, hide)?;
        let mut found = self.mixed(&outcome)?;
        let size = problem.linear().iter().zip(&outcome.point).map(|(b, y)| (b * y).abs()).sum::<f64>();
        // Far along a ray, any violation is small beside a row's terms. So the point's check alone does not decide.
        if found.values.is_some() && outcome.bound.is_some_and(|violation| violation <= allowed) {
            found.status = Status::Feasible;
        } else if outcome.objective.is_some_and(|violation| violation > allowed.max(self.tolerance * size)) {
            found = LpSolution::new(found.status);
            if self.is_integer {
                found.status = Status::Infeasible;
            } else {
                for point in [coarsened(&units.point(outcome.point())) * &units.variables, outcome.point.clone()] {
                    outcome.work.oracle_calls += 1;
                    if let Some(refuted) = self.multipliers(point.view())?.and_then(|ray| self.refuted_by(ray)) {
                        found = refuted;
                        break;
                    }
                }
            }
        }
        (self.method, self.budget.spent) = (outcome.method, self.budget.spent + outcome.work);
        Ok(found)
    }

    /// The mixture of `outcome`, if it is feasible, under a status that claims nothing.
    fn mixed(&self, outcome: &Outcome) -> Result<LpSolution, SolveError> {
        let is_stopped = is_limit(outcome.status) || outcome.status == Status::Cutoff;
        let mut solution = LpSolution::new(if is_stopped { outcome.status } else { Status::Stalled });
        if outcome.bound.is_some() {
            let mut values = self.mixture(outcome)?;
            let bounds = self.model.column_lower().into_iter().zip(self.model.column_upper());
            values.iter_mut().zip(bounds).for_each(|(value, (&lower, &upper))| *value = value.max(lower).min(upper));
            solution.objective = check_point(self.model, values.view(), self.tolerance).ok();
            solution.values = solution.objective.map(|_| values);
        }
        Ok(solution)
    }

    fn mixture(&self, outcome: &Outcome) -> Result<Array1<f64>, SolveError> {
        Ok(self.oracle.mixture(outcome).map_err(SolveError::Recovery)?.slice_move(s![..self.model.columns()]))
    }

    fn optimum(&mut self, outcome: &Outcome) -> Result<LpSolution, SolveError> {
        let (mut solution, sign) = (self.mixed(outcome)?, self.model.sense().sign());
        let Some(value) = outcome.objective else { return Ok(solution) };
        let rows = self.model.rows();
        let own = |vector: Array1<f64>| vector.slice_move(s![..rows]).mapv(|y| sign * y + 0.0);
        self.prices = Some(own(self.oracle.prices(outcome.point())));
        if self.is_integer {
            solution.bound = Some(sign * value);
        } else {
            self.budget.spent.oracle_calls += 1;
            // A run that was stopped still gets its bound: blocks that were solved before take little time.
            let deadline = Deadline::reached().map_or_else(Deadline::current, |_| Deadline::new(Some(GRACE), None));
            let duals = deadline.within(|| self.multipliers(outcome.point()))?.map(own);
            let values = solution.values.as_ref().map(|values| values.view());
            if let Some(duals) = duals
                && let Ok(proof) = check_duals(self.model, duals.view(), values, self.tolerance)
            {
                (solution.bound, solution.reduced_costs) = (Some(proof.bound), Some(proof.reduced_costs));
                solution.duals = Some(duals);
            }
        }
        if self.gap.is_closed(solution.objective, solution.bound) {
            solution.status = Status::Optimal;
        }
        Ok(solution)
    }

    /// No prices suit the rays, so the weights of `outcome` make one ray that improves.
    fn unbounded(&self, mut found: LpSolution, outcome: &Outcome) -> Result<LpSolution, SolveError> {
        if found.status == Status::Feasible {
            let improves = |ray: &Array1<f64>| check_improving_ray(self.model, ray.view(), self.tolerance).is_ok();
            found.improving_ray = denoisings(self.mixture(outcome)?, self.oracle.units().variables.clone())
                .chain([empty_columns_ray(self.model)])
                .find(improves);
            found.status = if found.improving_ray.is_some() { Status::Unbounded } else { Status::Stalled };
        }
        Ok(found)
    }

    fn refuted_by(&self, ray: Array1<f64>) -> Option<LpSolution> {
        let refutes = |ray: &Array1<f64>| {
            conflict_of(self.model, ray.view(), self.tolerance).is_ok_and(|conflict| conflict >= self.tolerance)
        };
        let mut solution = LpSolution::new(Status::Infeasible);
        solution.farkas_ray =
            Some(denoisings(ray.slice_move(s![..self.model.rows()]), 1.0 / &self.oracle.units().rows).find(refutes)?);
        Some(solution)
    }
}

fn without(mut total: Work, part: Work) -> Work {
    total.iterations -= part.iterations;
    total.oracle_calls -= part.oracle_calls;
    total.factorizations -= part.factorizations;
    total.cuts -= part.cuts;
    total
}
