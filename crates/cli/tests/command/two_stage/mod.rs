//! Two-stage stochastic programs: built in code, and read from SMPS.

mod built;
mod smps;
