//! Everything that is known to be true of the set: its equations, its known inequalities and the oracle's cuts.

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Region};
use cutplane_core::{Problem, Tag, WeightRange};
use ndarray::{Array1, ArrayView1};

/// A normal that keeps less than this share of its length within the equations is constant on them.
const FLAT: f64 = 1e-12;
/// A known row holds if it is violated by at most this share of its terms.
const ROW_TOLERANCE: f64 = 1e-9;

/// Where a row came from, and so where its weight is reported.
#[derive(Debug, Clone)]
pub(super) enum Source {
    Bound,
    Constraint(usize),
    Cut(Option<Tag>),
}

/// A row, divided by `scale`.
#[derive(Debug, Clone)]
pub(super) struct Side {
    pub row: Inequality,
    pub scale: f64,
    pub source: Source,
}

impl Side {
    fn new(mut row: Inequality, scale: f64, source: Source) -> Self {
        let scale = if scale.is_normal() && (row.rhs / scale).is_finite() { scale } else { 1.0 };
        row.normal.iter_mut().for_each(|entry| entry.1 /= scale);
        row.rhs /= scale;
        Self { row, scale, source }
    }
}

/// Inequalities have unit normals within the equations, so that a slack is a distance.
#[derive(Debug)]
pub(super) struct Sides {
    pub equations: Vec<Side>,
    pub inequalities: Vec<Side>,
    /// Known inequalities that the equations imply. They would leave the barrier no slack.
    implied: Vec<Inequality>,
    /// The equations under the term ½‖y − start‖²: its centre and its ellipsoid are orthogonal projections.
    hull: Region,
}

impl Sides {
    pub fn new(problem: &Problem) -> Result<Self, CentreError> {
        let (equations, inequalities) = known_rows(problem);
        let unit = |(row, source): (Inequality, Source)| {
            let scale = length(row.normal.iter().map(|entry| entry.1));
            Side::new(row, scale, source)
        };
        let equations: Vec<Side> = equations.into_iter().map(unit).collect();
        let mut hull = Region::new(problem.start().to_owned());
        if !equations.is_empty() {
            hull.set_equations(&equations.iter().map(|side| side.row.clone()).collect::<Vec<_>>())?;
            hull.set_proximal(Array1::ones(problem.dimension()).view(), problem.start())?;
            hull.centre(&Centring::default())?;
        }
        let mut sides = Self { equations, inequalities: Vec::new(), implied: Vec::new(), hull };
        for (row, source) in inequalities {
            if sides.length_within(&row)?.is_none() && holds(&row, sides.start(), false) {
                sides.implied.push(row);
            } else {
                sides.push(row, source)?;
            }
        }
        Ok(sides)
    }

    /// The problem's start, projected on the equations.
    pub fn start(&self) -> ArrayView1<'_, f64> {
        self.hull.point()
    }

    /// Adds an inequality. A cut is labelled with its place.
    pub fn push(&mut self, mut row: Inequality, source: Source) -> Result<(), CentreError> {
        row.label = matches!(source, Source::Cut(_)).then_some(self.inequalities.len());
        let scale = self.length_within(&row)?.unwrap_or_else(|| length(row.normal.iter().map(|entry| entry.1)));
        self.inequalities.push(Side::new(row, scale, source));
        Ok(())
    }

    pub fn equation_rows(&self) -> Vec<Inequality> {
        self.equations.iter().map(|side| side.row.clone()).collect()
    }

    pub fn equations_hold(&self, point: ArrayView1<'_, f64>) -> bool {
        self.equations.iter().all(|side| holds(&side.row, point, true))
    }

    /// Whether `point` satisfies all that was known before the oracle spoke.
    pub fn known_rows_hold(&self, point: ArrayView1<'_, f64>) -> bool {
        let known = self.inequalities.iter().map(|side| &side.row).take_while(|row| row.label.is_none());
        self.equations_hold(point) && known.chain(&self.implied).all(|row| holds(row, point, false))
    }

    /// The length of the normal's projection on the equations, unless next to nothing is left of it.
    pub fn length_within(&mut self, row: &Inequality) -> Result<Option<f64>, CentreError> {
        let whole = length(row.normal.iter().map(|entry| entry.1));
        let within = if self.equations.is_empty() {
            whole
        } else {
            length(self.hull.last_ellipsoid()?.direction(row)?.iter().copied())
        };
        Ok((within > FLAT * whole).then_some(within))
    }
}

/// The inequality with the entries of each variable added up, so that they give its length.
pub(super) fn merged(normal: impl Iterator<Item = (usize, f64)>, rhs: f64) -> Inequality {
    let mut entries: Vec<(usize, f64)> = normal.collect();
    entries.sort_by_key(|entry| entry.0);
    let groups = entries.chunk_by(|before, after| before.0 == after.0);
    Inequality::new(groups.map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum())), rhs)
}

/// `|rhs| + Σ|aⱼyⱼ|`, to which the rounding error of a slack is proportional.
pub(super) fn size(row: &Inequality, point: ArrayView1<'_, f64>) -> f64 {
    row.rhs.abs() + row.normal.iter().map(|&(variable, value)| (value * point[variable]).abs()).sum::<f64>()
}

fn holds(row: &Inequality, point: ArrayView1<'_, f64>, is_equation: bool) -> bool {
    let violation = if is_equation { row.slack(point).abs() } else { -row.slack(point) };
    violation <= ROW_TOLERANCE * row.normal.iter().fold(size(row, point), |most, entry| most.max(entry.1.abs()))
}

fn length(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::hypot)
}

type Rows = Vec<(Inequality, Source)>;

/// The equations and the inequalities among the bounds and constraints. Those that may be violated do not count.
fn known_rows(problem: &Problem) -> (Rows, Rows) {
    let (mut equations, mut inequalities) = (Vec::new(), Vec::new());
    for (variable, (&lower, &upper)) in problem.lower().iter().zip(problem.upper()).enumerate() {
        let bound = |sign: f64, value: f64| (Inequality::new([(variable, sign)], sign * value), Source::Bound);
        if lower == upper {
            equations.push(bound(1.0, upper));
        } else {
            inequalities
                .extend([bound(-1.0, lower), bound(1.0, upper)].into_iter().filter(|row| row.0.rhs.is_finite()));
        }
    }
    let constraints = problem.constraints();
    for (index, (range, &rhs)) in constraints.ranges().iter().zip(constraints.rhs()).enumerate() {
        let row = (merged(constraints.normals().column(index), rhs), Source::Constraint(index));
        match range {
            WeightRange::Free => equations.push(row),
            WeightRange::Nonnegative => inequalities.push(row),
            _ => {}
        }
    }
    (equations, inequalities)
}
