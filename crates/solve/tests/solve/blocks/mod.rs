//! The subproblem solvers, and the decompositions on top of them.

mod conformance;
mod dantzig_wolfe;
mod linked;
mod random;
mod resolve;
