//! How many threads a rank should start.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::{fs, thread};

use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

/// The cores that this rank may use, divided among the ranks that may use the same ones. Every rank must call it.
pub fn fair_share() -> usize {
    let machine = SimpleCommunicator::world().split_shared(0);
    let (own, mut bindings) = (binding(), vec![0; machine.size() as usize]);
    machine.all_gather_into(&own, &mut bindings[..]);
    let sharers = bindings.iter().filter(|&&binding| binding == own).count();
    (thread::available_parallelism().map_or(1, usize::from) / sharers).max(1)
}

/// A hash of the set of cores that this process is bound to. Where the system does not tell, all ranks look alike.
fn binding() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mut hasher = DefaultHasher::new();
    status.lines().find(|line| line.starts_with("Cpus_allowed:")).hash(&mut hasher);
    hasher.finish()
}
