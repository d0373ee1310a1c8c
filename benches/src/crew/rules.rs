//! The working agreement: which chains of trips are legal duties, and what they cost. Times are in minutes.

use std::ops::RangeInclusive;

use super::network::Network;
use super::timetable::Trip;

/// How long a crew may wait between two trips.
pub const CONNECTION: RangeInclusive<u32> = 5..=120;
/// The longest time from a duty's first departure to its last arrival.
pub const LONGEST_SPREAD: u32 = 780;

const FIXED_COST: u32 = 600;
/// A shorter duty is paid as if it lasted this long.
const GUARANTEED_MINUTES: u32 = 240;
/// Minutes beyond this are paid at time and a half.
const OVERTIME_FROM: u32 = 540;

/// A fixed part, pay for the spread with overtime, half pay again for waiting, and the ride home if the duty ends
/// away from where it began.
pub fn cost(network: &Network, trips: &[Trip], chain: &[u32]) -> u32 {
    let (first, last) = (&trips[chain[0] as usize], &trips[chain[chain.len() - 1] as usize]);
    let spread = last.arrival - first.departure;
    let driving: u32 = chain.iter().map(|&trip| trips[trip as usize].minutes()).sum();
    let pay = spread.max(GUARANTEED_MINUTES) + spread.saturating_sub(OVERTIME_FROM) / 2;
    FIXED_COST + pay + (spread - driving) / 2 + 2 * network.distance(last.destination, first.origin)
}
