//! Getting a fresh machine ready.

pub mod mdbook;
pub mod python;
pub mod system;
