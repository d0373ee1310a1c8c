//! A subproblem held by HiGHS, with its answers put in the conventions of [`LpSolution`].

use cutplane_core::{
    Basis, Change, Deadline, LinearProgram, LpSolution, OracleError, Status, Subproblem, Tolerance, Unfinished,
};
use ndarray::{Array1, ArrayView1};

use crate::diagnosis::diagnose;
use crate::instance::{Claim, Instance, TOLERANCE};

/// The share of a ray's largest entry below which the others are rounding.
const RAY_NOISE: f64 = 1e-11;

pub(crate) struct Loaded {
    /// The program as it now stands.
    model: LinearProgram,
    instance: Instance,
    has_basis: bool,
    is_cold: bool,
}

impl Loaded {
    pub fn new(model: &LinearProgram) -> Result<Self, OracleError> {
        Ok(Self { instance: Instance::new(model)?, model: model.clone(), has_basis: false, is_cold: true })
    }

    /// One run, if it ends in a verdict with all its vectors.
    fn attempt(&mut self) -> Option<LpSolution> {
        let is_linear = self.model.integer_columns().is_empty();
        match self.instance.run() {
            Claim::Optimal => {
                self.has_basis = is_linear;
                let (values, duals) = self.instance.solution();
                let mut solution = optimal(&self.model, values, is_linear.then_some(duals));
                if !is_linear {
                    solution.bound = Some(self.search_bound());
                }
                Some(solution)
            }
            Claim::Infeasible if is_linear => self.instance.farkas_ray().map(|ray| infeasible(&self.model, ray)),
            Claim::Unbounded if is_linear && self.instance.figure(c"max_primal_infeasibility") <= TOLERANCE => {
                let point = self.instance.solution().0;
                self.instance.improving_ray().map(|ray| unbounded(&self.model, point, ray))
            }
            _ => None,
        }
    }

    fn search_bound(&self) -> f64 {
        self.model.sense().sign() * self.instance.figure(c"mip_dual_bound") + self.model.constant()
    }

    /// The optimum of a linear program's first run, which has no basis for presolve to spoil. That gives no rays.
    fn presolved(&mut self) -> Option<LpSolution> {
        (std::mem::take(&mut self.is_cold) && self.model.integer_columns().is_empty()).then_some(())?;
        self.instance.set_presolve(true);
        let claim = self.instance.run();
        self.instance.set_presolve(false);
        (claim == Claim::Optimal).then(|| self.attempt())?
    }

    fn verdict(&mut self) -> Result<LpSolution, OracleError> {
        if let Some(solution) = plain_verdict(&self.model).or_else(|| self.presolved()).or_else(|| self.attempt()) {
            return Ok(solution);
        }
        if let Some(limit) = Deadline::reached() {
            return Err(Unfinished(limit).into());
        }
        if let Some(solution) = diagnose(&self.model)? {
            return Ok(solution);
        }
        for presolve in [false, true] {
            self.instance = Instance::new(&self.model)?;
            self.instance.set_presolve(presolve);
            if let Some(solution) = self.attempt() {
                return Ok(solution);
            }
        }
        Err(Unfinished::now().into())
    }
}

impl Subproblem for Loaded {
    fn change(&mut self, changes: &[Change]) -> Result<(), OracleError> {
        self.model.change(changes)?;
        self.has_basis = false;
        self.instance.change(&self.model, changes)
    }

    fn solve(&mut self) -> Result<LpSolution, OracleError> {
        self.has_basis = false;
        let mut solution = self.verdict()?;
        solution.method = "highs";
        Ok(solution)
    }

    fn search(&mut self, tolerance: Tolerance) -> Result<LpSolution, OracleError> {
        let gaps = [(c"mip_rel_gap", tolerance.relative), (c"mip_abs_gap", tolerance.absolute.unwrap_or(0.0))];
        gaps.into_iter().for_each(|(name, gap)| self.instance.set_number(name, gap));
        let mut found = self.solve();
        gaps.into_iter().for_each(|(name, _)| self.instance.set_number(name, 0.0));
        if let (Err(_), Some(limit)) = (&found, Deadline::reached()) {
            let mut so_far = at_point(limit, &self.model, self.instance.solution().0);
            so_far.bound = Some(self.search_bound()).filter(|bound| bound.is_finite());
            so_far.method = "highs";
            found = Ok(so_far);
        }
        found.iter_mut().for_each(|solution| solution.work.iterations = self.instance.nodes());
        found
    }

    fn basis(&self) -> Option<Basis> {
        self.has_basis.then(|| self.instance.basis())?
    }
}

/// The verdict on a model with bounds that cross, or with no columns. HiGHS gives no vectors for these.
fn plain_verdict(model: &LinearProgram) -> Option<LpSolution> {
    let cross = |lower: ArrayView1<'_, f64>, upper: ArrayView1<'_, f64>| lower.iter().zip(upper).any(|(l, u)| l > u);
    if cross(model.row_lower(), model.row_upper()) || cross(model.column_lower(), model.column_upper()) {
        return Some(infeasible(model, vec![0.0; model.rows()]));
    }
    (model.columns() == 0).then(|| {
        let bounds = model.row_lower().into_iter().zip(model.row_upper());
        let ray: Vec<_> = bounds.map(|(&lower, &upper)| 0f64.clamp(lower, upper)).collect();
        if ray.iter().all(|&y| y == 0.0) { optimal(model, Vec::new(), Some(ray)) } else { infeasible(model, ray) }
    })
}

/// Sets to zero the entries, mere rounding, whose sign is not `allowed`.
fn cleaned(vector: Vec<f64>, allowed: impl Fn(usize, bool) -> bool) -> Array1<f64> {
    vector.into_iter().enumerate().map(|(index, x)| if allowed(index, x > 0.0) { x } else { 0.0 }).collect()
}

fn denoised(ray: Vec<f64>) -> Vec<f64> {
    let floor = RAY_NOISE * ray.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
    ray.into_iter().map(|entry| if entry.abs() > floor { entry } else { 0.0 }).collect()
}

fn multipliers(model: &LinearProgram, vector: Vec<f64>) -> Array1<f64> {
    cleaned(vector, |row, positive| if positive { model.row_lower()[row] } else { model.row_upper()[row] }.is_finite())
}

fn at_point(status: Status, model: &LinearProgram, mut values: Vec<f64>) -> LpSolution {
    model.integer_columns().iter().for_each(|&column| values[column] = values[column].round());
    let (mut solution, values) = (LpSolution::new(status), Array1::from(values));
    solution.objective = Some(model.costs().dot(&values) + model.constant());
    solution.values = Some(values);
    solution
}

fn optimal(model: &LinearProgram, values: Vec<f64>, duals: Option<Vec<f64>>) -> LpSolution {
    let mut solution = at_point(Status::Optimal, model, values);
    solution.bound = solution.objective;
    if let Some(duals) = duals {
        let duals = (multipliers(model, duals) * model.sense().sign()).to_vec();
        let reduced = |(column, cost): (usize, &f64)| cost - model.matrix().column_dot(column, &duals);
        solution.reduced_costs = Some(model.costs().iter().enumerate().map(reduced).collect());
        solution.duals = Some(duals.into());
    }
    solution
}

pub(crate) fn infeasible(model: &LinearProgram, ray: Vec<f64>) -> LpSolution {
    let mut solution = LpSolution::new(Status::Infeasible);
    solution.farkas_ray = model.integer_columns().is_empty().then(|| multipliers(model, denoised(ray)));
    solution
}

pub(crate) fn unbounded(model: &LinearProgram, point: Vec<f64>, ray: Vec<f64>) -> LpSolution {
    let mut solution = at_point(Status::Unbounded, model, point);
    let ahead =
        |column: usize, rising| if rising { model.column_upper()[column] } else { model.column_lower()[column] };
    solution.improving_ray = Some(cleaned(denoised(ray), |column, rising| ahead(column, rising).is_infinite()));
    solution
}
