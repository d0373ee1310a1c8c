//! Lagrangian.
