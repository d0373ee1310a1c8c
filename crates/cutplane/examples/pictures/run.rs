//! A run on a function of two variables, and the sets that its calls leave.

use cutplane::{Method, Options, Problem, Reply, Solver, Step};
use cutplane_barrier::centre::{CentreError, Centring, Inequality, Region};

use crate::Fallible;
use crate::geometry::{Point, SQUARE, clipped, directions, half_plane, region_at, square_sides};

/// The function is `dᵀ·CURVATURE·d` for `d = y − MINIMISER`.
pub const MINIMISER: Point = [0.3, 0.2];
const CURVATURE: [Point; 2] = [[1.0, -0.4], [-0.4, 1.5]];
const START: Point = [-0.7, -0.6];

/// One call of the oracle.
#[derive(Debug, Clone, Copy)]
pub struct Call {
    pub point: Point,
    pub value: f64,
    slope: Point,
}

impl Call {
    fn at(point: Point) -> Self {
        let offset = [0, 1].map(|i| point[i] - MINIMISER[i]);
        let slope = CURVATURE.map(|row| 2.0 * dot(row, offset));
        Self { point, value: 0.5 * dot(slope, offset), slope }
    }

    /// The points at which the tangent plane is no higher than `level`.
    pub fn cut(&self, level: f64) -> Inequality {
        half_plane(self.slope, level - self.value + dot(self.slope, self.point))
    }
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// The curve on which the function is `level`.
pub fn contour(level: f64) -> Vec<Point> {
    let along = |direction: Point, length: f64| [0, 1].map(|i| MINIMISER[i] + length * direction[i]);
    directions().map(|direction| along(direction, (level / Call::at(along(direction, 1.0)).value).sqrt())).collect()
}

/// The first `count` calls that `method` makes on the square.
pub fn calls(method: Method, count: usize) -> Fallible<Vec<Call>> {
    let problem = Problem::new(2).with_bounds(vec![-1.0; 2], vec![1.0; 2])?.with_start(START.to_vec())?;
    let mut solver = Solver::new(&problem, &Options::default().with_method(method))?;
    let next = |_| {
        let Step::Ask(query) = solver.ask() else { return Err(format!("{method} ended early").into()) };
        let call = Call::at([query.point[0], query.point[1]]);
        solver.tell(Reply::subgradient(call.value, call.slope))?;
        Ok(call)
    };
    (0..count).map(next).collect()
}

pub fn best_value(calls: &[Call]) -> f64 {
    calls.iter().fold(f64::INFINITY, |best, call| best.min(call.value))
}

/// The points of the square that `calls` have not shown to be worse than the best.
pub fn localisation_set(calls: &[Call]) -> Vec<Point> {
    clipped(&SQUARE, &calls.iter().map(|call| call.cut(best_value(calls))).collect::<Vec<_>>())
}

/// The set that `accpm` centres: the points `(y, t)` above the tangent planes and below the best value.
///
/// The iterate is at `query`. The method does not tell its `t`, so that is the most central one there.
pub fn epigraph(calls: &[Call], query: Point) -> Result<Region, CentreError> {
    let mut sides = square_sides().to_vec();
    sides.push(Inequality::new([(2, 1.0)], best_value(calls)).weighted((0.5 * calls.len() as f64).max(1.0)));
    for mut plane in calls.iter().map(|call| call.cut(0.0)) {
        plane.normal.push((2, -1.0));
        sides.push(plane);
    }
    let mut column = region_at(&[query[0], query[1], 0.0], &sides)?;
    column.set_equations(&[0, 1].map(|i| Inequality::new([(i, 1.0)], query[i])))?;
    column.centre(&Centring::default().with_tolerance(1e-6))?;
    region_at(&[query[0], query[1], column.point()[2]], &sides)
}

#[cfg(test)]
mod tests {
    use cutplane::ndarray::aview1;

    use super::*;
    use crate::geometry::{area, dikin_ellipse};
    use crate::stepper::STEPS;

    fn is_left_by(calls: &[Call], point: Point) -> bool {
        let cuts = calls.iter().map(|call| call.cut(best_value(calls)));
        cuts.chain(square_sides()).all(|side| side.slack(aview1(&point)) >= -1e-9)
    }

    #[test]
    fn the_set_shrinks_and_keeps_every_better_point() {
        for method in [Method::Accpm, Method::Kelley] {
            let calls = calls(method, STEPS).unwrap();
            for known in 1..=STEPS {
                let (before, now) = (&calls[..known - 1], &calls[..known]);
                assert!(area(&localisation_set(now)) < area(&localisation_set(before)), "{method} {known}");
                let better = clipped(&contour(best_value(now)), &square_sides());
                assert!(better.into_iter().all(|point| is_left_by(now, point)), "{method} {known}");
            }
        }
    }

    #[test]
    fn the_ellipse_lies_in_the_set_and_around_the_next_query() {
        let calls = calls(Method::Accpm, STEPS + 1).unwrap();
        for known in 1..=STEPS {
            let query = calls[known].point;
            let ellipse = dikin_ellipse(&mut epigraph(&calls[..known], query).unwrap(), 1.0).unwrap();
            assert!(ellipse.iter().all(|&point| is_left_by(&calls[..known], point)), "{known}");
            let mean = |i: usize| ellipse.iter().map(|point| point[i]).sum::<f64>() / ellipse.len() as f64;
            assert!((mean(0) - query[0]).hypot(mean(1) - query[1]) < 1e-12, "{known}");
        }
    }

    #[test]
    fn each_query_of_accpm_is_within_a_radius_of_the_exact_centre() {
        let calls = calls(Method::Accpm, STEPS + 1).unwrap();
        for known in 1..=STEPS {
            let mut region = epigraph(&calls[..known], calls[known].point).unwrap();
            let at_query = region.slacks().to_owned();
            region.centre(&Centring::default().with_tolerance(1e-9)).unwrap();
            let changes = at_query / region.slacks() - 1.0;
            let squared = changes.pow2().dot(&(&region.slacks() * &region.multipliers()));
            assert!(squared < 1.0, "{known}: {squared}");
        }
    }

    #[test]
    fn each_query_of_kelley_is_where_the_planes_are_lowest() {
        let calls = calls(Method::Kelley, STEPS + 1).unwrap();
        for known in 1..=STEPS {
            let (planes, query) = (&calls[..known], calls[known].point);
            let height = planes.iter().map(|call| -call.cut(0.0).slack(aview1(&query))).fold(f64::MIN, f64::max);
            let lower = height - 0.01 * (best_value(planes) - height);
            assert!(clipped(&SQUARE, &planes.iter().map(|call| call.cut(lower)).collect::<Vec<_>>()).is_empty());
        }
    }
}
