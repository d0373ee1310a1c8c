//! Problems that are known through a Python oracle.

use std::sync::Arc;
use std::time::{Duration, Instant};

use cutplane::{Constraints, Problem, Query, Sense, WeightRange};
use pyo3::prelude::*;

use crate::arrays::{Triplets, Vector};
use crate::caller::Caller;
use crate::dialogue::{plain_query, reply};
use crate::failure::Failure;
use crate::run::{Fields, Run};
use crate::settings::Settings;

/// The attributes of `cutplane._problem.Problem`.
#[derive(FromPyObject)]
pub(crate) struct PlainProblem {
    maximize: bool,
    start: Vector,
    pub linear: Vector,
    constant: f64,
    components: usize,
    component_bounds: Option<Vector>,
    lower: Vector,
    upper: Vector,
    /// A column for each constraint. The first `equations` are equations, and the others upper limits.
    normals: Triplets,
    rhs: Vector,
    equations: usize,
    smooth_term: Option<Py<PyAny>>,
    /// The variables that must be whole.
    pub integer: Vec<usize>,
    /// Set in a search for any point.
    pub radius: Option<f64>,
}

pub(crate) fn sense(maximize: bool) -> Sense {
    if maximize { Sense::Maximize } else { Sense::Minimize }
}

impl PlainProblem {
    pub fn build(self, caller: &Arc<Caller>) -> Result<Problem, Failure> {
        let range = |index| if index < self.equations { WeightRange::Free } else { WeightRange::Nonnegative };
        let ranges = (0..self.rhs.0.len()).map(range).collect();
        let problem = Problem::new(self.start.0.len())
            .with_sense(sense(self.maximize))
            .with_components(self.components)
            .with_start(self.start.0)?
            .with_linear(self.linear.0, self.constant)?
            .with_bounds(self.lower.0, self.upper.0)?
            .with_constraints(Constraints::new(self.normals.into_matrix()?, self.rhs.0, ranges)?)?;
        let problem = self
            .component_bounds
            .into_iter()
            .try_fold(problem, |problem, bounds| problem.with_component_bounds(bounds.0))?;
        let Some(term) = self.smooth_term.map(Arc::new) else { return Ok(problem) };
        let caller = Arc::clone(caller);
        Ok(problem.with_smooth_term(move |variable: usize, y: f64| {
            let term = Arc::clone(&term);
            caller.call(move |py| term.bind(py).call1((variable, y))?.extract()).unwrap_or([f64::NAN; 3])
        }))
    }
}

/// Solves `problem`, or finds a point of it. The `oracle` takes the fields of a query and gives a plain reply.
#[pyfunction]
pub(crate) fn solve_oracle(
    py: Python<'_>,
    problem: PlainProblem,
    oracle: Py<PyAny>,
    settings: Settings,
) -> PyResult<Fields<'_>> {
    let (run, oracle, radius) = (Run::new(settings)?, Arc::new(oracle), problem.radius);
    let mut oracle_time = Duration::ZERO;
    let fields = run.in_dialogue(py, || {
        let (integer, problem) = (problem.integer.clone(), problem.build(&run.caller)?);
        let mut ask = |query: &Query| {
            let (started, oracle, query) = (Instant::now(), Arc::clone(&oracle), query.clone());
            let replied = run.caller.call(move |py| reply(&oracle.bind(py).call1(plain_query(py, query))?));
            oracle_time += started.elapsed();
            replied
        };
        if let Some(radius) = radius {
            return Ok(cutplane::find_point(&problem, &mut ask, radius, &run.options)?);
        }
        if !integer.is_empty() {
            return cutplane::integer::branch_and_cut(&problem, &mut ask, &integer, &run.options)
                .map_err(Failure::without_outcome);
        }
        let outcome = cutplane::solve(&problem, &mut ask, &run.options)?;
        run.vertex(outcome, |outcome, options| cutplane::oracle_vertex(&problem, &mut ask, outcome, options))
    })?;
    fields.set_item("oracle_seconds", oracle_time.as_secs_f64())?;
    Ok(fields)
}
