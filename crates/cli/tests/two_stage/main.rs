//! Two-stage stochastic programs: built in code, read from SMPS, and published.

mod built;
mod published;
mod smps;
#[path = "../support/mod.rs"]
mod support;
