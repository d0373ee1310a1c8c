//! The combinatorial models, and the solutions of their relaxations.

mod assignment;
mod cities;
mod cutting_stock;
mod solution;

pub use assignment::Assignment;
pub use cities::{Cities, Metric};
pub use cutting_stock::CuttingStock;
pub use solution::{CuttingPattern, CuttingSolution, JobPattern, LagrangianSolution, TourEdge};

/// Sizes and counts go up to this, so that each is exact as a float.
const LARGEST_WHOLE: u64 = 1 << 53;

fn check_whole(what: &'static str, values: &[u64], least: u64) -> Result<(), crate::ModelError> {
    match values.iter().position(|value| !(least..=LARGEST_WHOLE).contains(value)) {
        Some(index) => Err(crate::ModelError::Value { what, index, value: values[index] as f64 }),
        None => Ok(()),
    }
}
