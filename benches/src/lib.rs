//! Seeded instances for benchmarks and demonstrations.
//!
//! The library has no dependencies and computes in integers only, so a seed gives the same bytes on every machine.
//!
//! ```
//! use cutplane_benches::{CrewInstance, CrewShape, Requirement};
//!
//! let shape = CrewShape { requirement: Requirement::Partition, trips: 40, duties: 500, seed: 1 };
//! let mut text = Vec::new();
//! CrewInstance::generate(shape)?.write_orlib(&mut text)?;
//! assert!(text.starts_with(b"40 500\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block_angular;
mod crew;
mod expansion;
mod posynomials;
mod random;
mod roads;
mod sparse_lmi;

pub use block_angular::BlockAngular;
pub use crew::{CrewInstance, CrewShape, Duty, Requirement, ShapeError};
pub use expansion::Expansion;
pub use posynomials::Posynomials;
pub use roads::Roads;
pub use sparse_lmi::SparseLmi;
