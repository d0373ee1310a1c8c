//! A C interface to the ask/tell [`Solver`](cutplane::Solver). Its header is `include/cutplane.h`.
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

pub use boundary::*;
pub use outcome::*;
pub use problem::*;
pub use solver::*;
