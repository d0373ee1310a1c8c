//! Semi-infinite programs whose constraints are Python functions.

use std::sync::Arc;

use cutplane::ndarray::{Array1, ArrayView1, ArrayViewMut1};
use cutplane::{Findings, IndexSet, Outcome, SemiInfiniteProgram};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::arrays::Vector;
use crate::caller::Caller;
use crate::failure::bad_value;
use crate::oracle::PlainProblem;
use crate::run::{Fields, Run};
use crate::settings::Settings;

/// The attributes of `cutplane._semi_infinite.PlainFamily`.
#[derive(FromPyObject)]
pub(crate) struct PlainFamily {
    /// Takes `x`, or `None` if the family is linear, and `s`. It gives a number and a vector as long as `x`.
    function: Py<PyAny>,
    is_linear: bool,
    lower: Vector,
    upper: Vector,
    grid: Option<usize>,
    sampled: Option<usize>,
}

impl PlainFamily {
    fn add_to<'a>(self, program: SemiInfiniteProgram<'a>, caller: &'a Caller) -> SemiInfiniteProgram<'a> {
        let set = self.grid.into_iter().fold(IndexSet::between(self.lower.0, self.upper.0), IndexSet::grid);
        let (set, function) = (self.sampled.into_iter().fold(set, IndexSet::sampled), Arc::new(self.function));
        let evaluate =
            move |point: Option<Array1<f64>>, index: ArrayView1<'_, f64>, mut out: ArrayViewMut1<'_, f64>| {
                let (function, index) = (Arc::clone(&function), index.to_owned());
                let evaluated = caller.call(move |py| {
                    let arguments = (point.map(|point| point.into_pyarray(py)), index.into_pyarray(py));
                    function.bind(py).call1(arguments)?.extract::<(f64, Vector)>()
                });
                // The search ends at a value that is not a number.
                evaluated.map_or(f64::NAN, |(number, Vector(vector))| {
                    out.iter_mut().zip(vector).for_each(|(entry, value)| *entry = value);
                    number
                })
            };
        if self.is_linear {
            program.linear(set, move |index, row| evaluate(None, index, row))
        } else {
            program.convex(set, move |point, index, slope| evaluate(Some(point.to_owned()), index, slope))
        }
    }
}

impl Answer for (Outcome, Option<Findings>) {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        self.0.fill(fields)?;
        let Some(findings) = self.1 else { return Ok(()) };
        let points = findings.active_points.into_iter();
        let points = points.map(|point| (point.family, point.index.into_pyarray(fields.py()), point.weight));
        fields.set_item("active_points", points.collect::<Vec<_>>())?;
        fields.set_item("violation", findings.violation)?;
        fields.set_item("caveat", findings.caveat)
    }
}

/// Solves `problem` under the constraints of `families`.
#[pyfunction]
pub(crate) fn solve_semi_infinite(
    py: Python<'_>,
    problem: PlainProblem,
    families: Vec<PlainFamily>,
    settings: Settings,
) -> PyResult<Fields<'_>> {
    let run = Run::new(settings)?;
    // The search samples on several threads, and this one serves them all.
    run.apart(py, || {
        let program = SemiInfiniteProgram::minimize(problem.linear.0.clone());
        let program = families.into_iter().fold(program, |program, family| family.add_to(program, &run.caller));
        let (_, mut oracle) = program.build()?;
        let outcome = cutplane::solve(&problem.build(&run.caller)?, &mut oracle, &run.options)?;
        let findings = match oracle.findings(&outcome) {
            Err(error) if outcome.status.is_verdict() => return Err(bad_value(error).into()),
            findings => findings.ok(),
        };
        Ok((outcome, findings))
    })
}
