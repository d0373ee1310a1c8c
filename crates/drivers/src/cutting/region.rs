//! The user's bounds, and the artificial box within them that grows by itself.

use cutplane_core::{Problem, Snapshot};
use cutplane_linalg::vector::max_abs;

/// The first box reaches this many times the start's largest entry, or one, in every direction.
const FIRST_RADIUS: f64 = 10.0;
/// A side that is in the way moves out by this many times the box's width.
const GROWTH: f64 = 4.0;
/// A box that surrounds a point reaches this many times as far from the start.
const ROOM: f64 = 1.5;
/// A side is in the way once the best point is within this share of the width from it.
const NEAR: f64 = 0.1;
/// A function that still descends this far from the start is diverging.
const DIVERGENCE_RADIUS: f64 = 1e15;
/// From a start that is itself far out, it must get this many times as far: well beyond the first box.
const DIVERGENCE_RATIO: f64 = 1e3;
/// A start this many times larger than the best point has given the run the wrong units and a box that is far too wide.
const FAR_START: f64 = 1e6;
/// A variable whose first slope is more than this many times the typical one gets a shorter unit of length.
const STEEP: f64 = 1e4;
/// The names of its arrays in a snapshot.
const SAVED: [&str; 5] = ["start", "box_lower", "box_upper", "units", "first_slopes"];

/// Where queries may lie. All coordinates are the user's own.
#[derive(Debug, Clone)]
pub(crate) struct Region {
    pub start: Vec<f64>,
    /// The sides of the box: below and above.
    pub sides: [Vec<f64>; 2],
    /// The user's bounds, which may be infinite.
    pub bounds: [Vec<f64>; 2],
    /// A unit of length for each variable. Distances are Euclidean in these units.
    pub units: Vec<f64>,
    /// Each variable's first slope that was not zero.
    first_slopes: Vec<f64>,
    /// A function that still descends this far from the start is diverging.
    horizon: f64,
    /// How often the box has changed.
    pub changes: usize,
}

/// How far from `start` a function must still descend to be diverging.
pub(crate) fn horizon(start: &[f64]) -> f64 {
    DIVERGENCE_RADIUS.max(DIVERGENCE_RATIO * max_abs(start))
}

impl Region {
    pub fn new(problem: &Problem) -> Self {
        let bounds = [problem.lower().to_vec(), problem.upper().to_vec()];
        let start: Vec<f64> =
            (0..problem.dimension()).map(|i| problem.start()[i].max(bounds[0][i]).min(bounds[1][i])).collect();
        let unit = start.iter().fold(1.0, |most: f64, value| most.max(value.abs()));
        let units = (0..start.len())
            .map(|i| bounds[1][i] - bounds[0][i])
            .map(|width| if width > 0.0 { unit.min(width) } else { unit });
        let mut region = Self {
            units: units.collect(),
            first_slopes: vec![0.0; start.len()],
            sides: bounds.clone(),
            horizon: horizon(&start),
            start,
            bounds,
            changes: 0,
        };
        (0..region.units.len()).for_each(|i| region.place_sides(i, region.start[i]));
        region
    }

    fn place_sides(&mut self, i: usize, around: f64) {
        let radius = (FIRST_RADIUS * self.units[i]).max(1e-9 * around.abs());
        self.sides[0][i] = self.bounds[0][i].max(around - radius);
        self.sides[1][i] = self.bounds[1][i].min(around + radius);
    }

    /// Shortens the units of variables whose first slopes are far steeper than the rest. The box stays around the best
    /// `point`. Returns whether any of `slopes` was the first for its variable.
    pub fn fit_units(&mut self, point: &[f64], slopes: &[f64]) -> bool {
        let mut is_news = false;
        for (first, slope) in
            self.first_slopes.iter_mut().zip(slopes).filter(|(first, slope)| **first == 0.0 && **slope != 0.0)
        {
            (*first, is_news) = (slope.abs(), true);
        }
        if is_news {
            self.shorten_units(point, &self.first_slopes.clone());
        }
        is_news
    }

    fn shorten_units(&mut self, point: &[f64], slopes: &[f64]) {
        let mut changes: Vec<f64> = slopes.iter().zip(point).map(|(slope, y)| slope * y.abs().max(1.0)).collect();
        let noise = 1e-13 * changes.iter().fold(0.0, |most: f64, &change| most.max(change));
        changes.retain(|&change| change > noise);
        changes.sort_by(f64::total_cmp);
        let Some(typical) = changes.get(changes.len().saturating_sub(1) / 2) else { return };
        for i in 0..slopes.len() {
            if slopes[i] * self.units[i] > STEEP * typical {
                self.units[i] = typical / slopes[i];
                self.place_sides(i, point[i]);
                self.changes += 1;
            }
        }
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        let vectors = [&self.start, &self.sides[0], &self.sides[1], &self.units, &self.first_slopes];
        SAVED.into_iter().zip(vectors).for_each(|(name, values)| snapshot.set_vector(name, values.clone()));
    }

    /// Takes the saved box, if it lies within the bounds and around `origin`.
    pub fn load(&mut self, snapshot: &Snapshot, origin: &[f64]) {
        let [Some(start), Some(below), Some(above), Some(units), Some(slopes)] =
            SAVED.map(|name| snapshot.vector(name, origin.len()).map(<[f64]>::to_vec))
        else {
            return;
        };
        let is_sound = |i: usize| (below[i]..=above[i]).contains(&origin[i]) && units[i] > 0.0;
        if self.allows(&below) && self.allows(&above) && (0..origin.len()).all(is_sound) {
            self.horizon = horizon(&start);
            (self.start, self.sides, self.units, self.first_slopes) = (start, [below, above], units, slopes);
        }
    }

    /// Whether `point` is within the user's bounds.
    pub fn allows(&self, point: &[f64]) -> bool {
        point.iter().enumerate().all(|(i, value)| (self.bounds[0][i]..=self.bounds[1][i]).contains(value))
    }

    pub fn width(&self, i: usize) -> f64 {
        self.sides[1][i] - self.sides[0][i]
    }

    /// Whether `side` of variable `i` is the box's own, rather than the user's bound.
    pub fn is_artificial(&self, side: usize, i: usize) -> bool {
        self.sides[side][i] != self.bounds[side][i]
    }

    /// Moves one side out, unless it is the user's bound or far enough. Returns whether it moved.
    pub fn grow(&mut self, side: usize, i: usize) -> bool {
        let (old, outwards) = (self.sides[side][i], [-1.0, 1.0][side]);
        if !self.is_artificial(side, i) || (old - self.start[i]).abs() > 2.0 * self.horizon {
            return false;
        }
        self.sides[side][i] = (old + outwards * GROWTH * self.width(i)).max(self.bounds[0][i]).min(self.bounds[1][i]);
        self.changes += 1;
        true
    }

    /// Moves every side out. Returns whether any moved.
    pub fn grow_all(&mut self) -> bool {
        (0..2 * self.units.len()).filter(|k| self.grow(k % 2, k / 2)).count() > 0
    }

    /// Moves one side out and lengthens the variable's unit to match: the objective hardly changes across the box.
    pub fn stretch(&mut self, side: usize, i: usize) -> bool {
        let has_grown = self.grow(side, i);
        self.units[i] = self.units[i].max(self.width(i) / (2.0 * FIRST_RADIUS));
        has_grown
    }

    /// How far `point` lies from the start, in units along the variable that has gone furthest.
    fn distance(&self, point: &[f64]) -> f64 {
        (0..point.len()).map(|i| (point[i] - self.start[i]).abs() / self.units[i]).fold(0.0, f64::max)
    }

    /// Whether `point` is so far from the start that neither that nor its size says anything of the optimum.
    pub fn has_left_start(&self, point: &[f64]) -> bool {
        self.distance(point) > FIRST_RADIUS * FIRST_RADIUS
    }

    /// Gives every variable more room than `point` takes along any. Returns whether a side moved.
    pub fn surround(&mut self, point: &[f64]) -> bool {
        let (reach, before) = (ROOM * self.distance(point), self.changes);
        for (i, side) in (0..point.len()).flat_map(|i| [(i, 0), (i, 1)]) {
            while (self.sides[side][i] - self.start[i]).abs() < reach * self.units[i] && self.grow(side, i) {}
        }
        self.changes > before
    }

    /// Moves out each side that the best `point` has come near.
    pub fn make_room(&mut self, point: &[f64]) {
        for (i, side) in (0..point.len()).flat_map(|i| [(i, 0), (i, 1)]) {
            if (point[i] - self.sides[side][i]) * [1.0, -1.0][side] < NEAR * self.width(i) {
                self.grow(side, i);
            }
        }
    }

    /// Whether `point` is beyond the divergence radius, along a variable with no bound on that side.
    pub fn has_escaped(&self, point: &[f64]) -> bool {
        (0..point.len()).any(|i| {
            let moved = point[i] - self.start[i];
            moved.abs() > self.horizon && self.bounds[usize::from(moved > 0.0)][i].is_infinite()
        })
    }

    /// Whether the best `point` has come in from a start that was far out.
    pub fn is_outsized(&self, point: &[f64]) -> bool {
        max_abs(&self.start) > FAR_START * max_abs(point).max(1.0)
    }

    pub fn clamp(&self, point: &mut [f64]) {
        point.iter_mut().enumerate().for_each(|(i, value)| *value = value.max(self.sides[0][i]).min(self.sides[1][i]));
    }
}
