//! Integer programs: the trees that [`cutplane_search`] explores, and the models that each suits.
//!
//! | tree | a node is | for |
//! |---|---|---|
//! | `plain` | a linear program | set partitioning and other wide programs, subproblems, and what has no structure |
//! | `cuts` | a master under an oracle's cuts | Benders decomposition, and the user's oracle |
//! | `priced` | a master over generated columns | blocks, assignment and cutting stock, and the user's pricer |

mod benders;
mod blocks;
mod cuts;
mod fixes;
pub(crate) mod linear;
mod oracle;
pub(crate) mod patterns;
pub(crate) mod plain;
mod point;
mod priced;
mod pricer;
mod searcher;
pub(crate) mod two_stage;
mod whole;
mod wide;

pub use oracle::branch_and_cut;
pub use pricer::branch_and_price;
pub(crate) use searcher::KIND;
