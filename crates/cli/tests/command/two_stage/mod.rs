//! Two-stage stochastic programs: built in code, and read from SMPS.

mod built;
mod measures;
mod smps;
mod tree;
