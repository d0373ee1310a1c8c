//! The interior-point mathematics of cutplane: arrays in, arrays out, with no I/O and no clock.
//!
//! ```
//! use cutplane_barrier::self_dual::{Embedding, StepRule};
//!
//! // min x₀ + 2·x₁ with x₀ + x₁ = 1 and x ≥ 0
//! let mut embedding = Embedding::new(vec![1.0]);
//! embedding.push_column([(0, 1.0)], 1.0, f64::INFINITY, 1.0, 1.0);
//! embedding.push_column([(0, 1.0)], 2.0, f64::INFINITY, 1.0, 1.0);
//! for _ in 0..6 {
//!     embedding.predictor_corrector_step(&StepRule::default())?;
//! }
//! let point = embedding.point();
//! assert!((point.x[0] / point.tau - 1.0).abs() < 1e-8);
//! # Ok::<(), cutplane_linalg::FactorError>(())
//! ```

pub mod centre;
pub mod conic;
pub mod master;
pub mod self_dual;
