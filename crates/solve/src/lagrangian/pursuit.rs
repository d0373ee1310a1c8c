//! From a relaxed model to a checked verdict.

use cutplane_core::{LagrangianSolution, Outcome, Progress, Reply, Snapshot, Status, Tag, Tolerance};
use cutplane_drivers::{CuttingPlaneSettings, Driver, Fault, RestoreError, Step};
use cutplane_oracles::{BlockWithoutPoints, Farm, LagrangianDual, Relaxed, RelaxedBlocks, RelaxedFrame};

use super::Mix;
use crate::budget::{Budget, is_limit};
use crate::checkpoint::{Identity, Journal};
use crate::oracle::driver;
use crate::scaled::Gap;
use crate::{Options, SolveError};

/// The search for a feasible point gets this share of the tolerance.
const SEARCH_SHARE: f64 = 0.01;
/// Multipliers this many units away from the guess raise the question whether the rows can be met at all.
const SUSPICIOUS: f64 = 1e5;

type Solution = LagrangianSolution<Mix>;

/// Finds the best multipliers for `model`, and checks the verdict on its own data.
pub(crate) fn solve_relaxed<R: Relaxed>(
    model: &R,
    identity: impl FnOnce() -> Identity + Send,
    options: &Options,
) -> Result<Solution, SolveError> {
    options.apply(|| {
        let options = &Options { trusts_oracle: !model.has_users_solvers(), ..options.clone() };
        let (budget, farm) = (Budget::new(options, identity)?, options.farm(RelaxedBlocks(model))?);
        let tolerance = options.tolerance.unwrap_or(CuttingPlaneSettings::default().tolerance);
        let mut pursuit = Pursuit { model, farm, budget, tolerance };
        let mut solution = match pursuit.settle() {
            Err(SolveError::Run(error)) if matches!(&error.fault, Fault::Failed(cause) if cause.is::<BlockWithoutPoints>()) => {
                pursuit.budget.spent.oracle_calls = error.call;
                pursuit.nothing(Status::Infeasible)
            }
            result => result?,
        };
        solution.work = pursuit.budget.spent;
        Ok(solution)
    })
}

struct Pursuit<'a, R: Relaxed> {
    model: &'a R,
    farm: Farm<RelaxedBlocks<'a, R>>,
    budget: Budget<'a>,
    tolerance: f64,
}

impl<R: Relaxed> Pursuit<'_, R> {
    fn nothing(&self, status: Status) -> Solution {
        Solution::new(status, self.budget.options.method.name())
    }

    fn watch(
        &self,
        frame: &RelaxedFrame,
        tolerance: Tolerance,
        cutoff: Option<f64>,
    ) -> Result<(Watched, Journal), SolveError> {
        let options = Options { cutoff: None, ..self.budget.options.restarted(None).with_gap_tolerance(tolerance) };
        let problem = frame.problem()?;
        let driver = driver(&problem, &options)?;
        let journal = self.budget.journal(&problem, |form| form.numbers(&frame.definition()));
        Ok((Watched { driver, sign: self.model.sense().sign(), cutoff, radius: f64::INFINITY }, journal))
    }

    /// The model's guess, which may take long, and so is part of the checkpoint; and the bound there, if it is known.
    fn guess(&self) -> ((Vec<f64>, f64), Option<f64>) {
        let (stages, journal) = (self.budget.aside("ascent"), self.budget.aside("guess"));
        let saved = journal.saved().filter(|(centre, _): &(Vec<f64>, f64)| centre.len() == self.model.rows().len());
        let state = stages.saved();
        if let Some(guess) = saved.filter(|_| state.is_none()) {
            return (guess, None);
        }
        let save = |state: Tag| stages.save_work(&state);
        let save = stages.is_writing().then_some(&save as &dyn Fn(Tag));
        let (guess, bound) = self.model.resumable_guess(state, save, &|| self.budget.is_out_of_time());
        if bound.is_none() && !self.budget.is_out_of_time() {
            journal.save(&guess);
        }
        (guess, bound)
    }

    fn run(
        &mut self,
        watched: &mut Watched,
        journal: &mut Journal,
        frame: &RelaxedFrame,
        has_costs: bool,
    ) -> Result<Outcome, SolveError> {
        // The dual's value is the model's bound, and the dual's bound is the cost of a point.
        let restate = |progress: &mut Progress| {
            (progress.objective, progress.bound) =
                if has_costs { (progress.bound, progress.objective) } else { (None, None) };
        };
        self.budget.run(
            journal,
            watched,
            &mut LagrangianDual { farm: &mut self.farm, frame, tolerance: self.tolerance },
            restate,
        )
    }

    fn settle(&mut self) -> Result<Solution, SolveError> {
        let start = self.budget.options.warm_multipliers("a Lagrangian relaxation", self.model.rows().len())?;
        let (guess, first_bound) = self.guess();
        let first = first_bound.map(|bound| (bound, guess.0.clone()));
        let mut frame = RelaxedFrame::for_bound(self.model, guess);
        start.inspect(|multipliers| frame.centre_on(multipliers.view()));
        let gap = Gap::new(self.budget.options, frame.objective_unit());
        let (mut watched, mut journal) = self.watch(&frame, gap.first_aim(1.0), self.budget.options.cutoff)?;
        watched.radius = if self.model.is_surely_feasible() { f64::INFINITY } else { SUSPICIOUS };
        let mut outcome = self.run(&mut watched, &mut journal, &frame, true)?;
        let is_in_doubt = matches!(outcome.status, Status::Diverging | Status::Stalled | Status::Infeasible);
        if is_in_doubt && !self.model.is_surely_feasible() {
            self.budget.spent = outcome.work;
            let search = self.seek_point()?;
            self.budget.spent = outcome.work + search.work;
            if outcome.status == Status::Infeasible {
                return Ok(self.with_ray(search, Mix::ray(&outcome)));
            }
            if search.status == Status::Infeasible {
                return Ok(search);
            }
            // The method counts its own work again when it goes on.
            (self.budget.spent, watched.radius) = (search.work, f64::INFINITY);
            outcome = self.run(&mut watched, &mut journal, &frame, true)?;
        }
        let mut solution = self.judge(&outcome, &frame, gap);
        while solution.status == Status::Stalled && watched.driver.sharpen() {
            outcome = self.run(&mut watched, &mut journal, &frame, true)?;
            solution = self.judge(&outcome, &frame, gap);
        }
        self.budget.spent = self.budget.spent + outcome.work;
        if let Some((bound, multipliers)) = first
            && !solution.status.is_verdict()
            && solution.bound.is_none_or(|later| self.model.sense().sign() * (bound - later) > 0.0)
        {
            solution.bound = Some(bound);
            solution.multipliers = Some(multipliers.into());
        }
        Ok(solution)
    }

    /// The mixed point of `outcome`, with its cost if it satisfies the rows.
    fn recover(&self, outcome: &Outcome, status: Status) -> Solution {
        let mut solution = self.nothing(status);
        solution.primal = Mix::point(outcome, self.model.blocks());
        if let Some(measure) = solution.primal.as_ref().map(|mix| mix.measure(self.model, false)) {
            solution.violation = Some(measure.violation);
            solution.objective = (measure.violation <= self.tolerance).then_some(measure.cost);
        }
        solution
    }

    fn judge(&self, outcome: &Outcome, frame: &RelaxedFrame, gap: Gap) -> Solution {
        let mut solution = self.recover(outcome, outcome.status);
        solution.bound = outcome.objective;
        solution.multipliers = outcome.objective.map(|_| frame.multipliers(outcome.point()).into());
        if gap.is_closed(solution.objective, solution.bound) {
            solution.status = Status::Optimal;
        } else if outcome.status.is_verdict() {
            solution.status = Status::Stalled;
        }
        solution
    }

    /// Drops the costs, and ends as `Feasible` with a point or as `Infeasible` with multipliers, if it can.
    fn seek_point(&mut self) -> Result<Solution, SolveError> {
        let frame = RelaxedFrame::for_feasibility(self.model);
        let tolerance = Tolerance { relative: self.tolerance, absolute: Some(self.tolerance) };
        let (mut watched, mut journal) = self.watch(&frame, tolerance.times(SEARCH_SHARE), None)?;
        let outcome = self.run(&mut watched, &mut journal, &frame, false)?;
        // Every point violates the rows, weighted by the multipliers, by at least the dual's value.
        let multipliers = frame.multipliers(outcome.point());
        let terms: f64 = self.model.rows().iter().zip(&multipliers).map(|(row, u)| (u * row.rhs()).abs()).sum();
        let margin = outcome.objective.map(|value| self.model.sense().sign() * value);
        let mut solution =
            self.recover(&outcome, if is_limit(outcome.status) { outcome.status } else { Status::Stalled });
        if solution.objective.is_some() {
            solution.status = Status::Feasible;
        } else if margin.is_some_and(|margin| margin > SEARCH_SHARE * self.tolerance * terms.max(1.0)) {
            solution = self.nothing(Status::Infeasible);
            solution.farkas_ray = Some(multipliers.into());
        }
        solution.work = outcome.work;
        Ok(solution)
    }

    /// No multipliers bound the subproblems: a model with a point is unbounded, if `ray` passes its check.
    fn with_ray(&self, mut search: Solution, ray: Mix) -> Solution {
        if search.status == Status::Feasible {
            let measure = ray.measure(self.model, true);
            let improves = self.model.sense().sign() * measure.cost < -self.tolerance * measure.cost_terms;
            search.improving_ray = (improves && measure.violation <= self.tolerance).then_some(ray);
            search.status = if search.improving_ray.is_some() { Status::Unbounded } else { Status::Stalled };
        }
        search
    }
}

/// A method that also ends when the dual's value reaches `cutoff`, and pauses at a query beyond `radius`.
struct Watched {
    driver: Box<dyn Driver>,
    sign: f64,
    cutoff: Option<f64>,
    radius: f64,
}

impl Driver for Watched {
    fn ask(&self) -> Step {
        let figures = self.driver.progress().objective.zip(self.cutoff);
        match self.driver.ask() {
            Step::Ask(_) if figures.is_some_and(|(value, cutoff)| self.sign * (value - cutoff) >= 0.0) => {
                Step::Done(Status::Cutoff)
            }
            Step::Ask(query) if query.point.iter().any(|z| z.abs() > self.radius) => Step::Done(Status::Diverging),
            step => step,
        }
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        self.driver.tell(reply)
    }

    fn progress(&self) -> Progress {
        self.driver.progress()
    }

    fn outcome(&self, status: Status) -> Outcome {
        self.driver.outcome(status)
    }

    fn snapshot(&self) -> Option<Snapshot> {
        self.driver.snapshot()
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        self.driver.restore(snapshot)
    }
}
