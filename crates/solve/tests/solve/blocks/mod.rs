//! The subproblem solvers, and Dantzig–Wolfe decomposition on top of them.

mod conformance;
mod dantzig_wolfe;
mod random;
