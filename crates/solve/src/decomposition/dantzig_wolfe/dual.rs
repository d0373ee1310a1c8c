//! The dual of a program's linking rows, and how its outcomes become checked verdicts on the program.

use std::time::Duration;

use cutplane_core::{
    Deadline, HeldCut, LinearProgram, LpSolution, Oracle, OracleError, Outcome, Status, Unfinished, WarmStart,
};
use cutplane_drivers::Driver;
use cutplane_linalg::vector::max_abs;
use cutplane_oracles::{DantzigWolfeOracle, InfeasibleBlock};
use cutplane_verify::{check_duals, check_improving_ray, check_point};
use ndarray::{Array1, ArrayView1, s};

use crate::decomposition::dual::{Aim, Dual};
use crate::decomposition::rays::{coarsened, denoisings, empty_columns_ray, refuted};
use crate::oracle::driver;
use crate::run::scaled::{Gap, Scaled};
use crate::run::{Run, Supervisor, is_limit};
use crate::{Options, SolveError};

/// In balanced units, prices of this many times the largest cost suggest that the linking rows cannot be met.
const RUNAWAY: f64 = 1e4;
/// After the deadline, the blocks have this long to give their duals.
const GRACE: Duration = Duration::from_millis(500);

pub(super) struct Prices<'a> {
    /// The user's model. The oracle's may have further rows and columns, after these.
    pub model: &'a LinearProgram,
    pub oracle: &'a mut DantzigWolfeOracle,
    pub is_integer: bool,
    pub gap: Gap,
    /// The last prices, as the oracle's multipliers, and the columns so far.
    pub pool: &'a mut WarmStart,
    /// Those of its columns that the blocks do not allow now. A later change may let them back.
    pub set_aside: Vec<HeldCut>,
    /// The best duals of the linking rows.
    pub prices: Option<Array1<f64>>,
}

impl Prices<'_> {
    fn tolerance(&self) -> f64 {
        self.gap.tolerance.relative
    }

    /// The prices at `point` with the blocks' own duals, unless the pass over them is left unfinished.
    fn multipliers(
        &mut self,
        point: ArrayView1<'_, f64>,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Option<Array1<f64>>, SolveError> {
        supervisor.spent.oracle_calls += 1;
        match self.oracle.multipliers(point) {
            Err(error) if error.is::<Unfinished>() => Ok(None),
            result => result.map(Some).map_err(SolveError::Recovery),
        }
    }

    /// The violation that counts as none: that of the balanced rows, in the unit of the objective.
    fn allowed_violation(&self) -> f64 {
        self.tolerance() * self.oracle.units().objective
    }

    /// The mixture of `outcome`, if it is feasible, under a status that claims nothing.
    fn mixed(&self, outcome: &Outcome) -> Result<LpSolution, SolveError> {
        let is_stopped = is_limit(outcome.status) || outcome.status == Status::Cutoff;
        let mut solution = LpSolution::new(if is_stopped { outcome.status } else { Status::Stalled });
        if outcome.bound.is_some() {
            let mut values = self.mixture(outcome)?;
            let bounds = self.model.column_lower().into_iter().zip(self.model.column_upper());
            values.iter_mut().zip(bounds).for_each(|(value, (&lower, &upper))| *value = value.max(lower).min(upper));
            solution.objective = check_point(self.model, values.view(), self.tolerance()).ok();
            solution.values = solution.objective.map(|_| values);
        }
        Ok(solution)
    }

    fn mixture(&self, outcome: &Outcome) -> Result<Array1<f64>, SolveError> {
        Ok(self.oracle.mixture(outcome).map_err(SolveError::Recovery)?.slice_move(s![..self.model.columns()]))
    }

    pub fn refuted_by(&self, ray: Array1<f64>) -> Option<LpSolution> {
        refuted(self.model, ray.slice_move(s![..self.model.rows()]), &self.oracle.units().rows, self.tolerance())
    }
}

impl Dual for Prices<'_> {
    type Solution = LpSolution;
    const STARTS: usize = 2;

    fn status(solution: &LpSolution) -> Status {
        solution.status
    }

    fn begin(&mut self, aim: Aim, supervisor: &Supervisor<'_>) -> Result<Run, SolveError> {
        self.oracle(aim);
        let (mut problem, mut gap, mut start) = (self.oracle.problem()?, self.gap, None);
        if aim == Aim::Bound {
            let given = supervisor.options.warm_multipliers("a Dantzig–Wolfe decomposition", self.model.rows())?;
            let given = given.map(|duals| duals * self.model.sense().sign());
            if let Some(prices) = given.as_ref().map(|prices| prices.view()).or(self.pool.multipliers()) {
                problem = problem.with_start(self.oracle.point(prices))?;
            }
            let mut cuts = Vec::new();
            for held in self.pool.cuts() {
                self.oracle
                    .restated(held, problem.start())
                    .map_or_else(|| self.set_aside.push(held.clone()), |held| cuts.push(held));
            }
            start = (!cuts.is_empty()).then(|| WarmStart::at(problem.start().to_owned()).with_cuts(cuts));
        } else {
            let options = Options::default().with_tolerance(self.tolerance());
            gap = Gap::new(&options.with_absolute_tolerance(self.allowed_violation()), 1.0);
        }
        if aim == Aim::Point(0) {
            // Every ray's cut now passes through the origin. That is the optimum if there is a point, and a cramped
            // place to start from if there is none.
            let halfway =
                |(i, side): (usize, &f64)| 0.5 * if *side < 0.0 { problem.lower()[i] } else { problem.upper()[i] };
            let start = Array1::from_iter(problem.linear().iter().enumerate().map(halfway));
            problem = problem.with_start(start)?;
        }
        let options = Options { cutoff: None, ..supervisor.options.restarted(start) };
        let driver = Scaled::new(&problem, &self.oracle.dual_units(), gap, &options, driver)?;
        Ok(supervisor.begin(driver, &problem, |form| if aim == Aim::Bound { form } else { form.text("without costs") }))
    }

    fn oracle(&mut self, aim: Aim) -> &mut dyn Oracle {
        self.oracle.ignore_costs(aim != Aim::Bound);
        self.oracle
    }

    fn signs(&self) -> [f64; 2] {
        [self.model.sense().sign(); 2]
    }

    fn may_be_infeasible(&self) -> bool {
        true
    }

    fn is_running_away(&self, driver: &dyn Driver) -> bool {
        let units = self.oracle.units();
        let costs =
            self.model.costs().into_iter().zip(&units.variables).map(|(cost, unit)| cost * unit / units.objective);
        driver.progress().bound.is_none() && {
            let prices = self.oracle.dual_units().point(driver.outcome(Status::Interrupted).point());
            max_abs(&prices.to_vec()) > RUNAWAY * max_abs(&Vec::from_iter(costs))
        }
    }

    fn is_empty_block(&self, error: &OracleError) -> bool {
        error.is::<InfeasibleBlock>()
    }

    fn of_empty_block(&self, error: &OracleError) -> LpSolution {
        let verdict = match error.downcast_ref::<InfeasibleBlock>().and_then(|empty| empty.farkas_ray.clone()) {
            Some(ray) => self.refuted_by(ray),
            None => self.is_integer.then(|| LpSolution::new(Status::Infeasible)),
        };
        verdict.unwrap_or_else(|| LpSolution::new(Status::Stalled))
    }

    fn optimum(
        &mut self,
        outcome: &Outcome,
        driver: &dyn Driver,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<LpSolution, SolveError> {
        self.oracle.ignore_costs(false);
        let (mut solution, sign) = (self.mixed(outcome)?, self.model.sense().sign());
        let Some(value) = outcome.objective else { return Ok(solution) };
        let (rows, prices, cuts) = (self.model.rows(), self.oracle.prices(outcome.point()), driver.cuts());
        let kept = self.set_aside.iter().take(cuts.len()).cloned();
        *self.pool = WarmStart::default().with_multipliers(prices.clone()).with_cuts(cuts.into_iter().chain(kept));
        let own = |vector: Array1<f64>| vector.slice_move(s![..rows]).mapv(|y| sign * y + 0.0);
        self.prices = Some(own(prices));
        if self.is_integer {
            solution.bound = Some(sign * value);
        } else {
            // A run that was stopped still gets its bound: blocks that were solved before take little time.
            let deadline = Deadline::reached().map_or_else(Deadline::current, |_| Deadline::new(Some(GRACE), None));
            let duals = deadline.within(|| self.multipliers(outcome.point(), supervisor))?.map(own);
            let values = solution.values.as_ref().map(|values| values.view());
            if let Some(duals) = duals
                && let Ok(proof) = check_duals(self.model, duals.view(), values, self.tolerance())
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

    fn point(&mut self, outcome: &Outcome, supervisor: &mut Supervisor<'_>) -> Result<LpSolution, SolveError> {
        let (mut found, allowed, units) = (self.mixed(outcome)?, self.allowed_violation(), self.oracle.dual_units());
        let size = self.oracle.problem()?.linear().iter().zip(&outcome.point).map(|(b, y)| (b * y).abs()).sum::<f64>();
        // Far along a ray, any violation is small beside a row's terms. So the point's check alone does not decide.
        if found.values.is_some() && outcome.bound.is_some_and(|violation| violation <= allowed) {
            found.status = Status::Feasible;
        } else if outcome.objective.is_some_and(|violation| violation > allowed.max(self.tolerance() * size)) {
            if self.is_integer {
                return Ok(LpSolution::new(Status::Infeasible));
            }
            found = LpSolution::new(found.status);
            for point in [coarsened(&units.point(outcome.point())) * &units.variables, outcome.point.clone()] {
                if let Some(refuted) = self.multipliers(point.view(), supervisor)?.and_then(|ray| self.refuted_by(ray))
                {
                    return Ok(refuted);
                }
            }
        }
        Ok(found)
    }

    fn unbounded(&self, mut found: LpSolution, outcome: &Outcome) -> Result<LpSolution, SolveError> {
        let improves = |ray: &Array1<f64>| check_improving_ray(self.model, ray.view(), self.tolerance()).is_ok();
        found.improving_ray = denoisings(self.mixture(outcome)?, self.oracle.units().variables.clone())
            .chain([empty_columns_ray(self.model)])
            .find(improves);
        found.status = if found.improving_ray.is_some() { Status::Unbounded } else { Status::Stalled };
        Ok(found)
    }
}
