//! Eigenpairs of symmetric matrices, a test of definiteness, and the small dense matrices that both need.
//!
//! ```
//! use cutplane_linalg::spectral::{SparseSymmetric, eigenpairs};
//!
//! let matrix = SparseSymmetric::new(2, vec![(0, 0, 2.0), (0, 1, 1.0), (1, 1, 2.0)]);
//! let pairs = eigenpairs(&matrix.to_dense()).unwrap();
//! assert!((pairs.values[0] - 1.0).abs() < 1e-12);
//! assert!(matrix.exceeds(0.9) && !matrix.exceeds(1.1));
//! ```

mod dense;
mod lanczos;
mod matrix;
mod symmetric;

pub use dense::{Eigenpairs, cholesky, eigenpairs, extreme_eigenvalues, thin_qr};
pub use lanczos::lowest_eigenpairs;
pub use matrix::Matrix;
pub use symmetric::SparseSymmetric;
