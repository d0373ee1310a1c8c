//! The page of benchmarks: what a suite adds to it, where that is kept, and how the parts become one page.

mod folder;
mod goal;
mod losses;
mod markdown;
mod page;
mod part;
mod plot;
mod profile;
mod table;

pub use folder::Folder;
pub use goal::Verdict;
pub use markdown::{escape, listed};
pub use part::Part;
pub use profile::Profile;
pub use table::{Table, error, figure, or_absent};
