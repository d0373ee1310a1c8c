//! A start for a wide program whose columns end on both of their bounds.
//!
//! The duals of a sample tell which bound most columns take. Only a band of doubtful ones need start as variables, and
//! pricing brings those that were misjudged (Portnoy and Koenker 1997, "The Gaussian hare and the Laplacian tortoise").

use cutplane_core::{LinearProgram, Spread, Status};
use cutplane_oracles::Scales;

use super::listed::{WIDE, solve_lp};
use super::presolve::submatrix;
use crate::SolveError;
use crate::run::Supervisor;

/// The sample's own error is far above this.
const SAMPLE_TOLERANCE: f64 = 1e-4;
/// Solving a sample and a band pays if each has at most one in this many columns.
const LEAST_SAVING: usize = 4;

pub(super) struct Band {
    /// Whether each column gains from rising, at the sample's duals.
    pub rises: Vec<bool>,
    /// The columns whose reduced costs are nearest to zero, for their length.
    pub columns: Vec<usize>,
}

/// `(m·n)^⅔`, at which a sample and the band that its error calls for are of one size.
fn size(model: &LinearProgram) -> usize {
    (model.rows() as f64 * model.columns() as f64).powf(2.0 / 3.0) as usize
}

pub(super) fn is_worth_a_sample(model: &LinearProgram) -> bool {
    LEAST_SAVING * size(model) < model.columns()
}

/// Whether a typical row takes so many typical columns at their upper bounds that most would be generated anyway.
pub(super) fn fills_many_bounds(model: &LinearProgram) -> bool {
    const SAMPLE: usize = 256;
    let sample = (0..model.columns()).step_by(1 + model.columns() / SAMPLE);
    let reach = |j: usize| {
        model
            .matrix()
            .column(j)
            .map(move |(_, entry)| entry.abs() * (model.column_upper()[j] - model.column_lower()[j]))
    };
    let sides = model.row_lower().into_iter().chain(model.row_upper()).map(|side| side.abs());
    let reaches = Vec::from_iter(sample.flat_map(reach));
    let typical =
        Spread::typical_of(sides.filter(|side| side.is_finite())).zip(Spread::typical_of(reaches.iter().copied()));
    let needed =
        typical.filter(|_| reaches.iter().all(|reach| reach.is_finite())).map_or(0.0, |(side, reach)| side / reach);
    needed > model.rows() as f64 && needed * (WIDE * WIDE) as f64 > model.columns() as f64
}

impl Band {
    /// `None` if the sample has no optimum.
    pub fn of(
        model: &LinearProgram,
        scales: &Scales,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Option<Self>, SolveError> {
        let sampled = solve_lp(&sample(model)?, &supervisor.side_options().with_tolerance(SAMPLE_TOLERANCE))?;
        supervisor.spent = supervisor.spent + sampled.work;
        let Some(duals) = sampled.duals.filter(|_| sampled.status == Status::Optimal) else { return Ok(None) };
        let (mut rises, mut certainties) = (Vec::new(), Vec::new());
        for (column, cost) in model.costs().iter().enumerate() {
            let (reduced, square) =
                model.matrix().column(column).fold((*cost, 0.0), |(reduced, square), (row, entry)| {
                    (reduced - entry * duals[row], square + (entry * scales.rows[row]).powi(2))
                });
            rises.push(model.sense().sign() * reduced < 0.0);
            certainties.push((if is_boxed(model, column) { reduced * reduced / square } else { 0.0 }, column));
        }
        let (doubtful, ..) = certainties.select_nth_unstable_by(size(model), |a, b| a.0.total_cmp(&b.0));
        let mut columns = Vec::from_iter(doubtful.iter().map(|&(_, column)| column));
        columns.sort_unstable();
        Ok(Some(Self { rises, columns }))
    }
}

fn is_boxed(model: &LinearProgram, column: usize) -> bool {
    (model.column_upper()[column] - model.column_lower()[column]).is_finite()
}

/// A share of the columns with two bounds, each with the reach of those that it stands for, and all the others.
fn sample(model: &LinearProgram) -> Result<LinearProgram, SolveError> {
    let share = size(model) as f64 / model.columns() as f64;
    // Multiples of the golden ratio are spread evenly, and follow no period that the columns may have.
    let is_drawn =
        |column: usize| (column as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) < (share * u64::MAX as f64) as u64;
    let columns = Vec::from_iter((0..model.columns()).filter(|&column| is_drawn(column) || !is_boxed(model, column)));
    let bounds = [model.column_lower(), model.column_upper()].map(|bounds| {
        Vec::from_iter(columns.iter().map(|&j| if is_boxed(model, j) { bounds[j] / share } else { bounds[j] }))
    });
    let matrix = submatrix(model.matrix(), &Vec::from_iter(0..model.rows()), &columns)?;
    let ([lower, upper], costs) = (bounds, Vec::from_iter(columns.iter().map(|&column| model.costs()[column])));
    let sample = LinearProgram::new(matrix, costs, model.row_lower().to_vec(), model.row_upper().to_vec())?;
    Ok(sample.with_column_bounds(lower, upper)?.with_sense(model.sense()))
}
