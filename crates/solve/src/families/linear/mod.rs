//! Linear programs, listed or generated.
//!
//! A model becomes a [`standard_form`], perhaps of its [`dual`]; the method proposes a [`candidate`]; and
//! only the [`check`], on the original model, turns that into a verdict.

mod band;
mod best_so_far;
mod candidate;
mod check;
mod dual;
mod elastic;
pub(crate) mod family;
mod far_bounds;
mod formulation;
mod generated;
mod guess;
mod listed;
mod loosened;
mod presolve;
mod recall;
mod review;
mod scaling;
mod standard_form;

pub(crate) use formulation::tolerance;
pub(crate) use generated::extended;
pub use generated::{ColumnSolution, solve_columns, solve_columns_from};
pub use listed::solve_lp;
pub(crate) use presolve::unnested;
