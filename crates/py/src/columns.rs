//! Column generation with a Python pricer.

use std::sync::Arc;

use cutplane::{Column, ColumnSolution, PricingRequest, Resumable, Tag};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::dialogue::{PlainNormal, normal, python_count, tag, tag_text};
use crate::failure::Failure;
use crate::models::PlainProgram;
use crate::run::{Fields, Run};
use crate::settings::Settings;

/// The cost, the entries, the tag and the pairs.
type PlainColumn = (f64, PlainNormal, String, Option<Vec<[usize; 2]>>);

fn column((cost, entries, label, pairs): PlainColumn) -> PyResult<Column<Tag>> {
    Ok(pairs.into_iter().fold(Column::new(cost, normal(entries).entries(), tag(&label)?), Column::with_pairs))
}

impl Answer for ColumnSolution<Tag> {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        self.solution.fill(fields)?;
        fields.set_item("false_bound", self.false_bound)?;
        let plain = self
            .columns
            .into_iter()
            .map(|column| Ok((column.cost, column.entries, tag_text(&column.tag)?, column.pairs)));
        fields.set_item("columns", plain.collect::<PyResult<Vec<_>>>()?)
    }
}

/// Solves `master` with all that `pricer` can make. It takes the fields of a request and gives plain columns, and
/// the bounds that were reported. An `integer` search may have a `step` of the costs.
#[pyfunction]
pub(crate) fn solve_columns(
    py: Python<'_>,
    master: PlainProgram,
    pricer: Py<PyAny>,
    integer: bool,
    step: Option<f64>,
    settings: Settings,
) -> PyResult<Fields<'_>> {
    let (run, pricer) = (Run::new(settings)?, Arc::new(pricer));
    run.in_dialogue(py, || {
        let mut price = Resumable(|request: &PricingRequest<'_>| {
            let PricingRequest { cost_weight, threshold, max_columns, exact, .. } = *request;
            let (pricer, duals) = (Arc::clone(&pricer), request.duals.to_owned());
            let [together, apart] = [request.together, request.apart].map(<[_]>::to_vec);
            let (columns, bounds) = run.caller.call(move |py| {
                let request =
                    (duals.into_pyarray(py), cost_weight, threshold, python_count(max_columns), exact, together, apart);
                let (columns, bounds): (Vec<PlainColumn>, Vec<f64>) = pricer.bind(py).call1(request)?.extract()?;
                Ok((columns.into_iter().map(column).collect::<PyResult<Vec<_>>>()?, bounds))
            })?;
            bounds.into_iter().for_each(|bound| request.report_bound(bound));
            Ok(columns)
        });
        let master = master.build()?;
        if integer {
            return cutplane::integer::branch_and_price(&master, &mut price, step, &run.options)
                .map_err(Failure::without_outcome);
        }
        let solution = cutplane::solve_columns(&master, &mut price, &run.options).map_err(Failure::without_outcome)?;
        run.vertex(solution, |inner, options| inner.into_vertex(&master, options))
    })
}
