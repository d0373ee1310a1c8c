//! The methods of cutplane, each a small state machine, and the one loop that runs them.
//!
//! ```
//! use cutplane_core::{Cut, OracleError, Problem, Query, Reply, Sense, Status};
//! use cutplane_drivers::{Control, SelfDual, SelfDualSettings, run};
//!
//! // Maximise y, where the oracle knows that y ≤ 3.
//! let problem = Problem::new(1).with_components(0).with_sense(Sense::Maximize).with_linear(vec![1.0], 0.0)?;
//! let mut oracle = |_: &Query| Ok::<_, OracleError>(Reply::cuts([Cut::feasibility([1.0], 3.0)]));
//! let mut driver = SelfDual::new(&problem, SelfDualSettings::default())?;
//! let outcome = run(&mut driver, &mut oracle, &Control::new())?;
//! assert_eq!(outcome.status, Status::Optimal);
//! assert!((outcome.point[0] - 3.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audit;
mod cancellation;
mod control;
mod curved;
mod cutting;
mod driver;
mod dual;
mod error;
mod feasibility;
mod gap;
mod method;
mod proximal;
mod run;
mod saved;
mod self_dual;
mod smooth;
mod turn;

pub use control::Control;
pub use curved::{CurvedCuts, CurvedOrLinear, SemidefiniteCuts};
pub use cutting::{CuttingPlane, CuttingPlaneSettings, rule};
pub use driver::{Driver, RestoreError, Step};
pub use error::{Fault, RunError, Unsupported};
pub use feasibility::Homogenized;
pub use method::{Feature, Method, UnknownMethod};
pub use run::{consult, run};
pub use self_dual::{PrimalDual, SelfDual, SelfDualSettings};
pub use smooth::ProximalSmooth;
