//! Crew scheduling instances: a row for each trip, and a 0/1 column for each duty.

mod connections;
mod network;
mod rules;
mod shape;
mod timetable;
mod write;

use std::collections::HashSet;

pub use shape::{CrewShape, Requirement, ShapeError};

use crate::random::{Random, scramble};
use connections::Connections;
use network::Network;
use timetable::Timetable;

const TRIPS_PER_STATION: usize = 70;
const FEWEST_STATIONS: usize = 3;
/// After this many known duties in a row the timetable counts as exhausted, and repeats are let in.
const MOST_REDRAWS: usize = 200;

/// One crew's work for a day.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Duty {
    /// A fixed part, plus parts that grow with the duty's length, its waiting, and the way home.
    pub cost: u32,
    /// The rows that it covers, counted from zero, in increasing order.
    pub trips: Vec<u32>,
}

/// A feasible set partitioning or set covering problem whose columns are chains of connecting trips.
#[derive(Clone, Debug)]
pub struct CrewInstance {
    shape: CrewShape,
    duties: Vec<Duty>,
}

impl CrewInstance {
    /// Draws a timetable, and then duties of about ten trips until there are enough.
    ///
    /// The timetable depends on the seed and the number of trips alone, so a wider instance holds every column of
    /// a narrower one. The vehicles' own runs are among the duties, which makes the instance feasible. Duties are
    /// distinct unless the timetable is too small to have that many, and come in the order that a depth-first
    /// enumeration would list them.
    pub fn generate(shape: CrewShape) -> Result<Self, ShapeError> {
        if shape.trips == 0 {
            return Err(ShapeError::NoTrips);
        }
        let mut random = Random::new(shape.seed);
        let network = Network::generate((shape.trips / TRIPS_PER_STATION).max(FEWEST_STATIONS), &mut random);
        let Timetable { trips, runs } = Timetable::generate(&network, shape.trips, &mut random);
        if shape.duties < runs.len() {
            return Err(ShapeError::TooFewDuties { needed: runs.len() });
        }

        let connections = Connections::new(&trips, network.stations());
        let mut chains = fill_up(runs, shape.duties, || connections.random_duty(&mut random));
        chains.sort_unstable();
        let priced = |chain: Vec<u32>| Duty { cost: rules::cost(&network, &trips, &chain), trips: chain };
        Ok(Self { shape, duties: chains.into_iter().map(priced).collect() })
    }

    /// What was asked for.
    pub fn shape(&self) -> CrewShape {
        self.shape
    }

    /// The columns.
    pub fn duties(&self) -> &[Duty] {
        &self.duties
    }
}

/// Adds drawn chains until there are `count`, new ones for as long as new ones turn up.
fn fill_up(mut chains: Vec<Vec<u32>>, count: usize, mut draw: impl FnMut() -> Vec<u32>) -> Vec<Vec<u32>> {
    let fingerprint = |chain: &[u32]| chain.iter().fold(0, |hash, &trip| scramble(hash ^ (u64::from(trip) + 1)));
    let mut known: HashSet<u64> = chains.iter().map(|chain| fingerprint(chain)).collect();
    let mut redraws = 0;
    while chains.len() < count {
        let chain = draw();
        if redraws == MOST_REDRAWS {
            chains.push(chain);
        } else if known.insert(fingerprint(&chain)) {
            chains.push(chain);
            redraws = 0;
        } else {
            redraws += 1;
        }
    }
    chains
}
