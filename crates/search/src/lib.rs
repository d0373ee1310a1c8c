//! Branch and bound over any relaxation. It minimises, and knows no family of models.
//!
//! A [`Tree`] bounds a node and offers ways to split it. A [`Search`] picks the nodes and the splits, and a [`Record`]
//! holds the best point and says which bounds close a node.
//!
//! ```
//! use cutplane_search::{Branching, Finding, Goal, Record, Search, Tree, Visit};
//!
//! /// The whole number nearest to 2.6. A decision is a lower and an upper limit.
//! struct Nearest;
//!
//! impl Tree for Nearest {
//!     type Decision = [f64; 2];
//!     type Point = f64;
//!     type Hint = ();
//!     type Error = std::convert::Infallible;
//!
//!     fn bound(&mut self, node: Visit<'_, Self>, record: &mut Record<f64>) -> Result<Finding<Self>, Self::Error> {
//!         let x = node.decisions().fold(2.6f64, |x, &[lower, upper]| x.clamp(lower, upper));
//!         let cost = (x - 2.6).abs();
//!         if x.fract() == 0.0 {
//!             record.offer(cost, x);
//!             return Ok(Finding::settled(cost));
//!         }
//!         let children = [([f64::MIN, x.floor()], x.fract()), ([x.ceil(), f64::MAX], 1.0 - x.fract())];
//!         Ok(Finding::open(cost, vec![Branching { key: 0, children, first: 0 }]))
//!     }
//! }
//!
//! let (mut search, mut record) = (Search::default(), Record::new(Goal::exact()));
//! while search.step(&mut Nearest, &mut record)? {}
//! assert_eq!((record.point(), search.is_proven()), (Some(&3.0), true));
//! # Ok::<(), std::convert::Infallible>(())
//! ```

mod lattice;
mod pseudocosts;
mod record;
mod search;
mod tree;

pub use lattice::{Lattice, common_step};
pub use record::{Goal, Record};
pub use search::Search;
pub use tree::{Branching, Finding, Tree, Visit};
