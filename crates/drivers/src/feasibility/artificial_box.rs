//! The artificial box, which closes the sides that have no bound. No verdict may rest on it.

use cutplane_barrier::centre::Inequality;
use cutplane_core::{Problem, Status};
use ndarray::{Array1, ArrayView1};

/// A side that moves goes this many times as far from the anchor.
const GROWTH: f64 = 10.0;
/// A side moves once the point is within this share of its distance from the anchor.
const CROWDED: f64 = 0.05;
/// No side goes beyond this multiple of its first distance.
const MOST_GROWTH: f64 = 1e15;
/// The first distance is at least this share of the anchor's size, so that rounding does not blur the box.
const LEAST_SHARE: f64 = 1e-6;

#[derive(Debug)]
struct Face {
    variable: usize,
    sign: f64,
    distance: f64,
}

#[derive(Debug)]
pub(super) struct ArtificialBox {
    anchor: Array1<f64>,
    faces: Vec<Face>,
    first_distance: f64,
}

impl ArtificialBox {
    /// The paper's box −e ≤ y ≤ e, moved to `start`, and widened if a ball of `radius` needs it.
    pub fn new(problem: &Problem, start: ArrayView1<'_, f64>, radius: f64) -> Self {
        let (lower, upper) = (problem.lower(), problem.upper());
        let anchor = Array1::from_shape_fn(start.len(), |j| start[j].max(lower[j]).min(upper[j]));
        let distance = anchor.fold((GROWTH * radius).max(1.0), |most, value| most.max(LEAST_SHARE * value.abs()));
        let faces = (0..anchor.len())
            .flat_map(|variable| [lower[variable], upper[variable]].map(|bound| (variable, bound)))
            .filter(|(_, bound)| bound.is_infinite())
            .map(|(variable, bound)| Face { variable, sign: bound.signum(), distance })
            .collect();
        Self { anchor, faces, first_distance: distance }
    }

    pub fn len(&self) -> usize {
        self.faces.len()
    }

    pub fn anchor(&self) -> ArrayView1<'_, f64> {
        self.anchor.view()
    }

    pub fn rows(&self) -> impl Iterator<Item = Inequality> + '_ {
        self.faces.iter().map(|face| Inequality::new([(face.variable, face.sign)], rhs(face, &self.anchor)))
    }

    /// The distance of the farthest side.
    pub fn reach(&self) -> f64 {
        self.faces.iter().fold(self.first_distance, |most, face| most.max(face.distance))
    }

    pub fn distances(&self) -> Vec<f64> {
        self.faces.iter().map(|face| face.distance).collect()
    }

    /// Puts the sides at their saved `distances`, or else at their first.
    pub fn set_distances(&mut self, distances: Option<&[f64]>) {
        for (index, face) in self.faces.iter_mut().enumerate() {
            let distance = distances.map_or(0.0, |distances| distances[index]);
            face.distance = distance.max(self.first_distance).min(MOST_GROWTH * self.first_distance);
        }
    }

    /// Moves every side out. Returns false if none can go farther.
    pub fn grow(&mut self) -> bool {
        !self.push(|_, _| true).is_empty()
    }

    /// Moves the sides that `point` crowds, and returns their places and new right-hand sides.
    pub fn give_way(&mut self, point: ArrayView1<'_, f64>) -> Vec<(usize, f64)> {
        self.push(|face, rhs| rhs - face.sign * point[face.variable] < CROWDED * face.distance)
    }

    /// How a search ends that can get no further than `point`: it has run off, or rounding has stopped it.
    pub fn dead_end(&self, point: ArrayView1<'_, f64>) -> Status {
        let far = MOST_GROWTH / GROWTH.powi(2) * self.first_distance;
        let has_run_off = point.iter().zip(&self.anchor).any(|(value, anchor)| (value - anchor).abs() > far);
        if has_run_off { Status::Diverging } else { Status::Stalled }
    }

    fn push(&mut self, wanted: impl Fn(&Face, f64) -> bool) -> Vec<(usize, f64)> {
        let mut moved = Vec::new();
        for (index, face) in self.faces.iter_mut().enumerate() {
            if face.distance < MOST_GROWTH * self.first_distance && wanted(face, rhs(face, &self.anchor)) {
                face.distance *= GROWTH;
                moved.push((index, rhs(face, &self.anchor)));
            }
        }
        moved
    }
}

fn rhs(face: &Face, anchor: &Array1<f64>) -> f64 {
    face.sign * anchor[face.variable] + face.distance
}
