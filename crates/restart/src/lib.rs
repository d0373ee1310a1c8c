//! How to get back inside a region after cuts arrive, and which cuts to keep.
//!
//! A cut through or beyond the centre leaves no positive slack for Newton's method to start from. Each [`RestartStrategy`]
//! supplies one in its own way, and [`Restart`] names them.
//!
//! ```
//! use cutplane_barrier::centre::{Centring, Inequality, Region};
//! use cutplane_restart::Restart;
//!
//! // −1 ≤ y ≤ 1, cut at its centre by y ≤ 0
//! let mut region = Region::new(vec![0.0]);
//! region.add(&Inequality::new([(0, 1.0)], 1.0))?;
//! region.add(&Inequality::new([(0, -1.0)], 1.0))?;
//! let mut strategy = Restart::MitchellTodd.strategy();
//! strategy.add_cuts(&mut region, &[Inequality::new([(0, 1.0)], 0.0)])?;
//! assert!(region.is_interior());
//! strategy.recentre(&mut region, &Centring::default().with_tolerance(1e-9))?;
//! assert!((region.point()[0] + 3f64.sqrt().recip()).abs() < 1e-8);
//! # Ok::<(), cutplane_barrier::centre::CentreError>(())
//! ```

mod atkinson_vaidya;
mod batch;
mod goffin_vial;
mod infeasible;
mod mitchell_todd;
mod names;
mod selective;
mod strategy;

pub use names::{Restart, UnknownRestart};
pub use strategy::RestartStrategy;
