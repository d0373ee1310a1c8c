//! Ask and tell.

use std::sync::{Mutex, PoisonError};

use cutplane::Step;
use pyo3::prelude::*;

use crate::caller::is_forked;
use crate::dialogue::{PlainQuery, plain_query, reply};
use crate::failure::Failure;
use crate::oracle::PlainProblem;
use crate::run::{Fields, Run};
use crate::settings::Settings;

/// The library's solver, which computes without the GIL.
#[pyclass(module = "cutplane._native")]
pub(crate) struct Solver {
    /// Never locked: it only makes the class `Sync`, and Python's own borrow check keeps threads apart.
    solver: Mutex<cutplane::Solver>,
    run: Run,
}

impl Solver {
    /// Runs `step` without the GIL. An exception from a smooth term takes the place of its result.
    fn step<T: Send>(
        &mut self,
        py: Python<'_>,
        step: impl FnOnce(&mut cutplane::Solver) -> Result<T, Failure> + Send,
    ) -> PyResult<T> {
        let solver = self.solver.get_mut().unwrap_or_else(PoisonError::into_inner);
        let stepped = py.detach(|| step(solver));
        self.run.caller.take_exception().map_or(Ok(()), Err)?;
        Ok(stepped?)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new(py: Python<'_>, problem: PlainProblem, mut settings: Settings) -> PyResult<Self> {
        if is_forked() {
            settings.threads = settings.threads.or(Some(std::thread::available_parallelism()?.get()));
        }
        let (run, radius) = (Run::unattended(settings)?, problem.radius);
        let made = py.detach(|| -> Result<_, Failure> {
            let problem = problem.build(&run.caller)?;
            Ok(match radius {
                None => cutplane::Solver::new(&problem, &run.options),
                Some(radius) => cutplane::Solver::find_point(&problem, radius, &run.options),
            }?)
        });
        run.caller.take_exception().map_or(Ok(()), Err)?;
        Ok(Self { solver: Mutex::new(made?), run })
    }

    fn ask<'py>(&mut self, py: Python<'py>) -> PyResult<Option<PlainQuery<'py>>> {
        Ok(match self.step(py, |solver| Ok(solver.ask()))? {
            Step::Ask(query) => Some(plain_query(py, query)),
            Step::Done(_) => None,
        })
    }

    fn tell(&mut self, plain: &Bound<'_, PyAny>) -> PyResult<()> {
        let reply = reply(plain)?;
        self.step(plain.py(), |solver| Ok(solver.tell(reply)?))
    }

    fn outcome<'py>(&mut self, py: Python<'py>) -> PyResult<Fields<'py>> {
        let outcome = self.step(py, |solver| Ok(solver.outcome()))?;
        self.run.report(py, Ok(outcome))
    }
}
