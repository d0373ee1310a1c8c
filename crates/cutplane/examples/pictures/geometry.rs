//! Polygons and ellipses in the plane.

use std::f64::consts::TAU;

use cutplane::ndarray::aview1;
use cutplane_barrier::centre::{CentreError, Inequality, Region};

pub type Point = [f64; 2];

/// A closed curve is drawn through this many points.
const CURVE_POINTS: usize = 120;

/// The corners of the square from −1 to 1.
pub const SQUARE: [Point; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

/// The sides of [`SQUARE`].
pub fn square_sides() -> [Inequality; 4] {
    [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)].map(|entry| Inequality::new([entry], 1.0))
}

pub fn half_plane(normal: Point, rhs: f64) -> Inequality {
    Inequality::new(normal.into_iter().enumerate(), rhs)
}

/// Unit vectors, evenly spaced around the circle.
pub fn directions() -> impl Iterator<Item = Point> {
    (0..CURVE_POINTS).map(|k| TAU * k as f64 / CURVE_POINTS as f64).map(|angle| [angle.cos(), angle.sin()])
}

fn edges(polygon: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

/// Where the edge passes from one side of the cut to the other.
fn crossing((from, to): (Point, Point), cut: &Inequality) -> Option<Point> {
    let (before, after) = (cut.slack(aview1(&from)), cut.slack(aview1(&to)));
    ((before >= 0.0) != (after >= 0.0)).then(|| [0, 1].map(|i| from[i] + (to[i] - from[i]) * before / (before - after)))
}

/// What the cuts leave of a convex polygon.
pub fn clipped(polygon: &[Point], cuts: &[Inequality]) -> Vec<Point> {
    cuts.iter().fold(polygon.to_vec(), |polygon, cut| {
        let kept = |corner: Point| (cut.slack(aview1(&corner)) >= 0.0).then_some(corner);
        edges(&polygon).flat_map(|edge| [kept(edge.0), crossing(edge, cut)]).flatten().collect()
    })
}

/// The ends of the cut's line within a convex polygon; none if it misses.
pub fn chord(polygon: &[Point], cut: &Inequality) -> Vec<Point> {
    edges(polygon).filter_map(|edge| crossing(edge, cut)).collect()
}

pub fn area(polygon: &[Point]) -> f64 {
    0.5 * edges(polygon).map(|(from, to)| from[0] * to[1] - from[1] * to[0]).sum::<f64>().abs()
}

/// The region of `sides`, with its iterate at `point`.
pub fn region_at(point: &[f64], sides: &[Inequality]) -> Result<Region, CentreError> {
    let mut region = Region::new(point.to_vec());
    sides.iter().try_for_each(|side| region.add(side))?;
    Ok(region)
}

/// The first two coordinates of the iterate.
pub fn position(region: &Region) -> Point {
    [region.point()[0], region.point()[1]]
}

/// The outline of Dikin's ellipsoid at the iterate, enlarged by `scale` and projected on the first two variables.
pub fn dikin_ellipse(region: &mut Region, scale: f64) -> Result<Vec<Point>, CentreError> {
    let (centre, ellipsoid) = (position(region), region.ellipsoid()?);
    // The projection is the unit disc under a Cholesky factor of the leading 2 × 2 block of H⁻¹.
    let first = ellipsoid.direction(&half_plane([1.0, 0.0], 0.0))?;
    let second = ellipsoid.direction(&half_plane([0.0, 1.0], 0.0))?;
    let (width, shear) = (first[0].sqrt(), first[1] / first[0].sqrt());
    let height = (second[1] - shear * shear).sqrt();
    Ok(directions()
        .map(|[u, v]| [centre[0] + scale * width * u, centre[1] + scale * (shear * u + height * v)])
        .collect())
}

#[test]
fn a_diagonal_cut_halves_the_square_and_a_far_one_misses_it() {
    let (diagonal, far) = (half_plane([1.0, 2.0], 0.0), half_plane([1.0, 2.0], 4.0));
    assert_eq!(chord(&SQUARE, &diagonal), [[1.0, -0.5], [-1.0, 0.5]]);
    assert!(chord(&SQUARE, &far).is_empty());
    assert_eq!(area(&clipped(&SQUARE, &[diagonal, far])), 2.0);
}

#[test]
fn the_ellipse_is_where_the_relative_changes_of_the_slacks_have_length_one() {
    let (point, sides) = ([0.3, -0.6], [square_sides().as_slice(), &[half_plane([1.0, 2.0], 0.0)]].concat());
    for end in dikin_ellipse(&mut region_at(&point, &sides).unwrap(), 1.0).unwrap() {
        let change = |side: &Inequality| side.slack(aview1(&end)) / side.slack(aview1(&point)) - 1.0;
        assert!((sides.iter().map(|side| change(side).powi(2)).sum::<f64>() - 1.0).abs() < 1e-9);
    }
}
