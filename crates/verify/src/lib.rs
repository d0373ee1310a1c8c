//! Checks solutions and certificates against the original model. It shares only `linalg` with the solver.
//!
//! A row may miss by the tolerance times its right-hand side, or times its terms as far as the model's own data make
//! them plausible. So units change nothing, and neither a huge point nor a large coefficient widens the allowance. Dual
//! rows likewise. A ray's sums must cancel relative to their own terms alone.
//!
//! ```
//! use cutplane_core::{LinearProgram, SparseMatrix};
//! use ndarray::array;
//!
//! // min 2·x with x ≥ 3
//! let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)]])?;
//! let model = LinearProgram::new(matrix, vec![2.0], vec![3.0], vec![f64::INFINITY])?;
//! assert_eq!(cutplane_verify::check_point(&model, array![3.0].view(), 1e-8), Ok(6.0));
//! assert!(cutplane_verify::check_point(&model, array![2.9].view(), 1e-8).is_err());
//! # Ok::<(), cutplane_core::ModelError>(())
//! ```

mod allowance;
mod audit;
mod dual;
mod geometric;
mod lmi;
mod network;
mod primal;
mod rays;
mod rejection;
mod solution;

pub use audit::{
    audit_assignment, audit_cutting, audit_flows, audit_gp, audit_lmi, audit_lp, audit_search, audit_tour,
};
pub use dual::{DualBound, check_duals, check_duals_in};
pub use geometric::{check_gp_contradiction, check_gp_point, check_gp_ray, check_gp_solution, check_gp_weights};
pub use lmi::{check_lmi_contradiction, check_lmi_dual, check_lmi_point, check_lmi_ray};
pub use network::{check_obstacle, check_prices, check_routes};
pub use primal::{check_point, check_point_in};
pub use rays::{check_farkas_ray, check_improving_ray, conflict_of};
pub use rejection::{Place, Rejection, Violation};
pub use solution::check_solution;
