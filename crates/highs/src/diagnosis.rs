//! Finds certificates by auxiliary programs, which always have an optimum, when HiGHS gives none.

use cutplane_core::{LinearProgram, LpSolution, OracleError, SparseMatrix, Status, Unfinished};
use ndarray::{Array1, ArrayView1};

use crate::instance::{Claim, Instance, TOLERANCE};
use crate::loaded::{infeasible, unbounded};

/// Proves `model` infeasible or unbounded, if it is either.
pub(crate) fn diagnose(model: &LinearProgram) -> Result<Option<LpSolution>, OracleError> {
    let point = if model.integer_columns().is_empty() {
        let (mut point, duals) = optimum(&elastic(model)?)?;
        if point.drain(model.columns()..).any(|violation| violation > TOLERANCE) {
            return Ok(Some(infeasible(model, duals)));
        }
        point
    } else {
        let mut search = Instance::new(&model.clone().with_costs(vec![0.0; model.columns()])?)?;
        match search.run() {
            Claim::Optimal => search.solution().0,
            Claim::Infeasible => return Ok(Some(LpSolution::new(Status::Infeasible))),
            _ => return Ok(None),
        }
    };
    let (ray, _) = optimum(&recession(model)?)?;
    let gain = -model.sense().sign() * model.costs().dot(&ArrayView1::from(&ray));
    Ok((gain > TOLERANCE).then(|| unbounded(model, point, ray)))
}

fn optimum(model: &LinearProgram) -> Result<(Vec<f64>, Vec<f64>), OracleError> {
    let mut instance = Instance::new(model)?;
    match instance.run() {
        Claim::Optimal => Ok(instance.solution()),
        _ => Err(Unfinished::now().into()),
    }
}

/// min Σ(p + q) with the rows `A·x + p − q`. Its duals are a Farkas ray if its optimum is positive.
fn elastic(model: &LinearProgram) -> Result<LinearProgram, OracleError> {
    let own = (0..model.columns()).map(|column| model.matrix().column(column).collect());
    let slacks = (0..model.rows()).flat_map(|row| [vec![(row, 1.0)], vec![(row, -1.0)]]);
    let matrix = SparseMatrix::from_columns(model.rows(), own.chain(slacks))?;
    let extended = |own: ArrayView1<'_, f64>, rest: f64| -> Array1<f64> {
        own.iter().copied().chain(std::iter::repeat_n(rest, 2 * model.rows())).collect()
    };
    let costs = extended(Array1::zeros(model.columns()).view(), 1.0);
    Ok(LinearProgram::new(matrix, costs, model.row_lower().to_owned(), model.row_upper().to_owned())?
        .with_column_bounds(extended(model.column_lower(), 0.0), extended(model.column_upper(), f64::INFINITY))?)
}

/// The objective over the directions in the unit cube that no bound stops.
fn recession(model: &LinearProgram) -> Result<LinearProgram, OracleError> {
    let cone = |bounds: ArrayView1<'_, f64>| bounds.mapv(|bound| if bound.is_finite() { 0.0 } else { bound });
    let cube = |bounds| cone(bounds).clamp(-1.0, 1.0);
    let costs = model.costs().to_owned();
    Ok(LinearProgram::new(model.matrix().clone(), costs, cone(model.row_lower()), cone(model.row_upper()))?
        .with_column_bounds(cube(model.column_lower()), cube(model.column_upper()))?
        .with_sense(model.sense()))
}
