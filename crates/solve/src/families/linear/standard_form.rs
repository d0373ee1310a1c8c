//! An LP as `min c·x` with `A·x = b` and `0 ≤ x ≤ u`, and that as a problem on its duals.
//!
//! The matrix is never copied. Each column is shifted to a bound, mirrored if that is its upper one, and scaled as
//! it is read; each inequality gets a slack column.

use cutplane_core::{
    Constraints, LinearProgram, ModelError, Outcome, Problem, Sense, SparseMatrix, Status, WarmStart, WeightRange,
    without_rounding,
};
use cutplane_oracles::{ListedColumns, Scales, Selection};
use ndarray::Array1;

use super::band::Band;
use super::candidate::Candidate;
use super::guess::Guess;

/// A warm start takes this many columns for each row, or else this many: those that its duals price lowest.
const PROMISING_PER_ROW: usize = 6;
const FEWEST_PROMISING: usize = 300;
/// It also takes every column that is this far from its bound.
const IN_USE: f64 = 1e-6;

/// Which columns the method knows from the start, besides the slacks and the free ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    All,
    Seeds,
    /// The same; and later ones come only when they are violated.
    SeedsAndViolated,
    /// Those of a [`Band`], which also says at which bound each column starts.
    Band,
    /// None; and later ones are chosen as in the paper.
    Published,
}

pub(super) struct StandardForm<'a> {
    model: &'a LinearProgram,
    pub problem: Problem,
    /// The guess, as a point and weights of the problem.
    pub warm_start: Option<WarmStart>,
    pub columns: ListedColumns<'a>,
    /// The model's column for each known constraint, as far as they are not slacks.
    known: Vec<usize>,
}

/// The bound that a variable is measured from, the one nearer zero, and the direction from there into its range.
#[inline]
fn anchor(lower: f64, upper: f64) -> (f64, f64) {
    match (lower.abs() <= upper.abs(), lower.is_finite()) {
        (true, true) => (lower, 1.0),
        (true, false) => (0.0, 1.0),
        (false, _) => (upper, -1.0),
    }
}

fn weight_range(limit: f64) -> WeightRange {
    if limit.is_finite() { WeightRange::UpTo(limit) } else { WeightRange::Nonnegative }
}

impl<'a> StandardForm<'a> {
    /// No bounds of `model` may cross.
    pub fn new(
        model: &'a LinearProgram,
        mut scales: Scales,
        start: Start,
        guess: Option<&Guess>,
        band: Option<Band>,
    ) -> Result<Self, ModelError> {
        scales.costs = model.sense().sign();
        for (row, scale) in scales.rows.iter_mut().enumerate() {
            if !model.row_lower()[row].is_finite() && !model.row_upper()[row].is_finite() {
                *scale = 0.0;
            }
        }
        let shift = Shift::of(model, &mut scales, band.as_ref());
        let selection = match start {
            Start::All | Start::Seeds | Start::Band => Selection::Anticipating,
            Start::SeedsAndViolated => Selection::Diverse,
            Start::Published => Selection::Spread,
        };
        let mut columns =
            ListedColumns::new(model.matrix(), model.costs())?.with_scales(scales)?.with_selection(selection);
        if let Some(limits) = shift.limits {
            columns = columns.with_limits(limits)?;
        }
        for &column in shift.fixed.iter().chain(&shift.free) {
            columns.take(column);
        }
        let mut known = match start {
            Start::All => (0..model.columns()).collect(),
            Start::Seeds | Start::SeedsAndViolated => columns.seeds(),
            Start::Band | Start::Published => band.map(|band| band.columns).unwrap_or_default(),
        };
        if let Some(guess) = guess.filter(|_| matches!(start, Start::Seeds | Start::SeedsAndViolated)) {
            known.extend(promising(model, guess, columns.scales()));
        }
        known.retain(|&column| columns.take(column));
        let mut ranges: Vec<_> = known.iter().map(|&column| weight_range(columns.limit(column))).collect();
        known.extend(&shift.free);
        ranges.resize(known.len(), WeightRange::Free);

        let (mut rhs, mut slacks) = (Vec::with_capacity(model.rows()), Vec::new());
        for (row, &scale) in columns.scales().rows.iter().enumerate() {
            let (lower, upper) = (model.row_lower()[row], model.row_upper()[row]);
            let (side, direction) = anchor(lower, upper);
            rhs.push(scale * without_rounding(side - shift.activities[row].0, side.abs() + shift.activities[row].1));
            if scale != 0.0 && lower < upper {
                slacks.push((row, -direction));
                ranges.push(weight_range(scale * (upper - lower)));
            }
        }
        let mut costs: Vec<f64> = known.iter().map(|&column| columns.cost(column)).collect();
        costs.resize(ranges.len(), 0.0);
        let listed = known.iter().map(|&column| (Some(columns.entries(column)), None));
        let all = listed.chain(slacks.into_iter().map(|slack| (None, Some(slack))));
        let normals = SparseMatrix::from_columns(
            model.rows(),
            all.map(|(entries, slack)| entries.into_iter().flatten().chain(slack)),
        )?;
        let problem = Problem::new(model.rows())
            .with_components(0)
            .with_sense(Sense::Maximize)
            .with_linear(rhs, model.sense().sign() * shift.constant)?
            .with_constraints(Constraints::new(normals, costs, ranges)?)?;
        let mut form = Self { model, problem, warm_start: None, columns, known };
        form.warm_start = guess.and_then(|guess| form.restate(guess));
        Ok(form)
    }

    /// `None` if the guess overflows when it is scaled.
    fn restate(&self, guess: &Guess) -> Option<WarmStart> {
        let (model, scales) = (self.model, self.columns.scales());
        let mut activities = vec![0.0; model.rows()];
        for column in 0..model.columns() {
            let value = guess.values[column].max(model.column_lower()[column]).min(model.column_upper()[column]);
            if value != 0.0 {
                model.matrix().column(column).for_each(|(row, entry)| activities[row] += entry * value);
            }
        }
        let slacks = scales.rows.iter().zip(activities).enumerate().filter_map(|(row, (&scale, activity))| {
            let (lower, upper) = (model.row_lower()[row], model.row_upper()[row]);
            let (side, direction) = anchor(lower, upper);
            (scale != 0.0 && lower < upper).then_some(direction * scale * (activity - side))
        });
        let weights: Array1<f64> =
            self.known.iter().map(|&column| weight(model, guess, scales, column)).chain(slacks).collect();
        let dual = |(dual, &scale): (&f64, &f64)| if scale == 0.0 { 0.0 } else { scales.costs * dual / scale };
        let point: Array1<f64> = guess.duals.iter().zip(&scales.rows).map(dual).collect();
        point
            .iter()
            .chain(&weights)
            .all(|value| value.is_finite())
            .then(|| WarmStart::at(point).with_multipliers(weights))
    }

    /// What `outcome` proposes for the model. Its tagged weights stand for the columns that `column_of` says, and
    /// there are `extra` nonnegative, unscaled ones beyond the model's.
    pub fn candidate(&self, outcome: &Outcome, extra: usize, column_of: impl Fn(usize) -> usize) -> Candidate {
        let (model, scales) = (self.model, self.columns.scales());
        let unscaled = |duals: &Array1<f64>| duals * &Array1::from(scales.rows.clone());
        let add_weights = |mut values: Array1<f64>| {
            let tagged = outcome.cut_weights.iter().filter_map(|(tag, weight)| Some((column_of(tag.index()?), weight)));
            for (column, weight) in self.known.iter().copied().zip(&outcome.constraint_weights).chain(tagged) {
                values[column] += weight * if column < model.columns() { scales.column(column) } else { 1.0 };
            }
            values
        };
        let mut candidate = Candidate::default();
        if !matches!(outcome.status, Status::Infeasible | Status::Diverging) {
            let mut anchors = Vec::from_iter((0..model.columns()).map(|column| column_anchor(model, scales, column)));
            anchors.resize(model.columns() + extra, 0.0);
            candidate.values = Some(add_weights(anchors.into()));
            candidate.duals = Some(unscaled(&outcome.point) * model.sense().sign());
        }
        // A run that stalled may have been on its way to either ray.
        if matches!(outcome.status, Status::Diverging | Status::Stalled) {
            candidate.farkas_ray = Some(unscaled(outcome.ray.as_ref().unwrap_or(&outcome.point)));
        }
        if matches!(outcome.status, Status::Infeasible | Status::Stalled) {
            candidate.improving_ray = Some(add_weights(Array1::zeros(model.columns() + extra)));
        }
        candidate
    }
}

/// The bound that `column` is measured from: its upper one if `scales` mirror it.
#[inline]
fn column_anchor(model: &LinearProgram, scales: &Scales, column: usize) -> f64 {
    let bound = if scales.column(column) < 0.0 { model.column_upper()[column] } else { model.column_lower()[column] };
    if bound.is_finite() { bound } else { 0.0 }
}

/// The guessed value of `column`, shifted and scaled.
fn weight(model: &LinearProgram, guess: &Guess, scales: &Scales, column: usize) -> f64 {
    (guess.values[column] - column_anchor(model, scales, column)) / scales.column(column)
}

/// The columns that `guess` uses, and those that come nearest to being worth using.
fn promising(model: &LinearProgram, guess: &Guess, scales: &Scales) -> Vec<usize> {
    let reduced = guess.reduced_costs(model);
    let price = |column: usize| scales.costs * scales.column(column) * reduced[column];
    let (mut used, mut rest): (Vec<usize>, Vec<usize>) =
        (0..model.columns()).partition(|&column| weight(model, guess, scales, column) > IN_USE);
    let wanted = (PROMISING_PER_ROW * model.rows()).max(FEWEST_PROMISING);
    if rest.len() > wanted {
        rest.select_nth_unstable_by(wanted, |&a, &b| price(a).total_cmp(&price(b)).then(a.cmp(&b)));
        rest.truncate(wanted);
    }
    used.append(&mut rest);
    used.sort_unstable();
    used
}

/// What moving every column to its anchor does.
struct Shift {
    /// Each row's activity at the anchors, and the sum of its terms' magnitudes.
    activities: Vec<(f64, f64)>,
    /// The objective there.
    constant: f64,
    limits: Option<Vec<f64>>,
    fixed: Vec<usize>,
    free: Vec<usize>,
}

impl Shift {
    /// Also negates the scale of each column that is mirrored.
    fn of(model: &LinearProgram, scales: &mut Scales, band: Option<&Band>) -> Self {
        let (activities, count) = (vec![(0.0, 0.0); model.rows()], model.columns());
        let mut shift = Self { activities, constant: model.constant(), limits: None, fixed: vec![], free: vec![] };
        for (column, (&lower, &upper)) in model.column_lower().iter().zip(model.column_upper()).enumerate() {
            if lower == 0.0 && upper == f64::INFINITY {
                continue;
            }
            let (value, direction) = match band.filter(|_| (upper - lower).is_finite()) {
                Some(band) if band.rises[column] => (upper, -1.0),
                Some(_) => (lower, 1.0),
                None => anchor(lower, upper),
            };
            if value != 0.0 {
                shift.constant += model.costs()[column] * value;
                for (row, entry) in model.matrix().column(column) {
                    shift.activities[row].0 += entry * value;
                    shift.activities[row].1 += (entry * value).abs();
                }
            }
            if lower == upper {
                shift.fixed.push(column);
            } else if !lower.is_finite() && !upper.is_finite() {
                shift.free.push(column);
            } else if (upper - lower).is_finite() {
                shift.limits.get_or_insert_with(|| vec![f64::INFINITY; count])[column] =
                    (upper - lower) / scales.column(column);
            }
            if direction < 0.0 {
                scales.columns.get_or_insert_with(|| vec![1.0; count])[column] *= -1.0;
            }
        }
        shift
    }
}
