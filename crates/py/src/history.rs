//! The figures of each iteration, and their plot.

use std::sync::{Mutex, PoisonError};

use cutplane::Progress;
use cutplane::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;

/// Iterations, oracle calls, factorisations, cuts, objective, bound, gap, seconds and estimate. A missing figure is NaN.
pub(crate) type Row = [f64; 9];

pub(crate) fn row(progress: &Progress) -> Row {
    let work = progress.work;
    let [iterations, calls, factorizations, cuts] =
        [work.iterations, work.oracle_calls, work.factorizations, work.cuts].map(|count| count as f64);
    let [objective, bound, gap, estimate] = [progress.objective, progress.bound, progress.gap(), progress.estimate]
        .map(|figure| figure.unwrap_or(f64::NAN));
    [iterations, calls, factorizations, cuts, objective, bound, gap, progress.seconds, estimate]
}

/// A row for each iteration so far.
#[derive(Default)]
pub(crate) struct History(Mutex<Vec<Row>>);

impl History {
    pub fn push(&self, row: Row) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(row);
    }

    pub fn to_array<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        let rows = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        Array2::from(rows).into_pyarray(py)
    }
}

/// The command's convergence plot, as SVG, of the oracle calls, objective and bound of each step.
#[pyfunction]
pub(crate) fn plot(title: &str, steps: Vec<(usize, f64, f64)>) -> PyResult<String> {
    let known = |figure: f64| Some(figure).filter(|figure| !figure.is_nan());
    let progress = |(calls, objective, bound)| {
        let mut step = Progress::default();
        (step.work.oracle_calls, step.objective, step.bound) = (calls, known(objective), known(bound));
        step
    };
    let mut image = Vec::new();
    cutplane::formats::write_plot(&mut image, title, &steps.into_iter().map(progress).collect::<Vec<_>>())?;
    Ok(String::from_utf8_lossy(&image).into_owned())
}
