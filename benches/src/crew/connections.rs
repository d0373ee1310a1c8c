//! Which trip can follow which, and random legal duties along those connections.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::rules::{CONNECTION, LONGEST_SPREAD};
use super::timetable::Trip;
use crate::random::Random;

/// The number of trips that a duty aims at. The spread and the ends of the day stop many sooner, at about ten.
const AIMED_LENGTH: RangeInclusive<u32> = 4..=18;

pub struct Connections<'a> {
    trips: &'a [Trip],
    /// For each trip, those that a crew can take next, shortest wait first.
    after: Vec<Vec<u32>>,
    /// For each trip, those that a crew can come from, shortest wait first.
    before: Vec<Vec<u32>>,
}

impl<'a> Connections<'a> {
    /// `trips` must be in order of departure.
    pub fn new(trips: &'a [Trip], stations: usize) -> Self {
        let mut departures = vec![Vec::new(); stations];
        for (number, trip) in (0u32..).zip(trips) {
            departures[trip.origin].push((number, trip.departure));
        }
        let mut after = vec![Vec::new(); trips.len()];
        let mut before = vec![Vec::new(); trips.len()];
        for (number, trip) in (0u32..).zip(trips) {
            for &(next, departure) in &departures[trip.destination] {
                if departure.checked_sub(trip.arrival).is_some_and(|wait| CONNECTION.contains(&wait)) {
                    after[number as usize].push(next);
                    before[next as usize].push(number);
                }
            }
        }
        for earlier in &mut before {
            earlier.sort_by_key(|&trip| std::cmp::Reverse(trips[trip as usize].arrival));
        }
        Self { trips, after, before }
    }

    /// Grows a duty at both ends from a random trip, so that early and late trips get their share of duties.
    pub fn random_duty(&self, random: &mut Random) -> Vec<u32> {
        let length = random.within(AIMED_LENGTH) as usize;
        let mut chain = VecDeque::from([random.below(self.trips.len()) as u32]);
        while chain.len() < length {
            let ends = [Self::append, Self::prepend];
            let first = random.below(2);
            let grew = ends[first](self, &mut chain, random) || ends[1 - first](self, &mut chain, random);
            if !grew {
                break;
            }
        }
        chain.into()
    }

    fn append(&self, chain: &mut VecDeque<u32>, random: &mut Random) -> bool {
        let (first, last) = (chain[0], chain[chain.len() - 1]);
        let next = pick(&self.after[last as usize], random).filter(|&next| self.fits_one_duty(first, next));
        next.map(|next| chain.push_back(next)).is_some()
    }

    fn prepend(&self, chain: &mut VecDeque<u32>, random: &mut Random) -> bool {
        let (first, last) = (chain[0], chain[chain.len() - 1]);
        let previous = pick(&self.before[first as usize], random).filter(|&trip| self.fits_one_duty(trip, last));
        previous.map(|previous| chain.push_front(previous)).is_some()
    }

    fn fits_one_duty(&self, first: u32, last: u32) -> bool {
        self.trips[last as usize].arrival - self.trips[first as usize].departure <= LONGEST_SPREAD
    }
}

/// One of the connections, more often a tight one than a slack one.
fn pick(connections: &[u32], random: &mut Random) -> Option<u32> {
    connections.get(random.early_below(connections.len())).copied()
}
