//! Problems whose columns are the solutions of knapsacks.

mod assignment;
mod cutting_stock;
mod knapsack;
mod losses;
mod rounding;
mod search;
mod table;

pub use assignment::JobKnapsacks;
pub use cutting_stock::RollKnapsack;
pub use knapsack::{Item, Packing, best_packings};
pub use losses::losses;
