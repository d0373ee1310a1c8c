//! The numerical kernels of cutplane: arrays in, arrays out.
//!
//! [`NormalEquations`] solves with `A·D·Aᵀ` for a growing set of [`Columns`], and [`Scanner`] prices many columns
//! at once. Kernels take slices, and use as many threads as the current rayon pool has.
//!
//! ```
//! use cutplane_linalg::{Columns, NormalEquations};
//!
//! let mut matrix = Columns::new(2);
//! matrix.push([(0, 1.0), (1, 1.0)]);
//! matrix.push([(1, 1.0)]);
//! let mut equations = NormalEquations::new();
//! equations.factor(&matrix, &[1.0, 3.0])?; // A·D·Aᵀ = [1 1; 1 4]
//! let mut vector = [2.0, 5.0];
//! equations.solve(&mut vector);
//! assert!(vector.iter().all(|entry| (entry - 1.0).abs() < 1e-12));
//! # Ok::<(), cutplane_linalg::FactorError>(())
//! ```

mod backend;
mod cholesky;
mod columns;
pub mod deadline;
pub mod memory;
mod normal;
#[cfg(feature = "openblas")]
mod openblas;
mod products;
mod scan;
pub mod simplex;
mod slices;
pub mod spectral;
pub mod vector;

pub use backend::{Backend, UnknownBackend};
pub use columns::Columns;
pub use normal::{CutSpace, CutSystem, DenseSystem, FactorError, Gram, Layout, NormalEquations, PivotedQr};
pub use scan::{Indices, Scanner, SparseView, positions_below};
