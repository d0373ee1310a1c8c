//! A smaller model with the same solutions, and the way back from it.

mod bounds;
mod nested;
mod submatrix;

use cutplane_core::{LinearProgram, ModelError};
use ndarray::Array1;

use super::candidate::Candidate;
use super::guess::Guess;
pub(super) use submatrix::submatrix;

/// A reduced copy doubles the model's memory, so it must save this share of the rows or of the columns.
const WORTHWHILE: f64 = 0.03;

fn is_worth_a_copy(model: &LinearProgram, rows: usize, columns: usize) -> bool {
    let saves = |part: usize, whole: usize| (part as f64) < (1.0 - WORTHWHILE) * whole as f64;
    saves(rows, model.rows()) || saves(columns, model.columns())
}

/// Whether the deadline stops a further round on `model`, whose entries each take as long as some hundred operations.
fn must_stop(model: &LinearProgram) -> bool {
    cutplane_linalg::deadline::stops(100.0 * model.matrix().entries() as f64)
}

fn is_set_problem(model: &LinearProgram) -> bool {
    model.matrix().values().is_none() && model.row_lower().iter().all(|&lower| lower > 0.0)
}

/// The rows and columns of a set problem that nesting leaves, if that is worth while. The other columns are zero.
pub(crate) fn unnested(model: &LinearProgram) -> Result<Option<[Vec<usize>; 2]>, ModelError> {
    let reduced = is_set_problem(model).then(|| nested::reduce(model)).transpose()?.flatten();
    Ok(reduced.map(|reduced| [reduced.rows, reduced.columns]))
}

pub(super) struct Reduced<'a> {
    pub model: LinearProgram,
    original: &'a LinearProgram,
    /// The original's rows and columns that stay.
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// A value for each of the original's columns, which counts for those that went.
    fixed: Vec<f64>,
    undo: Undo,
}

/// The steps that give prices to the rows that went, earliest first.
enum Undo {
    Tightenings(Vec<bounds::Tightening>),
    Nestings(Vec<nested::Nesting>),
}

impl<'a> Reduced<'a> {
    /// The reduced model, if it is worth making and the deadline allows.
    pub fn of(model: &'a LinearProgram) -> Result<Option<Self>, ModelError> {
        if is_set_problem(model) { nested::reduce(model) } else { bounds::reduce(model) }
    }

    /// Keeps `rows`, with these `sides`, and `columns`. The bounds are given for every column of `original`, and one
    /// that goes is fixed at its lower one.
    fn new(
        original: &'a LinearProgram,
        (rows, sides): (Vec<usize>, &[[f64; 2]]),
        (columns, lower, upper): (Vec<usize>, Vec<f64>, &[f64]),
        undo: Undo,
    ) -> Result<Self, ModelError> {
        let (costs, mut fixed) = (original.costs(), lower);
        let kept = |value: &dyn Fn(usize) -> f64| columns.iter().map(|&column| value(column)).collect::<Vec<_>>();
        let side = |side: usize| sides.iter().map(|sides| sides[side]).collect::<Vec<_>>();
        let model =
            LinearProgram::new(submatrix(original.matrix(), &rows, &columns)?, kept(&|j| costs[j]), side(0), side(1))?
                .with_column_bounds(kept(&|j| fixed[j]), kept(&|j| upper[j]))?
                .with_sense(original.sense());
        columns.iter().for_each(|&column| fixed[column] = 0.0);
        let constant: f64 = costs.iter().zip(&fixed).map(|(cost, value)| cost * value).sum();
        Ok(Self { model: model.with_constant(original.constant() + constant)?, original, rows, columns, fixed, undo })
    }

    /// A guess for the original model as one for the reduced.
    pub fn restrict(&self, guess: &Guess) -> Guess {
        let mut duals = guess.duals.clone();
        if let Undo::Nestings(steps) = &self.undo {
            steps.iter().for_each(|step| duals[step.inner] += duals[step.outer]);
        }
        let pick = |whole: &Array1<f64>, places: &[usize]| places.iter().map(|&place| whole[place]).collect();
        Guess { values: pick(&guess.values, &self.columns), duals: pick(&duals, &self.rows) }
    }

    /// A candidate for the reduced model as one for the original.
    pub fn restore(&self, candidate: Candidate) -> Candidate {
        let (model, columns) = (self.original, &self.columns);
        let spread = |part: Array1<f64>, places: &[usize], mut whole: Vec<f64>| {
            places.iter().zip(part).for_each(|(&place, value)| whole[place] = value);
            whole
        };
        let prices = |part, cost_weight, sign| {
            self.price_removed_rows(spread(part, &self.rows, vec![0.0; model.rows()]), cost_weight, sign)
        };
        let candidate = candidate.clipped(&self.model);
        Candidate {
            values: candidate.values.map(|values| spread(values, columns, self.fixed.clone()).into()),
            duals: candidate.duals.map(|duals| prices(duals, 1.0, model.sense().sign())),
            farkas_ray: candidate.farkas_ray.map(|ray| prices(ray, 0.0, 1.0)),
            improving_ray: candidate.improving_ray.map(|ray| spread(ray, columns, vec![0.0; model.columns()]).into()),
        }
    }

    fn price_removed_rows(&self, mut prices: Vec<f64>, cost_weight: f64, sign: f64) -> Array1<f64> {
        let (costs, matrix) = (self.original.costs(), self.original.matrix());
        let reduced_cost =
            |column: usize, prices: &[f64]| cost_weight * costs[column] - matrix.column_dot(column, prices);
        match &self.undo {
            Undo::Tightenings(steps) => steps.iter().rev().for_each(|step| step.undo(&mut prices, reduced_cost, sign)),
            Undo::Nestings(steps) => steps.iter().rev().for_each(|step| step.undo(&mut prices, reduced_cost, sign)),
        }
        prices.into()
    }
}
