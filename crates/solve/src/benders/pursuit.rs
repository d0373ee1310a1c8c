//! From the master's outcome to a checked verdict.

use cutplane_core::{Balance, Deadline, HeldCut, LinearProgram, Outcome, Status, TwoStageProgram, TwoStageSolution};
use cutplane_drivers::{Driver, Fault, RunError, Step};
use cutplane_oracles::{BendersOracle, ScenarioBlocks, UnboundedScenario};
use cutplane_verify::check_point_in;
use ndarray::Array1;

use super::horizon::{improving_ray, started_at_mean};
use super::{BendersCut, extensive, master};
use crate::budget::{Budget, is_limit};
use crate::checkpoint::Identity;
use crate::oracle::driver;
use crate::scaled::{Gap, Scaled};
use crate::{Options, SolveError};

pub(super) fn open(model: &TwoStageProgram, options: &Options) -> Result<BendersOracle, SolveError> {
    Ok(BendersOracle::new(options.farm(ScenarioBlocks::new(model, options.subproblem_solver())?)?))
}

/// The solution, and the cuts that prove its bound. A run that is `for_pool` has a journal of its own.
pub(super) fn solve(
    model: &TwoStageProgram,
    oracle: &mut BendersOracle,
    options: &Options,
    for_pool: bool,
) -> Result<(TwoStageSolution, Vec<BendersCut>), SolveError> {
    let budget = Budget::new(options, || Identity::two_stage(model))?;
    let [can_hand_out, can_solve_whole] = extensive::limits(model);
    let form = (options.wants_recourse && can_hand_out).then(|| model.extensive_form()).transpose()?;
    oracle.keeps_duals = form.is_some();
    let mut pursuit =
        Pursuit { gap: Gap::new(options, oracle.blocks().objective_size), oracle, budget, form, cuts: Vec::new() };
    let mut solution = pursuit.decompose(for_pool)?;

    let Pursuit { oracle, budget, gap, form, cuts } = pursuit;
    let is_lost = matches!(solution.status, Status::Stalled | Status::Diverging);
    let lacks_certificate = form.is_some() && solution.status.is_verdict() && solution.extensive.is_none();
    if can_solve_whole && (is_lost || lacks_certificate) {
        let keeps_form = form.is_some();
        let whole = budget.solve_whole(&form.map_or_else(|| model.extensive_form(), Ok)?, gap, solution.work)?;
        solution.work = whole.work;
        if whole.status.is_verdict() {
            let is_overruled = whole.status != solution.status;
            solution = extensive::restated(whole, oracle.blocks().first_stage.columns());
            solution.extensive.take_if(|_| !keeps_form);
            solution.was_solved_whole = is_overruled;
        } else if is_lost && is_limit(whole.status) {
            solution.status = whole.status;
            solution.extensive.iter_mut().for_each(|extensive| extensive.status = whole.status);
        }
    }
    Ok((solution, cuts))
}

struct Pursuit<'a> {
    oracle: &'a mut BendersOracle,
    budget: Budget<'a>,
    gap: Gap,
    /// The extensive form, if its solution is wanted.
    form: Option<LinearProgram>,
    /// Those of the last proof.
    cuts: Vec<BendersCut>,
}

impl Pursuit<'_> {
    fn decompose(&mut self, for_pool: bool) -> Result<TwoStageSolution, SolveError> {
        let options = self.budget.options;
        let (problem, units, is_mean_unbounded) = started_at_mean(self.oracle, options)?;
        options.warm_point("a two-stage program", problem.dimension())?;
        let mut horizon = is_mean_unbounded.then(|| improving_ray(self.oracle.blocks(), &self.budget));
        let mut driver = Scaled::new(&problem, &units, self.gap, options, driver)?;
        let journal = &mut self.budget.journal(&problem, |form| form.counts([usize::from(for_pool)]));
        loop {
            // With a ray in hand, any feasible point settles the matter.
            let pause = matches!(horizon, Some(Some(_))).then(|| driver.progress().work.iterations + 1);
            let outcome = match self.budget.run_until(pause, journal, &mut driver, self.oracle, |_| {}) {
                Err(SolveError::Run(RunError { fault: Fault::Failed(cause), .. }))
                    if cause.is::<UnboundedScenario>() =>
                {
                    let mut outcome = driver.outcome(Status::Stalled);
                    cause.downcast().into_iter().for_each(|halt: Box<UnboundedScenario>| outcome.point = halt.point);
                    return Ok(self.unbounded(outcome, Array1::zeros(problem.dimension())));
                }
                run => run?,
            };
            let is_lost = matches!(outcome.status, Status::Diverging | Status::Stalled);
            if horizon.is_none() && is_lost && outcome.objective.is_some() {
                horizon = Some(improving_ray(self.oracle.blocks(), &self.budget));
            }
            if let (Some(Some(ray)), Some(_)) = (&horizon, outcome.objective) {
                return Ok(self.unbounded(outcome, ray.clone()));
            }
            if outcome.status == Status::IterationLimit && !self.budget.is_exhausted_by(outcome.work) {
                continue;
            }
            let solution = self.judge(&driver, &outcome)?;
            // A method that was restored at its end may have to find its proof again.
            let is_refused = solution.status == Status::Stalled && !is_lost;
            if !(is_refused && (driver.sharpen() || matches!(driver.ask(), Step::Ask(_)))) {
                return Ok(solution);
            }
        }
    }

    fn satisfies_first_stage(&self, point: &Array1<f64>) -> bool {
        let ScenarioBlocks { first_stage, units: [units, _], .. } = self.oracle.blocks();
        check_point_in(&Balance::given(first_stage), units.point(point.view()).view(), self.gap.tolerance.relative)
            .is_ok()
    }

    /// Every scenario is feasible at the point of `outcome`, and can follow `ray`.
    fn unbounded(&self, outcome: Outcome, ray: Array1<f64>) -> TwoStageSolution {
        let mut solution = TwoStageSolution::new(Status::Stalled, outcome.method, outcome.work);
        if self.satisfies_first_stage(&outcome.point) {
            (solution.status, solution.values, solution.improving_ray) =
                (Status::Unbounded, Some(outcome.point), Some(ray));
        }
        solution
    }

    /// Keeps only what passes its check. A claim that does not becomes `Stalled`.
    fn judge(&mut self, driver: &Scaled, outcome: &Outcome) -> Result<TwoStageSolution, SolveError> {
        let (balanced, mut cuts) = (driver.balanced.outcome(outcome.status), driver.balanced.proof());
        let (tolerance, back) = (self.gap.tolerance.relative, self.oracle.blocks().units[0].inverse());
        let point = back.point(balanced.point());
        self.cuts = cuts.iter().map(|held| BendersCut::new(&back.cut(held.cut.clone()), point.view())).collect();

        let mut solution = TwoStageSolution::new(outcome.status, outcome.method, outcome.work);
        solution.estimate = outcome.estimate;
        let mut multipliers = None;
        if outcome.status == Status::Infeasible {
            cuts.retain(|held: &HeldCut| matches!(held.cut.kind, cutplane_core::CutKind::Feasibility { .. }));
            multipliers = master::contradiction(self.oracle, &cuts, balanced.point(), tolerance)?;
        } else if let Some(claimed) = balanced.bound
            && let Some((proven, duals)) = master::bound(self.oracle, &cuts, &balanced, tolerance)?
        {
            // The method's own bound also pays for rounding, and for what is left of the slope.
            let sign = self.oracle.blocks().first_stage.sense().sign();
            solution.bound = Some(sign * (sign * proven).min(sign * claimed) / back.objective);
            multipliers = Some(duals);
        }
        if outcome.objective.is_some() && self.satisfies_first_stage(&outcome.point) {
            (solution.objective, solution.values) = (outcome.objective, Some(outcome.point.clone()));
        }
        let mut is_refuted = outcome.status == Status::Infeasible && multipliers.is_some();
        let mut is_closed = self.gap.is_closed(solution.objective, solution.bound);

        if let Some(form) = self.form.as_ref().filter(|_| Deadline::reached().is_none()) {
            let whole = extensive::assembled(form, self.oracle, &solution, (&cuts, multipliers.as_ref()), tolerance);
            if Deadline::reached().is_none() {
                let figures = whole.objective.zip(whole.bound);
                is_closed &= figures.is_some_and(|(objective, bound)| {
                    Balance::of(form).is_closed(objective, bound, self.gap.tolerance)
                });
                is_refuted &= whole.farkas_ray.is_some();
                solution = extensive::restated(whole, point.len());
            }
        }
        solution.status = match outcome.status {
            _ if is_closed => Status::Optimal,
            Status::Infeasible if is_refuted => Status::Infeasible,
            Status::Cutoff if solution.bound.is_some() => Status::Cutoff,
            Status::Optimal | Status::Infeasible | Status::Cutoff => Status::Stalled,
            status => status,
        };
        solution.extensive.iter_mut().for_each(|whole| whole.status = solution.status);
        Ok(solution)
    }
}
