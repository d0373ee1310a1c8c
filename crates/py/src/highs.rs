//! Hard subproblems, solved by the package `highspy` on the thread that has them.

use cutplane::ndarray::{Array1, ArrayView1};
use cutplane::{
    Change, Deadline, LinearProgram, LpSolution, Options, OracleError, Status, Subproblem, SubproblemSolver, Tolerance,
    Unfinished,
};
use numpy::{PyArray1, ToPyArray};
use pyo3::prelude::*;
use pyo3::types::PyCFunction;

use crate::arrays::Vector;

struct Highspy;

/// `options`, with `highspy` in reserve if it is installed. It is imported once a subproblem needs it.
pub(crate) fn in_reserve(py: Python<'_>, options: Options) -> PyResult<Options> {
    let is_installed = py.import("cutplane._highs")?.call_method0("is_installed")?.is_truthy()?;
    Ok(if is_installed { options.with_reserve_solver(&Highspy) } else { options })
}

/// A program as it now stands, and a `cutplane._highs.Instance` that holds its matrix unless that has changed.
struct Loaded {
    model: LinearProgram,
    instance: Option<Py<PyAny>>,
}

impl SubproblemSolver for Highspy {
    fn load(&self, model: &LinearProgram) -> Result<Box<dyn Subproblem>, OracleError> {
        Ok(Box::new(Loaded { model: model.clone(), instance: None }))
    }
}

/// The status, the values, the duals or the ray, the bound and the nodes, all of the program as one to minimise.
type Claim = (String, Vector, Vector, f64, usize);

impl Loaded {
    fn claim(&mut self, py: Python<'_>, gap: Tolerance) -> PyResult<Claim> {
        let (model, matrix) = (&self.model, self.model.matrix());
        let instance = match &mut self.instance {
            Some(instance) => instance,
            empty => {
                let (rows, entries): (Vec<_>, Vec<_>) = (0..model.columns()).flat_map(|j| matrix.column(j)).unzip();
                let columns = (matrix.starts().to_pyarray(py), rows.to_pyarray(py), entries.to_pyarray(py));
                let must_stop = PyCFunction::new_closure(py, None, None, |_, _| Deadline::reached().is_some())?;
                let arguments = (model.rows(), columns, model.integer_columns().to_pyarray(py), must_stop);
                empty.insert(py.import("cutplane._highs")?.call_method1("Instance", arguments)?.unbind())
            }
        };
        let array = |vector: ArrayView1<'_, f64>| PyArray1::from_array(py, &vector);
        let costs = array((&model.costs() * model.sense().sign()).view());
        let bounds = [model.column_lower(), model.column_upper(), model.row_lower(), model.row_upper()].map(array);
        let seconds = Deadline::current().time_left().map_or(f64::INFINITY, |left| left.as_secs_f64());
        instance
            .call_method1(py, "solve", (costs, bounds, seconds, (gap.relative, gap.absolute.unwrap_or(0.0))))?
            .extract(py)
    }
}

impl Subproblem for Loaded {
    fn change(&mut self, changes: &[Change]) -> Result<(), OracleError> {
        self.instance.take_if(|_| changes.iter().any(|change| matches!(change, Change::Entry(..))));
        Ok(self.model.change(changes)?)
    }

    fn solve(&mut self) -> Result<LpSolution, OracleError> {
        let claim = self.search(0.0.into())?;
        if claim.status.is_verdict() { Ok(claim) } else { Err(Unfinished(claim.status).into()) }
    }

    fn search(&mut self, tolerance: Tolerance) -> Result<LpSolution, OracleError> {
        let (status, Vector(values), Vector(other), bound, nodes) = Python::attach(|py| self.claim(py, tolerance))?;
        let [values, other] =
            [values, other].map(|vector| Some(Array1::from(vector)).filter(|vector| !vector.is_empty()));
        let (mut claim, sign) = (LpSolution::new(Unfinished::now().0), self.model.sense().sign());
        match status.as_str() {
            "optimal" => (claim.status, claim.duals) = (Status::Optimal, other.map(|duals| duals * sign)),
            "infeasible" => (claim.status, claim.farkas_ray) = (Status::Infeasible, other),
            _ => {}
        }
        (claim.values, claim.bound) =
            (values, Some(sign * bound + self.model.constant()).filter(|bound| bound.is_finite()));
        (claim.method, claim.work.iterations) = ("highs", nodes);
        Ok(claim)
    }
}
