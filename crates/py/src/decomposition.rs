//! A decomposition that stays loaded between solves.

use std::sync::{Mutex, MutexGuard, TryLockError};

use cutplane::formats::Model;
use cutplane::{Change, SolveError, decomposition};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::answer::{Answer, set_array};
use crate::failure::{Failure, bad_value};
use crate::file::{Loaded, Request, listed};
use crate::run::{Fields, Run};
use crate::settings::Settings;

#[pyclass(frozen, module = "cutplane._native")]
pub(crate) struct Decomposition(Mutex<decomposition::Decomposition>);

impl Answer for decomposition::Resolved {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        set_array(fields, "prices", self.prices)?;
        fields.set_item("was_solved_whole", self.was_solved_whole)?;
        self.solution.fill(fields)
    }
}

impl Decomposition {
    fn locked(&self) -> PyResult<MutexGuard<'_, decomposition::Decomposition>> {
        self.0.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => PyRuntimeError::new_err("the decomposition is being solved"),
            TryLockError::Poisoned(_) => PyRuntimeError::new_err("the decomposition broke in an earlier solve"),
        })
    }
}

#[pymethods]
impl Decomposition {
    #[new]
    fn new(py: Python<'_>, request: Request, settings: Settings) -> PyResult<Self> {
        let run = Run::of_model(py, settings)?;
        let Loaded { model, choices, .. } = request.load(py, &run, None)?;
        if choices.searches(&model) {
            return Err(bad_value(
                "a Decomposition solves relaxations, and this model has integer marks: pass relax=True",
            ));
        }
        let open = || -> Result<_, SolveError> {
            match model {
                Model::Linear(model) => choices.decomposition(*model, &run.options),
                Model::TwoStage(model) => {
                    decomposition::Decomposition::scenarios(choices.shaped(&model)?.into_owned(), &run.options)
                        .map(Some)
                }
                _ => Ok(None),
            }
        };
        let opened = py.detach(|| run.caller.serve(|| Ok(open()?)))?;
        let refusal =
            "there is nothing to decompose: give a stochastic program, or a linear one with blocks or linking columns";
        Ok(Self(Mutex::new(opened.ok_or_else(|| bad_value(refusal))?)))
    }

    /// The names of the columns and of the rows.
    fn names(&self) -> PyResult<[Vec<String>; 2]> {
        let decomposition = self.locked()?;
        let model = decomposition.model();
        Ok([listed(model.column_names(), model.columns()), listed(model.row_names(), model.rows())])
    }

    fn change(
        &self,
        costs: Vec<(usize, f64)>,
        bounds: Vec<(usize, f64, f64)>,
        row_bounds: Vec<(usize, f64, f64)>,
        entries: Vec<(usize, usize, f64)>,
    ) -> PyResult<()> {
        let mut changes = Vec::from_iter(costs.into_iter().map(|(column, cost)| Change::Cost(column, cost)));
        changes.extend(bounds.into_iter().map(|(column, lower, upper)| Change::ColumnBounds(column, lower, upper)));
        changes.extend(row_bounds.into_iter().map(|(row, lower, upper)| Change::RowBounds(row, lower, upper)));
        changes.extend(entries.into_iter().map(|(row, column, entry)| Change::Entry(row, column, entry)));
        Ok(self.locked()?.change(&changes).map_err(Failure::from)?)
    }

    fn add_row(&self, entries: Vec<(usize, f64)>, lower: f64, upper: f64) -> PyResult<usize> {
        Ok(self.locked()?.add_row(&entries, lower, upper).map_err(Failure::from)?)
    }

    fn resolve<'py>(&self, py: Python<'py>, settings: Settings) -> PyResult<Fields<'py>> {
        let run = Run::of_model(py, settings)?;
        run.apart(py, || self.locked()?.resolve(&run.options).map_err(Failure::without_outcome))
    }
}
