//! A seeded family of road networks that can carry their demands.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::io::{self, BufWriter, Write};
use std::ops::RangeInclusive;

use crate::random::Random;

/// Free-flow times, in hundredths, and demands.
const TIMES: RangeInclusive<u32> = 100..=1000;
const DEMANDS: RangeInclusive<u32> = 1..=100;
/// The planted routing sees each time as up to this many per cent of itself, differently from each origin.
const MISJUDGED: RangeInclusive<u32> = 100..=200;
/// A capacity is so many per cent of the link's planted flow, plus so many of the mean flow.
const OWN_SHARE: RangeInclusive<u32> = 105..=150;
const MEAN_SHARE: RangeInclusive<u32> = 10..=40;

/// A grid of two-way streets, with diagonal shortcuts to make up the count, and trips between zones all over it.
///
/// The capacities lie a little above the flows of a planted routing that does not take the quickest paths. So the
/// network is feasible under linear capacities and Kleinrock's delay, and congested under every cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Roads {
    /// The number of directed links, at least 8.
    pub links: usize,
    /// The number of pairs of an origin and a destination.
    pub commodities: usize,
    /// Chooses the times, capacities and trips.
    pub seed: u64,
}

struct Street {
    tail: usize,
    head: usize,
    time: u64,
}

impl Roads {
    /// Writes the two TNTP files. The writers need no buffering.
    pub fn write_tntp(&self, network: impl Write, trips: impl Write) -> io::Result<()> {
        let side = (self.links + 1).isqrt().div_ceil(2);
        let (nodes, mut random) = (side * side, Random::new(self.seed));
        if side < 2 || self.commodities > nodes * (nodes - 1) {
            let cause = "there must be at least 8 links, and no more commodities than pairs of nodes";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        let streets = self.streets(side, &mut random);
        let zones = (2 * self.commodities.isqrt() + 2).min(nodes);
        let mut demands = vec![BTreeMap::new(); zones];
        let mut count = 0;
        while count < self.commodities {
            let (origin, destination) = (random.below(zones), random.below(zones));
            count += usize::from(
                origin != destination && demands[origin].insert(destination, random.within(DEMANDS)).is_none(),
            );
        }
        let flows = plant(&streets, nodes, &demands, &mut random);
        let mean = flows.iter().sum::<u64>() / self.links as u64;

        let mut out = BufWriter::new(network);
        writeln!(out, "<NUMBER OF ZONES> {zones}\n<NUMBER OF NODES> {nodes}\n<FIRST THRU NODE> 1")?;
        writeln!(out, "<NUMBER OF LINKS> {}\n<END OF METADATA>", self.links)?;
        writeln!(out, "~ tail head capacity length time B power speed toll type ;")?;
        for (Street { tail, head, time }, flow) in streets.iter().zip(flows) {
            let capacity =
                1 + (flow * u64::from(random.within(OWN_SHARE)) + mean * u64::from(random.within(MEAN_SHARE))) / 100;
            writeln!(out, "{} {} {capacity} {time}e-2 {time}e-2 0.15 4 0 0 1 ;", tail + 1, head + 1)?;
        }
        out.flush()?;
        let mut out = BufWriter::new(trips);
        let total: u64 = demands.iter().flat_map(BTreeMap::values).map(|&amount| u64::from(amount)).sum();
        writeln!(out, "<NUMBER OF ZONES> {zones}\n<TOTAL OD FLOW> {total}\n<END OF METADATA>")?;
        for (origin, row) in demands.iter().enumerate() {
            writeln!(out, "Origin {}", origin + 1)?;
            row.iter().try_for_each(|(destination, amount)| writeln!(out, "{} : {amount};", destination + 1))?;
        }
        out.flush()
    }

    /// The nodes are numbered at random, so that the zones, which come first, are spread out.
    fn streets(&self, side: usize, random: &mut Random) -> Vec<Street> {
        let mut numbers: Vec<usize> = (0..side * side).collect();
        (1..numbers.len()).for_each(|place| numbers.swap(place, random.below(place + 1)));
        let mut ends = Vec::new();
        for (line, step) in (0..side).flat_map(|line| (1..side).map(move |step| (line, step))) {
            let (along, across) = (line * side + step, step * side + line);
            ends.extend([(along - 1, along), (along, along - 1), (across - side, across), (across, across - side)]);
        }
        while ends.len() < self.links {
            let corner = random.below(side - 1) * side + random.below(side - 1);
            ends.extend([(corner, corner + side + 1), (corner + side + 1, corner)]);
        }
        let street = |&(tail, head): &(usize, usize)| Street {
            tail: numbers[tail],
            head: numbers[head],
            time: random.within(TIMES).into(),
        };
        ends[..self.links].iter().map(street).collect()
    }
}

/// The flows when each origin's `demands` take the paths that seem quickest from there.
fn plant(streets: &[Street], nodes: usize, demands: &[BTreeMap<usize, u32>], random: &mut Random) -> Vec<u64> {
    let (mut exits, mut flows) = (vec![Vec::new(); nodes], vec![0; streets.len()]);
    streets.iter().enumerate().for_each(|(link, street)| exits[street.tail].push(link));
    for (origin, row) in demands.iter().enumerate() {
        let (mut parents, mut queue) = (vec![None; nodes], BinaryHeap::from([Reverse((0, origin, 0))]));
        while let Some(Reverse((distance, node, link))) = queue.pop() {
            if parents[node].is_none() {
                parents[node] = Some(link);
                for &link in &exits[node] {
                    let seeming = streets[link].time * u64::from(random.within(MISJUDGED));
                    queue.push(Reverse((distance + seeming, streets[link].head, link)));
                }
            }
        }
        for (&destination, &amount) in row {
            let mut node = destination;
            while let Some(link) = parents[node].filter(|_| node != origin) {
                flows[link] += u64::from(amount);
                node = streets[link].tail;
            }
        }
    }
    flows
}
