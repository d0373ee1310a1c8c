//! The symmetric travelling salesman problem.

use ndarray::ArrayView2;

use crate::error::{ModelError, check_length, check_values};

/// Coordinates and distances stay below this, so that no sum of them overflows.
const LARGEST: f64 = 1e100;

/// In kilometres.
const EARTH_RADIUS: f64 = 6378.388;

/// How coordinates give a distance: the rules of Reinelt's TSPLIB 95, and one of Concorde. Each rounds to a whole number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The straight line, rounded to the nearest.
    Euclidean,
    /// The straight line, rounded up.
    Ceiling,
    /// The sum of the differences.
    Manhattan,
    /// The largest difference.
    Maximum,
    /// Kilometres on the globe, from latitudes and longitudes written as degrees.minutes.
    Geographic,
    /// The straight line over √10, rounded up.
    Att,
    /// A hundred times the largest turn of a diffractometer's three motors.
    Xray1,
    /// The same, with motors of speeds 1.25, 1.5 and 1.15.
    Xray2,
    /// Concorde's `GEOM`: metres on the globe, from latitudes and longitudes in decimal degrees.
    GreatCircle,
}

impl Metric {
    #[inline]
    fn distance(self, from: [f64; 3], to: [f64; 3]) -> f64 {
        let nearest = |length: f64| (length + 0.5).floor();
        let [x, y, z] = [(from[0] - to[0]).abs(), (from[1] - to[1]).abs(), (from[2] - to[2]).abs()];
        let turn = || x.min((x - 360.0).abs());
        match self {
            Self::Euclidean => nearest((x * x + y * y + z * z).sqrt()),
            Self::Ceiling => (x * x + y * y + z * z).sqrt().ceil(),
            Self::Manhattan => nearest(x + y + z),
            Self::Maximum => nearest(x.max(y).max(z)),
            Self::Att => ((x * x + y * y + z * z) / 10.0).sqrt().ceil(),
            Self::Xray1 => nearest(100.0 * turn().max(y).max(z)),
            Self::Xray2 => nearest(100.0 * (turn() / 1.25).max(y / 1.5).max(z / 1.15)),
            Self::Geographic => {
                let (q1, q2, q3) = (y.cos(), x.cos(), (from[0] + to[0]).cos());
                let cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
                (EARTH_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).floor()
            }
            Self::GreatCircle => {
                // The haversine formula, with the cosine's share summed too, so that no angle loses its digits.
                let [across, along, mean] = [x, y, from[0] + to[0]].map(|angle| (angle / 2.0).sin_cos());
                let (sine, cosine) =
                    ((across.0 * along.1).hypot(mean.1 * along.0), (across.1 * along.1).hypot(mean.0 * along.0));
                (1000.0 * EARTH_RADIUS * 2.0 * sine.atan2(cosine) + 1.0).floor()
            }
        }
    }
}

#[expect(clippy::approx_constant, reason = "TSPLIB defines its distances with this value")]
fn radians(degrees_and_minutes: f64) -> f64 {
    let degrees = degrees_and_minutes.trunc();
    3.141592 * (degrees + 5.0 * (degrees_and_minutes - degrees) / 3.0) / 180.0
}

#[derive(Debug, Clone, PartialEq)]
enum Distances {
    /// Geographic coordinates are held in radians.
    Measured(Metric, Vec<[f64; 3]>),
    /// Below the diagonal, row by row.
    Listed(Vec<f64>),
}

/// Three or more cities, counted from zero, and the distance between any two.
#[derive(Debug, Clone, PartialEq)]
pub struct Cities {
    count: usize,
    distances: Distances,
}

impl Cities {
    /// Cities at `coordinates`, which have a row of two or three numbers for each.
    pub fn from_coordinates(coordinates: ArrayView2<'_, f64>, metric: Metric) -> Result<Self, ModelError> {
        check_length("a city's coordinates", coordinates.ncols().clamp(2, 3), coordinates.ncols())?;
        check_values("the coordinates", coordinates, |value| value.abs() < LARGEST)?;
        let convert = |&value: &f64| match metric {
            Metric::Geographic => radians(value),
            Metric::GreatCircle => value.to_radians(),
            _ => value,
        };
        let places = coordinates.outer_iter().map(|row| [0, 1, 2].map(|axis| row.get(axis).map_or(0.0, convert)));
        Self::new(coordinates.nrows(), Distances::Measured(metric, places.collect()))
    }

    /// Cities with a symmetric matrix of `distances`. Its diagonal is ignored.
    pub fn from_distances(distances: ArrayView2<'_, f64>) -> Result<Self, ModelError> {
        let count = distances.nrows();
        check_length("a row of the distances", count, distances.ncols())?;
        let below = (0..count).flat_map(|i| (0..i).map(move |j| (i, j))).map(|(i, j)| match distances[(i, j)] {
            value if value.abs() < LARGEST && value == distances[(j, i)] => Ok(value),
            value => Err(ModelError::Value { what: "the symmetric distances", index: i * count + j, value }),
        });
        Self::new(count, Distances::Listed(below.collect::<Result<_, _>>()?))
    }

    fn new(count: usize, distances: Distances) -> Result<Self, ModelError> {
        check_length("the list of cities", count.max(3), count)?;
        Ok(Self { count, distances })
    }

    /// The number of cities.
    pub fn count(&self) -> usize {
        self.count
    }

    /// What the distances follow from: a metric and three coordinates for each city, geographic ones in radians; or
    /// no metric, and the distances below the diagonal, row by row.
    pub fn definition(&self) -> (Option<Metric>, &[f64]) {
        match &self.distances {
            Distances::Measured(metric, places) => (Some(*metric), places.as_flattened()),
            Distances::Listed(below) => (None, below),
        }
    }

    /// The distance between two cities. Like indexing, it panics if there is no such city.
    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        match &self.distances {
            _ if from == to => 0.0,
            Distances::Measured(metric, places) => metric.distance(places[from], places[to]),
            Distances::Listed(below) => below[from.max(to) * (from.max(to) - 1) / 2 + from.min(to)],
        }
    }
}
