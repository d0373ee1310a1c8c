//! Stations on a map, and the lines between them.

use crate::random::Random;

/// How many of its nearest stations a station has a line to.
const NEIGHBOURS: usize = 6;
/// The mean distance between adjacent stations, in minutes of travel.
const SPACING: u32 = 16;

pub struct Network {
    positions: Vec<(u32, u32)>,
    /// For each station, where its lines lead, busiest first.
    lines: Vec<Vec<usize>>,
}

impl Network {
    /// Scatters at least two stations over a square. Those with low numbers are the hubs.
    pub fn generate(stations: usize, random: &mut Random) -> Self {
        let side = SPACING * stations.isqrt() as u32;
        let positions = (0..stations).map(|_| (random.within(0..=side), random.within(0..=side))).collect();
        let mut network = Self { positions, lines: Vec::new() };
        network.lines = (0..stations).map(|station| network.nearest(station)).collect();
        network
    }

    fn nearest(&self, station: usize) -> Vec<usize> {
        let mut others: Vec<usize> = (0..self.stations()).filter(|&other| other != station).collect();
        others.sort_by_key(|&other| self.distance(station, other));
        others.truncate(NEIGHBOURS);
        others.sort_unstable();
        others
    }

    pub fn stations(&self) -> usize {
        self.positions.len()
    }

    /// Minutes of travel between two stations, stops left out.
    pub fn distance(&self, from: usize, to: usize) -> u32 {
        let (from, to) = (self.positions[from], self.positions[to]);
        from.0.abs_diff(to.0) + from.1.abs_diff(to.1)
    }

    /// A station one line away from `origin`, more often a hub than not.
    pub fn destination_from(&self, origin: usize, random: &mut Random) -> usize {
        self.lines[origin][random.early_below(self.lines[origin].len())]
    }
}
