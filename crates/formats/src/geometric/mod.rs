//! Geometric programs: the algebraic `.gp` text, and the `.eo` stream of numbers.

pub(crate) mod eo;
mod expression;
pub(crate) mod text;
