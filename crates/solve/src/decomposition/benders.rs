//! Benders decomposition of a linear program by its linking columns. Every verdict is checked on the whole program.

use std::sync::Arc;

use cutplane_core::{
    Balance, Deadline, LinearProgram, LpSolution, Oracle, OracleError, Outcome, Progress, Status, Unfinished, Units,
    WarmStart,
};
use cutplane_oracles::{LinkLayout, LinkedOracle, ModelBlocks, UnboundedBlock};
use cutplane_structure::Split;
use cutplane_verify::{check_duals_in, check_improving_ray, check_point_in};
use ndarray::Array1;

use super::rays::{denoisings, refuted};
use super::whole::solve_whole;
use super::{Decomposition, Parts, Resolved};
use crate::oracle::driver;
use crate::run::checkpoint::Identity;
use crate::run::scaled::{Gap, Scaled};
use crate::run::{Decision, Formulation, Run, Stop, Supervisor, is_limit};
use crate::{Options, SolveError};

impl Decomposition {
    /// Benders decomposition of `model` by `split`, with its integer marks relaxed. Of the `options`, the cluster and
    /// the subproblem solver count.
    pub fn benders(model: LinearProgram, split: &Split, options: &Options) -> Result<Self, SolveError> {
        let (oracle, model, units) = open(model, split, options)?;
        Ok(Self::of(model, Linked { oracle, homes: split.homes().to_vec(), units }))
    }
}

/// The oracle of the blocks of `split`, their `model`, and the units that balance it.
pub(crate) fn open(
    model: LinearProgram,
    split: &Split,
    options: &Options,
) -> Result<(LinkedOracle, Arc<LinearProgram>, Units), SolveError> {
    let model = Arc::new(model);
    let units = Units::balancing(&Balance::of(&model), &[]);
    let (layout, blocks) = LinkLayout::new(Arc::clone(&model), &units, split.homes())?;
    // Any rank but the leader keeps nothing but its own blocks.
    let kept = Some((model, layout)).filter(|_| !options.spread.is_follower());
    let farm = options.farm(ModelBlocks::new(blocks, options.subproblem_solver()))?;
    let (model, layout) = kept.ok_or(SolveError::Served)?;
    Ok((LinkedOracle::new(layout, farm), model, units))
}

pub(crate) fn identity(model: &LinearProgram, homes: &[Option<usize>]) -> Identity {
    let mut identity = Identity::of_linear("a program with linking columns", model);
    identity.digest.counts(homes.iter().map(|home| home.map_or(0, |block| block + 1)));
    identity
}

struct Linked {
    oracle: LinkedOracle,
    homes: Vec<Option<usize>>,
    units: Units,
}

impl Parts for Linked {
    fn follow(&mut self, model: &Arc<LinearProgram>) -> Result<(), SolveError> {
        self.units = Units::balancing(&Balance::of(model), &[]);
        self.oracle.change(LinkLayout::new(Arc::clone(model), &self.units, &self.homes)?);
        Ok(())
    }

    fn solve(
        &mut self,
        model: &LinearProgram,
        pool: &mut WarmStart,
        options: &Options,
    ) -> Result<Resolved, SolveError> {
        let mut supervisor = Supervisor::new(options, || identity(model, &self.homes))?;
        let given = options.warm_point("a Benders decomposition", model.columns())?;
        let start = self.oracle.point(given.as_ref().map(|values| values.view()).or(pool.point()));
        let cuts = self.oracle.known_cuts(pool.cuts(), &start.to_vec());
        let ((problem, units), balance) = (self.oracle.problem()?, Balance::of(model));
        let (problem, gap) = (problem.with_start(start.clone())?, Gap::new(options, balance.ordinary_objective()));

        let crossing = self.oracle.crossed_bounds().unwrap_or_else(|| Array1::zeros(model.rows()));
        if let Some(mut solution) = refuted(model, crossing, &self.units.rows, gap.tolerance.relative) {
            solution.method = options.method.name();
            return Ok(Resolved { solution, prices: None, was_solved_whole: false });
        }

        let mut signed = options.restarted((!cuts.is_empty()).then(|| WarmStart::at(start).with_cuts(cuts)));
        signed.distrusts_start = true;
        signed.cutoff = options.cutoff.map(|cutoff| model.sense().sign() * cutoff);
        let run = supervisor.begin(Scaled::new(&problem, &units, gap, &signed, driver)?, &problem, |form| form);
        let mut solution = supervisor.solve(&mut Plans { linked: self, balance, gap, pool }, run)?;
        if solution.status == Status::Stalled {
            let whole = solve_whole(model, gap, &mut supervisor)?;
            if whole.status.is_verdict() {
                return Ok(Resolved { solution: whole, prices: None, was_solved_whole: true });
            } else if is_limit(whole.status) {
                solution.status = whole.status;
            }
        }
        solution.work = supervisor.work();
        Ok(Resolved { solution, prices: None, was_solved_whole: false })
    }
}

struct Plans<'a> {
    linked: &'a mut Linked,
    balance: Balance<'a>,
    gap: Gap,
    /// The best plan's values of all columns, and the cuts.
    pool: &'a mut WarmStart,
}

impl Plans<'_> {
    fn with_point(&self, status: Status, values: Option<Array1<f64>>) -> LpSolution {
        let mut solution = LpSolution::new(status);
        let checked = |values: Array1<f64>| {
            Some((check_point_in(&self.balance, values.view(), self.gap.tolerance.relative).ok()?, values))
        };
        (solution.objective, solution.values) = values.and_then(checked).unzip();
        solution
    }

    fn unbounded(&self, UnboundedBlock { values, ray, .. }: UnboundedBlock) -> LpSolution {
        let (model, mut solution) = (self.balance.model(), self.with_point(Status::Stalled, Some(values)));
        let improves = |ray: &Array1<f64>| check_improving_ray(model, ray.view(), self.gap.tolerance.relative).is_ok();
        let ray = denoisings(ray, self.linked.units.variables.clone()).find(improves);
        if ray.is_some() && solution.values.is_some() {
            (solution.status, solution.improving_ray) = (Status::Unbounded, ray);
        }
        solution
    }

    fn checked(&mut self, outcome: &Outcome) -> Result<LpSolution, OracleError> {
        let (model, tolerance, oracle) = (self.balance.model(), self.gap.tolerance.relative, &mut self.linked.oracle);
        if outcome.status == Status::Infeasible {
            let refuted = refuted(model, oracle.multipliers(outcome, true)?, &self.linked.units.rows, tolerance);
            return Ok(refuted.unwrap_or_else(|| LpSolution::new(Status::Stalled)));
        }
        let values = match outcome.objective.map(|_| oracle.values(outcome.point())) {
            Some(Err(error)) if error.is::<Unfinished>() => None,
            values => values.transpose()?.flatten(),
        };
        let duals = outcome.bound.map(|_| oracle.multipliers(outcome, false)).transpose()?;
        let mut solution = self.with_point(Deadline::cut_short().unwrap_or(Status::Stalled), values);
        if let Some(duals) = duals.map(|duals| duals * model.sense().sign() + 0.0) {
            let values = solution.values.as_ref().map(|values| values.view());
            match check_duals_in(&self.balance, duals.view(), values, tolerance) {
                Ok(proof) => {
                    (solution.bound, solution.reduced_costs) = (Some(proof.bound), Some(proof.reduced_costs));
                    solution.duals = Some(duals);
                }
                Err(rejection) => tracing::debug!(worst = ?rejection.worst.first(), "a bound failed its check"),
            }
        }
        if self.gap.is_closed(solution.objective, solution.bound) {
            solution.status = Status::Optimal;
        } else if is_limit(outcome.status) || (outcome.status == Status::Cutoff && solution.bound.is_some()) {
            solution.status = outcome.status;
        }
        Ok(solution)
    }
}

impl Formulation for Plans<'_> {
    type Solution = LpSolution;

    fn oracle(&mut self) -> &mut dyn Oracle {
        &mut self.linked.oracle
    }

    fn restate(&self, progress: &mut Progress) {
        let figures = [&mut progress.objective, &mut progress.bound];
        figures.into_iter().flatten().for_each(|figure| *figure *= self.balance.model().sense().sign());
    }

    fn is_finding(&self, error: &OracleError) -> bool {
        error.is::<UnboundedBlock>()
    }

    fn check(
        &mut self,
        stop: Stop,
        outcome: Outcome,
        run: &mut Run,
        _: &mut Supervisor<'_>,
    ) -> Result<Decision<LpSolution>, SolveError> {
        let mut solution = match stop {
            Stop::Finding(finding) => self.unbounded(*finding.downcast().map_err(SolveError::Recovery)?),
            _ => self.checked(&outcome).map_err(SolveError::Recovery)?,
        };
        solution.method = outcome.method;
        let point = solution.values.clone().or(self.pool.point().map(|point| point.to_owned()));
        *self.pool = point.map_or_else(WarmStart::default, WarmStart::at).with_cuts(run.driver.cuts());
        Ok(if solution.status == Status::Stalled { Decision::Sharpen } else { Decision::Accept }(solution))
    }
}
