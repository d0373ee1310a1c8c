//! A C interface to the ask/tell [`Solver`](cutplane::Solver). Its header is `include/cutplane.h`.
//!
//! ```c
#![doc = include_str!("../examples/minimize.c")]
//! ```
//!
//! # Safety
//!
//! All functions have one contract. A null pointer, or a length that does not fit the problem, is an error. Any other
//! pointer must be valid for what it is said to hold, and an object may be used by one thread at a time.
#![expect(unsafe_code, reason = "the whole crate is an FFI edge")]
#![expect(clippy::missing_safety_doc, reason = "the contract is stated once, above")]

mod boundary;
mod outcome;
mod problem;
mod solver;

pub use boundary::{CutplaneCode, cutplane_last_error};
pub use outcome::{CutplaneOutcome, cutplane_cut_weights, cutplane_outcome};
pub use problem::{
    CutplaneProblem, cutplane_problem_free, cutplane_problem_new, cutplane_set_bounds, cutplane_set_component_bounds,
    cutplane_set_linear, cutplane_set_option, cutplane_set_start,
};
pub use solver::{
    CUTPLANE_NO_TAG, CutplaneQuery, CutplaneSolver, cutplane_add_feasibility_cut, cutplane_add_feasible_point,
    cutplane_add_optimality_cut, cutplane_ask, cutplane_solver_find_point, cutplane_solver_free, cutplane_solver_new,
    cutplane_tell, cutplane_tell_subgradient,
};
