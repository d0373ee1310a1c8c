//! Reads a linear program's shape: blocks that a few rows link, or a few columns.
//!
//! ```
//! use cutplane_core::{LinearProgram, SparseMatrix};
//! use cutplane_structure::Split;
//!
//! // One capacity, and in each of four periods an output within it.
//! let capacity = vec![(0, -1.0), (1, -1.0), (2, -1.0), (3, -1.0)];
//! let matrix = SparseMatrix::from_columns(4, [capacity].into_iter().chain((0..4).map(|row| vec![(row, 1.0)])))?;
//! let model = LinearProgram::new(matrix, vec![3.0, -1.0, -1.0, -1.0, -1.0], vec![f64::NEG_INFINITY; 4], vec![0.0; 4])?;
//! let split = Split::detect(&model).expect("the periods are blocks");
//! assert_eq!((split.linking_columns().collect::<Vec<_>>(), split.blocks()), (vec![0], 4));
//! # Ok::<(), cutplane_core::ModelError>(())
//! ```

mod blocks;
mod linking;
mod split;

pub use blocks::detect_blocks;
pub use split::Split;
