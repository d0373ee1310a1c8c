//! The problem's own constraints and bounds, as rows of the master.

use cutplane_barrier::conic::{Affine, Cone};
use cutplane_core::{Problem, WeightRange};
use cutplane_linalg::spectral::Matrix;

use super::held::slack_of;

#[derive(Debug)]
pub(super) struct Known {
    /// The constraints first. An equation is two inequalities, which the self-dual model bears.
    rows: Vec<Cone>,
    /// For each of those first rows, its constraint and its sign.
    sources: Vec<(usize, f64)>,
    floors: Vec<usize>,
}

impl Known {
    pub fn of(problem: &Problem) -> Self {
        let (constraints, mut rows, mut sources) = (problem.constraints(), Vec::new(), Vec::new());
        for (k, range) in constraints.ranges().iter().enumerate() {
            let excess = Affine::new(constraints.normals().column(k), -constraints.rhs()[k]);
            for sign in [1.0, -1.0].into_iter().take(if *range == WeightRange::Free { 2 } else { 1 }) {
                rows.push(Cone::Nonnegative(excess.scaled(-sign, 0.0)));
                sources.push((k, sign));
            }
        }
        rows.extend(sides(problem.lower().into_iter().copied(), problem.upper().into_iter().copied()));
        rows.extend(problem.flat_cuts().iter().map(|cut| Cone::Nonnegative(slack_of(cut, problem))));
        Self { rows, sources, floors: problem.component_bounds().map(|(component, _)| component).collect() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether every point within the bounds is allowed.
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    pub fn cones(&self) -> impl Iterator<Item = &Cone> {
        self.rows.iter()
    }

    pub fn supports(&self, component: usize) -> bool {
        self.floors.binary_search(&component).is_ok()
    }

    /// Each constraint's weight, from those of the master's cones.
    pub fn weights(&self, of_cones: &[Matrix]) -> Vec<f64> {
        let mut weights = vec![0.0; self.sources.last().map_or(0, |last| last.0 + 1)];
        self.sources.iter().zip(of_cones).for_each(|(&(k, sign), weight)| weights[k] += sign * weight[(0, 0)]);
        weights
    }
}

pub(super) fn start(problem: &Problem) -> Vec<f64> {
    within_bounds(problem, &problem.start().to_vec())
}

/// The sides of a box of this `radius`.
pub(super) fn cube(centre: &[f64], radius: f64) -> Vec<Cone> {
    sides(centre.iter().map(|y| y - radius), centre.iter().map(|y| y + radius)).collect()
}

fn sides(lower: impl Iterator<Item = f64>, upper: impl Iterator<Item = f64>) -> impl Iterator<Item = Cone> {
    let side = |sign: f64| move |(variable, bound): (usize, f64)| Affine::new([(variable, sign)], -sign * bound);
    let rows = lower.enumerate().map(side(1.0)).chain(upper.enumerate().map(side(-1.0)));
    rows.filter(|row| row.constant.is_finite()).map(Cone::Nonnegative)
}

/// The problem's variables in `point`, each moved within its bounds.
pub(super) fn within_bounds(problem: &Problem, point: &[f64]) -> Vec<f64> {
    let bounds = problem.lower().into_iter().zip(problem.upper());
    point.iter().zip(bounds).map(|(y, (&lower, &upper))| y.max(lower).min(upper)).collect()
}
