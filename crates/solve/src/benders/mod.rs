//! Benders.
