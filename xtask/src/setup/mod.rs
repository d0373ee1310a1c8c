//! Getting a fresh machine ready.

pub mod product;
pub mod python;
pub mod system;
