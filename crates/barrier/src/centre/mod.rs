//! Analytic centres of polyhedra that change between one centring and the next.
//!
//! A [`Region`] holds inequalities `aᵢ·y + sᵢ = cᵢ` with weights `wᵢ`, and perhaps equations and a proximal term. Its
//! centre minimises `F(y) = −Σ wᵢ ln sᵢ + ½ Σ qⱼ (yⱼ − ȳⱼ)²` on the equations. There the multipliers `x` balance the
//! normals, and `xᵢsᵢ = wᵢ`.
//!
//! ```
//! use cutplane_barrier::centre::{Centring, Inequality, Region};
//!
//! // 0 ≤ y ≤ 1, where the lower side counts three times. The start lies outside.
//! let mut region = Region::new(vec![5.0]);
//! region.add(&Inequality::new([(0, -1.0)], 0.0).weighted(3.0))?;
//! region.add(&Inequality::new([(0, 1.0)], 1.0))?;
//! region.centre(&Centring::default().with_tolerance(1e-9))?;
//! assert!((region.point()[0] - 0.75).abs() < 1e-8);
//! # Ok::<(), cutplane_barrier::centre::CentreError>(())
//! ```

mod centring;
mod direction;
mod ellipsoid;
mod error;
mod inequality;
mod line_search;
mod measures;
mod region;

pub use centring::{Centring, Newton};
pub use ellipsoid::Ellipsoid;
pub use error::CentreError;
pub use inequality::Inequality;
pub use line_search::line_search;
pub use region::Region;
