//! From the master's outcome to a checked verdict.

use cutplane_core::{
    Balance, CutKind, Deadline, HeldCut, LinearProgram, Oracle, OracleError, Outcome, Status, TwoStageProgram,
    TwoStageSolution, WarmStart,
};
use cutplane_drivers::Driver;
use cutplane_oracles::{BendersOracle, FirstStage, ScenarioBlocks, UnboundedScenario};
use cutplane_verify::check_point_in;
use ndarray::Array1;

use super::horizon::{improving_ray, started_at_mean};
use super::{BendersCut, extensive, identity, master};
use crate::decomposition::whole::solve_whole;
use crate::oracle::driver;
use crate::run::scaled::{Gap, Scaled, cuts_in};
use crate::run::{Decision, Formulation, Run, Stop, Supervisor, is_limit};
use crate::{Options, SolveError};

pub(crate) fn open(model: &TwoStageProgram, options: &Options) -> Result<BendersOracle, SolveError> {
    Ok(BendersOracle::new(options.farm(ScenarioBlocks::new(model, options.subproblem_solver())?)?))
}

/// The solution, and the cuts that prove its bound. A run from a `pool` leaves its own cuts there, and has a journal of
/// its own.
pub(super) fn solve(
    model: &TwoStageProgram,
    oracle: &mut BendersOracle,
    options: &Options,
    pool: Option<&mut WarmStart>,
) -> Result<(TwoStageSolution, Vec<BendersCut>), SolveError> {
    let mut supervisor = Supervisor::new(options, || identity(model))?;
    let [can_hand_out, can_solve_whole] = extensive::limits(model);
    let form = (options.wants_recourse && can_hand_out).then(|| model.extensive_form()).transpose()?;
    oracle.keeps_duals = form.is_some();
    let (problem, units, is_mean_unbounded) = started_at_mean(oracle, options)?;
    let given = options.warm_point("a two-stage program", problem.dimension())?.map(WarmStart::at);
    // The extensive form's duals need those of every cut, which a pool may lack.
    let pooled = pool.as_deref().filter(|pool| pool.point().is_some() && form.is_none()).cloned();
    let horizon = is_mean_unbounded.then(|| improving_ray(model, &supervisor));
    let gap = Gap::new(options, oracle.blocks().objective_size);
    let driver = Scaled::new(&problem, &units, gap, &options.restarted(pooled.or(given)), driver)?;
    let run = supervisor.begin(driver, &problem, |form| form.counts([usize::from(pool.is_some())]));
    let mut scenarios = Scenarios { model, oracle, gap, form, horizon, pool, cuts: Vec::new() };
    let mut solution = supervisor.solve(&mut scenarios, run)?;

    let Scenarios { oracle, form, cuts, .. } = scenarios;
    let is_lost = matches!(solution.status, Status::Stalled | Status::Diverging);
    let lacks_certificate = form.is_some() && solution.status.is_verdict() && solution.extensive.is_none();
    if can_solve_whole && (is_lost || lacks_certificate) {
        let keeps_form = form.is_some();
        let whole = solve_whole(&form.map_or_else(|| model.extensive_form(), Ok)?, gap, &mut supervisor)?;
        solution.work = whole.work;
        if whole.status.is_verdict() {
            let is_overruled = whole.status != solution.status;
            solution = extensive::restated(whole, oracle.first_stage.program.columns());
            solution.extensive.take_if(|_| !keeps_form);
            solution.was_solved_whole = is_overruled;
        } else if is_lost && is_limit(whole.status) {
            solution.status = whole.status;
            solution.extensive.iter_mut().for_each(|extensive| extensive.status = whole.status);
        }
    }
    Ok((solution, cuts))
}

struct Scenarios<'a> {
    model: &'a TwoStageProgram,
    oracle: &'a mut BendersOracle,
    gap: Gap,
    /// The extensive form, if its solution is wanted.
    form: Option<LinearProgram>,
    /// Once it has been sought, the first-stage direction that every scenario can follow at a gain, if there is one.
    horizon: Option<Option<Array1<f64>>>,
    pool: Option<&'a mut WarmStart>,
    /// Those of the last proof.
    cuts: Vec<BendersCut>,
}

impl Formulation for Scenarios<'_> {
    type Solution = TwoStageSolution;

    fn oracle(&mut self) -> &mut dyn Oracle {
        self.oracle
    }

    /// With a ray in hand, any feasible point settles the matter.
    fn wants_check(&self, driver: &dyn Driver) -> bool {
        matches!(self.horizon, Some(Some(_))) && driver.progress().objective.is_some()
    }

    fn is_finding(&self, error: &OracleError) -> bool {
        error.is::<UnboundedScenario>()
    }

    fn check(
        &mut self,
        stop: Stop,
        mut outcome: Outcome,
        run: &mut Run,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Decision<TwoStageSolution>, SolveError> {
        if let Stop::Finding(finding) = stop {
            outcome.point = finding.downcast::<UnboundedScenario>().map_err(SolveError::Recovery)?.point;
            let ray = Array1::zeros(outcome.point.len());
            return Ok(Decision::Accept(self.unbounded(outcome, ray)));
        }
        let is_lost = matches!(outcome.status, Status::Diverging | Status::Stalled);
        if self.horizon.is_none() && is_lost && outcome.objective.is_some() {
            self.horizon = Some(improving_ray(self.model, supervisor));
        }
        if let (Some(Some(ray)), Some(_)) = (&self.horizon, outcome.objective) {
            return Ok(Decision::Accept(self.unbounded(outcome, ray.clone())));
        }
        if let Some(pool) = &mut self.pool {
            **pool = WarmStart::at(outcome.point.clone()).with_cuts(run.driver.cuts());
        }
        let solution = self.checked(run.driver.proof(), &outcome)?;
        Ok(if solution.status == Status::Stalled && !is_lost { Decision::Sharpen } else { Decision::Accept }(solution))
    }
}

impl Scenarios<'_> {
    fn satisfies_first_stage(&self, point: &Array1<f64>) -> bool {
        let FirstStage { program: first_stage, units } = &self.oracle.first_stage;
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
    fn checked(&mut self, proof: Vec<HeldCut>, outcome: &Outcome) -> Result<TwoStageSolution, SolveError> {
        self.cuts = proof.iter().map(|held| BendersCut::new(&held.cut, outcome.point())).collect();
        let (FirstStage { program: first, units }, tolerance) = (&self.oracle.first_stage, self.gap.tolerance.relative);
        let (mut cuts, point) = (cuts_in(units, proof), units.point(outcome.point()));

        let mut solution = TwoStageSolution::new(outcome.status, outcome.method, outcome.work);
        solution.estimate = outcome.estimate;
        let mut multipliers = None;
        if outcome.status == Status::Infeasible {
            cuts.retain(|held: &HeldCut| matches!(held.cut.kind, CutKind::Feasibility { .. }));
            multipliers = master::contradiction(self.oracle, &cuts, point.view(), tolerance)?;
        } else if let Some(claimed) = outcome.bound
            && let Some((proven, duals)) = master::bound(self.oracle, &cuts, outcome, tolerance)?
        {
            // The method's own bound also pays for rounding, and for what is left of the slope.
            let sign = first.sense().sign();
            solution.bound = Some(sign * (sign * proven * units.objective).min(sign * claimed));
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
