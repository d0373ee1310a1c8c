//! The dual of a relaxed model, and how its outcomes become checked verdicts.

use cutplane_core::{Deadline, LagrangianSolution, Oracle, OracleError, Outcome, Status, Tag, Tolerance};
use cutplane_drivers::{Driver, Step};
use cutplane_oracles::{BlockWithoutPoints, LagrangianDual, Relaxed, RelaxedBlocks, RelaxedFrame};

use super::Mix;
use crate::decomposition::dual::{Aim, Dual, maximize};
use crate::oracle::driver;
use crate::run::checkpoint::Identity;
use crate::run::scaled::Gap;
use crate::run::{Run, Supervisor, is_limit};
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
        let (mut supervisor, farm) = (Supervisor::new(options, identity)?, options.farm(RelaxedBlocks(model))?);
        let start = options.warm_multipliers("a Lagrangian relaxation", model.rows().len())?;
        let (guess, first_bound) = guess(model, &supervisor);
        let first = first_bound.map(|bound| (bound, guess.0.clone()));
        let mut frame = RelaxedFrame::for_bound(model, guess);
        start.inspect(|multipliers| frame.centre_on(multipliers.view()));
        let gap = Gap::new(options, frame.objective_unit());
        let oracle = LagrangianDual { farm, frame: frame.clone(), tolerance: gap.tolerance.relative };
        let mut dual = Multipliers { model, oracle, frame, aim: Aim::Bound, gap };
        let (mut solution, _) = maximize(&mut dual, &mut supervisor)?;
        if let Some((bound, multipliers)) = first
            && !solution.status.is_verdict()
            && solution.bound.is_none_or(|later| model.sense().sign() * (bound - later) > 0.0)
        {
            solution.bound = Some(bound);
            solution.multipliers = Some(multipliers.into());
        }
        (solution.method, solution.work) = (options.method.name(), supervisor.work());
        Ok(solution)
    })
}

/// The model's guess, which may take long, and so is part of the checkpoint; and the bound there, if it is known.
fn guess(model: &impl Relaxed, supervisor: &Supervisor<'_>) -> ((Vec<f64>, f64), Option<f64>) {
    let (stages, journal) = (supervisor.aside("ascent"), supervisor.aside("guess"));
    let saved = journal.saved().filter(|(centre, _): &(Vec<f64>, f64)| centre.len() == model.rows().len());
    let state = stages.saved();
    if let Some(guess) = saved.filter(|_| state.is_none()) {
        return (guess, None);
    }
    let save = |state: Tag| stages.save_work(&state);
    let save = stages.is_writing().then_some(&save as &dyn Fn(Tag));
    let (guess, bound) = model.resumable_guess(state, save, &|| Deadline::reached().is_some());
    if bound.is_none() && Deadline::reached().is_none() {
        journal.save(&guess);
    }
    (guess, bound)
}

struct Multipliers<'a, R: Relaxed> {
    model: &'a R,
    oracle: LagrangianDual<'a, R>,
    /// What the oracle is set for, and its frame when that is the bound.
    aim: Aim,
    frame: RelaxedFrame,
    gap: Gap,
}

impl<R: Relaxed> Multipliers<'_, R> {
    /// The mixed point of `outcome`, with its cost if it satisfies the rows.
    fn recover(&self, outcome: &Outcome, status: Status) -> Solution {
        let mut solution = Solution::new(status, outcome.method);
        solution.primal = Mix::point(outcome, self.model.blocks());
        if let Some(measure) = solution.primal.as_ref().map(|mix| mix.measure(self.model, false)) {
            solution.violation = Some(measure.violation);
            solution.objective = (measure.violation <= self.oracle.tolerance).then_some(measure.cost);
        }
        solution
    }
}

impl<R: Relaxed> Dual for Multipliers<'_, R> {
    type Solution = Solution;
    const STARTS: usize = 1;

    fn status(solution: &Solution) -> Status {
        solution.status
    }

    fn begin(&mut self, aim: Aim, supervisor: &Supervisor<'_>) -> Result<Run, SolveError> {
        self.oracle(aim);
        let LagrangianDual { frame, tolerance, .. } = &self.oracle;
        let tolerance = match aim {
            Aim::Bound => self.gap.first_aim(1.0),
            Aim::Point(_) => Tolerance { relative: *tolerance, absolute: Some(*tolerance) }.times(SEARCH_SHARE),
        };
        let options = Options { cutoff: None, ..supervisor.options.restarted(None).with_gap_tolerance(tolerance) };
        let problem = frame.problem()?;
        Ok(supervisor.begin(driver(&problem, &options)?, &problem, |form| form.numbers(&frame.definition())))
    }

    fn oracle(&mut self, aim: Aim) -> &mut dyn Oracle {
        if std::mem::replace(&mut self.aim, aim) != aim {
            self.oracle.frame =
                if aim == Aim::Bound { self.frame.clone() } else { RelaxedFrame::for_feasibility(self.model) };
        }
        &mut self.oracle
    }

    fn signs(&self) -> [f64; 2] {
        [self.model.sense().sign(), 1.0]
    }

    fn may_be_infeasible(&self) -> bool {
        !self.model.is_surely_feasible()
    }

    fn is_running_away(&self, driver: &dyn Driver) -> bool {
        matches!(driver.ask(), Step::Ask(query) if query.point.iter().any(|z| z.abs() > SUSPICIOUS))
    }

    fn is_empty_block(&self, error: &OracleError) -> bool {
        error.is::<BlockWithoutPoints>()
    }

    fn of_empty_block(&self, _: &OracleError) -> Solution {
        Solution::new(Status::Infeasible, "")
    }

    fn optimum(&mut self, outcome: &Outcome, _: &dyn Driver, _: &mut Supervisor<'_>) -> Result<Solution, SolveError> {
        let mut solution = self.recover(outcome, outcome.status);
        solution.bound = outcome.objective;
        solution.multipliers = outcome.objective.map(|_| self.frame.multipliers(outcome.point()).into());
        if self.gap.is_closed(solution.objective, solution.bound) {
            solution.status = Status::Optimal;
        } else if outcome.status.is_verdict() {
            solution.status = Status::Stalled;
        }
        Ok(solution)
    }

    fn point(&mut self, outcome: &Outcome, _: &mut Supervisor<'_>) -> Result<Solution, SolveError> {
        // Every point violates the rows, weighted by the multipliers, by at least the dual's value.
        let multipliers = self.oracle.frame.multipliers(outcome.point());
        let terms: f64 = self.model.rows().iter().zip(&multipliers).map(|(row, u)| (u * row.rhs()).abs()).sum();
        let margin = outcome.objective.map(|value| self.model.sense().sign() * value);
        let mut solution =
            self.recover(outcome, if is_limit(outcome.status) { outcome.status } else { Status::Stalled });
        if solution.objective.is_some() {
            solution.status = Status::Feasible;
        } else if margin.is_some_and(|margin| margin > SEARCH_SHARE * self.oracle.tolerance * terms.max(1.0)) {
            solution = Solution::new(Status::Infeasible, outcome.method);
            solution.farkas_ray = Some(multipliers.into());
        }
        Ok(solution)
    }

    fn unbounded(&self, mut found: Solution, outcome: &Outcome) -> Result<Solution, SolveError> {
        let (ray, tolerance) = (Mix::ray(outcome), self.oracle.tolerance);
        let measure = ray.measure(self.model, true);
        let improves = self.model.sense().sign() * measure.cost < -tolerance * measure.cost_terms;
        found.improving_ray = (improves && measure.violation <= tolerance).then_some(ray);
        found.status = if found.improving_ray.is_some() { Status::Unbounded } else { Status::Stalled };
        Ok(found)
    }
}
