//! A day's trips, laid out as vehicle runs so that one legal set of duties is known.

use std::ops::RangeInclusive;

use super::network::Network;
use super::rules::LONGEST_SPREAD;
use crate::random::Random;

/// The number of trips in a run. Runs are shorter than good duties, so they are far from an optimal solution.
const RUN_LENGTH: RangeInclusive<u32> = 5..=11;
/// When a run may begin, in minutes after the start of service.
const RUN_START: RangeInclusive<u32> = 0..=600;
/// What stops add to a trip's travel time.
const STOPS: RangeInclusive<u32> = 8..=28;
/// A vehicle's wait between trips; always a legal connection for its crew.
const LAYOVER: RangeInclusive<u32> = 5..=45;

#[derive(Clone, Copy, Debug)]
pub struct Trip {
    pub origin: usize,
    pub destination: usize,
    pub departure: u32,
    pub arrival: u32,
}

impl Trip {
    pub fn minutes(&self) -> u32 {
        self.arrival - self.departure
    }
}

pub struct Timetable {
    /// In order of departure.
    pub trips: Vec<Trip>,
    /// The trips of each vehicle. Every run is a legal duty, and every trip is in exactly one run.
    pub runs: Vec<Vec<u32>>,
}

impl Timetable {
    pub fn generate(network: &Network, trip_count: usize, random: &mut Random) -> Self {
        let mut scheduled: Vec<(Trip, usize)> = Vec::with_capacity(trip_count);
        let mut run_count = 0;
        while scheduled.len() < trip_count {
            let wanted = trip_count - scheduled.len();
            scheduled.extend(vehicle_run(network, random).into_iter().take(wanted).map(|trip| (trip, run_count)));
            run_count += 1;
        }
        scheduled.sort_by_key(|(trip, _)| trip.departure);

        let mut runs = vec![Vec::new(); run_count];
        for (number, &(_, run)) in (0..).zip(&scheduled) {
            runs[run].push(number);
        }
        Self { trips: scheduled.into_iter().map(|(trip, _)| trip).collect(), runs }
    }
}

fn vehicle_run(network: &Network, random: &mut Random) -> Vec<Trip> {
    let start = random.within(RUN_START);
    let (mut origin, mut departure) = (random.early_below(network.stations()), start);
    let mut run = Vec::new();
    for _ in 0..random.within(RUN_LENGTH) {
        let destination = network.destination_from(origin, random);
        let arrival = departure + network.distance(origin, destination) + random.within(STOPS);
        if arrival - start > LONGEST_SPREAD && !run.is_empty() {
            break;
        }
        run.push(Trip { origin, destination, departure, arrival });
        (origin, departure) = (destination, arrival + random.within(LAYOVER));
    }
    run
}
