//! The page of benchmarks: what a suite adds to it, where that is kept, and how the parts become one page.

pub mod column;
mod folder;
mod goal;
mod markdown;
mod page;
mod part;
mod profile;
mod table;

pub use folder::Folder;
pub use goal::Verdict;
pub use markdown::listed;
pub use part::Part;
pub use table::{error, figure};
