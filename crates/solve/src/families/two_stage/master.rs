//! The first stage with the cuts of a proof, as a linear program on which that proof is checked.
//!
//! Each cut is a sum of the scenarios' rows under multipliers that were checked on the scenario's own data. So what
//! checked multipliers prove here, they prove of the whole model. All is in balanced units.

use cutplane_core::{Balance, CutKind, HeldCut, LinearProgram, ModelError, Outcome, Sense, SparseMatrix};
use cutplane_oracles::BendersOracle;
use cutplane_verify::check_duals_in;
use ndarray::{Array1, ArrayView1};

use crate::{Options, SolveError, solve_lp};

/// The weights must cancel to this share of the tolerance, and a contradiction must exceed it.
const MARGIN: f64 = 0.01;

/// Multipliers on the first-stage rows, and then on each cut.
pub(super) type Multipliers = Array1<f64>;

/// The bound that the weights of `cuts` and of the known constraints prove, with those multipliers.
pub(super) fn bound(
    oracle: &BendersOracle,
    cuts: &[HeldCut],
    outcome: &Outcome,
    tolerance: f64,
) -> Result<Option<(f64, Multipliers)>, ModelError> {
    let (first, point) = (&oracle.first_stage, oracle.first_stage.units.point(outcome.point()));
    let master = program(oracle, cuts, point.view(), 0.0)?;
    let (sign, is_wall) =
        (master.sense().sign(), |held: &HeldCut| matches!(held.cut.kind, CutKind::Feasibility { .. }));
    let weights = cuts.iter().map(|held| if is_wall(held) { sign * held.weight } else { held.weight });
    let duals = Array1::from_iter(
        first.units.duals(first.row_duals(outcome.constraint_weights.view()).view()).into_iter().chain(weights),
    );
    let proof = check_duals_in(&Balance::given(&master), duals.view(), Some(point.view()), MARGIN * tolerance);
    let proof =
        proof.inspect_err(|rejection| tracing::debug!(worst = ?rejection.worst.first(), "a bound failed its check"));
    Ok(proof.ok().map(|proof| (proof.bound, duals)))
}

/// A checked Farkas ray, if the first-stage rows and these feasibility `cuts` conflict by more than `tolerance`.
pub(super) fn contradiction(
    oracle: &BendersOracle,
    cuts: &[HeldCut],
    point: ArrayView1<'_, f64>,
    tolerance: f64,
) -> Result<Option<Multipliers>, SolveError> {
    let master = program(oracle, cuts, point, MARGIN * tolerance)?;
    let master = master.clone().with_costs(vec![0.0; master.columns()])?;
    Ok(solve_lp(&master, &Options::nested().with_tolerance(tolerance))?.farkas_ray)
}

/// The first stage and a column `θ` for each group, with the rows `θ − slope·x ≥ constant`, or `≤` when maximising,
/// and `−normal·x ≥ −rhs − give`. The `cuts` are stated at `point`.
fn program(
    oracle: &BendersOracle,
    cuts: &[HeldCut],
    point: ArrayView1<'_, f64>,
    give: f64,
) -> Result<LinearProgram, ModelError> {
    let first = &oracle.first_stage.program;
    let mut columns: Vec<Vec<_>> = (0..first.columns()).map(|column| first.matrix().column(column).collect()).collect();
    columns.resize(first.columns() + oracle.groups(), Vec::new());
    let (mut lower, mut upper) = (first.row_lower().to_vec(), first.row_upper().to_vec());
    for (row, HeldCut { cut, .. }) in (first.rows()..).zip(cuts) {
        cut.normal.entries().for_each(|(column, entry)| columns[column].push((row, -entry)));
        let sides = match cut.kind {
            CutKind::Optimality { component, value, .. } => {
                columns[first.columns() + component].push((row, 1.0));
                let constant = value - cut.normal.dot(point);
                if first.sense() == Sense::Minimize { [constant, f64::INFINITY] } else { [f64::NEG_INFINITY, constant] }
            }
            CutKind::Feasibility { rhs, .. } => [-rhs - give, f64::INFINITY],
            _ => unreachable!("Benders cuts are linear"),
        };
        lower.push(sides[0]);
        upper.push(sides[1]);
    }
    let with_groups =
        |own: ArrayView1<'_, f64>, value| Array1::from_iter(own.iter().copied().chain(vec![value; oracle.groups()]));
    LinearProgram::new(
        SparseMatrix::from_columns(lower.len(), columns)?,
        with_groups(first.costs(), 1.0),
        lower,
        upper,
    )?
    .with_column_bounds(
        with_groups(first.column_lower(), f64::NEG_INFINITY),
        with_groups(first.column_upper(), f64::INFINITY),
    )?
    .with_sense(first.sense())
    .with_constant(first.constant())
}
