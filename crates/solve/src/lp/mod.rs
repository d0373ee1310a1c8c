//! Linear programs, listed or generated.
//!
//! A model becomes a [`standard_form`], perhaps of its [`dual`]; the method proposes a [`candidate`]; and
//! only the [`judge`], on the original model, turns that into a verdict.

mod candidate;
mod dual;
mod elastic;
mod far_bounds;
mod generated;
mod guess;
mod judge;
mod listed;
mod loosened;
mod presolve;
mod pursuit;
mod recall;
mod review;
mod salvage;
mod scaling;
mod standard_form;

pub(crate) use generated::extended;
pub use generated::{ColumnSolution, solve_columns, solve_columns_from};
pub use listed::solve_lp;
pub(crate) use pursuit::tolerance;
