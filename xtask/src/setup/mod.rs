//! Getting a fresh machine ready.

pub mod mdbook;
pub mod product;
pub mod python;
pub mod system;
