//! Variational.
